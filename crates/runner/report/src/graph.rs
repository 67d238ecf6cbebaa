//! The graph of stages, for Graphviz and as a picture.
//!
//! Stage and op names hold only letters, digits and `-_.`, so neither format
//! needs escaping.

use std::collections::HashMap;

use epicycle_engine::StageRecord;

const ROW: usize = 34;
const BOX_HEIGHT: usize = 28;
const GAP: usize = 44;
const LETTER: usize = 7;

/// The graph in Graphviz's DOT language.
pub fn graph_dot(stages: &[StageRecord]) -> String {
    let mut dot = String::from("digraph pipeline {\n  rankdir=LR;\n  node [shape=box];\n");
    for StageRecord {
        name, op, after, ..
    } in stages
    {
        dot += &format!("  \"{name}\" [label=\"{name}\\n{op}\"];\n");
        dot.extend(
            after
                .iter()
                .map(|earlier| format!("  \"{earlier}\" -> \"{name}\";\n")),
        );
    }
    dot + "}\n"
}

/// The graph as SVG, flowing from left to right. Stages must follow their inputs.
pub fn graph_svg(stages: &[StageRecord]) -> String {
    let mut depth: HashMap<&str, usize> = HashMap::new();
    let mut columns: Vec<Vec<&StageRecord>> = Vec::new();
    for stage in stages {
        let column = stage
            .after
            .iter()
            .filter_map(|name| depth.get(name.as_str()))
            .max()
            .map_or(0, |d| d + 1);
        depth.insert(&stage.name, column);
        columns.resize(columns.len().max(column + 1), Vec::new());
        columns[column].push(stage);
    }
    let height = columns.iter().map(Vec::len).max().unwrap_or(0) * ROW;
    // The right end and the middle height of each box.
    let mut ends: HashMap<&str, (usize, usize)> = HashMap::new();
    let (mut edges, mut boxes, mut x) = (String::new(), String::new(), 1);
    for column in &mut columns {
        // Beside its inputs, a stage has fewer edges crossing.
        column.sort_by_key(|stage| {
            stage
                .after
                .iter()
                .filter_map(|name| ends.get(name.as_str()))
                .map(|end| end.1)
                .sum::<usize>()
                / stage.after.len().max(1)
        });
        let letters = column
            .iter()
            .map(|stage| stage.split_name().1.chars().count().max(stage.op.len()))
            .max();
        let width = letters.unwrap_or(0) * LETTER + 12;
        for (row, stage) in column.iter().enumerate() {
            let y = (height - column.len() * ROW) / 2 + row * ROW + ROW / 2;
            for (from_x, from_y) in stage
                .after
                .iter()
                .filter_map(|name| ends.get(name.as_str()))
            {
                edges += &format!(
                    "<path d=\"M{from_x} {from_y}C{} {from_y} {} {y} {x} {y}\"/>",
                    from_x + GAP,
                    x - GAP
                );
            }
            ends.insert(&stage.name, (x + width, y));
            let (left, top) = (x + 6, y - BOX_HEIGHT / 2);
            boxes += &format!(
                "<g><title>{}</title><rect x=\"{x}\" y=\"{top}\" width=\"{width}\" height=\"{BOX_HEIGHT}\" rx=\"4\" fill=\"#f2f6fa\" stroke=\"#5b7c99\"/>\
                 <text x=\"{left}\" y=\"{}\">{}</text><text x=\"{left}\" y=\"{}\" fill=\"#5b6670\" font-size=\"9\">{}</text></g>",
                stage.name,
                y - 2,
                stage.split_name().1,
                y + 10,
                stage.op,
            );
        }
        x += width + GAP;
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{height}\" font-family=\"monospace\" font-size=\"11\">\
         <g fill=\"none\" stroke=\"#9fb0bf\">{edges}</g>{boxes}</svg>\n",
        x.saturating_sub(GAP) + 1,
    )
}
