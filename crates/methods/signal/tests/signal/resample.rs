use epicycle_random::Stream;
use epicycle_signal::Resampler;
use ndarray::s;

use crate::{assert_close, block, noise, scipy};

#[test]
fn equals_scipy() {
    let series = &scipy("series")[..200];
    for (up, down) in [(6, 5), (4, 5), (1, 3), (2, 1), (25, 64)] {
        let resampler = Resampler::new(3 * up, 3 * down).unwrap();
        let want = |ends| scipy(&format!("resample_{up}_{down}_{ends}"));
        let whole = resampler.resample(series);
        assert_eq!(whole.len(), (200 * up).div_ceil(down));
        assert_close(whole.into_iter().step_by(7), &want("constant"), 1e-7, 0.0);
        let held = resampler.resample_block(block(series, 1).view(), 0, resampler.outputs(0..200));
        let held = held.unwrap().into_iter().step_by(7).map(f64::from);
        assert_close(held, &want("edge"), 0.0, 1e-7);
    }
}

#[test]
fn any_block_equals_the_whole_record_gaps_and_all() {
    for case in 0..100 {
        let mut random = Stream::new(1, "blocks", case);
        let resampler = match case % 5 {
            0 => Resampler::keeping_every(1 + random.below(9)),
            _ => Resampler::new(1 + random.below(9), 1 + random.below(9)),
        }
        .unwrap();
        let (mut record, gap) = (noise(2, 900), random.below(880));
        record.slice_mut(s![0, gap..gap + 20]).fill(f32::NAN);
        let all = resampler.outputs(0..900);
        let whole = resampler
            .resample_block(record.view(), 0, all.clone())
            .unwrap();
        let missing = resampler.outputs(gap as u64..gap as u64 + 20);
        for ((channel, m), value) in whole.indexed_iter() {
            assert_eq!(
                value.is_nan(),
                channel == 0 && missing.contains(&(m as u64))
            );
        }

        let from = random.below(all.end as usize - 30);
        let outputs = from as u64..from as u64 + 30;
        let inputs = resampler.inputs(outputs.clone());
        let part = record.slice(s![.., inputs.start as usize..inputs.end.min(900) as usize]);
        let part = resampler
            .resample_block(part, inputs.start, outputs)
            .unwrap();
        assert_eq!(
            part.mapv(f32::to_bits),
            whole.slice(s![.., from..from + 30]).mapv(f32::to_bits)
        );
    }
}

#[test]
fn keeping_samples_filters_nothing() {
    let kept = Resampler::keeping_every(3)
        .unwrap()
        .resample(&[1.0, 9.0, 9.0, 2.0, 9.0, 9.0, 3.0]);
    assert_eq!(kept, [1.0, 2.0, 3.0]);
}

#[test]
fn finds_the_ratio_of_two_rates() {
    let ratio = |from, to| Resampler::between(from, to).map(|resampler| resampler.ratio());
    assert_eq!(ratio(5000.0, 6000.0), Ok([6, 5]));
    assert_eq!(ratio(512.0, 200.0), Ok([25, 64]));
    assert_eq!(ratio(173.61, 100.0), Ok([10_000, 17_361]));
    assert_eq!(ratio(400.0, 400.0), Ok([1, 1]));
    let [up, down] = ratio(499.907_104_492_187_5, 200.0).unwrap();
    assert!((499.907_104_492_187_5 * up as f64 / down as f64 - 200.0).abs() < 1e-5);
    for to in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e-9, 1e300, 1e-320] {
        assert!(ratio(512.0, to).is_err(), "{to}");
    }
    assert!(Resampler::new(0, 1).is_err() && Resampler::keeping_every(0).is_err());
}
