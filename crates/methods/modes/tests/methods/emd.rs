//! EMD and the three decompositions that noise assists.

use std::f64::consts::TAU;

use epicycle_modes::emd::{Ensemble, ceemdan, eemd, emd};
use epicycle_modes::memd::{
    Decomposition, Flat, NoiseChannels, Settings, memd, noise_assisted_memd,
};
use epicycle_modes::{Progress, Result, contribution, hilbert, overlap, spectrum};
use epicycle_random::Stream;
use ndarray::{Array2, Array3, ArrayRef2, Axis, Ix3, s};

use crate::support::*;
use Method::*;

/// With the number of trials, or of noise channels.
#[derive(Clone, Copy, Debug)]
enum Method {
    Emd,
    Eemd(usize),
    Ceemdan(usize),
    Assisted(usize),
}

const ALL: [Method; 4] = [Emd, Eemd(6), Ceemdan(6), Assisted(2)];

impl Method {
    fn run(
        self,
        series: &ArrayRef2<f64>,
        settings: &Settings,
        noise: f64,
        seed: u64,
        progress: Progress,
    ) -> Result<Decomposition> {
        let series = series.view();
        match self {
            Emd => emd(series, settings, progress),
            Eemd(trials) => eemd(
                series,
                settings,
                &Ensemble { trials, noise },
                seed,
                progress,
            ),
            Ceemdan(trials) => ceemdan(
                series,
                settings,
                &Ensemble { trials, noise },
                seed,
                progress,
            ),
            Assisted(channels) => noise_assisted_memd(
                series,
                settings,
                &NoiseChannels { channels, noise },
                seed,
                progress,
            ),
        }
    }

    fn with(self, series: &ArrayRef2<f64>, settings: &Settings) -> Decomposition {
        self.run(series, settings, 0.2, 1, &quiet).unwrap()
    }

    fn modes(self, series: &ArrayRef2<f64>) -> Array3<f64> {
        self.with(series, &Settings::default()).modes
    }
}

/// A reference's input and modes.
fn case(name: &str) -> (Array2<f64>, Array3<f64>) {
    let all = reference::<Ix3>(name);
    (
        all.index_axis(Axis(0), 0).to_owned(),
        all.slice(s![1.., .., ..]).to_owned(),
    )
}

fn tone(period: f64) -> Array2<f64> {
    Array2::from_shape_fn((1441, 1), |(t, _)| (TAU * t as f64 / period).cos())
}

/// The least error of any one mode as `part`, relative to the size of `part`.
fn best_error(modes: &Array3<f64>, part: &Array2<f64>) -> f64 {
    let errors = modes.outer_iter().map(|mode| (part - &mode).pow2().sum());
    (errors.fold(f64::INFINITY, f64::min) / part.pow2().sum()).sqrt()
}

#[test]
fn equals_the_formulas_in_numpy() {
    for (method, name) in ALL
        .into_iter()
        .zip(["numpy_emd", "numpy_eemd", "numpy_ceemdan"])
    {
        let (series, theirs) = case(name);
        assert_close(&method.modes(&series), &theirs, 1e-9);
    }
}

#[test]
fn first_modes_equal_the_peers_given_the_same_noise_and_sifts() {
    let eight_sifts = Settings {
        threshold: 0.0,
        tolerance: 0.0,
        max_sifts: 8,
        ..Settings::default()
    };
    for (method, name) in [
        (Emd, "pyemd_emd"),
        (Emd, "pysdkit_emd"),
        (Eemd(6), "pyemd_eemd"),
        (Eemd(6), "pysdkit_eemd"),
        (Ceemdan(6), "pyemd_ceemdan"),
    ] {
        let (series, theirs) = case(name);
        let ours = method.with(&series, &eight_sifts).modes;
        assert_close(&ours.slice(s![..theirs.dim().0, .., ..]), &theirs, 1e-9);
    }
}

#[test]
fn two_tones_are_near_those_of_the_peers_under_their_own_rules() {
    for name in ["pyemd_default", "pysdkit_default"] {
        let (series, theirs) = case(name);
        let ours = Emd.modes(&series);
        for theirs in theirs.outer_iter() {
            let error = best_error(&ours, &theirs.to_owned());
            println!("{name}: {error:.4}");
            assert!(error < 0.1, "{name}: {error}");
        }
    }
}

#[test]
fn noise_assisted_memd_equals_pysdkit_given_the_same_noise() {
    let (series, theirs) = case("pysdkit_assisted");
    let settings = Settings {
        flat: Flat::Reference,
        ..Settings::default()
    };
    assert_close(&Assisted(2).with(&series, &settings).modes, &theirs, 1e-6);
}

#[test]
fn emd_equals_memd_of_each_variable() {
    for seed in 0..120 {
        let mut stream = Stream::new(seed, "shape", 0);
        let mut series = noise(5 + stream.below([10, 400][seed as usize % 2]), 3, seed);
        if seed % 3 == 0 {
            // Held samples make plateaus, without the ties that rounding would decide.
            for t in (1..series.nrows()).filter(|_| stream.uniform() < 0.3) {
                let previous = series.row(t - 1).to_owned();
                series.row_mut(t).assign(&previous);
            }
        }
        let settings = Settings {
            mirrored_extrema: 1 + stream.below(4),
            flat: [Flat::Relative, Flat::Reference][stream.below(2)],
            ..Settings::default()
        };
        let all = Emd.with(&series, &settings).modes;
        for v in 0..3 {
            let alone = memd(series.slice(s![.., v..=v]), &settings, &quiet)
                .unwrap()
                .modes;
            let count = alone.dim().0 - 1;
            let mut padded = Array3::zeros((all.dim().0, series.nrows(), 1));
            padded
                .slice_mut(s![..count, .., ..])
                .assign(&alone.slice(s![..count, .., ..]));
            padded
                .slice_mut(s![-1, .., ..])
                .assign(&alone.slice(s![-1, .., ..]));
            let distance = distance(&all.slice(s![.., .., v..=v]), &padded);
            assert!(distance < 1e-9, "seed {seed}, variable {v}: {distance:e}");
        }
    }
}

/// Noise can share a tone between neighbouring modes, so modes are summed by their period.
#[test]
fn separates_two_tones() {
    let tones = [tone(12.0), tone(180.0)];
    let series = &tones[0] + &tones[1];
    for method in [Emd, Eemd(100), Ceemdan(100), Assisted(2)] {
        let modes = method.modes(&series);
        let errors = (1..modes.dim().0).map(|split| {
            let fast = modes.slice(s![..split, .., ..]).sum_axis(Axis(0));
            best_error(&fast.insert_axis(Axis(0)), &tones[0])
        });
        let error = errors.fold(f64::INFINITY, f64::min);
        println!(
            "{method:?}: {error:.3}, single modes {:.3?}",
            tones.each_ref().map(|tone| best_error(&modes, tone))
        );
        assert!(error < 0.1, "{method:?}: {error}");
    }
}

/// Mode mixing: the first mode of plain EMD is the bursts where they are, and the slow tone elsewhere.
#[test]
fn noise_keeps_intermittent_bursts_apart_from_a_slow_tone() {
    let (slow, mut bursts) = (tone(120.0), 0.2 * tone(6.0));
    for (t, x) in bursts.iter_mut().enumerate() {
        *x *= f64::from((150..210).contains(&(t % 360)));
    }
    let series = &slow + &bursts;
    let likeness =
        |mode: &ArrayRef2<f64>, part: &Array2<f64>| (part * &mode.view()).sum() / part.pow2().sum();
    // The share of the slow tone that lies in the mode with most of the bursts.
    let mixing = |method: Method| {
        let modes = method.modes(&series);
        let shares = modes
            .outer_iter()
            .map(|mode| [&bursts, &slow].map(|part| likeness(&mode, part)));
        let shares = shares.max_by(|a, b| a[0].total_cmp(&b[0])).unwrap();
        println!("{method:?}: {shares:.3?}");
        assert!(shares[0] > 0.4, "{method:?}: {shares:?}");
        shares[1].abs()
    };
    // Mixed means that this part of the slow tone has more energy than the bursts themselves.
    assert!(mixing(Emd).powi(2) * slow.pow2().sum() > bursts.pow2().sum());
    for method in [Eemd(100), Ceemdan(100), Assisted(2)] {
        assert!(mixing(method) < 0.02, "{method:?}");
    }
}

#[test]
fn modes_sum_to_the_input_for_any_shape() {
    for seed in 0..60 {
        let mut stream = Stream::new(seed, "shape", 1);
        let mut series = noise(
            5 + stream.below([10, 200][seed as usize % 2]),
            1 + stream.below(4),
            seed,
        );
        if seed % 3 == 0 {
            series.mapv_inplace(f64::round);
        }
        let settings = Settings {
            directions: 8,
            mirrored_extrema: 1 + stream.below(4),
            ..Settings::default()
        };
        for method in ALL {
            let result = method
                .run(&series, &settings, 0.01 + stream.uniform(), seed, &quiet)
                .unwrap();
            assert!(!result.mode_limit_reached, "{method:?}, seed {seed}");
            assert_eq!(result.sifts.len() + 1, result.modes.dim().0);
            assert!(
                distance(&result.modes.sum_axis(Axis(0)), &series) < 1e-10,
                "{method:?}, seed {seed}"
            );
        }
    }
}

#[test]
fn scaling_the_input_scales_the_modes() {
    let series = noise(300, 2, 1) - 20.0;
    for method in ALL {
        let modes = method.modes(&series);
        let scaled = |factor: &Array2<f64>| method.modes(&(&series * factor)) / factor;
        for factor in [1e-6, 3e200, 7e-200] {
            assert_close(&scaled(&ndarray::array![[factor]]), &modes, 1e-9);
        }
        if !matches!(method, Assisted(_)) {
            assert_close(&scaled(&ndarray::array![[-1e-30, 1e30]]), &modes, 1e-9);
        }
    }
}

#[test]
fn a_constant_is_its_own_residue() {
    for method in ALL {
        for series in [Array2::zeros((50, 2)), Array2::from_elem((50, 2), 0.1)] {
            assert_eq!(method.modes(&series), series.insert_axis(Axis(0)));
        }
    }
}

#[test]
fn limits_are_reported() {
    let series = noise(400, 2, 2);
    let tight = Settings {
        max_sifts: 1,
        max_modes: 2,
        ..Settings::default()
    };
    for method in ALL {
        assert!(method.with(&series, &Settings::default()).converged());
        let result = method.with(&series, &tight);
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
}

#[test]
fn the_seed_matters_but_threads_do_not_and_progress_rises() {
    let (series, settings) = (noise(300, 3, 3), Settings::default());
    for method in [Emd, Eemd(40), Ceemdan(40), Assisted(2)] {
        assert_same_for_any_threads(|| method.with(&series, &settings));
        assert_progress(|progress| method.run(&series, &settings, 0.2, 1, progress));
        let other = method.run(&series, &settings, 0.2, 2, &quiet).unwrap();
        assert_eq!(other.modes == method.modes(&series), matches!(method, Emd));
    }
}

#[test]
fn refuses_bad_input() {
    let (good, settings) = (noise(9, 2, 1), Settings::default());
    for method in ALL {
        let run = |series: Array2<f64>| method.run(&series, &settings, 0.2, 1, &quiet);
        assert_refused(run(noise(4, 2, 1)), "at least 5 samples");
        assert_refused(run(noise(9, 0, 1)), "no variables");
        assert_refused(run(good.sqrt()), "missing or infinite");
        assert_refused(
            run(noise(99, 2, 1).signum() * f64::MAX * noise(99, 2, 2).cos()),
            "too large",
        );
    }
    for method in &ALL[1..] {
        for size in [0.0, -1.0, f64::NAN, 1e300] {
            assert_refused(method.run(&good, &settings, size, 1, &quiet), "the noise");
        }
    }
    for count in [0, 101, usize::MAX - 1] {
        let run = |method: Method| method.run(&good, &settings, 0.2, 1, &quiet);
        assert_refused(run(Eemd(count)), "even number");
        assert_refused(run(Ceemdan(count)), "even number");
        assert_refused(run(Assisted(count)), "channels");
    }
}

#[test]
fn padding_has_no_phase_and_counts_as_no_sample() {
    let mut series = noise(400, 2, 4);
    series.column_mut(1).fill(-3.0);
    let mut both = Emd.modes(&series);
    // Zeros of either sign would have angles of ±π.
    both.slice_mut(s![..-1, ..;2, 1]).fill(-0.0);
    let (count, alone) = (both.dim().0 - 1, both.slice(s![.., .., ..1]));
    let modes = [both.view(), alone];
    let signals = modes.map(|modes| hilbert::analytic(modes, 30.0).unwrap());
    let padding = s![..count, .., 1];
    assert!(signals[0].phase.slice(padding).iter().all(|x| x.is_nan()));
    assert!(
        signals[0]
            .frequency
            .slice(padding)
            .iter()
            .all(|x| x.is_nan())
    );

    let bins = spectrum::Settings {
        edges: 20,
        ..Default::default()
    };
    let [with, without] = signals.each_ref().map(|signal| {
        let power = spectrum::marginal(signal, None, &bins).unwrap().power;
        power.slice_move(s![..count, ..])
    });
    assert!(with.sum() > 0.0);
    assert_close(&(2.0 * with), &without, 0.0);
    let share = contribution::energy(&signals[0], None).unwrap().share;
    assert!(
        share
            .outer_iter()
            .take(count)
            .all(|row| row.to_vec() == [1.0, 0.0])
    );

    let settings = overlap::Settings {
        shuffles: 3,
        ..Default::default()
    };
    let [with, without] = modes.map(|modes| {
        let decompose: overlap::Decompose = &|series| emd(series, &Settings::default(), &quiet);
        overlap::noise_overlap(modes, 30.0, None, decompose, &settings, 1, &quiet)
            .unwrap()
            .modes
    });
    assert_eq!(with[..count], without[..count]);
}
