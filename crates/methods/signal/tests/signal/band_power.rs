use std::f64::consts::TAU;

use epicycle_random::Stream;
use epicycle_signal::{Band, BandPower, BandPowerSettings, Detrend, Gaps, Taper};
use ndarray::{Array2, s};

use crate::{assert_close, block, noise, scipy};

fn power(epoch: &Array2<f32>, settings: &BandPowerSettings, rate: f64) -> Vec<f64> {
    let power = BandPower::new(settings, rate)
        .unwrap()
        .compute(epoch.view());
    power.unwrap().into_iter().collect()
}

fn default_power(epoch: &Array2<f32>) -> Vec<f64> {
    power(epoch, &BandPowerSettings::default(), 256.0)
}

#[test]
fn equals_scipy() {
    let series = block(&scipy("series"), 1);
    assert_close(default_power(&series), &scipy("power"), 0.0, 1e-5);
    let odd_rate = power(&series, &BandPowerSettings::default(), 173.61);
    assert_close(odd_rate, &scipy("power_odd_rate"), 0.0, 1e-5);
    let split = Band {
        name: "split".into(),
        ranges_hz: vec![(30.0, 47.5), (52.5, 57.5)],
    };
    let bands = vec![
        Band::new("from zero", 0.0, 4.0),
        Band::new("two bins", 4.0, 4.6),
        split,
        Band::new("to Nyquist", 100.0, 128.0),
    ];
    for taper in [Taper::Hann, Taper::Hamming, Taper::Boxcar] {
        for detrend in [Detrend::None, Detrend::Constant, Detrend::Linear] {
            let want = scipy(&format!("power_{taper:?}_{detrend:?}").to_lowercase());
            let (bands, gaps) = (bands.clone(), Gaps::default());
            let mut settings = BandPowerSettings {
                window_s: 2.0,
                overlap: 0.5,
                taper,
                detrend,
                bands,
                gaps,
            };
            assert_close(power(&series, &settings, 256.0), &want, 0.0, 1e-9);
            // Without the lowest bins, single precision can be used.
            settings.bands.remove(0);
            assert_close(power(&series, &settings, 256.0), &want[1..], 0.0, 1e-5);
        }
    }
}

#[test]
fn a_sine_has_half_its_squared_amplitude_as_simpson_weighs_it() {
    // Hann spreads a sine over three bins as 1/6, 2/3, 1/6; 10 Hz gets weight 2/3.
    let sine: Vec<f64> = (0..7680)
        .map(|t| 6.0 * (TAU * 10.0 * f64::from(t) / 256.0).sin())
        .collect();
    let alpha = 18.0 * (2.0 / 6.0 * 4.0 / 3.0 + 2.0 / 3.0 * 2.0 / 3.0);
    assert_close([default_power(&block(&sine, 1))[2]], &[alpha], 0.0, 1e-6);
}

#[test]
fn precision_survives_offsets_drift_hum_and_any_unit() {
    // A band that touches bin 0 forces double precision on the others.
    let mut double = BandPowerSettings::default();
    double.bands.push(Band::new("lowest", 0.0, 1.0));
    for case in 0..200 {
        let mut random = Stream::new(1, "precision", case);
        let [offset, drift, hum] = [(); 3].map(|()| 10f64.powf(5.0 * random.uniform()));
        let unit = 10f64.powf(50.0 * random.uniform() - 25.0);
        let hum_hz = random.below(128) as f64;
        let sample = |t: f64| offset + drift * t / 30.0 + hum * (TAU * hum_hz * t).sin();
        let row = (0..1536).map(|i| unit * (sample(f64::from(i) / 256.0) + random.normal()));
        let epoch = block(&row.collect::<Vec<_>>(), 1);
        assert_close(
            default_power(&epoch),
            &power(&epoch, &double, 256.0)[..5],
            0.0,
            2e-5,
        );
    }
}

#[test]
fn a_rounded_rate_keeps_the_edge_bins() {
    let epoch = noise(1, 7680);
    for rate in [256.0 - 1e-5, 256.0 + 1e-5] {
        let got = power(&epoch, &BandPowerSettings::default(), rate);
        assert_close(got, &default_power(&epoch), 0.0, 1e-9);
    }
}

#[test]
fn a_broken_epoch_uses_its_longest_stretch_or_is_missing() {
    let missing = |power: Vec<f64>| power.iter().all(|x| x.is_nan());
    let mut epoch = noise(1, 7680);
    epoch[[0, 3839]] = f32::NAN;
    assert_eq!(
        default_power(&epoch),
        default_power(&epoch.slice(s![.., 3840..]).to_owned())
    );
    let strict = BandPowerSettings {
        gaps: Gaps::NoneTolerated,
        ..Default::default()
    };
    assert!(missing(power(&epoch, &strict, 256.0)));
    epoch[[0, 3840]] = f32::INFINITY;
    assert!(missing(default_power(&epoch)));

    assert!(!missing(default_power(&noise(1, 768))));
    assert!(missing(default_power(&noise(1, 767))));
    let mut flat = Array2::from_elem((1, 800), 3.3);
    flat[[0, 799]] = 0.0;
    assert!(missing(default_power(&flat)));
}

#[test]
fn errors_name_the_band() {
    let error = |settings, rate| BandPower::new(&settings, rate).err().unwrap().to_string();
    let default = BandPowerSettings::default;
    assert!(error(default(), 100.0).contains("gamma reaches 80 Hz"));
    assert!(
        error(
            BandPowerSettings {
                window_s: 0.25,
                ..default()
            },
            256.0
        )
        .contains("delta")
    );
    for window_s in [0.0, -1.0, f64::NAN, 1e12] {
        assert!(
            error(
                BandPowerSettings {
                    window_s,
                    ..default()
                },
                256.0
            )
            .contains("window")
        );
    }
    assert!(
        error(
            BandPowerSettings {
                overlap: 1.0,
                ..default()
            },
            256.0
        )
        .contains("overlap")
    );
}
