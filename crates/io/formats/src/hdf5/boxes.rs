//! Arithmetic on the n-dimensional boxes that chunks and blocks cover.

/// Copies the row-major box `part` into `whole`, as far as it fits, with its
/// corner at `corner`. Shapes count elements of `width` bytes.
pub(super) fn paste(
    whole: (&mut [u8], &[u64]),
    part: (&[u8], &[u64]),
    corner: &[u64],
    width: usize,
) {
    let ((whole, shape), (part, part_shape)) = (whole, part);
    let count = part_shape[0].min(shape[0].saturating_sub(corner[0])) as usize;
    if whole.is_empty() || part.is_empty() || count == 0 {
        return;
    }
    if shape.len() == 1 {
        whole[corner[0] as usize * width..][..count * width]
            .copy_from_slice(&part[..count * width]);
        return;
    }
    let (step, part_step) = (
        whole.len() / shape[0] as usize,
        part.len() / part_shape[0] as usize,
    );
    let rows = whole[corner[0] as usize * step..].chunks_mut(step);
    for (row, part_row) in rows.zip(part.chunks(part_step)) {
        paste(
            (row, &shape[1..]),
            (part_row, &part_shape[1..]),
            &corner[1..],
            width,
        );
    }
}

/// The corner of the box that is `index`th, in row-major order, among the boxes that tile `shape`.
pub(super) fn corner(mut index: u64, shape: &[u64], tile: &[u64]) -> Vec<u64> {
    let mut corner = vec![0; shape.len()];
    for axis in (0..shape.len()).rev() {
        let tiles = shape[axis].div_ceil(tile[axis]);
        corner[axis] = index % tiles * tile[axis];
        index /= tiles;
    }
    corner
}

/// The bytes that a box takes, unless that overflows.
pub(super) fn bytes_in(shape: &[u64], width: usize) -> Option<u64> {
    shape
        .iter()
        .try_fold(width as u64, |len, &size| len.checked_mul(size))
}
