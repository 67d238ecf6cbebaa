//! MAT v4 and v7.3, NPY and HDF5, and the writers of MAT and NPY.

use epicycle_data::Table;
use epicycle_formats::{
    MatContent, MatValue, SeriesOptions, describe_mat, find_swec, read_matrices, read_series,
    recording_files, write_mat, write_npy, write_npy_table,
};
use ndarray::Array;

use crate::*;

fn named(file: &str, variable: &str) -> Result<Opened> {
    open(&[fixture(file)], |o| o.variable = Some(variable.into()))
}

#[test]
fn v4_and_v73_hold_what_v5_holds() {
    let listed = |file| describe_mat(&fixture(file)).unwrap().variables;
    let v5 = listed("scipy.mat");
    let mut compared = 0;
    for variable in listed("hdf5storage.mat")
        .into_iter()
        .chain(listed("scipy-v4.mat"))
    {
        // The scripts write these as each version can hold them.
        if !variable.name.starts_with("names") && variable.name != "fs" {
            assert_eq!(
                Some(&variable),
                v5.iter().find(|other| other.name == variable.name)
            );
            compared += 1;
        }
    }
    // v7.3 has all but `names`, `fs` and `sparse`, and v4 has four.
    assert_eq!(compared, v5.len() - 3 + 4);
    assert_eq!(
        read_matrices(&fixture("hdf5storage.mat"), None),
        read_matrices(&fixture("scipy.mat"), None)
    );
}

#[test]
fn any_version_is_a_recording_or_a_series_in_matlabs_shape() {
    for file in ["scipy-v4.mat", "hdf5storage.mat"] {
        for variable in ["wide", "tall"] {
            let opened = named(file, variable).unwrap();
            assert_eq!(
                (opened.recording.layout().rate, segments(&opened)),
                (50.0, vec![(0, 100)])
            );
            assert_wave(&opened, 0..100, 0);
            let options = SeriesOptions {
                variable: Some(variable.into()),
                step_s: Some(1.0),
                labels: Some("names".into()),
                ..SeriesOptions::default()
            };
            let series = read_series(&fixture(file), &options).unwrap();
            assert_eq!(
                (series.values().shape(), &*series.variables()[0]),
                (&[100, 3][..], "Fp1")
            );
            assert!((series.values()[[7, 2]] - wave(2, 7)).abs() < 1e-5);
        }
        assert_fails(named(file, "complex"), "not a matrix of real numbers");
    }
    let nested = named("hdf5storage.mat", "trials(2).x").unwrap();
    assert_eq!(nested.recording.layout().rate, 20.0);
    assert_wave(&nested, 0..30, 0);
    assert_eq!(
        named("hdf5storage.mat", "study.data")
            .unwrap()
            .recording
            .layout()
            .channels,
        ["A1", "A2"]
    );
}

#[test]
fn npy_is_read_in_either_order() {
    let rated = |path: PathBuf| open(&[path], |o| o.rate = Some(10.0));
    assert_wave(&rated(fixture("wide-fortran-big.npy")).unwrap(), 0..100, 0);
    assert_reads_anywhere(&rated(fixture("tall-int16.npy")).unwrap(), |c, i| {
        wave(c, i).round()
    });
    assert_fails(open(&[fixture("tall-int16.npy")], |_| ()), "set `rate`");
    assert_fails(rated(fixture("cube.npy")), "no matrix");
    assert_fails(rated(fixture("table.npy")), "not of integers");
    let (folder, bytes) = (
        Folder::new(),
        std::fs::read(fixture("tall-int16.npy")).unwrap(),
    );
    assert_fails(
        rated(folder.put("a.npy", &bytes[..bytes.len() - 1])),
        "needs 1 more bytes",
    );
}

#[test]
fn every_hdf5_filter_gives_the_same_samples() {
    let names = "plain gzip lzf lz4 zstd blosc_lz blosc_lz4hc blosc_zlib_bits blosc_zstd blosc_copy \
                 blosc2_lz4hc blosc2_lz_bits blosc2_zeros long_chunks tall";
    for name in names.split(' ') {
        let opened = named("filters.h5", name).unwrap();
        assert_eq!(
            (opened.recording.layout().rate, segments(&opened)),
            (100.0, vec![(0, 700)]),
            "{name}"
        );
        assert_reads_anywhere(&opened, |c, i| {
            if (300..600).contains(&i) {
                0.0
            } else {
                (wave(c, i) / 8.0).round()
            }
        });
    }
    assert_fails(named("filters.h5", "bzip2"), "filter 307");
    assert_fails(named("filters.h5", "unwritten"), "never written");
    let holed = named("filters.h5", "holed").unwrap();
    assert_warns(&holed, "never written");
    assert_eq!(
        read(&holed, 349..351).row(0).mapv(f32::is_nan).to_vec(),
        [false, true]
    );
    let own = named("filters.h5", "/own/signal").unwrap();
    assert_eq!(own.recording.layout().rate, 50.0);
    assert_eq!(own.recording.layout().channels, ["A", "Cµ"]);
}

#[test]
fn an_hdf5_origin_covers_every_byte_that_changes_its_samples() {
    let (folder, bytes) = (
        Folder::new(),
        std::fs::read(fixture("ID07/ID07_part_1.h5")).unwrap(),
    );
    let intact = open(&[folder.put("a.h5", &bytes)], |_| ()).unwrap();
    let (origin, samples) = (intact.recording.origin(60..90), read(&intact, 60..90));
    let mut changed = 0;
    for at in (0..bytes.len()).step_by(7) {
        let mut bytes = bytes.clone();
        bytes[at] ^= 1;
        std::fs::remove_file(folder.path().join("a.h5")).unwrap();
        if let Ok(other) = open(&[folder.put("a.h5", bytes)], |_| ())
            && other
                .recording
                .stretch(60..90)
                .is_ok_and(|other| other != samples)
        {
            let covered = origin
                .bytes
                .iter()
                .any(|(_, range)| range.contains(&(at as u64)));
            assert!(
                covered || other.recording.origin(60..90) != origin,
                "byte {at}"
            );
            changed += 1;
        }
    }
    assert!(changed > 10);
}

#[test]
fn swec_parts_are_read_directly_and_never_shift() {
    let part = |n: u32| fixture(&format!("ID07/ID07_part_{n}.h5"));
    let total = fixture("ID07/ID07_total.h5");
    let subjects = find_swec(&fixture("")).unwrap();
    assert_eq!(
        (&subjects[0].hours[..], subjects[0].info.as_ref()),
        (&[1, 2, 3].map(part)[..], Some(&total))
    );
    let listed = recording_files(std::slice::from_ref(&total));
    assert_eq!(
        listed
            .iter()
            .map(|(_, role)| role.as_str())
            .collect::<Vec<_>>(),
        ["part 1", "part 2", "part 3", "info"]
    );
    for files in [vec![total.clone()], vec![part(3), part(1), part(2)]] {
        let opened = open(&files, |_| ()).unwrap();
        assert!(opened.warnings.is_empty() && opened.recording.layout().microvolts);
        assert_wave(&opened, 0..300, 0);
    }
    let holed = open(&[part(1), part(3)], |_| ()).unwrap();
    assert_eq!(segments(&holed), [(0, 120), (250, 300)]);
    assert_wave(&holed, 250..300, 250);
    assert_warns(&open(&[part(1)], |_| ()).unwrap(), "later ones are missing");
    assert_warns(
        &open(&[part(2)], |_| ()).unwrap(),
        "earlier parts are missing",
    );

    let folder = Folder::new();
    let copy = |path: PathBuf| {
        folder.put(
            path.file_name().unwrap().to_str().unwrap(),
            std::fs::read(&path).unwrap(),
        )
    };
    assert_fails(
        open(&[copy(part(1)), copy(part(3))], |_| ()),
        "part 2 is missing",
    );
    let alone = Folder::new();
    assert_fails(
        open(
            &[alone.put("ID07_total.h5", std::fs::read(total).unwrap())],
            |_| (),
        ),
        "ID01_part_1.h5",
    );
}

#[test]
fn npy_is_written_as_numpy_writes_it() {
    let numpy = |name| std::fs::read(fixture(name)).unwrap();
    let cube = Array::range(0.0, 24.0, 1.0)
        .into_shape_with_order(vec![2, 3, 4])
        .unwrap();
    let mut bytes = Vec::new();
    write_npy(&mut bytes, cube.view()).unwrap();
    assert_eq!(bytes, numpy("cube.npy"));
    let table = Table::new()
        .with_numbers("x", [1.5, f64::NAN])
        .with_text("name", ["Cµ", "007"]);
    bytes.clear();
    write_npy_table(&mut bytes, &table).unwrap();
    assert_eq!(bytes, numpy("table.npy"));
}

#[test]
fn a_written_mat_file_reads_back() {
    let cube = Array::range(0.0, 12.0, 1.0)
        .into_shape_with_order(vec![2, 3, 2])
        .unwrap();
    let strings = ["Cµ".to_owned(), String::new()];
    let variables = [
        ("cube", MatValue::Numbers(cube.view())),
        ("unit", MatValue::Text("µV²")),
        ("names", MatValue::Strings(&strings)),
    ];
    let (folder, mut bytes) = (Folder::new(), Vec::new());
    write_mat(&mut bytes, &variables).unwrap();
    let listed = describe_mat(&folder.put("a.mat", &bytes))
        .unwrap()
        .variables;
    let text = |rows: &[&str]| {
        Some(MatContent::Text(
            rows.iter().map(|&row| row.into()).collect(),
        ))
    };
    assert_eq!(
        listed
            .into_iter()
            .map(|v| (v.shape, v.content))
            .collect::<Vec<_>>(),
        [
            (
                vec![2, 3, 2],
                Some(MatContent::Real(cube.t().iter().copied().collect()))
            ),
            (vec![1, 3], text(&["µV²"])),
            (vec![2, 1], None),
            (vec![1, 2], text(&["Cµ"])),
            (vec![0, 0], text(&[])),
        ]
    );
    for names in [["1st", "b"], ["a", "a"]] {
        bytes.clear();
        assert!(
            write_mat(&mut bytes, &names.map(|name| (name, MatValue::Text("")))).is_err()
                && bytes.is_empty()
        );
    }
}
