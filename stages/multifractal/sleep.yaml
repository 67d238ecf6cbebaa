version: 1
title: Multifractality across sleep
about: >-
  Do the multifractal width and height follow the stages of sleep? Each epoch's
  standardised spectrum and its relative delta power are set beside the hypnogram.
citation: >-
  Chapter 4 of França (2020), Scaling properties and heterogeneous dynamics of epileptic
  activity, PhD thesis, University College London. Figures have the thesis's numbers.

stages:
  picked:
    op: pick-channels
    in: {recording: subject.recording, channels: subject.channels}
  features:
    op: multifractal
    in: {recording: picked.recording}
    with: {features: [width, height, delta], band_order: 4, band_causal: true}
  epochs:
    op: label-epochs
    in: {series: features.features, hypnogram: subject.hypnogram}
    with: {needs_hypnogram: true}
  medians:
    op: group-medians
    in: {table: epochs.table}
    with: {by: stage}
  map:
    op: tsne
    in: {table: epochs.table}

  # The report.
  table-4-1:
    op: sleep-test
    in: {table: epochs.table}
    report:
      section: findings
      label: In place of Table 4.1
      caption: >-
        Does each measure change with the depth of sleep? The thesis does not say how it coded
        the stages, and its F (16.3, 29.3, 7.9 and 19.3) could not be recovered from its own
        epochs. This is a substitute: each subject's slope of stage on the measure, tested against zero.
  figure-4-1:
    op: plot-sleep
    in: {table: epochs.table}
    report:
      label: Figure 4.1
      caption: The hypnogram, the width, height and delta power over the night, and their spread in each stage.
  figure-4-2:
    op: plot-embedding
    in: {points: map.points}
    with: {title: Epochs of all subjects by similarity}
    report:
      label: Figure 4.2
      caption: >-
        A t-SNE map of all channels' measures, coloured by stage; the layout is random. The two small
        wake clouds of the thesis are epochs with a width of almost zero, which suggests no EEG in them.
  medians-cohort:
    op: collect
    in: {table: medians.medians}
    report:
      label: Medians by stage
      caption: The numbers behind the bars of Figure 4.1.
  quality:
    op: collect
    in: {table: features.quality}
    report:
      section: quality
      label: Missing epochs
      caption: The epochs that lack any feature, by reason.

# Sleep-EDF Expanded. These medians are recomputed from the authors' stored epochs.
published:
  dataset: franca-2020
  values:
    - {name: "Figure 4.1, Fpz-Cz, median width, wake (recomputed)", from: medians.medians, where: {group: wake},
       column: EEG Fpz-Cz width, tolerance: 0.0005, values: {ST7011J: 0.159}}
    - {name: "Figure 4.1, Fpz-Cz, median width, REM (recomputed)", from: medians.medians, where: {group: REM},
       column: EEG Fpz-Cz width, tolerance: 0.0005, values: {ST7011J: 0.255}}
    - {name: "Figure 4.1, Fpz-Cz, median width, S1 (recomputed)", from: medians.medians, where: {group: S1},
       column: EEG Fpz-Cz width, tolerance: 0.0005, values: {ST7011J: 0.252}}
    - {name: "Figure 4.1, Fpz-Cz, median width, S2 (recomputed)", from: medians.medians, where: {group: S2},
       column: EEG Fpz-Cz width, tolerance: 0.0005, values: {ST7011J: 0.326}}
    - {name: "Figure 4.1, Fpz-Cz, median width, S3 (recomputed)", from: medians.medians, where: {group: S3},
       column: EEG Fpz-Cz width, tolerance: 0.0005, values: {ST7011J: 0.357}}
    - {name: "Figure 4.1, Fpz-Cz, median width, S4 (recomputed)", from: medians.medians, where: {group: S4},
       column: EEG Fpz-Cz width, tolerance: 0.0005, values: {ST7011J: 0.397}}
