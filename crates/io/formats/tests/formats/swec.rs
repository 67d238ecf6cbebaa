use epicycle_data::Table;
use epicycle_formats::{find_swec, read_seizures, recording_files, write_swec};

use crate::make::{Edf, mat};
use crate::*;

#[test]
fn hours_are_placed_by_number_and_a_missing_one_is_a_gap() {
    let folder = Folder::new();
    let hour = |n: usize, len| {
        folder.put(
            &format!("ID01_{n}h.mat"),
            mat(&[("EEG", [3, len], &|_, _| n as f64)]),
        )
    };
    let files = [
        hour(10, 2),
        hour(2, 3600),
        hour(3, 3600),
        folder.put("ID01_info.mat", mat(&[("fs", [1, 1], &|_, _| 1.0)])),
    ];
    let opened = open(&files, |o| o.swec = true).unwrap();
    assert_eq!(segments(&opened), [(3600, 10_800), (32_400, 32_402)]);
    assert_eq!(read(&opened, 7199..7201).row(0).to_vec(), [2.0, 3.0]);
    assert_warns(&opened, "are gaps: 1, 4–9");
    let layout = opened.recording.layout();
    assert_eq!(
        (layout.microvolts, layout.preprocessed, layout.pass_band),
        (true, true, Some([0.5, 120.0]))
    );

    std::fs::remove_file(&files[3]).unwrap();
    let unflagged = open(&files[1..2], |o| o.rate = Some(1.0)).unwrap();
    assert_eq!(
        (
            segments(&unflagged),
            unflagged.recording.layout().preprocessed
        ),
        (vec![(3600, 7200)], false)
    );
    assert_eq!(
        unflagged.recording.origin(3600..7200),
        opened.recording.origin(3600..7200)
    );
    assert_fails(open(&files[1..2], |_| ()), "info file");
    assert_fails(
        open(&files[1..2], |o| o.rate = Some(0.5)),
        "its name says one hour",
    );
    assert_fails(
        open(&[files[1].clone(), "ID02_1h.mat".into()], |_| ()),
        "one subject",
    );
}

#[test]
fn names_alone_give_the_hour_and_the_sidecar() {
    let folder = Folder::new();
    let info = folder.put("ID07_info.mat", "");
    let hour = folder.path().join("ID07_120h.mat");
    assert_eq!(
        recording_files(std::slice::from_ref(&hour)),
        [(hour, "hour 120".into()), (info, "info".into())]
    );
    for name in ["rat1_24h.mat", "._ID07_1h.mat", "ID07_1h.mat.mat"] {
        let file = folder.path().join(name);
        assert_eq!(
            recording_files(std::slice::from_ref(&file)),
            [(file, "mat".into())]
        );
    }
}

#[test]
fn subjects_are_found_flat_or_in_folders() {
    let folder = Folder::new();
    assert_fails(find_swec(folder.path()), "no SWEC files");
    let [ten, two, info, lone] = [
        "ID2/ID2_10h.mat",
        "ID2/ID2_2h.mat",
        "ID2_info.mat",
        "ID10_info.mat",
    ]
    .map(|name| folder.put(name, ""));
    let found: Vec<_> = find_swec(folder.path())
        .unwrap()
        .into_iter()
        .map(|s| (s.id, s.hours, s.info))
        .collect();
    assert_eq!(
        found,
        [
            ("ID2".into(), vec![two, ten], Some(info)),
            ("ID10".into(), vec![], Some(lone))
        ]
    );
    folder.put("ID2_2h.mat", "");
    assert_fails(find_swec(folder.path()), "the same thing as");
}

#[test]
fn what_is_written_reads_back() {
    let folder = Folder::new();
    let edf = Edf {
        record_s: "2",
        ..Edf::new(&["A", "B", "C"])
    };
    let source = open(
        &[folder.put(
            "a.edf",
            edf.stamped("EDF+D", &[0.0, 3599.0, 10_900.2]).bytes(),
        )],
        |_| (),
    )
    .unwrap();
    let seizures = Table::new()
        .with_numbers("onset_s", [0.5, 7.0])
        .with_numbers("offset_s", [1.5, 9.0]);
    let write = |id| write_swec(folder.path(), id, &*source.recording, &seizures);
    write("ID03").unwrap();
    let subject = find_swec(folder.path()).unwrap().remove(0);
    assert_eq!(
        subject.hours,
        [1, 2, 4].map(|hour| folder.path().join(format!("ID03_{hour}h.mat")))
    );
    let info = subject.info.unwrap();
    assert_eq!(read_seizures(&info).unwrap(), seizures);
    let copy = open(&[subject.hours, vec![info]].concat(), |_| ()).unwrap();
    assert_eq!(
        read_all(&copy).mapv(f32::to_bits),
        read_all(&source).mapv(f32::to_bits)
    );
    assert_fails(write("P01"), "such as ID01");
    folder.put("ID03_3h.mat", "");
    assert_fails(write("ID03"), "ID03_3h.mat");
}
