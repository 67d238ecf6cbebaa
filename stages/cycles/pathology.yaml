version: 1
title: Rhythms in pathological tissue
about: >-
  Are circadian and ultradian rhythms weaker in the tissue that gives rise to
  seizures? Each region's relative band power is filtered into cycles. An AUC above
  0.5 means that healthy regions have more cycle power than pathological ones.
citation: >-
  Chapter 4 of Panagiotopoulou (2024), Unravelling the Multiscale Temporal
  Modulations in Seizure Features using Long-term iEEG Recordings, PhD thesis,
  Newcastle University. Figures and tables have the thesis's numbers.

# The band that figures show for each kind of pathological tissue, and their
# example of an ultradian cycle. Tables hold all bands and cycles.
vars: {soz_band: delta, resected_band: beta, ultradian: 3-6h}

stages:
  # From the recording to each region's cycles.
  picked:
    op: pick-channels
    in: {recording: subject.recording, channels: subject.channels}
  clean:
    op: clean
    in: {recording: picked.recording}
    with: {notches: 1, notch_q: 35, band_hz: [0.5, 80]}
  power:
    op: band-power
    in: {recording: clean.recording}
    with:
      window: 2s
      min_unbroken: null
      bands:
        - {name: delta, hz: [1, 4]}
        - {name: theta, hz: [4, 8]}
        - {name: alpha, hz: [8, 13]}
        - {name: beta, hz: [13, 30]}
        - {name: gamma, hz: [30, 77.5], without: [[47.5, 52.5], [57.5, 62.5]]}
  contacts:
    op: locate-contacts
    in: {channels: subject.channels, atlas: subject.atlas, labels: subject.labels, resection: subject.resection}
  regions:
    op: regions
    in: {channels: contacts.channels, power: power.power}
  relative:
    op: relative-power
    in: {power: power.power, channels: regions.channels}
  cycles:
    op: cycle-power
    in: {series: relative.series}
  circadian:
    op: cycle-series
    in: {series: relative.series, cycles: cycles.settings}
  ultradian:
    op: cycle-series
    in: {series: relative.series, cycles: cycles.settings}
    with: {cycle: "${ultradian}"}

  # Healthy against pathological regions.
  soz:
    op: auc
    in: {power: cycles.power, regions: regions.regions}
  resected:
    op: auc
    in: {power: cycles.power, regions: regions.regions}
    with: {by: resected}
  soz-tests:
    op: signed-rank
    in: {table: soz.auc}
    report:
      section: findings
      label: Are cycles weaker in the seizure onset zone?
      caption: >-
        The median AUC over subjects, and its test against 0.5. Above 0.5, the cycle
        is weaker in the onset zone. q corrects for testing every band and cycle.
  resected-tests:
    op: signed-rank
    in: {table: resected.auc}
    report:
      section: findings
      label: Are cycles weaker in resected regions?
      caption: The median AUC over subjects, and its test against 0.5. Above 0.5, the cycle is weaker in resected regions.

  # Over time, and against clinical facts. These follow the onset zone, or the
  # resection if `main.by` says so.
  main:
    op: auc
    in: {power: cycles.power, regions: regions.regions}
  main-tests:
    op: signed-rank
    in: {table: main.auc}
  over-time:
    op: auc-over-time
    in: {series: relative.series, cycles: cycles.settings, classes: main.classes}
  share-tests:
    op: signed-rank
    in: {table: over-time.shares}
    with: {column: share}
  metadata:
    op: collect
    in: {table: subject.metadata}
  participants:
    op: participants
    in: {table: metadata.table, subjects: cycles.power}

  # The report.
  table-4-1:
    op: describe-cohort
    in: {participants: participants.table}
    report:
      label: Table 4.1
      caption: The participants, by group.
  figure-4-1a:
    op: plot-rhythm
    in: {series: circadian.series, power: cycles.power, auc: soz.auc, classes: soz.classes}
    with: {band: "${soz_band}"}
    report:
      label: Figure 4.1a
      caption: The circadian cycle in each region, and its power in the onset zone and elsewhere. The filter damps the cycle near both ends.
  figure-4-1b:
    op: plot-auc
    in: {values: soz.auc, tests: soz-tests.tests}
    with: {title: Circadian power in the onset zone, cycle: circadian}
    report:
      label: Figure 4.1b
      caption: The AUC of the circadian cycle for the onset zone. Each point is a subject.
  figure-4-2a:
    op: plot-rhythm
    in: {series: circadian.series, power: cycles.power, auc: resected.auc, classes: resected.classes}
    with: {band: "${resected_band}"}
    report:
      label: Figure 4.2a
      caption: The circadian cycle in each region, and its power in resected regions and elsewhere.
  figure-4-2b:
    op: plot-auc
    in: {values: resected.auc, tests: resected-tests.tests}
    with: {title: Circadian power in resected regions, cycle: circadian}
    report:
      label: Figure 4.2b
      caption: The AUC of the circadian cycle for resected regions. Each point is a subject.
  figure-4-3a:
    op: plot-rhythm
    in: {series: ultradian.series, power: cycles.power, auc: soz.auc, classes: soz.classes}
    with: {band: "${soz_band}"}
    report:
      label: Figure 4.3a
      caption: One ultradian cycle in each region, and its power in the onset zone and elsewhere.
  figure-4-3b:
    op: plot-auc
    in: {values: soz.auc, tests: soz-tests.tests}
    with: {title: Cycle power in the onset zone, band: "${soz_band}"}
    report:
      label: Figure 4.3b
      caption: The AUC of each cycle for the onset zone. Each point is a subject.
  figure-4-4a:
    op: plot-rhythm
    in: {series: ultradian.series, power: cycles.power, auc: resected.auc, classes: resected.classes}
    with: {band: "${resected_band}"}
    report:
      label: Figure 4.4a
      caption: One ultradian cycle in each region, and its power in resected regions and elsewhere.
  figure-4-4b:
    op: plot-auc
    in: {values: resected.auc, tests: resected-tests.tests}
    with: {title: Cycle power in resected regions, band: "${resected_band}"}
    report:
      label: Figure 4.4b
      caption: The AUC of each cycle for resected regions. Each point is a subject.
  figure-4-5a:
    op: plot-auc-course
    in: {series: circadian.series, classes: main.classes, courses: over-time.courses, shares: over-time.shares}
    with: {band: "${soz_band}"}
    report:
      label: Figure 4.5a
      caption: The circadian cycle's power by region and time, and its AUC over time.
  figure-4-5b:
    op: plot-auc
    in: {values: over-time.shares, tests: share-tests.tests}
    with: {title: How long the AUC stays above 0.5, column: share, y_label: Share of time, cycle: circadian}
    report:
      label: Figure 4.5b
      caption: The share of time that the rolling median AUC is above 0.5, for the circadian cycle.
  figure-4-6a:
    op: plot-auc-course
    in: {series: ultradian.series, classes: main.classes, courses: over-time.courses, shares: over-time.shares}
    with: {band: "${soz_band}"}
    report:
      label: Figure 4.6a
      caption: One ultradian cycle's power by region and time, and its AUC over time.
  figure-4-6b:
    op: plot-auc
    in: {values: over-time.shares, tests: share-tests.tests}
    with: {title: How long the AUC stays above 0.5, column: share, y_label: Share of time, band: "${soz_band}"}
    report:
      label: Figure 4.6b
      caption: The share of time that the rolling median AUC is above 0.5, for each cycle.
  relations:
    op: relate
    in: {values: main-tests.values, participants: participants.table}
    report:
      label: Relations to clinical facts
      caption: Every band and cycle against every column of the participants. Figures 4.7–4.14 draw some of them.
  figure-4-7:
    op: plot-groups
    in: {values: main.auc, participants: participants.table, tests: relations.tests}
    with: {by: outcome, band: "${soz_band}"}
    report:
      label: Figure 4.7
      caption: Each cycle's AUC by outcome.
  figure-4-8:
    op: plot-groups
    in: {values: main.auc, participants: participants.table, tests: relations.tests}
    with: {by: syndrome, band: "${soz_band}"}
    report:
      label: Figure 4.8
      caption: Each cycle's AUC by syndrome.
  figure-4-9:
    op: plot-correlations
    in: {tests: relations.tests, participants: participants.table}
    with: {column: age, measure: auc}
    report:
      label: Figure 4.9
      caption: The correlation of the AUC with age.
  figure-4-10:
    op: plot-correlations
    in: {tests: relations.tests, participants: participants.table}
    with: {column: years_of_epilepsy, measure: auc}
    report:
      label: Figure 4.10
      caption: The correlation of the AUC with years of epilepsy.
  figure-4-11:
    op: plot-correlations
    in: {tests: relations.tests, participants: participants.table}
    with: {column: age, measure: pathological_power}
    report:
      label: Figure 4.11
      caption: The correlation of cycle power in pathological regions with age.
  figure-4-12:
    op: plot-correlations
    in: {tests: relations.tests, participants: participants.table}
    with: {column: years_of_epilepsy, measure: pathological_power}
    report:
      label: Figure 4.12
      caption: The correlation of cycle power in pathological regions with years of epilepsy.
  figure-4-13:
    op: plot-groups
    in: {values: main.auc, participants: participants.table, tests: relations.tests}
    with: {by: pathology, band: "${soz_band}"}
    report:
      label: Figure 4.13
      caption: Each cycle's AUC by pathology.
  figure-4-14:
    op: plot-groups
    in: {values: main.auc, participants: participants.table, tests: relations.tests}
    with: {by: sex, band: "${soz_band}"}
    report:
      label: Figure 4.14
      caption: Each cycle's AUC by sex.

  region-list:
    op: collect
    in: {table: regions.regions}
    report:
      section: quality
      label: Regions
      caption: Each subject's regions, and how they were classed.

# The thesis's 39 subjects are private; these score a run on them.
published:
  dataset: panagiotopoulou-2024
  values:
    - {name: "Onset zone, delta, 1-3h", from: soz-tests.tests, where: {band: delta, cycle: 1-3h},
       column: median, tolerance: 0.005, values: {cohort: 0.71}}
    - {name: "Onset zone, delta, 3-6h", from: soz-tests.tests, where: {band: delta, cycle: 3-6h},
       column: median, tolerance: 0.005, values: {cohort: 0.7}}
    - {name: "Onset zone, delta, 6-9h", from: soz-tests.tests, where: {band: delta, cycle: 6-9h},
       column: median, tolerance: 0.005, values: {cohort: 0.72}}
    - {name: "Onset zone, delta, 9-12h", from: soz-tests.tests, where: {band: delta, cycle: 9-12h},
       column: median, tolerance: 0.005, values: {cohort: 0.65}}
    - {name: "Onset zone, delta, 12-19h", from: soz-tests.tests, where: {band: delta, cycle: 12-19h},
       column: median, tolerance: 0.005, values: {cohort: 0.6}}
    - {name: "Onset zone, delta, circadian", from: soz-tests.tests, where: {band: delta, cycle: circadian},
       column: median, tolerance: 0.0005, values: {cohort: 0.618}}
    - {name: "Resected, beta, 1-3h", from: resected-tests.tests, where: {band: beta, cycle: 1-3h},
       column: median, tolerance: 0.005, values: {cohort: 0.69}}
    - {name: "Resected, beta, 3-6h", from: resected-tests.tests, where: {band: beta, cycle: 3-6h},
       column: median, tolerance: 0.005, values: {cohort: 0.72}}
    - {name: "Resected, beta, 6-9h", from: resected-tests.tests, where: {band: beta, cycle: 6-9h},
       column: median, tolerance: 0.005, values: {cohort: 0.74}}
    - {name: "Resected, beta, 9-12h", from: resected-tests.tests, where: {band: beta, cycle: 9-12h},
       column: median, tolerance: 0.005, values: {cohort: 0.71}}
    - {name: "Resected, beta, 12-19h", from: resected-tests.tests, where: {band: beta, cycle: 12-19h},
       column: median, tolerance: 0.005, values: {cohort: 0.71}}
    - {name: "Resected, beta, circadian", from: resected-tests.tests, where: {band: beta, cycle: circadian},
       column: median, tolerance: 0.0005, values: {cohort: 0.705}}
