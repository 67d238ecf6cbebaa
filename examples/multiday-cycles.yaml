# Finds cycles in 3.6 to 9 days of one iEEG feature per brain region, from 10
# patients (Wang et al. 2023, doi:10.1111/epi.17663). The series takes the place
# of band power; with no seizure signals, the rest of the chapter is left out.
#
#   epicycle run -f examples/multiday-cycles.yaml --set vars.data=/path/to/data
version: 1
name: multiday-cycles

vars:
  data: data

subjects: {1: , 2: , 4: , 13: , 15: , 16: , 18: , 22: , 27: , 37: }

chapters:
  evolution:
    use: cycles/seizure-evolution
    replace:
      power:
        path: ${data}/multiday-ieeg/patient_${subject}.mat
        variable: roi_ab
        labels: roi_names
        step: 30s
      noise: null   # 50 more decompositions of each patient; remove this line to have them
      figure-2-3b: null   # the series has no bands
      figure-2-11: null
      figure-2-15: null
    set:
      normalised.log: false   # an abnormality score, not power
      nmf.rank: 4
      figure-2-4.bands: null
