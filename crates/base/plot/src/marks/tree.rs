//! Dendrograms.

use crate::canvas::{Canvas, Path, Pen};
use crate::color::Color;
use crate::mark::{Draw, Frame, Needs, PAD};

/// A dendrogram with its leaves at 0, 1, 2 along x, and heights along y.
#[derive(Clone, Debug)]
pub struct Tree {
    merges: Vec<([usize; 2], f64)>,
    leaves: Vec<usize>,
    colors: Vec<Color>,
    cut: f64,
}

/// Where a node is, and the colour that all its leaves share.
#[derive(Clone, Copy)]
struct Node {
    x: f64,
    height: f64,
    color: Color,
}

impl Tree {
    /// `leaves` lists the n items from left to right. Merge i joins two nodes
    /// at a height, and makes node n + i.
    pub fn new(merges: &[([usize; 2], f64)], leaves: &[usize]) -> Self {
        Self {
            merges: merges.to_vec(),
            leaves: leaves.to_vec(),
            colors: Vec::new(),
            cut: f64::INFINITY,
        }
    }

    /// Gives each item a colour, which reaches up as far as all leaves below share it.
    pub fn colors(mut self, colors: impl IntoIterator<Item = Color>) -> Self {
        self.colors = colors.into_iter().collect();
        self
    }

    /// Keeps colours from joining above a height.
    pub fn cut(mut self, height: f64) -> Self {
        self.cut = height;
        self
    }
}

mark!(Tree);

const MIXED: Color = Color::GREY;

impl Draw for Tree {
    fn need(&self, needs: &mut Needs) {
        if !self.leaves.is_empty() {
            needs.x.cover([-0.5, self.leaves.len() as f64 - 0.5], 0.0);
            needs.y.cover([0.0], 0.0);
            needs.y.cover(self.merges.iter().map(|merge| merge.1), PAD);
        }
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame<'_>) {
        let mut nodes = vec![None; self.leaves.len()];
        for (place, &item) in self.leaves.iter().enumerate() {
            let color = self.colors.get(item).copied().unwrap_or(Color::BLACK);
            if let (Some(node), Some(x)) = (nodes.get_mut(item), frame.x.at(place as f64)) {
                *node = Some(Node {
                    x,
                    height: frame.y.at_or_foot(0.0),
                    color,
                });
            }
        }
        let width = (0.3 * frame.area.width / self.leaves.len() as f64).clamp(0.4, 1.0);
        for &(parts, height) in &self.merges {
            let [a, b] = parts.map(|part| nodes.get(part).copied().flatten());
            let join = |(a, b): (Node, Node)| {
                let node = Node {
                    x: a.x.midpoint(b.x),
                    height: frame.y.at(height).unwrap_or(a.height),
                    color: if a.color == b.color && height <= self.cut {
                        a.color
                    } else {
                        MIXED
                    },
                };
                let bar = Path::through([(a.x, node.height), (b.x, node.height)]);
                canvas.stroke(&bar, Pen::solid(node.color, width));
                for part in [a, b] {
                    canvas.segment(
                        (part.x, part.height),
                        (part.x, node.height),
                        Pen::solid(part.color, width),
                    );
                }
                node
            };
            nodes.push(a.zip(b).map(join));
        }
    }

    fn clipped(&self) -> bool {
        true
    }
}
