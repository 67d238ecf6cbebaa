# Which contact generates a seizure? Three simulated subjects, each with three seizures.
# In S01 and S02 one contact drives three others. In S03 nothing is driven, and its
# "generator" shows what chance gives.
version: 1
name: sources
seed: 1

cohort:
  simulated: {model: sources, subjects: 3, without_effect: 1, channels: 12, seizures: 3, duration: 3min, rate: 400}

# For your own recordings, put this in place of `cohort`, and remove the stage `planted`:
#
# subjects:
#   P01:
#     recording: data/P01/*.edf
#     seizures: data/P01/seizures.csv   # onset and offset
#     channels: data/P01/channels.csv   # name, and any of region, soz, resected, status

chapters:
  sources:
    use: forecasting/sources
    set:
      swadtf.surrogates: 199        # the thesis has 1000, which take five times as long
      grid-swadtf.surrogates: 199
      # epochs.max_seizures: null   # every seizure, not the first three
      # swadtf.ridge: 0.001         # for channels in an average reference

stages:
  planted:
    op: collect
    in: {table: subject.planted}
    report:
      section: findings
      label: What was planted
      caption: The simulated truth, to compare with Table 5.2.
