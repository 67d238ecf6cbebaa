use epicycle_formats::HypnogramOptions;

use crate::*;

const NIGHT: &str =
    "onset_s,duration_s,stage\n0,60,wake\n60,30,S1\n90,30,S3\n120,30,S4\n150,30,REM\n";

fn read(
    mut reader: TableReader,
    name: &str,
    bytes: impl AsRef<[u8]>,
    set: impl FnOnce(&mut HypnogramOptions),
) -> Result<(String, Vec<String>)> {
    let mut options = HypnogramOptions::default();
    set(&mut options);
    let table = reader.hypnogram(&[Folder::new().put(name, bytes)], &options)?;
    Ok((csv(&table), reader.warnings))
}

#[test]
fn every_form_of_a_hypnogram_reads_alike() {
    for text in [
        NIGHT,
        "onset\tduration\ttrial_type\n0\t60\tSleep stage W\n3\t0\tLights off\n60\t30\tSleep stage N1\n90\t30\tSleep stage 3\n120\t30\tSleep stage 4\n150\t30\tSleep stage R\n",
        "start,end,Sleep Stage\n60,90,NREM 1\n0,30,Awake\n30,60,Awake\n90,120,s3\n120,150,s4\n150,180,REM sleep\n",
        "time,stage\n22:00:00,W\n22:01:00,1\n22:01:30,3\n22:02:00,4\n22:02:30,R\n",
        "Epoch;Stage\n1;W\n2;W\n3;N1\n4;S3\n5;S4\n6;R\n",
        "epoch,stage\n0,W\n1,W\n2,N1\n3,S3\n4,S4\n5,R\n",
        "W\nW\n1\n3\n4\nR\n",
    ] {
        assert_eq!(
            read(overnight(1), "a.txt", text, |_| ())
                .map(|read| read.0)
                .as_deref(),
            Ok(NIGHT),
            "{text}"
        );
    }
}

#[test]
fn a_file_of_annotations_is_placed_by_its_own_start() {
    let stages = [
        (0.0, 90.0, "Sleep stage W"),
        (90.0, 30.0, "Sleep stage 1"),
        (120.0, 30.0, "Sleep stage 3"),
        (150.0, 30.0, "Sleep stage 4"),
        (180.0, 30.0, "Sleep stage R"),
    ];
    assert_eq!(
        read(
            overnight(1),
            "a.edf",
            edf("04.03.2121.59.30", 0, &stages),
            |_| ()
        )
        .unwrap()
        .0,
        NIGHT
    );
    let rest = [
        (0.0, 30.0, "Movement time"),
        (30.0, 30.0, "Sleep stage N3"),
        (90.0, 30.0, "Sleep stage ?"),
    ];
    assert_eq!(
        read(
            TableReader::default(),
            "a.edf",
            edf("04.03.2122.00.00", 0, &rest),
            |_| ()
        )
        .unwrap()
        .0,
        "onset_s,duration_s,stage\n0,30,movement\n30,30,N3\n90,30,unscored\n"
    );
}

#[test]
fn numbers_need_their_meaning_and_rows_their_length() {
    let text = "0\n0\n1\n3\n4\n5\n";
    assert_fails(
        read(overnight(1), "a.txt", text, |_| ()),
        "different things in different programs",
    );
    let codes = |options: &mut HypnogramOptions| {
        options.codes = [
            ("0", "W"),
            ("1", "N1"),
            ("3", "S3"),
            ("4", "S4"),
            ("5", "REM"),
        ]
        .map(|(code, name)| (code.into(), name.into()))
        .into();
    };
    let (night, warnings) = read(overnight(1), "a.txt", text, codes).unwrap();
    assert_eq!(night, NIGHT);
    assert_warns(&warnings, "taken as 30 s");
    assert_fails(
        read(overnight(1), "a.txt", "0\n2\n", codes),
        "line 2: this is not a sleep stage",
    );
    let seconds = "W\n".repeat(3600);
    assert_fails(read(overnight(1), "a.txt", &seconds, |_| ()), "set `epoch`");
    assert_eq!(
        read(overnight(1), "a.txt", &seconds, |options| options.epoch_s =
            Some(1.0))
        .unwrap()
        .0,
        "onset_s,duration_s,stage\n0,3600,wake\n"
    );
}

#[test]
fn a_hypnogram_that_cannot_be_right_is_refused() {
    for (text, error) in [
        (
            "onset,duration,stage\n0,60,W\n30,30,N1\n",
            "line 3: this stage begins before",
        ),
        (
            "onset,duration,stage\n0,30,W\n30,30,dozing\n",
            "line 3: this is not a sleep stage",
        ),
        ("onset,duration,stage\n0,-30,W\n", "ends before it begins"),
        ("onset,duration,stage\n9000,30,W\n", "outside the recording"),
        ("onset,duration\n0,30\n", "no column gives the sleep stage"),
        ("stage\nW\n\nN1\n", "line 3 is blank"),
    ] {
        assert_fails(read(overnight(1), "a.csv", text, |_| ()), error);
    }
}
