use std::f64::consts::{FRAC_PI_2, PI, TAU};

use epicycle_random::Stream;
use epicycle_stats::{
    Mardia, MardiaSettings, PreferenceSettings, mardia, phase_locking, phase_preference,
};
use ndarray::{Array2, array};

use crate::events::Scenario;
use crate::{assert_close, column, on_threads, reference};

fn correlate(linear: &[f64], phases: &[f64], draws: usize) -> Option<Mardia> {
    let settings = MardiaSettings { draws, seed: 1 };
    mardia(linear, column(phases).view(), &settings, &|_| ()).unwrap()[0]
}

#[test]
fn equal_scipy() {
    let (angles, want) = (reference("angles"), reference("mardia"));
    let test = correlate(&reference("linear"), &angles, 40_000).unwrap();
    assert_close([test.u], &want[..1], 1e-11);
    // Four times the largest standard error.
    assert_close([test.p], &want[1..], 0.01);
    let locking = phase_locking(&angles).unwrap().unwrap();
    let got = [locking.plv, locking.mean_phase.unwrap()];
    assert_close(got, &reference("locking"), 1e-10);
}

#[test]
fn the_largest_d_over_all_pairings_is_1() {
    for n in 3..=6usize {
        let linear: Vec<f64> = (0..n).map(|i| i as f64).collect();
        // Every assignment of n phases, so every pattern of ties too.
        let phase = |(i, code): (usize, usize)| (code / n.pow(i as u32) % n) as f64;
        let phases = Array2::from_shape_fn((n, n.pow(n as u32)), phase);
        let settings = MardiaSettings { draws: 1, seed: 1 };
        let tests = mardia(&linear, phases.view(), &settings, &|_| ()).unwrap();
        let best = tests.iter().flatten().max_by(|a, b| a.u.total_cmp(&b.u));
        let ratio = |test: &Mardia| test.d / test.u;
        let weak = tests.iter().flatten().find(|t| (0.1..0.9).contains(&t.d));
        // From U, since D itself is kept from rounding above 1.
        assert_close([best.unwrap().u * ratio(weak.unwrap())], &[1.0], 1e-12);
    }
}

#[test]
fn mardia_ignores_the_origin_of_phase_and_the_direction_of_either_variable() {
    for case in 0..20 {
        let mut random = Stream::new(1, "mardia test", case);
        let [linear, phases] = [(); 2].map(|()| [(); 15].map(|()| random.below(6) as f64));
        let test = on_threads(1, || correlate(&linear, &phases, 99)).unwrap();
        let (linear, phases) = (linear.map(|x| -x.exp()), phases.map(|x| 2.5 - x));
        let turned = on_threads(3, || correlate(&linear, &phases, 99)).unwrap();
        assert_close(
            [turned.u, turned.d, turned.p],
            &[test.u, test.d, test.p],
            1e-12,
        );
    }
}

#[test]
fn known_locking() {
    let quarter = phase_locking(&[0.0, FRAC_PI_2 + TAU]).unwrap().unwrap();
    let got = [quarter.plv, quarter.mean_phase.unwrap()];
    assert_close(got, &[0.5f64.sqrt(), PI / 4.0], 1e-12);
    let opposed = phase_locking(&[0.0, PI]).unwrap().unwrap();
    assert_eq!((opposed.mean_phase, opposed.rayleigh_p), (None, 1.0));
}

#[test]
fn rayleigh_p_is_the_share_of_uniform_samples_that_lock_more() {
    let mut random = Stream::new(1, "rayleigh", 0);
    let mut p = || {
        let phases = [(); 12].map(|()| TAU * random.uniform());
        phase_locking(&phases).unwrap().unwrap().rayleigh_p
    };
    let rejected = (0..40_000).filter(|_| p() <= 0.05).count();
    assert_close([rejected as f64 / 40_000.0], &[0.05], 0.0044);
}

#[test]
fn the_shift_test_of_lone_events_counts_their_placings() {
    // Of the 10 pairs of measured epochs, 7 are more than 1 apart. Only the real
    // pair has equal phases, which give the highest score that there can be.
    let phases = column(&[1.0, 0.0, 1.0, f64::NAN, 3.0, 5.0]);
    let settings = PreferenceSettings {
        cluster_gap_epochs: 1,
        draws: 10_000,
        seed: 1,
    };
    let run = || phase_preference(phases.view(), &[2, 3, 0], &settings, &|_| ());
    let test = on_threads(1, run).unwrap().unwrap();
    assert_eq!(on_threads(3, run), Ok(Some(test.clone())));
    assert_eq!((test.events, test.clusters), (vec![0, 2], 2));
    assert_close([test.cycles[0].shift_p], &[1.0 / 7.0], 0.014);
}

#[test]
fn a_moved_cluster_keeps_its_intervals_across_gaps() {
    // Events two epochs apart are in opposite phase, in real time only.
    let phase = |epoch: u32| {
        if epoch % 7 == 3 {
            f64::NAN
        } else {
            FRAC_PI_2 * f64::from(epoch)
        }
    };
    let phases = column(&(0..700).map(phase).collect::<Vec<_>>());
    let test = phase_preference(
        phases.view(),
        &[2, 4],
        &PreferenceSettings::default(),
        &|_| (),
    );
    let cycle = test.unwrap().unwrap().cycles[0];
    assert_close([cycle.chance_plv, cycle.shift_p], &[0.0, 1.0], 1e-9);
}

#[test]
fn the_shift_test_holds_its_level_where_rayleigh_does_not() {
    for (clusters, largest, gap_h) in [(10, 6, 0), (30, 1, 10), (12, 6, 8), (40, 12, 8)] {
        let scenario = Scenario {
            clusters,
            largest,
            gap_h,
            concentration: 0.0,
        };
        let counts = scenario.rejections(600);
        // 30 are expected, with an SD of 5.3.
        assert!(counts.iter().all(|[_, shift]| *shift <= 48), "{counts:?}");
        assert!(counts[1][0] > 120 && counts[1][1] >= 12, "{counts:?}");
    }
}

#[test]
fn the_shift_test_finds_a_preferred_time_of_day() {
    let scenario = Scenario {
        clusters: 15,
        largest: 3,
        gap_h: 0,
        concentration: 2.0,
    };
    let daily = crate::events::PERIODS_H.iter().position(|&h| h == 24.0);
    assert!(scenario.rejections(100)[daily.unwrap()][1] > 70);
}

#[test]
fn undefined_is_none_and_bad_input_is_refused() {
    let rising = [1.0, 2.0, 3.0];
    assert_eq!(correlate(&[1.0; 3], &rising, 9), None);
    assert_eq!(correlate(&rising, &[0.0, TAU, -1e-300], 9), None);
    assert_eq!(correlate(&[], &[], 9), None);
    assert_eq!(phase_locking(&[]), Ok(None));
    assert!(phase_locking(&[f64::NAN]).is_err());
    let settings = MardiaSettings::default();
    for phases in [&[1.0, 2.0][..], &[1.0, 2.0, f64::INFINITY]] {
        assert!(mardia(&rising, column(phases).view(), &settings, &|_| ()).is_err());
    }
    let prefer = |phases: Array2<f64>, events: &[usize], cluster_gap_epochs| {
        let settings = PreferenceSettings {
            cluster_gap_epochs,
            ..Default::default()
        };
        phase_preference(phases.view(), events, &settings, &|_| ())
    };
    assert_eq!(prefer(column(&[1.0, f64::NAN]), &[0, 1], 0), Ok(None));
    assert!(prefer(column(&rising), &[0, 3], 0).is_err());
    assert!(prefer(array![[1.0, f64::NAN]], &[0], 0).is_err());
    assert!(prefer(Array2::zeros((3, 0)), &[0, 2], 0).is_err());
    for (phases, gap) in [(rising, usize::MAX), ([0.3; 3], 0)] {
        let test = prefer(column(&phases), &[0, 2], gap).unwrap().unwrap();
        assert_eq!(test.cycles[0].shift_p, 1.0);
    }
}
