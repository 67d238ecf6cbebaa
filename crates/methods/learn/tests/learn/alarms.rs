use epicycle_learn::alarms::{Score, Truth, firing_power, raise};
use epicycle_random::Stream;

use crate::{assert_close, reference};

fn alarms(outputs: &str, threshold: f64, length: usize) -> Vec<usize> {
    let outputs: Vec<bool> = outputs.chars().map(|output| output == '1').collect();
    raise(&firing_power(&outputs, length), threshold, length)
}

#[test]
fn an_alarm_needs_a_fresh_crossing_outside_a_warning() {
    let step = "0".repeat(100) + &"1".repeat(500);
    assert_eq!(alarms(&step, 7.0 * 0.05, 60), [100 + 20]);
    assert_eq!(alarms(&step, 1.0, 60), [100 + 59]);
    assert_eq!(alarms(&step, 0.0, 60), []);
    // The second crossing, at 6, falls in the first warning, and is not made up for.
    assert_eq!(alarms("1001001111111000011", 0.5, 4), [3, 18]);
    assert_eq!(alarms("1100011", 0.5, 4), [1, 6]);
}

#[test]
fn only_a_preictal_alarm_is_true_and_only_interictal_warnings_cost() {
    let truth = "iiiiii1111l--iii2222l--3333"
        .chars()
        .map(|window| match window {
            'i' => Truth::Interictal,
            'l' => Truth::Late,
            '-' => Truth::Removed,
            number => Truth::Preictal(number as usize),
        });
    let score = Score::new(&[3, 9, 20, 25], &truth.collect::<Vec<_>>(), 4);
    let want = Score {
        predicted: 2,
        seizures: 3,
        false_alarms: 2,
        flagged: 3,
        interictal: 9,
        length: 4,
    };
    assert_eq!(score, want);
    assert_close(&[score.auc()], &[2.0 / 3.0], 1e-15);
}

#[test]
fn fishers_test_agrees_with_scipy() {
    let tables = [(6, 7, 2, 200), (1, 8, 0, 40), (30, 72, 900, 4000)];
    for ((predicted, seizures, flagged, all), want) in tables.into_iter().zip(reference("fisher")) {
        let score = Score {
            predicted,
            seizures,
            false_alarms: 0,
            flagged: 60 * flagged,
            interictal: 60 * all,
            length: 60,
        };
        assert_close(&[score.p_fisher() / want], &[1.0], 1e-9);
    }
}

#[test]
fn random_outputs_are_as_sensitive_as_their_time_in_warning() {
    let truth: Vec<Truth> = (0..2400)
        .map(|window| match window % 240 {
            200..220 => Truth::Preictal(window / 240),
            _ => Truth::Interictal,
        })
        .collect();
    let (mut gain, mut passed) = (0.0, 0);
    for seed in 0..2000 {
        let mut random = Stream::new(seed, "outputs", 0);
        let outputs: Vec<bool> = truth.iter().map(|_| random.uniform() < 0.3).collect();
        let threshold = 0.3 + 0.05 * (seed % 8) as f64;
        let score = Score::new(
            &raise(&firing_power(&outputs, 20), threshold, 20),
            &truth,
            20,
        );
        gain += (score.sensitivity() - score.time_in_warning()) / 2000.0;
        passed += usize::from(score.p_fisher() < 0.05);
    }
    assert!(gain.abs() < 0.01 && passed <= 100, "{gain} {passed}");
}
