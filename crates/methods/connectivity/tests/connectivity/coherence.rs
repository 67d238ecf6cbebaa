use epicycle_connectivity::{
    Band, CoherenceSettings, Networks, Result, coherence_networks, unusable_channels,
};
use ndarray::{Array2, s};

use crate::{assert_close, matrix, noise, on_any_threads, reference};

fn networks(signal: &Array2<f32>, rate: f64) -> Result<Networks> {
    coherence_networks(signal.view(), rate, &CoherenceSettings::default(), &|_| ())
}

#[test]
fn equals_scipy() {
    let signal = matrix(&reference("signal"), 4);
    let got = networks(&signal, 200.0).unwrap();
    assert_eq!(got.bands[5], Band::new("high gamma", 80.0, 90.0));
    assert_close(got.features, &reference("networks"), 1e-7);
    let short = CoherenceSettings {
        window_s: 2.0,
        step_s: 0.5,
        ..Default::default()
    };
    let got = coherence_networks(signal.view(), 200.0, &short, &|_| ()).unwrap();
    assert_close(got.features, &reference("single_segments"), 1e-7);
}

#[test]
fn scaled_copies_are_equally_coherent() {
    let source = noise(1, 1000);
    let signal = Array2::from_shape_fn((3, 1000), |(c, t)| [1e-12, -2.0, 1e12][c] * source[(0, t)]);
    // At 100 Hz gamma is cut to 45 Hz, and high gamma is gone.
    assert_close(
        networks(&signal, 100.0).unwrap().features,
        &[1.0 / 3.0; 15],
        1e-7,
    );
}

#[test]
fn a_window_depends_on_its_own_samples_only() {
    let signal = noise(11, 5000);
    let settings = CoherenceSettings::default();
    let all =
        on_any_threads(|progress| coherence_networks(signal.view(), 100.0, &settings, progress));
    let all = all.unwrap().features;
    assert_eq!(all.dim(), (41, 5 * 55));
    for w in [0, 15, 16, 40] {
        let alone = networks(
            &signal.slice(s![.., 100 * w..100 * w + 1000]).to_owned(),
            100.0,
        );
        assert_eq!(alone.unwrap().features.row(0), all.row(w));
        assert_close(
            all.row(w)
                .exact_chunks(55)
                .into_iter()
                .map(|band| band.sum()),
            &[1.0; 5],
            1e-6,
        );
    }
}

#[test]
fn an_odd_rate_neither_drifts_nor_overruns() {
    let windows = |samples| {
        networks(&noise(3, samples), 173.61)
            .map(|n| n.features.nrows())
            .ok()
    };
    assert_eq!(
        [1735, 1736, 1909, 17_360, 17_359].map(windows),
        [None, Some(1), Some(2), Some(91), Some(90)]
    );
}

#[test]
fn flat_and_missing_channels_are_named() {
    let error = |signal: &Array2<f32>| networks(signal, 100.0).unwrap_err().to_string();
    let mut signal = noise(4, 1500);
    signal.slice_mut(s![2, 300..]).fill(0.1);
    assert_eq!(
        error(&signal),
        "channel 3 of 4 has no delta power in the window from 3 s"
    );
    signal.row_mut(2).fill(0.1);
    signal[(1, 7)] = f32::NAN;
    assert_eq!(unusable_channels(signal.view()), [1, 2]);
    assert_eq!(
        error(&signal),
        "channel 2 of 4 is flat or has missing samples"
    );
}

#[test]
fn refuses_bad_settings() {
    let default = CoherenceSettings::default;
    for settings in [
        CoherenceSettings {
            window_s: 1.0,
            ..default()
        },
        CoherenceSettings {
            window_s: f64::INFINITY,
            ..default()
        },
        CoherenceSettings {
            step_s: 0.0,
            ..default()
        },
        CoherenceSettings {
            overlap_s: 2.0,
            ..default()
        },
        CoherenceSettings {
            segment_s: f64::NAN,
            ..default()
        },
        CoherenceSettings {
            pass_band_hz: (1.0, f64::NAN),
            ..default()
        },
        CoherenceSettings {
            bands: vec![Band::new("one bin", 4.0, 4.2)],
            ..default()
        },
        CoherenceSettings {
            bands: vec![],
            ..default()
        },
    ] {
        assert!(coherence_networks(noise(3, 1000).view(), 100.0, &settings, &|_| ()).is_err());
    }
    assert!(networks(&noise(2, 1000), 100.0).is_err());
    assert!(networks(&noise(3, 1000), 0.0).is_err());
}
