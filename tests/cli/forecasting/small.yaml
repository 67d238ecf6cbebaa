# Both chapters at a 36th of life size, where a subject takes under a second.
version: 1
name: small
cohort:
  simulated: {model: preictal, subjects: 4, without_effect: 1, duration: 6h, channels: 8, seizures: 16, rate: 128}
chapters:
  alarms:
    use: forecasting/alarms
    set:
      split.preictal: 96s
      split.intervention: 12s
      split.postictal: 30s
      split.distance: 400s
      split.lead_gap: 140s
      split.quiet: 40min
      dtf.surrogates: 199
      filtered.band_hz: [0.5, 60]
      features.window: 8s
      features.bands: [{name: delta, hz: [0.5, 4]}, {name: beta, hz: [13, 30]}, {name: gamma, hz: [30, 47]}]
      selection.population: 16
      selection.generations: 5
      svm.log2_cost: [-1, 3]
      svm.log2_gamma: [-7, -5, -3]
  bispectrum:
    use: forecasting/bispectrum
    set:
      split.preictal: 96s
      split.intervention: 12s
      split.postictal: 30s
      split.distance: 400s
      split.lead_gap: 140s
      split.shares: [0.25, 0.19, 0.56]
      filtered.notch_hz: []
      filtered.band_hz: [0.5, 60]
      features.window: 8s
      features.segment_samples: 64
      mlp.epochs: 100
      mlp.learning_rate: 0.1
stages:
  planted:
    op: collect
    in: {table: subject.planted}
