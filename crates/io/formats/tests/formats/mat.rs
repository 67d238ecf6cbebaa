use epicycle_formats::{FileKind, TimeAlong, describe_mat, file_kind, read_matrices};
use epicycle_random::Stream;

use crate::make::{MatStyle, Variable, mat};
use crate::*;

const SCIPY: [&str; 2] = ["scipy.mat", "scipy-compressed.mat"];

#[test]
fn reads_recordings_that_scipy_wrote() {
    for file in SCIPY {
        let variable = |name: &str| open(&[fixture(file)], |o| o.variable = Some(name.into()));
        for (name, rate, shape) in [
            ("wide", 50.0, (3, 100)),
            ("tall", 50.0, (3, 100)),
            ("trials(2).x", 20.0, (2, 30)),
        ] {
            let opened = variable(name).unwrap();
            assert_eq!(opened.recording.layout().rate, rate);
            let expected = Array2::from_shape_fn(shape, |(c, i)| wave(c, i) as f32);
            assert!(
                (read_all(&opened) - expected)
                    .iter()
                    .all(|error| error.abs() < 1e-5),
                "{name}"
            );
        }
        assert_eq!(
            read_all(&variable("counts").unwrap())[[2, 30]],
            wave(2, 30).round() as f32
        );
        assert_eq!(
            variable("study.data").unwrap().recording.layout().channels,
            ["A1", "A2"]
        );
        assert_fails(open(&[fixture(file)], |_| ()), "`tall` (100×3 double)");
        for (name, text) in [
            ("eeg", "no variable `eeg`"),
            ("complex", "complex double"),
            ("sparse", "full(sparse)"),
            ("cube", "2×2×2"),
            ("cells", "cells{1}"),
            ("cells{5}", "does not fit"),
            ("cells{0}", "does not fit"),
            ("trials.x", "does not fit"),
            ("study.date", "its fields are data, label"),
            ("empty", "no samples"),
        ] {
            assert_fails(variable(name), text);
        }
    }
}

#[test]
fn lists_and_addresses_what_scipy_wrote() {
    for file in SCIPY.map(fixture) {
        let listed = describe_mat(&file).unwrap().variables;
        let listed: Vec<_> = listed
            .iter()
            .map(|v| format!("{} {} {:?}", v.name, v.class, v.shape))
            .collect();
        for line in [
            "wide single [3, 100]",
            "flags logical [2, 2]",
            "cells{3} char [1, 4]",
            "trials(2).x double [30, 2]",
        ] {
            assert!(listed.contains(&line.into()), "{line} in {listed:?}");
        }
        let check = |variable, expected: &[(&str, f64)]| {
            let matrices = read_matrices(&file, Some(variable)).unwrap();
            let corners: Vec<_> = matrices
                .iter()
                .map(|(name, m)| (name.as_str(), m[[0, 1]]))
                .collect();
            assert_eq!(corners, expected);
        };
        check("cells{2}", &[("cells{2}", 11.0)]);
        check("cells{2, 1}", &[("cells{2}", 11.0)]);
        check(
            "cells",
            &[("cells{1}", 1.0), ("cells{2}", 11.0), ("cells{4}", 31.0)],
        );
        check(
            "study",
            &[
                ("study.distances.IMF1", 2.0),
                ("study.distances.IMF2", 3.0),
                ("study.distances.IMF10", 11.0),
            ],
        );
        assert_eq!(read_matrices(&file, None).unwrap().len(), 7);
        assert_fails(read_matrices(&file, Some("wide")), "no square matrix");
    }
}

#[test]
fn every_way_of_storing_reads_alike_in_any_order() {
    const SAMPLES: usize = 60_000;
    let folder = Folder::new();
    let value = |c: usize, i: usize| ((i * i / 7 + 31 * c + i / 251) % 256) as f64;
    for case in 0..16 {
        let [big_endian, compressed, narrow, tall] = [1, 2, 4, 8].map(|bit| case & bit != 0);
        let style = MatStyle {
            big_endian,
            compressed,
            narrow,
        };
        let bytes = if tall {
            style.file(&[
                ("x", [SAMPLES, 5], &|i, c| value(c, i)),
                ("Fs", [1, 1], &|_, _| 200.0),
            ])
        } else {
            style.file(&[
                ("srate", [1, 1], &|_, _| 200.0),
                ("x", [5, SAMPLES], &value),
            ])
        };
        let opened = open(&[folder.put("x.mat", bytes)], |o| {
            o.channels = names(&["ch5", "ch1", "ch3"])
        })
        .unwrap();
        assert_eq!(
            (opened.recording.layout().rate, segments(&opened)),
            (200.0, vec![(0, SAMPLES as u64)])
        );
        let pass = |thread| {
            let mut random = Stream::new(1, "starts", thread);
            let mut reader = opened.recording.reader();
            let mut block = Array2::zeros((3, 7001));
            let overlapping = (0..SAMPLES).step_by(6000);
            for start in overlapping.chain((0..10).map(|_| random.below(SAMPLES))) {
                reader.read(start as u64, block.view_mut()).unwrap();
                for ((row, i), &read) in block.indexed_iter() {
                    let expected =
                        (start + i < SAMPLES).then(|| value([4, 0, 2][row], start + i) as f32);
                    assert_eq!(
                        (!read.is_nan()).then_some(read),
                        expected,
                        "case {case} from {start}"
                    );
                }
            }
        };
        std::thread::scope(|scope| {
            scope.spawn(|| pass(0));
            scope.spawn(|| pass(1));
        });
    }
}

#[test]
fn a_damaged_stream_is_listed_but_not_read() {
    let folder = Folder::new();
    let style = MatStyle {
        compressed: true,
        ..MatStyle::default()
    };
    let mut bytes = style.file(&[("x", [2, 20_000], &wave)]);
    *bytes.last_mut().unwrap() ^= 1;
    let opened = open(&[folder.put("x.mat", &bytes)], |o| o.rate = Some(1.0)).unwrap();
    let mut block = Array2::zeros((2, 12_000));
    assert_fails(
        opened.recording.reader().read(0, block.view_mut()),
        "is damaged",
    );
    assert_fails(
        describe_mat(&folder.put("x.mat", &bytes[..999])),
        "cut short",
    );
}

#[test]
fn files_without_times_are_spaced_or_joined() {
    let folder = Folder::new();
    let files = [
        folder.put(
            "a.mat",
            mat(&[
                ("t", [1, 600], &|_, i| i as f64),
                ("x", [4, 600], &|c, _| c as f64),
            ]),
        ),
        // Shorter than it is wide, and under another name.
        folder.put("b.mat", mat(&[("y", [4, 3], &|c, _| 10.0 + c as f64)])),
    ];
    assert_fails(open(&files, |_| ()), "set `rate`");
    let joined = open(&files, |o| {
        (o.rate, o.unit) = (Some(100.0), Some("mV".into()))
    })
    .unwrap();
    assert_eq!(read(&joined, 599..601).row(3).to_vec(), [3000.0, 13_000.0]);
    assert_warns(&joined, "end to end");
    let spaced = |spacing| {
        open(&files, |o| {
            (o.rate, o.spacing_s) = (Some(100.0), Some(spacing))
        })
    };
    assert_eq!(segments(&spaced(10.0).unwrap()), [(0, 600), (1000, 1003)]);
    assert_fails(spaced(4.0), "2.000 s before the end");
    assert_fails(
        open(&files, |o| {
            (o.rate, o.time_along) = (Some(100.0), Some(TimeAlong::Rows))
        }),
        "the first file has 600",
    );
}

#[test]
fn an_origin_covers_whatever_changes_the_values() {
    let folder = Folder::new();
    let key = |bytes: &[u8]| {
        let opened = open(&[folder.put("x.mat", bytes)], |_| ()).ok()?;
        let origin = opened.recording.origin(2..5);
        let content: Vec<_> = origin
            .bytes
            .iter()
            .map(|(_, r)| bytes[r.start as usize..r.end as usize].to_vec())
            .collect();
        Some((
            (origin.facts, content),
            format!(
                "{} {:?}",
                opened.recording.layout().rate,
                read(&opened, 2..5)
            ),
        ))
    };
    for shape in [[2, 8], [8, 2]] {
        let bytes = mat(&[
            ("x", shape, &|r, c| (1 + r + 10 * c) as f64),
            ("fs", [1, 1], &|_, _| 4.0),
        ]);
        let (origin, values) = key(&bytes).unwrap();
        let mut unseen = 0;
        for at in 128..bytes.len() {
            let mut changed = bytes.clone();
            changed[at] ^= 4;
            if let Some((_, other)) = key(&changed).filter(|(other, _)| *other == origin) {
                assert_eq!(other, values, "byte {at}");
                unseen += 1;
            }
        }
        assert!(unseen >= 80, "the other samples should not count");
    }
}

#[test]
fn formats_that_are_not_read_are_named() {
    let folder = Folder::new();
    let v73 = [
        format!("{:124}", "MATLAB 7.3 MAT-file").as_bytes(),
        b"\0\x02IM",
    ]
    .concat();
    for (name, bytes, text) in [
        ("a.mat", &v73[..], "HDF5 content cannot be read"),
        ("a.mat", &[0; 30], "does not start as a MAT"),
        (
            "a.mat",
            b"version https://git-lfs.github.com/spec/v1",
            "git lfs pull",
        ),
        ("a.vhdr", b"Brain Vision Data Exchange", "BrainVision"),
        ("a.fdt", b"1234", "EEGLAB"),
        ("a.npz", b"PK\x03\x04", "numpy.save"),
        ("a.xlsx", b"PK\x03\x04", "or CSV"),
        ("a.edf", b"<html>", "does not start as"),
        ("a.edf", b"", "empty"),
    ] {
        assert_fails(open(&[folder.put(name, bytes)], |_| ()), text);
    }
    assert_fails(file_kind(folder.path()), "not a file");
    assert_eq!(file_kind(&folder.put("a.dat", mat(&[]))), Ok(FileKind::Mat));
}

#[test]
fn a_lone_struct_opens_by_itself_whatever_its_name() {
    let folder = Folder::new();
    let clip = |name: &str, compressed, first: usize, last| {
        let style = MatStyle {
            compressed,
            ..MatStyle::default()
        };
        let fields: [Variable; 4] = [
            ("data", [2, 600], &|c, i| wave(c, first + i)),
            ("data_length_sec", [1, 1], &|_, _| 1.5),
            ("sampling_frequency", [1, 1], &|_, _| 399.61),
            ("sequence", last, &|_, _| 1.0),
        ];
        folder.put(
            &format!("{name}.mat"),
            style.struct_file(name, &fields, ("channels", &["c001", "c002"])),
        )
    };
    let clips = [
        clip("preictal_segment_1", true, 0, [1, 1]),
        clip("preictal_segment_2", false, 600, [1, 1]),
    ];
    let opened = open(&clips, |_| ()).unwrap();
    assert_eq!(opened.recording.layout().rate, 399.61);
    assert_eq!(opened.recording.layout().channels, ["c001", "c002"]);
    assert_wave(&opened, 0..1200, 0);
    assert_fails(
        open(&[clip("two", true, 0, [3, 700])], |_| ()),
        "not clear which variable",
    );
}
