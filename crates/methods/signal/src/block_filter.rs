//! Filtering of whole blocks, gaps and all.
//!
//! Each unbroken stretch of each channel goes through each filter in turn, in
//! `f64`, and is rounded to `f32` once at the end.

use epicycle_numeric::Result;
use ndarray::ArrayViewMut2;
use pulp::Arch;

use crate::filter::{Direction, Filter};
use crate::lanes::{Group, LANES};
use crate::scan;

/// Applies a list of filters to blocks in place.
#[derive(Clone, Debug)]
pub struct BlockFilter {
    filters: Vec<Filter>,
    direction: Direction,
    arch: Arch,
    scratch: Vec<f64>,
}

impl BlockFilter {
    /// Prepares to apply `filters` in order.
    pub fn new(filters: Vec<Filter>, direction: Direction) -> Self {
        let padded = |filter: Filter| match direction {
            Direction::ZeroPhase => filter,
            Direction::Causal => filter.with_padding(0),
        };
        Self {
            filters: filters.into_iter().map(padded).collect(),
            direction,
            arch: Arch::new(),
            scratch: Vec::new(),
        }
    }

    /// The samples before and after a stretch that it needs, to come out as it
    /// would inside a longer one to a millionth of the input's range.
    pub fn margins(&self) -> [usize; 2] {
        let each = self
            .filters
            .iter()
            .map(|filter| filter.reach() + filter.padding());
        let margin = each.sum();
        match self.direction {
            Direction::ZeroPhase => [margin, margin],
            Direction::Causal => [margin, 0],
        }
    }

    /// Filters each unbroken stretch by itself. One too short to pad becomes NaN.
    pub fn apply(&mut self, block: ArrayViewMut2<'_, f32>) -> Result<()> {
        self.subtract_and_apply(&mut scan::rows_mut(block)?, None);
        Ok(())
    }

    /// Subtracts `reference` from each row on the way in, which saves a pass
    /// and a rounding. Rows must be missing wherever the reference is.
    pub(crate) fn subtract_and_apply(
        &mut self,
        rows: &mut [&mut [f32]],
        reference: Option<&[f64]>,
    ) {
        let padding = self.filters.iter().map(Filter::padding).max().unwrap_or(0);
        let mut stretches = Vec::with_capacity(rows.len());
        for (channel, row) in rows.iter_mut().enumerate() {
            if row.len() > padding && scan::extent(self.arch, row).present == row.len() {
                stretches.push((0, row.len(), channel));
                continue;
            }
            let long: Vec<_> = scan::stretches(row).filter(|s| s.len() > padding).collect();
            let mut done = 0;
            for stretch in long {
                row[done..stretch.start].fill(f32::NAN);
                stretches.push((stretch.start, stretch.end, channel));
                done = stretch.end;
            }
            row[done..].fill(f32::NAN);
        }
        // Channels can share a vector when their stretches begin and end together.
        stretches.sort_unstable();
        let alike = stretches.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        for group in alike.flat_map(|alike| alike.chunks(LANES)) {
            let (start, end, _) = group[0];
            let members = rows.iter_mut().enumerate();
            let mut members: Vec<&mut [f32]> = members
                .filter(|(channel, _)| group.iter().any(|stretch| stretch.2 == *channel))
                .map(|(_, row)| &mut row[start..end])
                .collect();
            let group = Group {
                rows: &mut members,
                reference: reference.map(|reference| &reference[start..end]),
                filters: &self.filters,
                direction: self.direction,
                margin: padding,
                scratch: &mut self.scratch,
            };
            group.filter(self.arch);
        }
    }
}

#[cfg(test)]
mod tests {
    use epicycle_random::Stream;
    use ndarray::Array2;

    use super::*;

    #[test]
    fn lanes_equal_the_plain_filter_on_every_instruction_set() {
        for (case, arch) in epicycle_numeric::instruction_sets()
            .repeat(12)
            .into_iter()
            .enumerate()
        {
            let mut random = Stream::new(1, "lanes", case as u64);
            let mut filters = vec![
                Filter::notch(50.0, 30.0, 256.0).unwrap(),
                Filter::band_pass(1 + random.below(5), 0.5, 80.0, 256.0).unwrap(),
            ];
            let direction = [Direction::ZeroPhase, Direction::Causal][random.below(2)];
            match random.below(3) {
                0 => filters.push(Filter::low_pass(1 + random.below(5), 60.0, 256.0).unwrap()),
                1 => filters.push(Filter::high_pass(3, 2.0, 256.0).unwrap().with_padding(9)),
                _ => {}
            }
            if case % 5 == 0 {
                // So narrow that its gain is applied before the next filter.
                filters.insert(1, Filter::band_pass(8, 10.0, 10.5, 256.0).unwrap());
            }
            let shape = (1 + random.below(20), 40 + random.below(300));
            let mut input = Array2::from_shape_simple_fn(shape, || 1e4 + random.normal() as f32);
            input.column_mut(random.below(shape.1)).fill(f32::NAN);
            input[[0, random.below(shape.1)]] = f32::INFINITY;
            let mut output = input.clone();
            let mut tuned = BlockFilter::new(filters.clone(), direction);
            tuned.arch = arch;
            tuned.apply(output.view_mut()).unwrap();

            for (row, output) in scan::rows(input.view()).unwrap().iter().zip(output.rows()) {
                let mut expected = vec![f64::NAN; row.len()];
                for stretch in scan::stretches(row) {
                    let series = row[stretch.clone()].iter().map(|&x| f64::from(x));
                    // The band-pass makes the steady state for any offset 0.
                    let offset = f64::from(row[stretch.start]);
                    let series = series.map(|x| x - offset).collect();
                    let plain = filters
                        .iter()
                        .try_fold(series, |x: Vec<_>, f| match direction {
                            Direction::ZeroPhase => f.forward_backward(&x),
                            Direction::Causal => f.forward(&x),
                        });
                    if let Ok(plain) = plain {
                        expected[stretch].copy_from_slice(&plain);
                    }
                }
                for (&got, want) in output.iter().zip(expected) {
                    let close = (f64::from(got) - want).abs() < 1e-6;
                    assert!(close || got.is_nan() && want.is_nan(), "{got} {want}");
                }
            }
        }
    }
}
