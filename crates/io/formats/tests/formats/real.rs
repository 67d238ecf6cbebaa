//! Other people's files, which cannot be committed. Set `EPICYCLE_DATA` to their
//! folder, and run these with `--ignored`.

use epicycle_formats::{
    ChannelKind, MatContent, SeriesOptions, describe_mat, find_swec, read_annotations,
    read_matrices, read_seizures, read_series,
};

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

/// The files in a list of digests by `scripts/reference/formats_real.py`, each with its lines.
fn digests(name: &str) -> Vec<(PathBuf, Vec<Vec<String>>)> {
    let text = std::fs::read_to_string(fixture(name)).unwrap();
    let words = |line: &str| line.split(' ').map(String::from).collect::<Vec<_>>();
    let file = |block: &str| {
        let mut lines = block.lines().map(words);
        (
            data("formats").join(&lines.next().unwrap()[0]),
            lines.collect(),
        )
    };
    text.split("# ").skip(1).map(file).collect()
}

/// `rounding` is the relative error of one value. Errors add up as its root does.
#[track_caller]
fn assert_digest(values: &[f64], digest: &[String], rounding: f64, what: &str) {
    let [count, rms, weighted] = [0, 1, 2].map(|i| digest[i].parse::<f64>().unwrap());
    let own_rms = (values.iter().map(|x| x * x).sum::<f64>() / count.max(1.0)).sqrt();
    let own: f64 = (0..).zip(values).map(|(i, x)| x * f64::from(i).cos()).sum();
    assert_eq!(values.len() as f64, count, "{what}");
    assert!(
        (own_rms - rms).abs() <= rounding * rms,
        "{what}: {own_rms} for {rms}"
    );
    assert!(
        (own - weighted).abs() <= 4.0 * rounding * rms * count.sqrt(),
        "{what}: {own} for {weighted}"
    );
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn every_signal_file_reads_as_its_peer_reads_it() {
    let (files, mut compared) = (digests("real-signals.txt"), 0);
    for (path, expected) in &files {
        let is_matrix = path.extension().unwrap() == "mat";
        let options = RecordingOptions {
            variable: is_matrix.then(|| "data".into()),
            rate: is_matrix.then_some(1.0),
            keep_bad: true,
            ..RecordingOptions::default()
        };
        let file = std::slice::from_ref(path);
        let mut channels = open_recording(file, &options).unwrap().channels;
        channels.retain(|channel| channel.kind != ChannelKind::Annotations);
        assert_eq!(channels.len(), expected.len(), "{path:?}");
        let mut at = 0;
        for group in channels.chunk_by(|a, b| a.rate == b.rate) {
            let channels = Some(group.iter().map(|channel| channel.name.clone()).collect());
            let opened = open_recording(
                file,
                &RecordingOptions {
                    channels,
                    ..options.clone()
                },
            )
            .unwrap();
            for (channel, row) in group.iter().zip(read_all(&opened).rows()) {
                let recorded = segments(&opened)
                    .into_iter()
                    .flat_map(|(start, end)| start..end);
                let values: Vec<f64> = recorded.map(|i| row[i as usize].into()).collect();
                assert!(
                    (channel.rate / expected[at][0].parse::<f64>().unwrap() - 1.0).abs() < 1e-5
                );
                assert_digest(
                    &values,
                    &expected[at][1..],
                    f32::EPSILON.into(),
                    &format!("{path:?} {}", channel.name),
                );
                at += 1;
            }
        }
        compared += at;
    }
    assert_eq!((files.len(), compared), (26, 1015));
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn every_variable_of_scipys_files_is_as_scipy_reads_it() {
    let (files, mut compared) = (digests("real-variables.txt"), 0);
    for (path, expected) in &files {
        let variables = describe_mat(path).unwrap().variables;
        assert_eq!(variables.len(), expected.len(), "{path:?}");
        for (variable, expected) in variables.into_iter().zip(expected) {
            let (kind, values) = match variable.content {
                Some(MatContent::Real(values)) => ("real", values),
                Some(MatContent::Complex(values)) => ("complex", values.concat()),
                Some(MatContent::Text(rows)) => (
                    "text",
                    rows.concat().chars().map(|c| u32::from(c).into()).collect(),
                ),
                None => (variable.class.as_str(), Vec::new()),
            };
            let shape: Vec<_> = variable.shape.iter().map(usize::to_string).collect();
            assert_eq!(
                [&variable.name, &shape.join("x"), kind],
                expected[..3],
                "{path:?}"
            );
            if expected.len() > 3 {
                assert_digest(
                    &values,
                    &expected[3..],
                    1e-9,
                    &format!("{path:?} {}", variable.name),
                );
            }
            compared += 1;
        }
    }
    assert_eq!(
        (files.len(), compared),
        (
            std::fs::read_dir(data("formats/matlab-scipy"))
                .unwrap()
                .count(),
            119
        )
    );
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn a_hypnogram_is_annotations_alone() {
    let found = read_annotations(&data("formats/edf/SC4001EC-Hypnogram.edf")).unwrap();
    assert_eq!((found.has_samples, found.annotations.len()), (false, 154));
    assert_marks(
        &found.annotations[1..2],
        &[("Sleep stage 1", 30_630.0, 120.0)],
    );
}
