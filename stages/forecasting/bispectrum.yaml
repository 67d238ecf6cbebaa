version: 1
title: Bispectral precursors of seizures
about: >-
  Does the coupling between rhythms change before a seizure? Three features of the
  bispectrum are compared between each preictal hour and an interictal one, and a
  neural network for each feature tries to tell the windows of later seizures apart.
citation: >-
  Chapter 6 of Bou Assi (2018), Towards Accurate Forecasting of Epileptic Seizures:
  Artificial Intelligence and Effective Connectivity Findings, PhD thesis, École
  Polytechnique de Montréal. Figures and tables have the thesis's numbers.

stages:
  picked:
    op: pick-channels
    in: {recording: subject.recording, channels: subject.channels}
  split:
    op: split-seizures
    in: {seizures: subject.seizures, recording: picked.recording}
    with: {shares: [0.4, 0.3, 0.3], own_interictal: false}
  pairs:
    op: pair-periods
    in: {periods: split.periods, split: split.settings, recording: picked.recording}
  filtered:
    op: filter
    in: {recording: picked.recording}
    with: {notch_hz: [60], notch_q: 30, band_hz: [0.5, 180], order: 3}
  features:
    op: bispectral-features
    in: {recording: filtered.recording, unfiltered: picked.recording, periods: pairs.needed}

  # The networks see neither the test set nor the statistics.
  windows:
    op: label-windows
    in: {features: features.features, periods: pairs.periods}
  mlp:
    op: mlp
    in: {windows: windows.windows}
    with: {per_feature: true}

  all-windows:
    op: label-windows
    in: {features: features.features, periods: pairs.periods}
    with: {include_test: true}
  accuracy:
    op: score-windows
    in: {windows: all-windows.windows, classifier: mlp.classifier}
  anova:
    op: class-anova
    in: {windows: all-windows.windows}
  # The thesis's Mann-Whitney test takes its interictal hour from before the preictal one.
  earlier-windows:
    op: label-windows
    in: {features: features.features, periods: pairs.earlier}
    with: {include_test: true}
  rank-sum:
    op: class-rank-sum
    in: {windows: earlier-windows.windows}

  figure-6-1:
    op: plot-bispectrum
    in: {recording: filtered.recording, features: features.settings, windows: all-windows.windows}
    report:
      label: Figure 6.1
      caption: The bispectrum of one window of each class, and its non-redundant region.
  figure-6-3:
    op: plot-class-boxes
    in: {windows: all-windows.windows}
    report:
      label: Figure 6.3
      caption: The mean magnitude (Mave, µV³) and the entropies (P1, P2, nats), over all windows and channels.
  table-6-1:
    op: collect
    in: {table: anova.tests}
    report:
      section: findings
      label: Table 6.1
      caption: >-
        Do the features differ before seizures? `p` is the thesis's ANOVA. It takes windows
        and channels as independent, which they are not, and passes without any effect. Rely
        on `p_seizures`, which counts each seizure once and allows for a straight trend in time;
        it needs 6 seizures to get below 0.05. It can still pass without a precursor if seizures
        prefer a time of day, a state of sleep or a phase of a slower cycle, or come in clusters.
  figure-6-4:
    op: plot-significance
    in: {significant: rank-sum.significant}
    report:
      label: Figure 6.4
      caption: The share of seizures whose preictal and interictal windows differ by the Mann-Whitney test. The interictal period is the earlier, so drift alone can pass.
  figure-6-5:
    op: plot-class-histograms
    in: {windows: all-windows.windows}
    report:
      label: Figure 6.5
      caption: The entropy P1 in one preictal and one interictal period.
  table-6-2:
    op: collect
    in: {table: accuracy.accuracy}
    report:
      section: findings
      label: Table 6.2
      caption: >-
        Can a network tell the windows apart? The percentage that it gets right; chance is 50.
        The test windows come from only a few periods, so this is less certain than their number suggests.
  mean-accuracy:
    op: column-means
    in: {table: accuracy.accuracy}
    with: {by: model, columns: [train_percent, test_percent]}
    report:
      label: Table 6.2, means
      caption: The means over subjects.
  training:
    op: plot-losses
    in: {losses: mlp.losses}
    report:
      label: Training
      caption: Each network's losses, and the checkpoint that was kept.

  window-counts:
    op: collect
    in: {table: all-windows.counts}
    report:
      section: quality
      label: Windows
      caption: The windows of each set and class, and those left out as flat or touching a gap.

# The dogs' recordings are on ieeg.org. The thesis names neither its seizures nor its
# settings of the bispectrum, so compare directions and accuracies rather than digits.
published:
  dataset: neurovista-dogs
  values:
    - {name: "Seizures", from: pairs.summary,
       column: seizures, tolerance: 0, values: {A0002: 17, A0003: 17, A0004: 11}}
    - {name: "Table 6.1, Mave, preictal mean", from: anova.tests, where: {feature: Mave},
       column: preictal_mean, tolerance: 5, values: {A0002: 3310, A0003: 1790, A0004: 7440}}
    - {name: "Table 6.1, Mave, interictal mean", from: anova.tests, where: {feature: Mave},
       column: interictal_mean, tolerance: 5, values: {A0002: 3490, A0003: 2020, A0004: 5990}}
    - {name: "Table 6.1, Mave, F", from: anova.tests, where: {feature: Mave},
       column: f, tolerance: 0.5, values: {A0002: 6.07, A0003: 167, A0004: 18.5}}
    - {name: "Table 6.2, Mave, training accuracy", from: accuracy.accuracy, where: {model: Mave},
       column: train_percent, tolerance: 0.005, values: {A0002: 94.23, A0003: 79.26, A0004: 94.58}}
    - {name: "Table 6.2, Mave, test accuracy", from: accuracy.accuracy, where: {model: Mave},
       column: test_percent, tolerance: 0.005, values: {A0002: 61.84, A0003: 67.15, A0004: 90.8}}
    - {name: "Table 6.2, Mave, mean test accuracy", from: mean-accuracy.table, where: {model: Mave},
       column: test_percent, tolerance: 0.005, values: {cohort: 73.26}}
    - {name: "Table 6.1, P1, preictal mean", from: anova.tests, where: {feature: P1},
       column: preictal_mean, tolerance: 0.005, values: {A0002: 4.79, A0003: 4.49, A0004: 4.05}}
    - {name: "Table 6.1, P1, interictal mean", from: anova.tests, where: {feature: P1},
       column: interictal_mean, tolerance: 0.005, values: {A0002: 4.94, A0003: 4.75, A0004: 4.72}}
    - {name: "Table 6.1, P1, F", from: anova.tests, where: {feature: P1},
       column: f, tolerance: 5, values: {A0002: 2480, A0003: 98.3, A0004: 2340}}
    - {name: "Table 6.2, P1, training accuracy", from: accuracy.accuracy, where: {model: P1},
       column: train_percent, tolerance: 0.005, values: {A0002: 84.23, A0003: 71.71, A0004: 90.89}}
    - {name: "Table 6.2, P1, test accuracy", from: accuracy.accuracy, where: {model: P1},
       column: test_percent, tolerance: 0.005, values: {A0002: 76.71, A0003: 67.23, A0004: 90.4}}
    - {name: "Table 6.2, P1, mean test accuracy", from: mean-accuracy.table, where: {model: P1},
       column: test_percent, tolerance: 0.005, values: {cohort: 78.11}}
    - {name: "Table 6.1, P2, preictal mean", from: anova.tests, where: {feature: P2},
       column: preictal_mean, tolerance: 0.005, values: {A0002: 3.45, A0003: 3.35, A0004: 3.04}}
    - {name: "Table 6.1, P2, interictal mean", from: anova.tests, where: {feature: P2},
       column: interictal_mean, tolerance: 0.005, values: {A0002: 3.71, A0003: 3.26, A0004: 3.28}}
    - {name: "Table 6.1, P2, F", from: anova.tests, where: {feature: P2},
       column: f, tolerance: 5, values: {A0002: 2800, A0003: 346, A0004: 1360}}
    - {name: "Table 6.2, P2, training accuracy", from: accuracy.accuracy, where: {model: P2},
       column: train_percent, tolerance: 0.005, values: {A0002: 79.81, A0003: 75.58, A0004: 83.36}}
    - {name: "Table 6.2, P2, test accuracy", from: accuracy.accuracy, where: {model: P2},
       column: test_percent, tolerance: 0.005, values: {A0002: 77.61, A0003: 61.52, A0004: 78.78}}
    - {name: "Table 6.2, P2, mean test accuracy", from: mean-accuracy.table, where: {model: P2},
       column: test_percent, tolerance: 0.005, values: {cohort: 72.64}}
