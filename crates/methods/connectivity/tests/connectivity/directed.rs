use std::f64::consts::TAU;

use epicycle_connectivity::{
    Covariances, Flows, KalmanForm, Mvar, NineNodes, PhaseSurrogates, SINGULAR, Swadtf,
    frequency_grid, morlet_power, peak_run, standardised,
};
use epicycle_random::Stream;
use ndarray::{Array2, ArrayView2, Axis, array, s};
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use crate::{assert_close, noise, reference};

const RATE: f64 = 100.0;

/// The reference script's chain of oscillators.
fn chain(channels: usize, samples: usize) -> Array2<f64> {
    let (mut x, mut state) = (Array2::zeros((channels, samples + 2)), 1u64);
    for n in 2..samples + 2 {
        let mut noise = 0.0;
        for i in 0..channels {
            state = state * 48_271 % 2_147_483_647;
            noise = 0.3 * noise + 2.0 * state as f64 / 2_147_483_647.0 - 1.0;
            let driven = if i > 0 { 0.2 * x[[i - 1, n - 2]] } else { 0.0 };
            x[[i, n]] = 1.2 / (1 + i) as f64 * x[[i, n - 1]] - 0.6 * x[[i, n - 2]] + driven + noise;
        }
    }
    x.slice_move(s![.., 2..])
}

fn band() -> Vec<f64> {
    frequency_grid([3.0, 13.0], 1.0)
}

fn fit(signal: ArrayView2<'_, f64>, order: usize) -> epicycle_connectivity::Result<Mvar> {
    Covariances::of(signal, order)?.fit(order, 0.0)
}

fn adaptive(order: usize, form: KalmanForm, warm_up: usize, step: usize) -> Swadtf {
    Swadtf {
        order,
        form,
        update: 0.001,
        rate_hz: RATE,
        frequencies_hz: band(),
        warm_up,
        step,
    }
}

#[test]
fn the_recursion_solves_the_block_toeplitz_system() {
    let signal = chain(4, 600);
    let model = fit(signal.view(), 5).unwrap();
    assert_close(model.dtf(&band(), RATE).unwrap(), &reference("dtf"), 1e-10);
    assert_eq!(model.best_order(), 2);
    assert_close(model.coefficients, &reference("toeplitz"), 1e-10);
    assert_close(model.noise, &reference("toeplitz_noise"), 1e-10);
    assert_close(model.bic, &reference("bic"), 1e-10);
    let ridged = Covariances::of(signal.view(), 5)
        .unwrap()
        .fit(2, 0.05)
        .unwrap();
    assert_close(ridged.coefficients, &reference("toeplitz_ridge"), 1e-10);
}

#[test]
fn the_model_agrees_with_statsmodels() {
    let one = fit(chain(4, 600).slice(s![..1, ..]), 6).unwrap();
    assert_close(one.coefficients, &reference("one_channel"), 1e-10);
    // Its VAR is fitted by least squares, which differs by about 10/N.
    let long = chain(4, 50_000);
    let model = fit(long.view(), 2).unwrap();
    assert_close(model.coefficients, &reference("var"), 2e-4);
    assert_close(model.noise, &reference("var_noise"), 2e-4);
    assert_eq!(
        [fit(long.view(), 10).unwrap().best_order() as f64],
        reference("var_order")[..]
    );
}

#[test]
fn blocks_add_up_to_the_whole_and_a_missing_sample_adds_nothing() {
    let mut signal = chain(3, 500);
    signal[[1, 249]] = f64::NAN;
    let mut parts = Covariances::of_block(signal.slice(s![.., ..2]), 0, 4);
    parts.add(&Covariances::of_block(signal.slice(s![.., ..250]), 2, 4));
    parts.add(&Covariances::of_block(signal.slice(s![.., 246..]), 4, 4));
    assert_eq!(parts.samples(), 499);
    signal.column_mut(249).fill(0.0);
    let whole = Covariances::of_block(signal.view(), 0, 4)
        .fit(4, 0.0)
        .unwrap();
    assert_close(
        parts.fit(4, 0.0).unwrap().coefficients,
        whole.coefficients.as_slice().unwrap(),
        1e-12,
    );
}

#[test]
fn a_broken_signal_is_fitted_by_least_squares_as_in_statsmodels() {
    // Two copies with a gap between them have the same fit as one.
    let mut long = chain(4, 50_000);
    let means = long.mean_axis(Axis(1)).unwrap().insert_axis(Axis(1));
    long -= &means;
    let gap = Array2::from_elem((4, 1), f64::NAN);
    let signal = ndarray::concatenate(Axis(1), &[long.view(), gap.view(), long.view()]).unwrap();
    let mut parts = Covariances::of_broken_block(signal.slice(s![.., ..777]), 0, 2);
    parts.add(&Covariances::of_broken_block(
        signal.slice(s![.., 775..]),
        2,
        2,
    ));
    assert_eq!(parts.samples(), 2 * 49_998);
    // It also fits a constant, which is all but 0 here.
    let model = parts.fit(2, 0.0).unwrap();
    assert_close(model.coefficients, &reference("var"), 1e-7);
    assert_close(model.noise, &reference("var_noise"), 1e-7);
    assert_eq!(
        Covariances::of_broken_block(signal.view(), 0, 6)
            .fit(6, 0.0)
            .unwrap()
            .best_order(),
        2
    );
}

#[test]
fn a_driven_channel_has_the_closed_form() {
    let c: f64 = 0.7;
    let model = Mvar {
        coefficients: array![[0.0, 0.0], [c, 0.0]],
        noise: Array2::eye(2),
        bic: Vec::new(),
    };
    let driven = c * c / (1.0 + c * c);
    assert_close(
        model.dtf(&band(), RATE).unwrap(),
        &[1.0, 0.0, driven, 1.0 - driven],
        1e-14,
    );

    // The same from its signal, to within the error of an estimate.
    let mut signal = noise(2, 40_000).mapv(f64::from);
    (1..40_000).for_each(|n| signal[[1, n]] += c * signal[[0, n - 1]]);
    let estimate = fit(signal.view(), 1).unwrap().dtf(&band(), RATE).unwrap();
    assert_close(estimate, &[1.0, 0.0, driven, 1.0 - driven], 0.01);
    let weighted = c * c / (1.0 + 2.0 * c * c);
    for form in [KalmanForm::Shared, KalmanForm::Full] {
        let settings = Swadtf {
            update: 0.0,
            ..adaptive(1, form, 30_000, 100)
        };
        assert_close(
            settings.mean(signal.view()).unwrap(),
            &[1.0, 0.0, weighted, 1.0 - weighted],
            0.01,
        );
    }
}

#[test]
fn rows_sum_to_one_and_reordering_channels_reorders_the_flows() {
    for channels in [2, 5, 9, 33] {
        let signal = chain(channels, 400);
        let reversed = signal.slice(s![..;-1, ..]);
        let stationary = |x: ArrayView2<'_, f64>| fit(x, 2).unwrap().dtf(&band(), RATE).unwrap();
        let following =
            |x: ArrayView2<'_, f64>| adaptive(2, KalmanForm::Shared, 300, 2).mean(x).unwrap();
        for (flow, mirrored) in [
            (stationary(signal.view()), stationary(reversed)),
            (following(signal.view()), following(reversed)),
        ] {
            assert_close(flow.sum_axis(Axis(1)), &vec![1.0; channels], 1e-12);
            assert_close(
                mirrored.slice(s![..;-1, ..;-1]).iter().copied(),
                flow.as_slice().unwrap(),
                1e-9,
            );
        }
    }
}

#[test]
fn too_few_samples_and_singular_channels_are_refused() {
    let refusal = |signal: ArrayView2<'_, f64>, order| fit(signal, order).unwrap_err().0;
    assert!(refusal(chain(4, 20).view(), 5).contains("needs more than 20"));
    assert!(refusal(chain(8, 43).view(), 5).contains("singular at order 5"));

    let signal = chain(4, 600);
    let referenced = (&signal - &signal.mean_axis(Axis(0)).unwrap()).mapv(|x| f64::from(x as f32));
    assert!(refusal(referenced.view(), 2).contains("covariance of the channels is singular"));
    let covariances = Covariances::of(referenced.view(), 2).unwrap();
    let (channel, share) = covariances.most_redundant(0.0);
    assert!(channel == 3 && share < SINGULAR);
    assert!(covariances.most_redundant(0.001).1 > 0.001 && covariances.fit(2, 0.001).is_ok());

    let mut flat = signal;
    flat.row_mut(1).fill(3.0);
    assert_eq!(
        Covariances::of(flat.view(), 1).unwrap().most_redundant(0.1),
        (1, 0.0)
    );
    assert!(
        standardised(flat.view())
            .unwrap_err()
            .0
            .contains("channel 2 is flat")
    );
}

#[test]
fn the_swadtf_agrees_with_its_definition_in_numpy() {
    for (form, name) in [
        (KalmanForm::Shared, "swadtf_shared"),
        (KalmanForm::Full, "swadtf_full"),
    ] {
        assert_close(
            adaptive(3, form, 200, 5)
                .mean(chain(4, 600).view())
                .unwrap(),
            &reference(name),
            1e-10,
        );
    }
    // So many channels that the inverse is tracked.
    let wide = adaptive(2, KalmanForm::Shared, 100, 3)
        .mean(chain(40, 300).view())
        .unwrap();
    assert_close(
        wide.slice(s![..;13, ..]).iter().copied(),
        &reference("swadtf_wide"),
        1e-10,
    );
    assert_eq!((KalmanForm::Full.bytes(114, 10) / 1e9).round(), 135.0);
}

#[test]
fn wavelet_power_agrees_with_mne() {
    let power = morlet_power(chain(4, 600).view(), RATE, &[2.0, 7.0, 49.0], 7.0).unwrap();
    assert_close(
        power.slice(s![.., ..;23]).iter().copied(),
        &reference("morlet"),
        1e-9,
    );
}

#[test]
fn the_band_is_the_run_around_the_peak_even_in_a_short_offset_signal() {
    assert_eq!(
        peak_run(&[9.0, 1.0, 6.0, 10.0, 5.1, 5.0, 8.0], 0.5),
        Some((3, 2..=4))
    );
    assert_eq!(peak_run(&[0.0, 0.0], 0.5), None);
    let wave = Array2::from_shape_fn((1, 300), |(_, n)| {
        1e4 + (TAU * 20.0 * n as f64 / RATE).sin()
    });
    let power = morlet_power(wave.view(), RATE, &frequency_grid([1.0, 49.0], 1.0), 7.0).unwrap();
    // A wavelet at f passes half the power 0.119·f away.
    assert_eq!(
        peak_run(&power.sum_axis(Axis(1)).to_vec(), 0.5),
        Some((19, 17..=21))
    );
}

#[test]
fn surrogates_keep_amplitudes_and_the_bins_without_phase() {
    for samples in [300, 301] {
        let signal = chain(2, samples) - 5.0;
        let surrogate = PhaseSurrogates::new(signal.view(), 0.0)
            .unwrap()
            .draw(&mut Stream::new(1, "phases", 0));
        let spectrum = |x: &Array2<f64>, channel: usize| {
            let mut values: Vec<Complex64> = x.row(channel).iter().map(Complex64::from).collect();
            FftPlanner::new()
                .plan_fft_forward(samples)
                .process(&mut values);
            values
        };
        for channel in 0..2 {
            let (old, new) = (spectrum(&signal, channel), spectrum(&surrogate, channel));
            for (bin, (old, new)) in old.iter().zip(&new).enumerate() {
                assert!((old.norm() - new.norm()).abs() < 1e-9);
                assert_eq!(
                    (old - new).norm() < 1e-9,
                    bin == 0 || 2 * bin == samples,
                    "bin {bin}"
                );
            }
        }
    }
}

#[test]
fn the_phases_of_surrogates_are_uniform() {
    let cosine = Array2::from_shape_fn((1, 4), |(_, n)| (TAU * n as f64 / 4.0).cos());
    let (surrogates, mut random) = (
        PhaseSurrogates::new(cosine.view(), 0.0).unwrap(),
        Stream::new(1, "phases", 0),
    );
    let mut counts = [0; 12];
    for _ in 0..12_000 {
        let wave = surrogates.draw(&mut random);
        counts[((wave[[0, 1]].atan2(wave[[0, 0]]) / TAU + 0.5) * 12.0) as usize % 12] += 1;
    }
    // Four standard deviations.
    assert!(
        counts.iter().all(|count| (879..=1121).contains(count)),
        "{counts:?}"
    );
}

#[test]
fn independent_channels_keep_about_alpha_of_their_links() {
    type Measure = fn(ArrayView2<'_, f64>) -> epicycle_connectivity::Result<Array2<f64>>;
    let measures: [Measure; 2] = [
        |x| fit(x, 2)?.dtf(&band(), RATE),
        |x| adaptive(2, KalmanForm::Shared, 200, 10).mean(x),
    ];
    for measure in measures {
        let mut kept = 0;
        for seed in 0..50 {
            let mut random = Stream::new(seed, "independent", 0);
            let mut signal = Array2::from_shape_simple_fn((5, 500), || random.normal());
            for (channel, n) in (0..5).flat_map(|channel| (1..500).map(move |n| (channel, n))) {
                signal[[channel, n]] += 0.15 * channel as f64 * signal[[channel, n - 1]];
            }
            let (observed, surrogates) = (
                measure(signal.view()).unwrap(),
                PhaseSurrogates::new(signal.view(), 0.0).unwrap(),
            );
            let reached = surrogates
                .count_reaching(observed.view(), seed, 0..19, measure)
                .unwrap();
            kept += reached
                .indexed_iter()
                .filter(|((to, from), count)| to != from && **count == 0.0)
                .count();
        }
        // Of 1000 links at p = 1/20, to three standard deviations.
        assert!((29..=71).contains(&kept), "{kept}");
    }
}

#[test]
fn a_taper_keeps_the_jump_between_the_ends_out_of_the_stop_band() {
    let slow = Array2::from_shape_fn((1, 1000), |(_, n)| 3.0 + (0.0613 * n as f64).sin());
    let roughness = |taper: f64| {
        let surrogate = PhaseSurrogates::new(slow.view(), taper)
            .unwrap()
            .draw(&mut Stream::new(1, "phases", 0));
        assert!((surrogate.std(0.0) - slow.std(0.0)).abs() < 1e-12);
        surrogate.diff(4, Axis(1)).std(0.0)
    };
    assert!(roughness(0.0) > 0.1 && roughness(0.1) < 1e-3);
}

#[test]
fn flows_leave_out_the_diagonal() {
    let flows = Flows::of(array![[9.0, 0.0, 0.0], [0.6, 9.0, 0.0], [0.3, 0.21, 9.0]].view());
    assert_close(flows.outflow.clone(), &[0.3, 0.07, 0.0], 1e-15);
    assert_close(flows.inflow.clone(), &[0.0, 0.2, 0.17], 1e-15);
    assert_eq!(
        (flows.generator(), flows.sinks(0.8)),
        (Some(0), vec![false, true, true])
    );
    let none = Flows::of(Array2::eye(3).view());
    assert_eq!((none.generator(), none.sinks(0.8)), (None, vec![false; 3]));
}

#[test]
fn the_nine_nodes_have_their_delays_and_noise() {
    let draw = |model: &NineNodes, snr_db| model.draw(snr_db, &mut Stream::new(1, "nodes", 0));
    let model = NineNodes::default();
    let (clean, noisy) = (draw(&model, f64::INFINITY), draw(&model, -6.0));
    assert!((clean.row(4).std(0.0) - 1.0).abs() < 1e-12);
    for (node, delay) in [8, 4, 8, 4, 0, 4, 8, 4, 8].into_iter().enumerate() {
        let own = &clean.slice(s![node, delay..]) - &clean.slice(s![4, ..4800 - delay]);
        assert!((own.std(0.0) - if node == 4 { 0.0 } else { 0.5 }).abs() < 0.02);
        let ratio = clean.row(node).var(0.0) / (&noisy.row(node) - &clean.row(node)).var(0.0);
        assert!((10.0 * ratio.log10() + 6.0).abs() < 0.3);
    }
}
