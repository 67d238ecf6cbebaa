//! Other people's files, which cannot be committed. Set `EPICYCLE_DATA` to their
//! folder, and run these with `--ignored`.

use epicycle_formats::{SeriesOptions, find_swec, read_matrices, read_seizures, read_series};

use crate::*;

fn data(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("EPICYCLE_DATA").expect("EPICYCLE_DATA is not set")).join(path)
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn a_discontinuous_edf_keeps_its_gaps() {
    let opened = open(&[data("formats/edf/edfReader/edfPlusD.edf")], |_| ()).unwrap();
    let expected = [(0, 1), (2, 3), (4, 10), (12, 13), (15, 16), (19, 20)];
    assert_eq!(segments(&opened), expected.map(|(a, b)| (200 * a, 200 * b)));
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn swec_has_244_seizures_in_18_subjects() {
    let subjects = find_swec(&data("thesis-results/info")).unwrap();
    let seizures = subjects
        .iter()
        .map(|s| read_seizures(s.info.as_ref().unwrap()).unwrap().rows());
    assert_eq!((subjects.len(), seizures.sum::<usize>()), (18, 244));
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn published_matrices_equal_their_table_of_pairs() {
    let pairs = read_matrices(&data("thesis-results/pairs_ID04.csv"), None).unwrap();
    let modes = read_matrices(
        &data("thesis-results/distances/seizure_dist_eucl_ID04.mat"),
        None,
    )
    .unwrap();
    assert_eq!(modes, pairs[2..]);
    let file = data("thesis-results/dissimilarity/ID04_AllSzDissMat.mat");
    let fourth = read_matrices(&file, Some("AllSzDissMat{4}")).unwrap();
    assert_eq!(fourth[0].1[[0, 1]], pairs[0].1[[0, 1]]);
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn regions_by_epochs_become_a_series() {
    let options = SeriesOptions {
        variable: Some("roi_ab".into()),
        step_s: Some(30.0),
        labels: Some("roi_names".into()),
        time_along: None,
    };
    let series = read_series(&data("multiday-ieeg/patient_4.mat"), &options).unwrap();
    assert_eq!(series.values().shape(), [19_890, 16]);
    assert_eq!(series.variables()[1], "Left-Hippocampus");
}
