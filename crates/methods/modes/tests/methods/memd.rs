use std::f64::consts::TAU;

use epicycle_modes::memd::{Decomposition, Flat, Settings, memd};
use epicycle_random::Stream;
use ndarray::{Array2, Axis, Ix3, s};

use crate::support::*;

fn decompose(series: &Array2<f64>) -> Decomposition {
    memd(series.view(), &Settings::default(), &quiet).unwrap()
}

fn reference_rule() -> Settings {
    Settings {
        flat: Flat::Reference,
        ..Settings::default()
    }
}

/// A cosine with a crest at both ends, so that mirroring continues it exactly.
fn tone(period: f64, variables: usize) -> Array2<f64> {
    Array2::from_shape_fn((2161, variables), |(t, v)| {
        (TAU * t as f64 / period).cos() * [1.0, -0.7, 0.4, 0.9][v]
    })
}

#[test]
fn equals_pysdkit() {
    let folder = std::env::var_os("EPICYCLE_MEMD_CASES").map_or(data_folder(), Into::into);
    let (mut cases, mut failures) = (0, Vec::new());
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if name.starts_with("memd_") {
            let case = read_npy::<Ix3>(&entry.path());
            let ours = memd(case.index_axis(Axis(0), 0), &reference_rule(), &quiet).unwrap();
            let distance = distance(&ours.modes, &case.slice(s![1.., .., ..]));
            println!("{name}: {distance:.1e}");
            cases += 1;
            failures.extend((distance > 1e-6).then_some(name));
        }
    }
    assert!(cases > 0 && failures.is_empty(), "{failures:?}");
}

#[test]
fn separates_two_tones_in_any_dimension() {
    for variables in 1..=4 {
        let tones = [tone(20.0, variables), tone(180.0, variables)];
        let modes = decompose(&(&tones[0] + &tones[1])).modes;
        for (mode, tone) in tones.iter().enumerate() {
            assert_close(&modes.index_axis(Axis(0), mode), tone, 0.05);
        }
    }
}

#[test]
fn modes_sum_to_the_input_for_any_shape_and_mirroring() {
    for seed in 0..150 {
        let mut stream = Stream::new(seed, "shape", 0);
        let longest = [10, 300][seed as usize % 2];
        let mut series = noise(5 + stream.below(longest), 1 + stream.below(18), seed);
        if seed % 3 == 0 {
            series.mapv_inplace(f64::round);
        }
        let settings = Settings {
            directions: 1 + stream.below(40),
            mirrored_extrema: 1 + stream.below(4),
            ..Settings::default()
        };
        let result = memd(series.view(), &settings, &quiet).unwrap();
        assert!(!result.mode_limit_reached, "seed {seed}");
        assert!(
            distance(&result.modes.sum_axis(Axis(0)), &series) < 1e-10,
            "seed {seed}"
        );
    }
}

#[test]
fn scaling_the_input_scales_the_modes() {
    for variables in [1, 3, 5] {
        let series = noise(300, variables, 1) - 20.0;
        let modes = decompose(&series).modes;
        assert!(modes.dim().0 > 4);
        for factor in [1e-6, -1.0, 3e200, 7e-200] {
            assert_close(
                &(decompose(&(&series * factor)).modes / factor),
                &modes,
                1e-9,
            );
        }
    }
}

#[test]
fn the_reference_rule_finds_nothing_in_small_or_negative_signals() {
    for series in [noise(100, 3, 1) * 1e-6, noise(100, 1, 1) - 20.0] {
        assert_eq!(
            memd(series.view(), &reference_rule(), &quiet)
                .unwrap()
                .modes
                .dim()
                .0,
            1
        );
    }
}

#[test]
fn a_signal_without_cycles_is_its_own_residue() {
    let ramp = Array2::from_shape_fn((50, 3), |(t, v)| (t * v) as f64);
    for series in [Array2::zeros((50, 3)), Array2::ones((50, 3)), ramp] {
        assert_eq!(decompose(&series).modes, series.insert_axis(Axis(0)));
    }
}

#[test]
fn rounding_noise_on_an_offset_gives_no_modes() {
    let result = decompose(&(tone(20.0, 1) + 0.3));
    assert!(
        result.converged() && result.modes.dim().0 == 2,
        "{:?}",
        result.sifts
    );
}

#[test]
fn limits_are_reported() {
    let series = noise(400, 3, 2);
    assert!(decompose(&series).converged());
    let result = memd(
        series.view(),
        &Settings {
            max_sifts: 1,
            max_modes: 2,
            ..Settings::default()
        },
        &quiet,
    )
    .unwrap();
    assert_eq!(
        (
            result.sifts,
            result.unconverged_modes,
            result.mode_limit_reached
        ),
        (vec![1, 1], vec![0, 1], true)
    );
    assert_close(&result.modes.sum_axis(Axis(0)), &series, 1e-12);
}

#[test]
fn threads_change_nothing_and_progress_rises() {
    let series = noise(1200, 5, 3);
    assert_same_for_any_threads(|| decompose(&series));
    assert_progress(|progress| memd(series.view(), &Settings::default(), progress));
}

#[test]
fn refuses_bad_input() {
    let run = |series: Array2<f64>| memd(series.view(), &Settings::default(), &quiet);
    assert_refused(run(noise(4, 3, 1)), "at least 5 samples");
    assert_refused(run(noise(9, 0, 1)), "no variables");
    assert_refused(run(noise(9, 3, 1).sqrt()), "missing or infinite");
    let with = |settings| memd(noise(9, 3, 1).view(), &settings, &quiet);
    assert_refused(
        with(Settings {
            directions: 0,
            ..Settings::default()
        }),
        "directions",
    );
    assert_refused(
        with(Settings {
            threshold: f64::NAN,
            ..Settings::default()
        }),
        "threshold",
    );
}
