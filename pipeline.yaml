# The default study: a simulated cohort, so that it runs anywhere.
version: 1
name: simulated-study
seed: 1

# Raw EEG is generated as it is read. Every subject has a circadian and two
# ultradian cycles; in all but the last, the seizures depend on two of them,
# and the cycles are weaker in the onset zone.
cohort:
  simulated:
    subjects: 6
    without_effect: 1
    duration: 3.5d
    channels: 10
    seizures: 20

chapters:
  evolution:
    use: cycles/seizure-evolution
    # Fewer than the thesis, to save time. Remove a line to get its number.
    set:
      noise.shuffles: 1    # the thesis: 50
      denoised.starts: 5   # the thesis: 25
  duration:
    use: cycles/seizure-duration
    set:
      test.draws: 199        # the thesis: 500
      delta-test.draws: 199  # the thesis: 500
  pathology:
    use: cycles/pathology

stages:
  planted:
    op: collect
    in: {table: subject.planted}
    report:
      label: What was planted
      caption: The truth of the simulation, to compare with the peaks of Figure 2.2 and the models of Figures 2.6 and 3.4.
