version: 1
title: The time scale of a seizure's multifractality
about: >-
  At what sampling rate and size of epoch does a seizure change the multifractal width
  most? Cohen's D compares each seizure with interictal signal, over a grid of both.
citation: >-
  Chapter 5 of França (2020), Scaling properties and heterogeneous dynamics of epileptic
  activity, PhD thesis, University College London. Figures have the thesis's numbers.

# The longest epoch of Figure 5.1B, in seconds.
vars: {longest_s: 4.5}

stages:
  # The thesis uses each seizure's onset channels: name them beside the recording's path.
  picked:
    op: pick-channels
    in: {recording: subject.recording, channels: subject.channels}
  seizures:
    op: seizures
    in: {file: subject.seizures}
  signal:
    op: channel
    in: {recording: picked.recording}
  courses:
    op: width-courses
    in: {recording: signal.recording, seizures: seizures.seizures}
  effects:
    op: effect-sizes
    in: {recording: picked.recording, seizures: seizures.seizures, all: seizures.all}
  short:
    op: loess
    in: {table: effects.effects}
    with: {x: epoch_s, y: d, by: [channel], x_max: "${longest_s}"}
  all:
    op: loess
    in: {table: effects.effects}
    with: {x: epoch_s, y: d, by: [channel]}
  rate:
    op: linear-test
    in: {table: effects.effects}
    with: {x: rate_hz, y: d}

  # The report.
  peaks:
    op: collect
    in: {table: short.peaks}
    report:
      section: findings
      label: At what duration of epoch is the effect largest?
      caption: The highest point of each curve of Figure 5.1B. A peak at either end of the range is no peak.
  rate-cohort:
    op: collect
    in: {table: rate.test}
    report:
      section: findings
      label: Does the sampling rate matter?
      caption: >-
        The slope of D against the rate, tested as in the thesis. Its rows come from the same signal,
        and low rates have longer epochs, so this p is no more than a description. The thesis's
        F of 1.213 rests on one outlying D; without that it is 28.5.
  figure-5-1a:
    op: plot-width-courses
    in: {widths: courses.widths, clip: courses.clip}
    report:
      label: Figure 5.1A
      caption: The standardised width through one seizure, at four rates and five sizes of epoch.
  figure-5-1b:
    op: plot-effect-sizes
    in: {effects: effects.effects, curves: short.curves}
    with: {longest_s: "${longest_s}"}
    report:
      label: Figure 5.1B
      caption: Cohen's D against the duration of an epoch, for short epochs.
  figure-5-2:
    op: plot-effect-sizes
    in: {effects: effects.effects, curves: all.curves}
    report:
      label: Figures 5.2–5.4
      caption: The same for all epochs. The longest are few, so their D is the least certain.
  figure-5-5:
    op: plot-effects-by-rate
    in: {effects: effects.effects, test: rate.test}
    report:
      label: Figure 5.5
      caption: Cohen's D at each sampling rate, over all channels and sizes of epoch.

# The subject P005 is channels 1–3 of I001_P005_D01 on ieeg.org, named 1, 2 and 3.
published:
  dataset: franca-2020
  values:
    - {name: "Figure 5.5, F of the rate", from: rate.test, column: f, tolerance: 0.0005, values: {P005: 1.213}}
    - {name: "Figure 5.5, p of the rate", from: rate.test, column: p, tolerance: 0.0005, values: {P005: 0.272}}
    - {name: "Figure 5.1B, channel 1 peaks near 1 s", from: short.peaks, where: {channel: "1"},
       column: epoch_s, tolerance: 0.5, values: {P005: 1}}
    - {name: "D as in the authors' file, channel 1, 5000 Hz, 4096 samples (from stored-effects, this checks only its reading)", from: effects.effects,
       where: {channel: "1", rate_hz: "5000", epoch_samples: "4096"}, column: d, tolerance: 0.0005, values: {P005: 1.657}}
    - {name: "D as in the authors' file, channel 1, 2000 Hz, 1024 samples (from stored-effects, this checks only its reading)", from: effects.effects,
       where: {channel: "1", rate_hz: "2000", epoch_samples: "1024"}, column: d, tolerance: 0.0005, values: {P005: 2.293}}
