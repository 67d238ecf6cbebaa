version: 1
title: Extremes of multifractality in epileptogenesis
about: >-
  Do epochs of extreme multifractal width become more common after an insult, in the
  animals that go on to have seizures? Each animal has a baseline and a recording from
  after the insult, of up to a week each.
citation: >-
  Chapter 7 of França (2020), Scaling properties and heterogeneous dynamics of epileptic
  activity, PhD thesis, University College London. Figures have the thesis's numbers.

# The column of the animals' metadata that holds their two groups.
vars: {group: group}

stages:
  baseline-signal:
    op: clip
    in: {recording: subject.baseline}
    with: {end: 7d}
  post-signal:
    op: clip
    in: {recording: subject.post}
    with: {end: 7d}
  baseline:
    op: multifractal
    in: {recording: baseline-signal.recording}
  post:
    op: multifractal
    in: {recording: post-signal.recording}
  extremes:
    op: extremes
    in: {baseline: baseline.features, post: post.features}
    report:
      output: phases
      label: Extreme epochs
      caption: The epochs of each animal and phase, and the percentage at or above the threshold.
  trends:
    op: loess
    in: {table: extremes.days}
    with: {x: day, y: percent, by: [subject, phase]}
  metadata:
    op: collect
    in: {table: subject.metadata}
  participants:
    op: participants
    in: {table: metadata.table, subjects: post.quality}

  # The report.
  tests:
    op: group-test
    in: {table: extremes.changes, participants: participants.table}
    with: {by: "${group}"}
    report:
      section: findings
      label: Do extremes increase more in one group?
      caption: >-
        Each animal's percentage of extreme epochs after the insult less that of its baseline,
        over whole phases and on the day when this is largest. p is that of Welch's test.
  figure-7-1:
    op: plot-feature-density
    in: {baseline: baseline.features, post: post.features, thresholds: extremes.thresholds}
    report:
      label: Figure 7.1
      caption: The width and height of all animals' epochs. Those beyond the threshold are extreme.
  figure-7-2:
    op: plot-bars
    in: {table: extremes.percent}
    with: {title: Extreme epochs of each animal, y_label: Extreme epochs (%)}
    report:
      label: Figure 7.2
      caption: The percentage of extreme epochs in the baseline and after the insult.
  figure-7-3:
    op: plot-extreme-groups
    in: {table: extremes.phases, participants: participants.table}
    with: {by: "${group}"}
    report:
      label: Figure 7.3
      caption: The same by group. Each point is an animal.
  figure-7-4:
    op: plot-extreme-days
    in: {days: extremes.days, curves: trends.curves, participants: participants.table}
    with: {by: "${group}"}
    report:
      label: Figure 7.4
      caption: Each animal's percentage on each day of both phases.
  figure-7-5:
    op: plot-extreme-groups
    in: {table: extremes.days, participants: participants.table}
    with: {title: Extreme epochs by group and day, by: "${group}"}
    report:
      label: Figure 7.5
      caption: Each point is one day of one animal. An animal's days are not independent, so they are not tested.
  baseline-quality:
    op: collect
    in: {table: baseline.quality}
    report:
      section: quality
      label: Missing epochs of the baseline
      caption: The epochs that lack a value, by reason.
  post-quality:
    op: collect
    in: {table: post.quality}
    report:
      section: quality
      label: Missing epochs after the insult
      caption: The epochs that lack a value, by reason.

# The thesis's 15 rats are private; these score a run on them, with groups NS and S.
published:
  dataset: franca-2020
  values:
    - {name: "Welch's t of the differences", from: tests.tests, where: {measure: difference},
       column: t, tolerance: 0.0005, values: {cohort: 1.757}}
    - {name: "Its p", from: tests.tests, where: {measure: difference},
       column: p, tolerance: 0.0005, values: {cohort: 0.117}}
    - {name: "Welch's t of the largest daily differences", from: tests.tests, where: {measure: largest_daily_difference},
       column: t, tolerance: 0.0005, values: {cohort: 1.433}}
    - {name: "Its p, by day", from: tests.tests, where: {measure: largest_daily_difference},
       column: p, tolerance: 0.0005, values: {cohort: 0.181}}
