version: 1
title: Seizure evolution
about: >-
  Do fluctuations in band power, from minutes to days, explain why one person's
  seizures evolve differently from each other? Band power is reduced to a few
  components and split into modes. The distance between each mode's states at two
  onsets is then used to predict how dissimilar the two seizures are.
citation: >-
  Chapter 2 of Panagiotopoulou (2024), Unravelling the Multiscale Temporal
  Modulations in Seizure Features using Long-term iEEG Recordings, PhD thesis,
  Newcastle University; also Panagiotopoulou et al. (2022), doi:10.1002/hbm.25796.
  Figures and tables have the thesis's numbers.

stages:
  # From the recording to modes.
  picked:
    op: pick-channels
    in: {recording: subject.recording, channels: subject.channels}
  recording:
    op: describe-recording
    in: {recording: picked.recording}
  clean:
    op: clean
    in: {recording: picked.recording}
  power:
    op: band-power
    in: {recording: clean.recording}
  normalised:
    op: normalise
    in: {series: power.power}
  nmf:
    op: nmf
    in: {series: normalised.series}
  modes:
    op: memd
    in: {series: nmf.components}
    with: {flat: reference}
  spectra:
    op: hilbert
    in: {modes: modes.modes}
  noise:
    op: noise-overlap
    in: {modes: modes.modes, decomposition: modes.settings, hilbert: spectra.settings}
  contributions:
    op: contributions
    in: {energy: spectra.energy, peaks: spectra.peaks, weights: nmf.weights}

  # From the seizures to their dissimilarity.
  seizures:
    op: seizures
    in: {file: subject.seizures}
  networks:
    op: coherence
    in: {recording: picked.recording, seizures: seizures.seizures}
  denoised:
    op: denoise
    in: {networks: networks.networks}
  dissimilarity:
    op: dtw
    in: {networks: denoised.networks, windows: networks.windows}
  pathways:
    op: mds
    in: {networks: denoised.networks, windows: networks.windows}

  # The model, and its tests.
  distances:
    op: mode-distances
    in: {modes: modes.modes, weights: nmf.weights, seizures: seizures.seizures}
  pairs:
    op: seizure-pairs
    in: {dissimilarity: dissimilarity.dissimilarity, distances: distances.distances}
  fit:
    op: lasso
    in: {table: pairs.table}
    with: &model {response: dissimilarity, exclude: [a, b]}
  onset-test:
    op: onset-test
    in: {pairs: pairs.table, lasso: fit.settings, modes: modes.modes, weights: nmf.weights}
  order-test:
    op: order-test
    in: {pairs: pairs.table, lasso: fit.settings}
  mantel:
    op: mantel
    in: {pairs: pairs.table}
  mantel-cohort:
    op: collect
    in: {table: mantel.tests}

  # Controls: the epoch before onset, the slower modes alone, and no modes at all.
  distances-before:
    op: mode-distances
    in: {modes: modes.modes, weights: nmf.weights, seizures: seizures.seizures}
    with: {lag_epochs: 1}
  pairs-before:
    op: seizure-pairs
    in: {dissimilarity: dissimilarity.dissimilarity, distances: distances-before.distances}
  fit-before:
    op: lasso
    in: {table: pairs-before.table}
    with: *model
  fit-slow:
    op: lasso
    in: {table: pairs.table}
    with: {response: dissimilarity, exclude: [a, b, mode 1, mode 2, mode 3]}
  plain-distances:
    op: series-distances
    in: {series: normalised.series, seizures: seizures.seizures}
  plain-pairs:
    op: seizure-pairs
    in: {dissimilarity: dissimilarity.dissimilarity, distances: plain-distances.distances}
  plain-fit:
    op: lasso
    in: {table: plain-pairs.table}
    with: &plain {response: dissimilarity, exclude: [a, b], positive: false}
  plain-distances-before:
    op: series-distances
    in: {series: normalised.series, seizures: seizures.seizures}
    with: {lag_epochs: 1}
  plain-pairs-before:
    op: seizure-pairs
    in: {dissimilarity: dissimilarity.dissimilarity, distances: plain-distances-before.distances}
  plain-fit-before:
    op: lasso
    in: {table: plain-pairs-before.table}
    with: *plain
  plain-fits:
    op: summarise
    in: {onset: plain-fit.fit, before: plain-fit-before.fit}
    with:
      columns:
        - {name: onset epoch, from: onset.adjusted_r2}
        - {name: epoch before, from: before.adjusted_r2}

  # The report.
  cycles:
    op: summarise
    in: {spectra: spectra.summary}
    with:
      columns:
        - {name: rank, from: spectra.components}
        - {name: modes, from: spectra.modes}
        - {name: circadian_mode, from: spectra.circadian_mode}
        - {name: circadian_period_h, from: spectra.circadian_period_h}
        - {name: circadian_median_h, from: spectra.circadian_median_h}
        - {name: circadian_is_highest, from: spectra.circadian_is_highest}
    report:
      section: findings
      label: Cycles in band power
      caption: >-
        The rank of each subject's factorisation, its modes (the residue included),
        and the circadian mode's period: at its peak as in the thesis, and at the median of
        its spectrum, which is steadier. The last column says whether its peak is the highest.
  findings:
    op: summarise
    in: {fit: fit.fit, onset: onset-test.test, order: order-test.test}
    with:
      columns:
        - {name: adjusted_r2, from: fit.adjusted_r2}
        - {name: p_random_onsets, from: onset.p}
        - {name: p_random_order, from: order.p}
        - {name: selected, from: fit.selected}
    report:
      section: findings
      label: Do the modes explain seizure dissimilarity?
      caption: >-
        Pairs share seizures, so adjusted R² and the cross-validation behind it are
        optimistic. Judge a fit by the two permutation tests, which repeat the whole
        analysis in every draw. A subject's last mode is the residue.

  table-2-1:
    op: summarise
    in: {recording: recording.summary, seizures: seizures.summary}
    with:
      columns:
        - {name: hours, from: recording.hours}
        - {name: seizures, from: seizures.seizures}
        - {name: mean_duration_min, from: seizures.mean_duration_min}
    report:
      label: Table 2.1
      caption: The length of each recording, gaps included, and its seizures.
  figure-2-1:
    op: plot-factorisation
    in:
      recording: picked.recording
      series: normalised.series
      weights: nmf.weights
      components: nmf.components
      ranks: nmf.ranks
      seizures: seizures.seizures
    report:
      label: Figure 2.1
      caption: >-
        From the raw signal to normalised band power X, and its factorisation X ≈ WH.
        Grey marks imputed epochs, and the dashed line the chosen rank.
  figure-2-2a:
    op: plot-modes
    in: {modes: modes.modes, spectra: spectra.spectra, peaks: spectra.peaks}
    report:
      label: Figure 2.2a
      caption: The modes of one component, each with the period of its peak, and their spectra.
  figure-2-2b:
    op: plot-spectra
    in: {spectra: spectra.spectra, peaks: spectra.peaks}
    report:
      label: Figure 2.2b
      caption: >-
        Every subject's spectrum, summed over its modes without the residue, and its
        highest peaks. The dashed line is one day.
  figure-2-3a:
    op: plot-circadian
    in: {modes: modes.modes, energy: spectra.energy, weights: nmf.weights, bands: contributions.bands}
    report:
      label: Figure 2.3a
      caption: >-
        The circadian mode in each component. Its power weights the columns of W,
        whose sums give each band's contribution.
  figure-2-3b:
    op: plot-band-shares
    in: {bands: contributions.bands}
    report:
      label: Figure 2.3b
      caption: Each band's share of the circadian mode, by subject.
  figure-2-4:
    op: plot-gini
    in: {bands: contributions.bands}
    with: {bands: [delta]}
    report:
      label: Figure 2.4
      caption: >-
        The Gini index of the channels' contributions, by the period of the mode. Each
        point is one mode of one subject; 0 means that all channels contribute equally.
  figure-2-5:
    op: plot-mode-distance
    in:
      pairs: pairs.table
      mantel: mantel.tests
      modes: modes.modes
      weights: nmf.weights
      seizures: seizures.seizures
      peaks: spectra.peaks
      pathways: pathways.pathways
    report:
      label: Figure 2.5
      caption: One mode's distances between seizure onsets, beside the dissimilarity of those seizures.
  figure-2-6a:
    op: plot-regression
    in: {pairs: pairs.table, fit: fit.fit, coefficients: fit.coefficients, peaks: spectra.peaks}
    report:
      label: Figure 2.6a
      caption: Seizure dissimilarity and the distances that the LASSO selected, with their least-squares coefficients.
  figure-2-6b:
    op: plot-fits
    in: {fit: fit.fit, coefficients: fit.coefficients, peaks: spectra.peaks, test: order-test.test}
    report:
      label: Figure 2.6b
      caption: Adjusted R² by subject, tested against random seizure orders, and the coefficients of each model.
  table-2-2:
    op: summarise
    in: {onset: fit.fit, before: fit-before.fit, slow: fit-slow.fit}
    with:
      columns:
        - {name: onset_epoch, from: onset.adjusted_r2}
        - {name: epoch_before, from: before.adjusted_r2}
        - {name: without_modes_1_to_3, from: slow.adjusted_r2}
    report:
      label: Table 2.2
      caption: >-
        Adjusted R² from the modes at the onset epoch, at the epoch before it, and
        without the three fastest modes.
  mantel-tests:
    op: fdr
    in: {table: mantel-cohort.table}
    with: {except: {predictor: time}}
    report:
      label: Mantel tests
      caption: Each predictor's Spearman ρ with dissimilarity; q is corrected over all subjects and modes.
  figure-2-7:
    op: plot-seizures
    in:
      dissimilarity: dissimilarity.dissimilarity
      pathways: pathways.pathways
      recording: picked.recording
      seizures: seizures.seizures
    report:
      label: Figure 2.7
      caption: Seizures as signals, as pathways through the space of networks, and as a matrix of dissimilarities.
  figure-2-8:
    op: plot-bars
    in: {table: plain-fits.table}
    with: {title: Dissimilarity explained by plain distance in band power, y_label: Adjusted R²}
    report:
      label: Figure 2.8
      caption: Adjusted R² from the distance in X alone, with no split into time scales.
  figure-2-9:
    op: plot-null
    in: {test: onset-test.test, draws: onset-test.null}
    with: {title: Fits against random seizure onsets}
    report:
      label: Figure 2.9
      caption: Adjusted R² against that of models with seizure onsets drawn at random.
  figure-2-10:
    op: plot-null
    in: {test: order-test.test, draws: order-test.null}
    with: {title: Fits against random seizure orders}
    report:
      label: Figure 2.10
      caption: Adjusted R² against that of models with the seizures in random order.
  figure-2-11:
    op: plot-gini
    in: {bands: contributions.bands}
    with: {bands: [theta, alpha, beta, gamma]}
    report:
      label: Figure 2.11
      caption: As Figure 2.4, for the other bands.
  figure-2-12:
    op: plot-lasso
    in: {fit: fit.fit, curves: fit.cv}
    report:
      label: Figure 2.12
      caption: The cross-validation error of the LASSO against λ.
  figure-2-13:
    op: plot-lasso
    in: {fit: fit.fit, curves: fit.path}
    with: {show: coefficients}
    report:
      label: Figure 2.13
      caption: The LASSO's coefficients against λ.
  figure-2-14:
    op: plot-noise-overlap
    in: {spectra: spectra.spectra, remaining: noise.spectra, overlap: noise.overlap}
    report:
      label: Figure 2.14
      caption: Each mode's spectrum with and without the samples that shuffled data also has.
  figure-2-15:
    op: plot-spectra
    in: {spectra: spectra.spectra, remaining: noise.spectra}
    report:
      label: Figure 2.15
      caption: Every subject's spectrum with and without those samples. The dashed line is one day.
  figure-2-16a:
    op: plot-fits
    in: {fit: fit-before.fit, coefficients: fit-before.coefficients, peaks: spectra.peaks}
    with: {title: Models from the epoch before onset}
    report:
      label: Figure 2.16a
      caption: As Figure 2.6b, with the modes read one epoch before the onset's.
  figure-2-16b:
    op: plot-fits
    in: {fit: fit-slow.fit, coefficients: fit-slow.coefficients, peaks: spectra.peaks}
    with: {title: Models without modes 1–3}
    report:
      label: Figure 2.16b
      caption: As Figure 2.6b, without the three fastest modes.

  coverage:
    op: summarise
    in: {recording: recording.summary, series: normalised.quality}
    with:
      columns:
        - {name: channels, from: recording.channels}
        - {name: rate_hz, from: recording.rate_hz}
        - {name: epochs, from: series.epochs}
        - {name: measured_percent, from: series.measured_percent}
        - {name: imputed_spans, from: series.imputed_spans}
        - {name: longest_span_min, from: series.longest_span_min}
        - {name: dropped_channels, from: series.dropped_channels}
    report:
      section: quality
      label: Coverage
      caption: How much of each subject's series was measured, and which channels were dropped from it.
  imputed:
    op: collect
    in: {table: normalised.imputed}
    report:
      section: quality
      label: Imputed spans
      caption: They are filled only so that modes can be found, and enter no statistic.

published:
  dataset: swec-ethz
  values:
    - name: Table 2.1, seizures
      from: seizures.summary
      column: seizures
      values: {ID01: 2, ID02: 2, ID03: 4, ID04: 14, ID05: 4, ID06: 8, ID07: 4, ID08: 70, ID09: 27,
               ID10: 17, ID11: 2, ID12: 9, ID13: 7, ID14: 60, ID15: 2, ID16: 5, ID17: 2, ID18: 5}
    - name: Table 2.1, mean duration (min)
      from: seizures.summary
      column: mean_duration_min
      tolerance: 0.0005
      values: {ID06: 0.765}
    - name: Table 2.1, hours
      from: recording.summary
      column: hours
      tolerance: 0.5
      values: {ID06: 146}
    - name: Table 2.2, onset epoch
      from: fit.fit
      column: adjusted_r2
      tolerance: 0.00005
      values: {ID04: 0.3343, ID06: 0.6742, ID08: 0.6207, ID09: 0.5927, ID10: 0.1419, ID12: 0.7299, ID13: 0.8243, ID14: 0.5973}
    - name: Table 2.2, epoch before
      from: fit-before.fit
      column: adjusted_r2
      tolerance: 0.00005
      values: {ID04: 0.1545, ID06: 0.5755, ID08: 0.6279, ID09: 0.5601, ID10: 0.1949, ID12: 0.6489, ID13: 0.8060, ID14: 0.5834}
    - name: Table 2.2, without modes 1–3
      from: fit-slow.fit
      column: adjusted_r2
      tolerance: 0.00005
      values: {ID04: 0.0347, ID06: 0.6787, ID08: 0.6201, ID09: 0.1865, ID10: 0.0608, ID12: 0.6529, ID13: 0.7197, ID14: 0.5306}
    - name: Figure 2.6, selected modes
      from: fit.fit
      column: selected
      values: {ID06: "mode 3, mode 4, mode 5, mode 6, mode 16"}
    - name: Figure 2.5, ρ of mode 6
      from: mantel.tests
      where: {predictor: mode 6}
      column: rho
      tolerance: 0.005
      values: {ID06: 0.58}
    - name: Figure 2.9, beats random onsets
      from: onset-test.test
      column: significant
      values: &verdicts {ID04: yes, ID06: yes, ID08: yes, ID09: yes, ID10: no, ID12: yes, ID13: yes, ID14: yes}
    - name: Figure 2.10, beats random orders
      from: order-test.test
      column: significant
      values: *verdicts
    - name: Figure 2.1, rank
      from: spectra.summary
      column: components
      values: {ID06: 3}
    - name: Figure 2.2, modes with the residue
      from: spectra.summary
      column: modes
      values: {ID06: 16}
    - name: Figure 2.3, circadian mode
      from: spectra.summary
      column: circadian_mode
      values: {ID06: 13}
    - name: Figure 2.3, its share of power in component 1
      from: spectra.energy
      where: {circadian: yes, variable: H1}
      column: share
      tolerance: 0.005
      values: {ID06: 0.54}
