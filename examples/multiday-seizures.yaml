# Seizure duration and pathological rhythms in 3.6 to 9 days of one iEEG feature
# per brain region, from 10 patients (Wang et al. 2023, doi:10.1111/epi.17663).
# The feature is an abnormality score, and takes the place of band power.
#
#   epicycle run -f examples/multiday-seizures.yaml --set vars.data=/path/to/data
version: 1
name: multiday-seizures

vars:
  data: data
  file: ${data}/multiday-ieeg/patient_${subject}.mat
  series: {path: "${file}", variable: roi_ab, labels: roi_names, step: 30s}

subjects: {1: , 2: , 4: , 13: , 15: , 16: , 18: , 22: , 27: , 37: }

chapters:
  duration:
    use: cycles/seizure-duration
    replace:
      power: ${series}
      # Seizures are marked by epoch, so their durations are known only to 30 s.
      seizures: {path: "${file}", mask: win_ictal, step: 30s}
    set:
      normalised.log: false

  pathology:
    use: cycles/pathology
    replace:
      relative: ${series}
      regions: {path: "${file}", columns: {region: roi_names, resected: roi_is_resect, x y z: roi_xyz}}
      metadata:
        op: collect
        in: {table: {path: "${file}", columns: {good_outcome: good_outcome}}}
      soz: null   # these files do not say where seizures begin
    set:
      main.by: resected
      table-4-1.by: good_outcome
      figure-4-7.by: good_outcome
