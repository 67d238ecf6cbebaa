//! Marking the samples that a simulated recording lacks.

use epicycle_data::Layout;
use ndarray::{ArrayViewMut2, s};

/// Sets every sample in a gap to NaN, in a `block` that begins at sample `start`.
pub(crate) fn blank_gaps(layout: &Layout, start: u64, block: &mut ArrayViewMut2<'_, f32>) {
    let end = start + block.ncols() as u64;
    let mut from = start;
    for run in layout.recorded(start..end).chain(std::iter::once(end..end)) {
        let gap = (from - start) as usize..(run.start - start) as usize;
        block.slice_mut(s![.., gap]).fill(f32::NAN);
        from = run.end;
    }
}
