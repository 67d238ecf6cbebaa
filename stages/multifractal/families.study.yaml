# Families of seizures, on a simulated cohort.
version: 1
name: families
seed: 1

# Each subject's seizures take turns at three courses: fast activity, a rhythm near
# 5 Hz, and the two in alternation. Their durations and amplitudes vary regardless.
# Every other subject has a bad outcome, and seizures that last 15 s longer.
# Only the clips around the seizures are ever generated.
cohort:
  simulated:
    model: families
    subjects: 6
    without_effect: 0   # with 6, every seizure has a random course of its own
    duration: 2d
    channels: 12
    seizures: 9
    rate: 512

chapters:
  families:
    use: multifractal/families
    # The final cut has the best silhouette. To choose it yourself:
    # set: {cut.count: 4}

stages:
  planted:
    op: collect
    in: {table: subject.planted}
    report:
      label: What was planted
      caption: Each seizure's true family, to compare with Figure 6.16.
