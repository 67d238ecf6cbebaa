//! From a classifier's outputs to alarms, by firing power (Teixeira et al. 2012), and
//! their scores. Time is counted in windows, and an alarm sounds at its window's end.

/// What a window means for the scores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    /// It is missing, or left out. Its output must be 0.
    Removed,
    /// An alarm is false, and a warning counts as time in warning.
    Interictal,
    /// An alarm is false, but a warning costs nothing: the seizure is too near.
    Late,
    /// An alarm predicts the seizure with this number.
    Preictal(usize),
}

/// How some alarms did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Score {
    /// The seizures with a true alarm.
    pub predicted: usize,
    /// The seizures with a preictal window.
    pub seizures: usize,
    /// The alarms outside preictal windows.
    pub false_alarms: usize,
    /// The interictal windows under a warning.
    pub flagged: usize,
    /// The interictal windows.
    pub interictal: usize,
    /// The windows that a warning lasts.
    pub length: usize,
}

/// The mean of the last `length` outputs, at each window. Those before the first are 0.
pub fn firing_power(outputs: &[bool], length: usize) -> Vec<f64> {
    let mut count = 0;
    let mean = |window: usize| {
        count += usize::from(outputs[window]);
        count -= usize::from(window >= length && outputs[window - length]);
        count as f64 / length as f64
    };
    (0..outputs.len()).map(mean).collect()
}

/// The windows in which `power` rises to `threshold`, unless a warning still lasts.
pub fn raise(power: &[f64], threshold: f64, length: usize) -> Vec<usize> {
    // A threshold such as 7 × 0.05 must equal a power of 21/60.
    let reaches = |power: f64| power >= threshold - 1e-12;
    let (mut alarms, mut above) = (Vec::new(), reaches(0.0));
    for (window, &power) in power.iter().enumerate() {
        let blocked = alarms.last().is_some_and(|last| window < last + length);
        if reaches(power) && !above && !blocked {
            alarms.push(window);
        }
        above = reaches(power);
    }
    alarms
}

impl Score {
    /// Scores `alarms` from [`raise`], whose warnings cover the next `length` windows.
    pub fn new(alarms: &[usize], truth: &[Truth], length: usize) -> Self {
        let interictal =
            |windows: &[Truth]| windows.iter().filter(|&&t| t == Truth::Interictal).count();
        let warned = |&alarm: &usize| &truth[alarm + 1..truth.len().min(alarm + 1 + length)];
        let at_alarms: Vec<Truth> = alarms.iter().map(|&alarm| truth[alarm]).collect();
        let seizures = |windows: &[Truth]| {
            let numbers = windows.iter().filter_map(|truth| match truth {
                Truth::Preictal(seizure) => Some(*seizure),
                _ => None,
            });
            numbers.collect::<std::collections::BTreeSet<_>>().len()
        };
        Self {
            predicted: seizures(&at_alarms),
            seizures: seizures(truth),
            false_alarms: (at_alarms
                .iter()
                .filter(|t| !matches!(t, Truth::Preictal(_))))
            .count(),
            flagged: alarms.iter().map(warned).map(interictal).sum(),
            interictal: interictal(truth),
            length,
        }
    }

    /// The share of seizures that were predicted.
    pub fn sensitivity(&self) -> f64 {
        self.predicted as f64 / self.seizures as f64
    }

    /// The share of interictal time under a warning. It is also the sensitivity of a
    /// Poisson predictor that warns as often (Snyder et al. 2008).
    pub fn time_in_warning(&self) -> f64 {
        self.flagged as f64 / self.interictal as f64
    }

    /// The area under a ROC curve with this one point.
    pub fn auc(&self) -> f64 {
        (self.sensitivity() + 1.0 - self.time_in_warning()) / 2.0
    }

    /// Fisher's one-sided exact test of seizures predicted against interictal stretches
    /// flagged, each as long as a warning.
    ///
    /// A binomial test takes the time in warning as known, so one lucky alarm and no
    /// false one gives p = 0. This allows for how little interictal time measured it.
    /// With k of M stretches flagged, it is the tail of the beta-binomial distribution
    /// with shapes k + 1 and M − k, which need not be whole.
    pub fn p_fisher(&self) -> f64 {
        if self.predicted == 0 || self.flagged == self.interictal {
            return 1.0;
        }
        let a = self.flagged as f64 / self.length as f64 + 1.0;
        let b = (self.interictal - self.flagged) as f64 / self.length as f64;
        let ln_rising =
            |from: f64, terms: usize| (0..terms).map(|i| (from + i as f64).ln()).sum::<f64>();
        let ln_ways = |shape: f64, terms: usize| ln_rising(shape, terms) - ln_rising(1.0, terms);
        let m = self.seizures;
        let mass = |n: usize| (ln_ways(a, n) + ln_ways(b, m - n) - ln_ways(a + b, m)).exp();
        (self.predicted..=m).map(mass).sum::<f64>().min(1.0)
    }
}
