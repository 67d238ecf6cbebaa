use epicycle_formats::read_seizures;

use crate::*;

fn seizures(text: &str) -> Result<String> {
    read_seizures(&Folder::new().put("a.csv", text)).map(|table| csv(&table))
}

#[test]
fn seizures_go_by_their_usual_names() {
    for text in [
        "onset_s,offset_s,type\n90,95.5,b\n10,20,a\n",
        "type,Seizure End (s),Seizure Start Time\na,20,010\nb,95.5,90\n",
        "ONSET\tduration\ttype\n10\t10\ta\n90\t5.5\tb\n",
        ",seizure_begin,seizure_end,type\n0,10,20,a\n1,90,95.5,b\n",
        "EEG onset [ms];Duration in ms;type\n10000;10000;a\n90000;5500;b\n",
        "Exported by,ward,3B\nsz_start,sz_stop,type\n10,20,a\n\n90,95.5,b\n",
        "time,duration,type,born\n10,0:00:10,a,1970-05-06\n90,0:05.5,b,1970-05-06\n",
    ] {
        assert_eq!(
            seizures(text).as_deref(),
            Ok("onset_s,offset_s,type\n10,20,a\n90,95.5,b\n"),
            "{text}"
        );
    }
    assert_eq!(
        seizures("start,end\n-,-\n44269.9921875,44280\n").unwrap(),
        "onset_s,offset_s\n44269.9921875,44280\n"
    );
    assert_eq!(seizures("start,end\n").unwrap(), "onset_s,offset_s\n");
    assert_eq!(
        seizures("onset_h,Duration (min)\n0.5,2\n").unwrap(),
        "onset_s,offset_s\n1800,1920\n"
    );
    assert_eq!(
        seizures("onset,Duration (min:sec)\n5,1:30\n").unwrap(),
        "onset_s,offset_s\n5,95\n"
    );
}

#[test]
fn seizures_that_cannot_be_right_are_refused() {
    for (text, error) in [
        (
            "onset,offset\n1,2\n\n9,8\n",
            "line 4: the offset, 8 s, is before",
        ),
        ("onset,offset\n18.28.29,18.29.00\n", "set `start`"),
        ("onset,offset\n2020-01-02 03:04:05,1\n", "write both alike"),
        ("onset,offset\n1600000000,1600000010\n", "Unix time"),
        ("onset,offset\n1,n/a\n", "offset is missing"),
        ("onset,offset\n,2\n", "line 2: the onset is missing"),
        ("onset,offset\n1,2\n1,2\n", "twice"),
        (
            "onset_sample,offset_sample\n1,2\n",
            "no column gives the onset",
        ),
        ("10:00:01,10:00:02\n", "name them in `header`"),
        (
            "onset,offset,event type\n1,2,motor\n",
            "if every row is one",
        ),
        (
            "onset,duration\n44269.9998842593,30\n44270.5,9\n",
            "lost their format",
        ),
        (
            "onset,duration\n0.769780092592593,30\n",
            "lost their format",
        ),
        ("onset,note\n1,a\n", "no column gives the offset"),
        ("onset,duration\n1,1:30\n", "not clearly a length"),
        ("onset,start,end\n1,2,3\n", "both `onset` and `start`"),
        ("onset,offset,duration\n0,120,2\n", "the duration is 2 s"),
        (
            "subject,onset,offset\nA,1,2\nB,3,4\n",
            "more than one subject",
        ),
        (
            "file,onset,offset\na.edf,1,2\nb.edf,3,4\n",
            "more than one file",
        ),
    ] {
        assert_fails(seizures(text), error);
    }
}

#[test]
fn options_name_the_columns_and_supply_a_duration() {
    let read = listed(
        TableReader::default(),
        "clinical,first change (min)\n70,1\n",
        |options| {
            options
                .events
                .columns
                .insert("onset".into(), "First change (min)".into());
            options.duration_s = Some(45.0);
        },
    );
    assert_eq!(read.unwrap().0, [(60.0, 105.0)]);
}

#[test]
fn one_subjects_slip_is_no_concern_of_another() {
    let text = "subject;onset;offset\n007;1.234;2.000\n010;oops;\n011;1.000,5;1.001,5\n";
    let of = |subject: &str, text: &str| {
        listed(
            TableReader {
                subject: Some(subject.into()),
                ..TableReader::default()
            },
            text,
            |_| (),
        )
    };
    assert_eq!(of("011", text).unwrap().0, [(1000.5, 1001.5)]);
    assert_fails(of("010", text), "line 3, column `onset`");
    assert_eq!(
        of("007", &text.replace("oops", "")).unwrap().0,
        [(1234.0, 2000.0)]
    );
    let (none, warnings) = of("012", text).unwrap();
    assert!(none.is_empty());
    assert_warns(&warnings, "no row for this subject");
}

#[test]
fn a_seizure_outside_the_recording_is_named_by_its_row() {
    let (read, warnings) = listed(
        overnight(1),
        "onset,offset\n9000,9010\n10,20\n3590,3700\n",
        |_| (),
    )
    .unwrap();
    assert_eq!(read.len(), 3);
    assert_warns(
        &warnings,
        "outside the recording, which ends at 3600 s: line 2; correct or remove",
    );
    assert_warns(
        &warnings,
        "end outside the recording, which ends at 3600 s: line 4",
    );
    assert_fails(
        listed(overnight(1), "onset,offset\n9000,9010\n", |_| ()),
        "line 2: this seizure is outside",
    );
    assert_fails(
        listed(overnight(1), "onset,offset\n-5,10\n", |_| ()),
        "line 2: the onset, -5 s, is before",
    );
}

/// Two files of ten minutes, an hour apart.
fn two_files(folder: &Folder) -> [PathBuf; 2] {
    [
        ("night1.edf", "04.03.2123.30.00"),
        ("night2.edf", "05.03.2100.30.00"),
    ]
    .map(|(name, start)| folder.put(name, edf(start, 600, &[])))
}

#[test]
fn times_count_from_the_file_that_a_column_or_the_tables_name_gives() {
    let folder = Folder::new();
    let files = two_files(&folder);
    let reader = || beside(&files, None);
    let expected = [(10.0, 20.0), (3630.0, 3640.0)];
    let (read, warnings) = listed(
        reader(),
        "file,start,end\nNIGHT2,30,40\nC:\\eeg\\night1.edf,10,20\nnight3.edf,1,2\n",
        |_| (),
    )
    .unwrap();
    assert_eq!(read, expected);
    assert_warns(&warnings, "no file of that name: line 4");
    assert_fails(
        listed(reader(), "file,start,end\nnight2,3630,3640\n", |_| ()),
        "after the end of the file",
    );
    let tables = [
        folder.put("night2_seizures.csv", "start,end\n30,40\n"),
        folder.put("night1.csv", "start,end\n10,20\n"),
    ];
    assert_eq!(spans(reader(), &tables, |_| ()).unwrap().0, expected);
    assert_warns(
        &spans(reader(), &tables[..1], |_| ()).unwrap().1,
        "count from the start of the recording's file",
    );
    assert_fails(
        spans(beside(&files[..1], None), &tables, |_| ()),
        "night2_seizures.csv: it is not clear",
    );
    let strange = [
        tables[0].clone(),
        folder.put("more.csv", "start,end\n1,2\n"),
    ];
    assert_fails(
        spans(reader(), &strange, |_| ()),
        "more.csv: it is not clear which file",
    );
    assert_warns(
        &listed(reader(), "start,end\n1,2\n700,710\n", |_| ())
            .unwrap()
            .1,
        "gap of the recording: line 3",
    );
}

#[test]
fn lists_in_blocks_are_read_as_the_public_databases_write_them() {
    let folder = Folder::new();
    let files = two_files(&folder);
    let seconds = "Data Sampling Rate: 1 Hz\n\nFile Name: night1.edf\nFile Start Time: 23:30:00\nFile End Time: 23:40:00\nNumber of Seizures in File: 0\n\n\
        File Name: night2.edf\nFile Start Time: 24:30:00\nNumber of Seizures in File: 2\n\
        Seizure 1 Start Time: 30 seconds\nSeizure 1 End Time: 40 seconds\nSeizure 2 Start Time:  90 seconds\nSeizure 2 End Time: 95 seconds\n";
    let clocks = "Channel 1: C3\n\nSeizure n 1\nFile name: night2.edf\nRegistration start time: 00.30.00\nRegistration end time:  00.40.00\n\
        Seizure start time: 00.30.30\nSeizure end time: 00.30.40\n\nSeizure n 2\nStart time: 00:31:30\nEnd time: 00:31:35\n";
    for text in [seconds, clocks] {
        assert_eq!(
            listed(beside(&files, None), text, |_| ()).unwrap().0,
            [(3630.0, 3640.0), (3690.0, 3695.0)]
        );
    }
}

#[test]
fn files_that_are_put_end_to_end_keep_their_own_clocks() {
    let folder = Folder::new();
    let files = two_files(&folder);
    for text in [
        "onset,duration\n00:30:30,10\n",
        "onset,duration\n2021-03-05 00:30:30,10\n",
        "file,onset,duration\nnight2,00:30:30,10\n",
    ] {
        assert_eq!(
            listed(beside(&files, Some(0.0)), text, |_| ()).unwrap().0,
            [(630.0, 640.0)],
            "{text}"
        );
    }
    assert_fails(
        listed(
            beside(&files, Some(0.0)),
            "onset,duration\n23:45:00,10\n",
            |_| (),
        ),
        "outside the recording",
    );
}

#[test]
fn nothing_personal_is_kept_beside_a_seizure() {
    let text = "Name,MRN,DOB,Clinical notes,description,onset,offset,type\nJo Doe,1234567,19800304,Mrs Doe pressed,Jo fell,10,20,focal\n";
    let kept = "onset_s,offset_s,type\n10,20,focal\n";
    assert_eq!(seizures(text).unwrap(), kept);
    let all = SeizureOptions {
        label: vec!["*".into()],
        ..SeizureOptions::default()
    };
    let table = TableReader::default().seizures(&[Folder::new().put("a.csv", text)], &all);
    assert_eq!(csv(&table.unwrap()), kept);
}

#[test]
fn personal_headings_are_known_by_their_words() {
    use epicycle_formats::{identifies_person, read_subjects};
    let personal = [
        "Medical record number",
        "Patient name (first)",
        "Birth",
        "NHS No",
        "D.O.B.",
        "PatientDOB",
        "Hospital #",
        "Name of patient",
        "date_of_birth",
        "HOSPITALID",
    ];
    let harmless = [
        "birth weight",
        "channel name",
        "Hospital",
        "age",
        "initial_rate",
        "family",
    ];
    for heading in personal {
        assert!(identifies_person(heading), "{heading}");
    }
    for heading in harmless.into_iter().chain(["name"]) {
        assert!(!identifies_person(heading), "{heading}");
    }
    let text = format!(
        "subject,Name,{},{}\nA{}\n",
        personal.join(","),
        harmless.join(","),
        ",x".repeat(1 + personal.len() + harmless.len())
    );
    let rows = read_subjects(
        &Folder::new().put("a.csv", text),
        &mut TableReader::default(),
    )
    .unwrap();
    let kept: Vec<&str> = rows[0].cells.iter().map(|cell| cell.0.as_str()).collect();
    assert_eq!(kept, harmless);
}

#[test]
fn a_named_column_keeps_its_unit() {
    let read = |heading: &str| {
        listed(
            TableReader::default(),
            &format!("{heading},duration_s\n2,5\n"),
            |options| {
                options
                    .events
                    .columns
                    .insert("onset".into(), heading.into());
            },
        )
    };
    for heading in ["OnsetMin", "EEG change (min from start)", "change_min"] {
        assert_eq!(read(heading).unwrap().0, [(120.0, 125.0)], "{heading}");
    }
    for heading in ["onset_sample", "EEG change (samples)", "change [µs]"] {
        assert_fails(read(heading), "cannot be converted");
    }
}

#[test]
fn what_is_more_often_a_slip_than_a_fact_gets_a_warning() {
    for (text, warning) in [
        (
            "onset,offset\n10,70\n80,90\n20,30\n",
            "before an earlier one ends, and count as seizures of their own: line 4",
        ),
        ("onset,duration\n10,45000\n", "last over an hour: line 2"),
        (
            "Onset (min),Duration\n10,2\n",
            "`Duration` in list.csv is read as seconds",
        ),
        (
            "onset,duration\n10,00:45:00\n9000,00:30:00\n",
            "type 0:01:30",
        ),
    ] {
        assert_warns(
            &listed(TableReader::default(), text, |_| ()).unwrap().1,
            warning,
        );
    }
    for text in [
        "onset,offset\n10,70\n70,90\n",
        "Onset (min),Duration (s)\n10,2\n",
        "onset,duration\n10,0:02:00\n900,0:30:00\n",
    ] {
        assert_eq!(
            listed(TableReader::default(), text, |_| ()).unwrap().1,
            [""; 0],
            "{text}"
        );
    }
}
