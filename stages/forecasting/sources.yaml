version: 1
title: Generators and sinks of seizures
about: >-
  Which contact drives a seizure, and which receive it? An autoregressive model follows the
  first seconds of each seizure, and its directed transfer function gives the flow between
  every pair of contacts. The generator sends most. A simulation shows how much noise the
  method can bear.
citation: >-
  Chapter 5 of Bou Assi (2018), Towards Accurate Forecasting of Epileptic Seizures: Artificial
  Intelligence and Effective Connectivity Findings, PhD thesis, École Polytechnique de
  Montréal. Figures and tables have the thesis's numbers.

stages:
  # From the recording to each seizure's flows.
  picked:
    op: pick-channels
    in: {recording: subject.recording, channels: subject.channels}
  filtered:
    op: filter
    in: {recording: picked.recording}
    with: {band_hz: [0.5, 40], order: 3}
  resampled:
    op: resample
    in: {recording: filtered.recording}
    with: {rate_hz: 200, upsample: false}
  seizures:
    op: seizures
    in: {file: subject.seizures}
  epochs:
    op: seizure-epochs
    in: {recording: resampled.recording, seizures: seizures.seizures}
    with: {before: 5s, after: 7s}   # the Kalman filter settles before the onset
  band:
    op: morlet-band
    in: {epochs: epochs.epochs}
  swadtf:
    op: swadtf
    in: {epochs: epochs.epochs}
  flows:
    op: flows
    in: {links: swadtf.links}
  generators:
    op: generators
    in: {flows: flows.flows, channels: subject.channels}

  metadata:
    op: collect
    in: {table: subject.metadata}
  participants:
    op: participants
    in: {table: metadata.table, subjects: generators.summary}

  # The nine-node simulation, which needs no data.
  grid:
    op: nine-nodes
  grid-swadtf:
    op: swadtf
    in: {epochs: grid.epochs}
    with: {band: [4, 10], warm_up: 5s}
  grid-flows:
    op: flows
    in: {links: grid-swadtf.links}
  grid-generators:
    op: generators
    in: {flows: grid-flows.flows}
  sweep:
    op: noise-sweep
    in: {simulation: grid.settings, method: grid-swadtf.settings}
    report:
      label: Success in noise
      caption: >-
        The simulated grid at each signal-to-noise ratio: the share of simulations in which node 5
        has the highest outflow, and the least inflow. Links are tested only if `test_links` is set.

  # The report.
  table-5-2:
    op: collect
    in: {table: generators.summary}
    report:
      section: findings
      label: Table 5.2
      caption: >-
        Each subject's generator and sinks, by contact and region, from the mean of its seizures.
        Some links pass by chance, so a generator is nearly always named: trust one that the
        seizures agree on.
  ranking:
    op: collect
    in: {table: generators.ranking}
    report:
      section: findings
      label: Does outflow point to the onset zone or the resection?
      caption: >-
        Rank 1 is the contact that sends most. An AUC above 0.5 means that the zone's contacts send
        more than the others. Neighbouring contacts are not independent, so p is optimistic.
  tally:
    op: tally-generators
    in: {summary: generators.summary, participants: participants.table}
    report:
      label: Generators by outcome
      caption: The subjects whose generator lies in each zone.
  by-seizure:
    op: collect
    in: {table: generators.seizures}
    report:
      label: Generators by seizure
      caption: The generator and sinks of each seizure.
  figure-5-2:
    op: plot-nine-nodes
    in: {simulation: grid.settings}
    report:
      label: Figure 5.2
      caption: The simulated grid. Node 5 drives the other eight.
  figure-5-3:
    op: plot-noise-levels
    in: {simulation: grid.settings}
    report:
      label: Figure 5.3
      caption: The simulated source at three levels of noise.
  figure-5-4:
    op: plot-flows
    in: {matrix: grid-flows.matrix, contacts: grid-generators.contacts}
    with: {simulated: true}
    report:
      label: Figure 5.4
      caption: The simulated grid's links that pass their test, and each node's outflow and inflow.
  figure-5-5:
    op: plot-noise-sweep
    in: {success: sweep.success, flows: sweep.flows}
    report:
      label: Figure 5.5
      caption: The simulated grid's outflows across levels of noise, and how often node 5 is found.
  figure-5-6:
    op: plot-morlet
    in: {power: band.power, band: band.band}
    report:
      label: Figure 5.6
      caption: Wavelet power around the onset. The band is for information; the swADTF has its own.
  figure-5-7:
    op: plot-flows
    in: {matrix: flows.matrix, contacts: generators.contacts, regions: generators.regions}
    report:
      label: Figures 5.7, 5.8 and 5.10
      caption: Links, outflow and inflow, averaged over the seizures. The thesis draws them on the cortex.
  figure-5-7-course:
    op: plot-outflow-course
    in: {course: swadtf.course}
    report:
      label: Figure 5.7, over time
      caption: Each contact's outflow after the onset.
  figure-5-9:
    op: plot-seizure-flows
    in: {flows: flows.flows, contacts: generators.contacts}
    report:
      label: Figure 5.9
      caption: Outflow and inflow in each seizure, which differ between types of seizure.

  orders:
    op: collect
    in: {table: swadtf.orders}
    report:
      section: quality
      label: Models
      caption: >-
        Each seizure's order, and the share of its links that were kept. A low-passed signal often
        takes the highest order. A share near alpha is what independent contacts give.

# The thesis's seven patients are private. The values of the simulation need no data.
published:
  dataset: bou-assi-2018
  values:
    - {name: "Figure 5.4, generator", from: grid-generators.summary, column: generator, values: {cohort: "5"}}
    - {name: "Figure 5.4, share in which node 5 has least inflow", from: sweep.success, where: {snr_db: "0"},
       column: least_inflow, tolerance: 0, values: {cohort: 1}}
    - {name: "Figure 5.5, share in which node 5 is found at 12 dB", from: sweep.success, where: {snr_db: "12"},
       column: success_rate, tolerance: 0, values: {cohort: 1}}
    - {name: "Figure 5.5, the same at −6 dB", from: sweep.success, where: {snr_db: "-6"},
       column: success_rate, tolerance: 0, values: {cohort: 1}}
    - {name: "Figure 5.5, the same at −12 dB", from: sweep.success, where: {snr_db: "-12"},
       column: success_rate, tolerance: 0, values: {cohort: 1}}
    - {name: "Table 5.2, good outcomes with the generator resected", from: tally.tally,
       where: {zone: resection, group: good}, column: generator_inside, tolerance: 0, values: {cohort: 4}}
    - {name: "Table 5.2, poor outcomes with the generator resected", from: tally.tally,
       where: {zone: resection, group: poor}, column: generator_inside, tolerance: 0, values: {cohort: 0}}
