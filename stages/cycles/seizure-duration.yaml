version: 1
title: Seizure duration
about: >-
  Does the phase of cycles in band power at a seizure's onset predict how long it
  lasts? The median power of each band is split into cycles. Each is tested by
  itself, and then twelve models combine them.
citation: >-
  Chapter 3 of Panagiotopoulou (2024), Unravelling the Multiscale Temporal
  Modulations in Seizure Features using Long-term iEEG Recordings, PhD thesis,
  Newcastle University. Numbered figures have the thesis's numbers. The calibrated
  test, the nested R² and the phases at which seizures begin are additions.

stages:
  # From the recording to cycles.
  picked:
    op: pick-channels
    in: {recording: subject.recording, channels: subject.channels}
  clean:
    op: clean
    in: {recording: picked.recording}
  power:
    op: band-power
    in: {recording: clean.recording}
  normalised:
    op: normalise
    in: {series: power.power}
    with: {median: true, sigmoid: false}
  modes:
    op: memd
    in: {series: normalised.series}
    with: {flat: reference}
  spectra:
    op: hilbert
    in: {modes: modes.modes}
  cycles:
    op: choose-cycles
    in: {modes: modes.modes, hilbert: spectra.settings}

  # The response, which is ln duration unless `onsets.response` says otherwise.
  seizures:
    op: seizures
    in: {file: subject.seizures}
  onsets:
    op: onset-phases
    in: {modes: modes.modes, cycles: cycles.cycles, seizures: seizures.seizures, covariates: subject.covariates}
  mardia:
    op: mardia
    in: {onsets: onsets.onsets, cycles: cycles.cycles}
  mardia-cohort:
    op: collect
    in: {table: mardia.tests}
  model:
    op: circular-regression
    in: {onsets: onsets.onsets, cycles: cycles.cycles}
  test:
    op: circular-test
    in: {onsets: onsets.onsets, cycles: cycles.cycles, regression: model.settings}

  # The same for top delta.
  severity:
    op: top-delta
    in: {recording: clean.recording, seizures: seizures.seizures, all: seizures.all}
  delta-onsets:
    op: onset-phases
    in: {modes: modes.modes, cycles: cycles.cycles, seizures: severity.seizures, covariates: subject.covariates}
    with: {response: top_delta}
  delta-model:
    op: circular-regression
    in: {onsets: delta-onsets.onsets, cycles: cycles.cycles}
  delta-test:
    op: circular-test
    in: {onsets: delta-onsets.onsets, cycles: cycles.cycles, regression: delta-model.settings}

  # When seizures begin, in cycles that the seizures themselves have not shaped.
  bridged:
    op: bridge-seizures
    in: {series: normalised.series, seizures: seizures.seizures, all: seizures.all}
  bridged-modes:
    op: memd
    in: {series: bridged.series}
    with: {flat: reference}
  bridged-cycles:
    op: choose-cycles
    in: {modes: bridged-modes.modes, hilbert: spectra.settings}
  preference:
    op: phase-preference
    in: {modes: bridged-modes.modes, cycles: bridged-cycles.cycles, seizures: seizures.seizures}
  preference-cohort:
    op: collect
    in: {table: preference.tests}

  # The report.
  findings:
    op: summarise
    in: {fit: model.fit, test: test.summary}
    with:
      columns:
        - {name: seizures, from: fit.seizures}
        - {name: model, from: fit.model}
        - {name: adjusted_r2, from: fit.adjusted_r2}
        - {name: p_published, from: test.p_published}
        - {name: p_calibrated, from: test.p_calibrated}
        - {name: nested_r2, from: test.nested_r2}
    report:
      section: findings
      label: Do the phases of cycles predict a seizure's duration?
      caption: >-
        The published test and adjusted R² ignore that the model was chosen among
        twelve, so pure noise often passes them. The calibrated test and the nested
        leave-one-out R² repeat that choice every time, so judge a subject by those two.

  figure-3-1:
    op: plot-band-series
    in: {recording: picked.recording, power: power.power, series: normalised.series, modes: modes.modes, cycles: cycles.cycles}
    report:
      label: Figure 3.1
      caption: From the raw signal to band power, its median over channels, and cycles.
  mardia-tests:
    op: fdr
    in: {table: mardia-cohort.table}
    report:
      label: Mardia's tests
      caption: Each cycle's correlation D with the response; q is corrected over all subjects, bands and modes.
  figure-3-2a:
    op: plot-phase-response
    in: {modes: modes.modes, cycles: cycles.cycles, onsets: onsets.onsets, tests: mardia.tests}
    report:
      label: Figure 3.2a
      caption: The seizures on one cycle, and their response against its phase at onset.
  figure-3-2b:
    op: plot-cycle-dots
    in: {tests: mardia-tests.table, subjects: mardia.tests}
    report:
      label: Figure 3.2b
      caption: The cycles that correlate with the response, by subject, period and band.
  figure-3-3:
    op: plot-candidates
    in: {models: model.models, terms: model.terms, fitted: model.fitted, summary: test.summary, nested: test.nested}
    report:
      label: Figure 3.3
      caption: >-
        The candidate models, and the best one. A held-out seizure is predicted by a
        model chosen and fitted without it; one far off is drawn at the edge.
  figure-3-4:
    op: plot-best-models
    in: {summary: test.summary, terms: model.terms}
    report:
      label: Figure 3.4
      caption: >-
        Each subject's best model, its tests, and the cycles that it holds. Doubt cycles of a
        few minutes: the seizures stay in the series, as in the thesis, and shape them. The
        control is to replace the stage modes by bridged-modes.
  figure-3-5:
    op: plot-cycle-choice
    in: {cycles: cycles.cycles}
    report:
      label: Figure 3.5
      caption: Each mode's peak, by its number. The fastest mode, and slow ones that the recording holds too few times, are dropped.
  figure-3-6:
    op: plot-cycle-choices
    in: {cycles: cycles.cycles}
    report:
      label: Figure 3.6
      caption: As Figure 3.5, for every subject. The dashed line is one day.
  figure-3-7:
    op: plot-cycle-dots
    in: {tests: mardia-tests.table, subjects: mardia.tests}
    with: {split: true}
    report:
      label: Figure 3.7
      caption: As Figure 3.2b, band by band.
  figure-3-8:
    op: plot-model-terms
    in: {terms: model.terms}
    with: {selection: false}
    report:
      label: Figure 3.8
      caption: The cycles that each candidate model starts from.
  figure-3-9:
    op: plot-model-terms
    in: {terms: model.terms}
    report:
      label: Figure 3.9
      caption: The cycles that the group LASSO keeps in each candidate model.
  figure-3-10:
    op: plot-model-scores
    in: {models: model.models}
    report:
      label: Figure 3.10
      caption: Adjusted R² against leave-one-out error, for each valid model of each subject.
  figure-3-11:
    op: plot-predictions
    in: {fitted: model.fitted, nested: test.nested, summary: test.summary}
    report:
      label: Figure 3.11
      caption: Each subject's best model against the actual response. A held-out prediction that is far off is drawn at the edge.
  figure-3-12:
    op: plot-null
    in: {test: test.published, draws: test.published_null}
    with: {title: The published test}
    report:
      label: Figure 3.12
      caption: The null of the published test, which refits only the chosen model. It passes noise too often; see Figure 3.13.
  figure-3-13:
    op: plot-null
    in: {test: test.calibrated, draws: test.calibrated_null}
    with: {title: The calibrated test}
    report:
      label: Figure 3.13
      caption: The null of the calibrated test, which fits all models again in each draw and scores the best.
  figure-3-14:
    op: plot-best-models
    in: {summary: delta-test.summary, terms: delta-model.terms}
    with: {title: The best model of top delta}
    report:
      label: Figure 3.14
      caption: As Figure 3.4, for a seizure's peak delta power.

  roses:
    op: plot-roses
    in: {tests: preference.tests, phases: preference.phases}
    report:
      label: When seizures begin
      caption: The phases at which seizures begin, for each slow cycle of one band and for the clock. The seizures' own power was bridged out first.
  preference-tests:
    op: fdr
    in: {table: preference-cohort.table}
    report:
      label: Tests of preferred phases
      caption: >-
        Rayleigh's test ignores clusters of seizures and gaps in the recording. The shift
        test, in p, respects both; q corrects it over all subjects and cycles.
  preferences:
    op: plot-cycle-dots
    in: {tests: preference-tests.table, subjects: preference.tests}
    with: {title: Locking of seizure onsets to each cycle, column: plv, label: the phase-locking value}
    report:
      label: Preferred phases in the cohort
      caption: How closely onsets keep to one phase of each cycle, by subject, period and band.

  coverage:
    op: summarise
    in: {series: normalised.quality}
    with:
      columns:
        - {name: epochs, from: series.epochs}
        - {name: measured_percent, from: series.measured_percent}
        - {name: longest_span_min, from: series.longest_span_min}
        - {name: dropped_channels, from: series.dropped_channels}
    report:
      section: quality
      label: Coverage of the band medians
      caption: How much of each subject's series was measured, and which channels were dropped from the medians.
