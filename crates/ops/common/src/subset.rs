//! A view of some of a recording's channels.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Layout, Origin, Reader, Recording};
use ndarray::{Array2, ArrayViewMut2, Axis};

/// The most samples that are read at once. The source gives all of its channels, so this limits
/// the memory that the unwanted channels take.
const PART: usize = 1 << 15;

/// A view of the channels at the rising indices `kept`. If all channels are kept, it is
/// `source` itself.
pub fn subset(source: Arc<dyn Recording>, kept: Vec<usize>) -> Arc<dyn Recording> {
    let all = &source.layout().channels;
    if kept.len() == all.len() {
        return source;
    }
    let layout = Layout {
        channels: kept.iter().map(|&channel| all[channel].clone()).collect(),
        ..source.layout().clone()
    };
    Arc::new(Subset {
        source,
        layout,
        kept,
    })
}

struct Subset {
    source: Arc<dyn Recording>,
    layout: Layout,
    kept: Vec<usize>,
}

struct SubsetReader<'a> {
    source: Box<dyn Reader + 'a>,
    kept: &'a [usize],
    all: Array2<f32>,
}

impl Recording for Subset {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(SubsetReader {
            source: self.source.reader(),
            kept: &self.kept,
            all: Array2::zeros((self.source.layout().channels.len(), 0)),
        })
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        let source = self.source.origin(samples);
        Origin {
            facts: format!("channels {:?} of {}", self.kept, source.facts),
            ..source
        }
    }
}

impl Reader for SubsetReader<'_> {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> epicycle_data::Result<()> {
        let parts = block.axis_chunks_iter_mut(Axis(1), PART);
        for (start, mut part) in (start..).step_by(PART).zip(parts) {
            if self.all.ncols() != part.ncols() {
                self.all = Array2::zeros((self.all.nrows(), part.ncols()));
            }
            self.source.read(start, self.all.view_mut())?;
            for (mut row, &channel) in part.rows_mut().into_iter().zip(self.kept) {
                row.assign(&self.all.row(channel));
            }
        }
        Ok(())
    }
}
