# Reproduces the published statistics of chapter 2 from the authors' own
# matrices (Panagiotopoulou et al. 2022, on SWEC-ETHZ, Burrello et al. 2019).
# The chapter is entered at two stages; what needs the raw signal is left out.
#
#   epicycle run -f examples/published-results.yaml --set vars.data=/path/to/data
version: 1
name: published-results
dataset: swec-ethz

vars:
  data: data
  results: ${data}/thesis-results

# Only the info files are here, so the 18 subjects have seizures but no recording.
cohort:
  swec: ${results}/info

chapters:
  evolution:
    use: cycles/seizure-evolution
    replace:
      dissimilarity:
        path: ${results}/dissimilarity/${subject}_AllSzDissMat.mat
        variable: AllSzDissMat{4}
      distances:
        path:
          - ${results}/distances/seizure_time_dist_${subject}.mat
          - ${results}/distances/seizure_dist_eucl_${subject}.mat
        optional: true   # only the 8 subjects with at least 6 seizures have them
    set:
      figure-2-5.mode: 6   # the mode that the thesis shows for ID06
