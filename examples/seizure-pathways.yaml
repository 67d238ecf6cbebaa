# Pathways and dissimilarity of eight 10 s seizure clips from one patient
# (Kramer, Kolaczyk and Kirsch 2008), from single stages rather than a chapter.
#
#   epicycle run -f examples/seizure-pathways.yaml --set vars.data=/path/to/data
version: 1
name: seizure-pathways

vars:
  data: data

subjects:
  patient:
    # The clips have no times of their own, so they are laid a minute apart,
    # and the seizure table follows that.
    recording: {path: "${data}/ecog-seizures/sz*_ict_clean.mat", rate: 400, spacing: 1min}
    seizures: seizure-clips.csv

stages:
  networks:
    op: coherence
    in: {recording: subject.recording, seizures: subject.seizures}
    with: {window: 2s, mains_hz: 60}
  denoised:
    op: denoise
    in: {networks: networks.networks}
    with: {max_rank: 10}   # of 20: the clips have only 72 windows in all
  dissimilarity:
    op: dtw
    in: {networks: denoised.networks, windows: networks.windows}
  pathways:
    op: mds
    in: {networks: denoised.networks, windows: networks.windows}
  seizures:
    op: plot-seizures
    in:
      dissimilarity: dissimilarity.dissimilarity
      pathways: pathways.pathways
      recording: subject.recording
      seizures: subject.seizures
    report:
      label: Eight seizures
      caption: A 10 s clip of each seizure, as signals, pathways and dissimilarities.
