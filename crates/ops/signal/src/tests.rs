//! Views equal the same work on a whole record, however they are read.

use std::ops::Range;
use std::sync::Arc;

use epicycle_data::{Layout, Origin, Reader, Recording};
use epicycle_ops_common::filtering::filtered;
use epicycle_ops_common::grid::without_stuck;
use epicycle_random::Stream;
use epicycle_signal::{BlockFilter, Direction, Filter, Resampler};
use ndarray::{Array2, ArrayViewMut2, s};

use crate::clip::clipped;
use crate::resample::{decimated, resampled};

const LENGTH: u64 = 60_000;

struct Held(Layout, Array2<f32>);

impl Recording for Held {
    fn layout(&self) -> &Layout {
        &self.0
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(self)
    }

    fn origin(&self, samples: Range<u64>) -> Origin {
        Origin {
            facts: String::new(),
            bytes: vec![("held".into(), samples)],
        }
    }
}

impl Reader for &Held {
    fn read(&mut self, start: u64, mut block: ArrayViewMut2<'_, f32>) -> epicycle_data::Result<()> {
        for ((channel, t), value) in block.indexed_iter_mut() {
            *value = *self
                .1
                .get((channel, start as usize + t))
                .unwrap_or(&f32::NAN);
        }
        Ok(())
    }
}

/// Noise with a range of about 10 on an offset, with a long gap and one of a single sample.
fn record() -> Held {
    let segments = vec![0..20_001, 20_002..31_000, 41_000..LENGTH];
    let mut random = Stream::new(1, "record", 0);
    let samples = Array2::from_shape_fn((2, LENGTH as usize), |(_, t)| {
        let recorded = segments.iter().any(|segment| segment.contains(&(t as u64)));
        if recorded {
            30.0 + random.normal() as f32
        } else {
            f32::NAN
        }
    });
    let layout = Layout {
        rate: 256.0,
        channels: vec!["A1".into(), "A2".into()],
        microvolts: true,
        segments,
        clock_s: Some(86_399.0),
        preprocessed: false,
        pass_band: None,
        mains_hz: None,
    };
    Held(layout, samples)
}

#[track_caller]
fn check(make: impl Fn(Arc<dyn Recording>) -> Arc<dyn Recording>, expected: &Array2<f32>) {
    let (view, n) = (make(Arc::new(record())), expected.ncols());
    let (layout, whole) = (view.layout(), view.stretch(0..n as u64 + 50).unwrap());
    assert_eq!(layout.samples(), n as u64);
    assert!(
        layout
            .segments
            .windows(2)
            .all(|pair| pair[0].end < pair[1].start)
    );
    for ((channel, t), &got) in whole.indexed_iter() {
        let want = expected.get((channel, t)).unwrap_or(&f32::NAN);
        assert!(
            (got - want).abs() < 1e-5 || got.is_nan() && want.is_nan(),
            "{got} {want} at {t}"
        );
        assert_eq!(
            got.is_nan(),
            layout.recorded(t as u64..t as u64 + 1).count() == 0
        );
    }

    let (mut random, mut reader) = (Stream::new(1, "reads", 0), view.reader());
    for _ in 0..8 {
        let start = random.below(n);
        let end = start + 1 + random.below(n + 49 - start).min(9000);
        let want = whole.slice(s![.., start..end]).mapv(f32::to_bits);
        let mut block = Array2::zeros(want.dim());
        reader.read(start as u64, block.view_mut()).unwrap();
        assert!(block.mapv(f32::to_bits) == want);

        // Whatever lies outside the origin can change without changing a bit.
        let (samples, mut changed) = (start as u64..end as u64, record());
        let origin = view.origin(samples.clone()).bytes.remove(0).1;
        for ((_, t), value) in changed.1.indexed_iter_mut() {
            *value += if origin.contains(&(t as u64)) {
                0.0
            } else {
                1e30
            };
        }
        assert!(
            make(Arc::new(changed))
                .stretch(samples)
                .unwrap()
                .mapv(f32::to_bits)
                == want
        );
    }
}

#[test]
fn filters() {
    let filters = [
        Filter::notch(50.0, 30.0, 256.0),
        Filter::band_pass(3, 1.0, 80.0, 256.0),
    ];
    let filters = filters.map(Result::unwrap);
    for direction in [Direction::ZeroPhase, Direction::Causal] {
        let mut expected = record().1;
        BlockFilter::new(filters.to_vec(), direction)
            .apply(expected.view_mut())
            .unwrap();
        check(
            |source| filtered(source, filters.to_vec(), direction).unwrap(),
            &expected,
        );
    }
}

#[test]
fn a_causal_filter_ignores_the_future() {
    let past = |record| {
        let filter = vec![Filter::high_pass(4, 0.5, 256.0).unwrap()];
        filtered(Arc::new(record), filter, Direction::Causal)
            .unwrap()
            .stretch(0..9000)
            .unwrap()
    };
    let mut changed = record();
    changed.1.slice_mut(s![.., 9000..]).fill(1e6);
    assert!(past(record()) == past(changed));
}

#[test]
fn rates() {
    for rate in [200.0, 384.0] {
        let resampler = Resampler::between(256.0, rate).unwrap();
        let expected = resampler.resample_block(record().1.view(), 0, resampler.outputs(0..LENGTH));
        check(
            |source| resampled(source, rate).unwrap(),
            &expected.unwrap(),
        );
    }
    check(
        |source| decimated(source, 7).unwrap(),
        &record().1.slice(s![.., ..;7]).to_owned(),
    );
}

#[test]
fn clips() {
    let clip = |source| clipped(source, 512..45_000, 512).unwrap();
    check(clip, &record().1.slice(s![.., 512..45_000]).to_owned());
    assert_eq!(clip(Arc::new(record())).layout().clock_s, Some(1.0));
    assert!(clipped(Arc::new(record()), 32_000..33_000, 0).is_err());
}

#[test]
fn stuck_stretches_are_missing_however_they_are_read() {
    let runs = [
        0..256,
        1000..1255,
        2000..2256,
        2256..2600,
        3000..9000,
        59_700..60_000,
    ];
    for causal in [false, true] {
        let (mut stuck, mut expected) = (record(), record().1);
        for (level, run) in runs.iter().enumerate() {
            for t in run.clone() {
                let known = if causal { t + 1 - run.start } else { run.len() };
                stuck.1[[0, t]] = level as f32;
                expected[[0, t]] = if known >= 256 { f32::NAN } else { level as f32 };
            }
        }
        let view = without_stuck(Arc::new(stuck), 256, causal);
        for len in [100, 256, 257, 750, 2001, 60_000] {
            let (mut reader, mut found) = (view.reader(), Array2::<f32>::zeros(expected.dim()));
            let blocks = found.axis_chunks_iter_mut(ndarray::Axis(1), len);
            for (index, block) in blocks.enumerate() {
                reader.read((index * len) as u64, block).unwrap();
            }
            assert!(
                found.mapv(f32::to_bits) == expected.mapv(f32::to_bits),
                "{causal} {len}"
            );
        }
        let end = if causal { 2000 } else { 2256 };
        assert_eq!(view.origin(1000..2000).bytes[0].1, 744..end);
    }
}
