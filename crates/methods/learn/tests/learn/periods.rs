use epicycle_learn::periods::{Class, Period, Seizure, Set, Timing};
use epicycle_random::Stream;

/// In minutes.
const TIMING: Timing = Timing {
    preictal_s: 60.0,
    intervention_s: 5.0,
    postictal_s: 15.0,
    distance_s: 240.0,
};

fn seizures(onsets: &[f64]) -> Vec<Seizure> {
    let seizure = |(index, &onset): (usize, &f64)| Seizure {
        span_s: onset..onset + 2.0,
        leads: index == 0 || onset - onsets[index - 1] >= 82.0,
        recorded: true,
    };
    onsets.iter().enumerate().map(seizure).collect()
}

#[test]
fn time_is_divided_as_defined() {
    let periods = TIMING.divide(
        &seizures(&[1000.0, 1050.0, 2030.0]),
        [1017.0, 2000.0],
        3000.0,
    );
    let line = |p: &Period| format!("{} {} {}", p.span_s.end, p.set.name(), p.class.name());
    let want = "760 train interictal, 935 train near, 995 train preictal, 1000 train intervention, \
        1002 train ictal, 1017 train postictal, 1050 validation near, 1052 validation ictal, \
        1067 validation postictal, 1292 validation near, 1760 validation interictal, \
        1935 validation near, 2000 validation unused, 2025 test preictal, 2030 test intervention, \
        2032 test ictal, 2047 test postictal, 2272 test near, 3000 test interictal";
    assert_eq!(
        periods.iter().map(line).collect::<Vec<_>>().join(", "),
        want
    );
}

#[test]
fn test_seizures_change_nothing_before_the_cut() {
    for seed in 0..100 {
        let mut random = Stream::new(seed, "onsets", 0);
        let mut onsets = |from: f64, count| {
            let mut onsets: Vec<f64> = (0..count)
                .map(|_| from + 5000.0 * random.uniform())
                .collect();
            onsets.sort_by(f64::total_cmp);
            onsets
        };
        let early = onsets(0.0, 6);
        let [a, b] = [3, 12].map(|count| {
            let all = seizures(&[early.clone(), onsets(5000.0, count)].concat());
            let periods = TIMING.divide(&all, [2500.0, 5000.0], 10_000.0);
            assert!(
                periods
                    .windows(2)
                    .all(|p| p[0].span_s.end == p[1].span_s.start)
            );
            let paired = TIMING.pair(&periods, |_| true, seed);
            assert!(
                paired
                    .windows(2)
                    .all(|p| p[0].span_s.end <= p[1].span_s.start)
            );
            for period in paired
                .iter()
                .filter(|period| period.class == Class::Interictal)
            {
                let (start, end) = (period.span_s.start, period.span_s.end);
                let mut partners = paired
                    .iter()
                    .filter(|other| other.seizure == period.seizure);
                assert!(partners.clone().count() == 2 && partners.all(|p| p.set == period.set));
                assert!(Set::at(start, [2500.0, 5000.0]) <= period.set);
                let far =
                    |s: &Seizure| s.span_s.start - end > 239.999 || start - s.span_s.end > 239.999;
                assert!(all.iter().all(far) && (end - start - 60.0).abs() < 1e-9);
            }
            let earlier = TIMING.pair_earlier(&periods, &paired, |_| true, seed);
            assert!(
                earlier
                    .windows(2)
                    .all(|p| p[0].span_s.end <= p[1].span_s.start)
            );
            for period in earlier.iter().filter(|p| p.class == Class::Interictal) {
                assert!(Set::at(period.span_s.start, [2500.0, 5000.0]) <= period.set);
                let mut partners = (earlier.iter())
                    .filter(|p| p.class == Class::Preictal && p.seizure == period.seizure);
                assert!(partners.all(|p| p.span_s.start - period.span_s.end > 239.999));
            }
            let fitted = [periods, paired]
                .concat()
                .into_iter()
                .filter(|p| p.set != Set::Test);
            fitted.collect::<Vec<_>>()
        });
        assert_eq!(a, b);
    }
}
