# Tells interictal from ictal segments (sets C and E of Andrzejak et al. 2001) by the
# linear features, with an SVM and with an MLP. Of each set's 100 segments, the first 50
# train, the next 20 validate and the last 30 are held out.
#
#   epicycle run -f examples/bonn-classifiers.yaml --set vars.data=/path/to/data
version: 1
name: bonn-classifiers

vars:
  data: data

subjects:
  bonn:
    # The segments have no times of their own, so they are laid a minute apart, and the
    # table of periods follows that.
    recording:
      path: ["${data}/bonn/setC/*.txt", "${data}/bonn/setE/*.txt"]
      rate: 173.61
      spacing: 1min
    periods: bonn-periods.csv

stages:
  features:
    op: linear-features
    in: {recording: subject.recording}
    with:
      window: 20s   # one in each segment of 23.6 s
      total_hz: [0.5, 85]
      bands:        # those of the default eight that lie below half the rate
        - {name: delta, hz: [0.5, 4]}
        - {name: theta, hz: [4, 8]}
        - {name: alpha, hz: [8, 13]}
        - {name: beta, hz: [13, 30]}
        - {name: gamma1, hz: [30, 47]}
        - {name: gamma2, hz: [53, 75]}
  windows:
    op: label-windows
    in: {features: features.features, periods: subject.periods}
    with: {positive: ictal}
  svm:
    op: svm
    in: {windows: windows.windows}
  mlp:
    op: mlp
    in: {windows: windows.windows}

  all-windows:
    op: label-windows
    in: {features: features.features, periods: subject.periods}
    with: {positive: ictal, include_test: true}
  svm-accuracy:
    op: score-windows
    in: {windows: all-windows.windows, classifier: svm.classifier}
    report: {section: findings, label: The SVM, caption: The percentage of segments that it gets right.}
  mlp-accuracy:
    op: score-windows
    in: {windows: all-windows.windows, classifier: mlp.classifier}
    report: {section: findings, label: The MLP, caption: The percentage of segments that it gets right.}
  boxes:
    op: plot-class-boxes
    in: {windows: all-windows.windows}
    report: {label: Features, caption: Each feature in the two sets.}
