//! Rhythms in pathological tissue.

use std::f64::consts::TAU;

use crate::study::Study;
use crate::writers::{mat, nifti, table};

const DAY_S: f64 = 86_400.0;

/// Band power of four channels in one epoch, and a table of them.
fn channels(table: &str) -> Study {
    let study = Study::new(
        "
name: study
subjects: {A: {channels: channels.csv}}
chapters:
  p: {use: cycles/pathology, replace: {power: power.csv}}
",
    );
    let logs = [
        ("A1", 3.0, 1.0),
        ("A2", 1.0, 1.0),
        ("B1", 1.0, 4.0),
        ("B2", -3.0, 1.0),
    ];
    let rows = [0, 30].iter().flat_map(|time| {
        logs.map(|(name, low, high): (&str, f64, f64)| {
            format!(
                "{time},{name},low,{}\n{time},{name},high,{}\n",
                10f64.powf(low),
                10f64.powf(high)
            )
        })
    });
    study.write(
        "power.csv",
        format!("time_s,channel,band,power\n{}", rows.collect::<String>()),
    );
    study.write("channels.csv", table);
    study
}

#[test]
fn relative_log_power_is_averaged_over_each_regions_channels() {
    let study = channels(
        "Name,Region,SOZ,Resected,type\na1,front,x,1,seeg\nA2,Front,,0,seeg\nB1,back,,0,seeg\nB2,back,,0,seeg\nECG,,,,ecg\n",
    );
    study
        .run(&["p.relative", "p.regions"])
        .exits(0)
        .says("check the unit of B2 (2)");
    let low = study
        .csv("reports/study/p/tables/relative.A.csv")
        .rows_where("time_s", "0")
        .rows_where("band", "low");
    assert_eq!(low.text("region"), ["back", "front"]);
    assert!(
        low.numbers("relative_power")
            .iter()
            .zip([0.2, (0.75 + 0.5) / 2.0])
            .all(|(found, expected)| (found - expected).abs() < 1e-12)
    );
    assert_eq!(
        study.text("reports/study/p/tables/regions.regions.A.csv"),
        "region,channels,soz,resected\nback,2,no,no\nfront,2,yes,yes\n"
    );
    // Exactly the share is not more than it.
    study.ran(&["p.regions", "--set", "p.regions.resected_share=0.5"]);
    assert_eq!(
        study
            .csv("reports/study/p/tables/regions.regions.A.csv")
            .text("resected"),
        ["no", "no"]
    );
}

#[test]
fn a_channel_table_that_does_not_match_is_an_error_that_lists_the_names() {
    let study = channels("name,region\nA1,front\nA2,front\nB01,back\nB02,back\n");
    study
        .run(&["p.regions"])
        .exits(1)
        .says("only the table has B01, B02; only the recording has B1, B2");
    study
        .run(&["p.regions", "--set", "p.regions.partial=true"])
        .exits(0)
        .says("warning: p.regions A: the channel table does not match");
}

#[test]
fn contacts_take_the_nearest_grey_label_and_the_resection_within_five_millimetres() {
    // Cortex up to x = −10, white matter up to x = 8, then other cortex. Resected up to y = −10.
    let study = channels("name,x,y,z\nA1,-14,-12,0\nA2,-6,-5.5,0\nB1,0,0,0\nB2,5.5,-4,0\n");
    study.write(
        "atlas.nii",
        nifti(|i, _, _| {
            if i <= 5 {
                11
            } else if i <= 14 {
                2
            } else {
                12
            }
        }),
    );
    study.write("mask.nii", nifti(|_, j, _| u8::from(j <= 5)));
    study.write(
        "lut.txt",
        "# labels\n2 Left-Cerebral-White-Matter 1 1 1 0\n11 ctx-one 1 1 1 0\n12 ctx-two 1 1 1 0\n",
    );
    study.edit(
        "channels.csv",
        "channels.csv, atlas: atlas.nii, labels: lut.txt, resection: mask.nii",
    );
    study
        .run(&["p.contacts", "p.regions"])
        .exits(0)
        .says("no region: channel B1");
    let contacts = study.csv("reports/study/p/tables/contacts.A.csv");
    assert_eq!(
        contacts.text("region"),
        ["ctx-one", "ctx-one", "", "ctx-two"]
    );
    assert_eq!(contacts.text("resected"), ["yes", "yes", "no", "no"]);

    // With a mask alone, a contact of unknown place must not count as spared.
    study.write(
        "channels.csv",
        "name,x,y,z\nA1,-14,-12,0\nA2,n/a,n/a,n/a\nB1,0,0,0\nB2,5,5,5\n",
    );
    study.edit("atlas: atlas.nii, labels: lut.txt, ", "");
    study
        .run(&["p.regions"])
        .exits(0)
        .says("no region: channel A2");

    study.write("channels.csv", "name,x,y,z\nA1,-0.014,-0.012,0\n");
    study.run(&["p.contacts"]).exits(1).says("in mm");
}

/// Every 5 minutes: a 4 h and a 24 h cycle, of each amplitude.
fn cycles(days: f64, amplitudes: &[f64]) -> String {
    let heading: String = (1..=amplitudes.len())
        .map(|region| format!(",R{region}"))
        .collect();
    let row = |time_s: f64| {
        let value = if (DAY_S..DAY_S + 1500.0).contains(&time_s) {
            f64::NAN
        } else {
            (TAU * time_s / 15_000.0).sin() + 2.0 * (TAU * time_s / DAY_S).sin()
        };
        std::iter::once(time_s).chain(amplitudes.iter().map(move |amplitude| amplitude * value))
    };
    table(
        &format!("time_s{heading}"),
        (0..(days * 288.0) as u32).map(|epoch| row(300.0 * f64::from(epoch))),
    )
}

#[test]
fn the_power_of_a_cycle_is_half_its_squared_amplitude() {
    let study = Study::empty();
    study.write("long.csv", cycles(100.0, &[1.0, 3.0]));
    study.ok(&[
        "apply",
        "cycle-power",
        "--in",
        "series=long.csv",
        "--out",
        ".",
    ]);
    let power = study.csv("power.csv").rows_where("variable", "R2");
    assert_eq!(
        power.text("cycle"),
        ["1-3h", "3-6h", "6-9h", "9-12h", "12-19h", "circadian"]
    );
    let found = power.numbers("power");
    // The filter's ends cost about a day of the hundred.
    assert!(
        (found[1] / 4.5 - 1.0).abs() < 0.03
            && (found[5] / 18.0 - 1.0).abs() < 0.03
            && found[3] < 0.02,
        "{found:?}"
    );

    study.write("short.csv", cycles(1.5, &[1.0]));
    study
        .ok(&[
            "apply",
            "cycle-power",
            "--in",
            "series=short.csv",
            "--out",
            ".",
        ])
        .says("36.0 h are too short for the cycle `circadian`");
    assert_eq!(
        study
            .csv("power.csv")
            .numbers("power")
            .iter()
            .map(|power| power.is_nan())
            .collect::<Vec<_>>(),
        [false, false, false, false, false, true]
    );
}

#[test]
fn a_cohort_is_tested_and_related_to_whatever_facts_it_has() {
    let study = Study::new(
        "
name: study
subjects: {A: , B: , C: , D: , E: , F: , healthy: , short: }
chapters:
  p:
    use: cycles/pathology
    replace: {relative: '${subject}.csv', regions: '${subject} regions.csv', metadata: participants.tsv}
",
    );
    // One onset region among ten healthy ones, of amplitudes 1 to 10.
    let subjects = [
        ("A", 0.5),
        ("B", 1.5),
        ("C", 2.5),
        ("D", 3.5),
        ("E", 4.5),
        ("F", 7.5),
        ("healthy", 1.5),
        ("short", 1.5),
    ];
    for (subject, weak) in subjects {
        let amplitudes: Vec<f64> = (1..=10).map(f64::from).chain([weak]).collect();
        study.write(
            &format!("{subject}.csv"),
            cycles(if subject == "short" { 0.9 } else { 4.0 }, &amplitudes),
        );
        let rows: String = (1..=11)
            .map(|region| format!("R{region},{}\n", region == 11 && subject != "healthy"))
            .collect();
        study.write(
            &format!("{subject} regions.csv"),
            format!("region,soz\n{rows}"),
        );
    }
    let rows = [
        "sub-A\t20\tGood",
        "sub-B\t30\tgood",
        "sub-C\t40\tgood",
        "sub-D\t50\tpoor",
        "sub-E\t60\tpoor",
        "sub-F\t90\tpoor",
        "sub-Z\t1\tn/a",
    ];
    study.write(
        "participants.tsv",
        format!("participant_id\tAge\toutcome\n{}\n", rows.join("\n")),
    );
    let output = study
        .run(&[])
        .exits(0)
        .says("not among the participants: healthy, short");
    output
        .says("all its regions are of the class `outside onset zone`")
        .says("no column `resected`")
        .says("no column `sex`")
        .says("too short for the cycle `circadian`");

    let csv = |name: &str| study.csv(&format!("reports/study/p/tables/{name}.csv"));
    assert_eq!(
        csv("figure-4-1b.values").text("auc"),
        ["1", "0.9", "0.8", "0.7", "0.6", "0.3", ""]
    );
    // The distances from 0.5 rank 6, 5, 4, 2.5, 1 and −2.5: of 64 signings, 4 sum as high.
    let test = csv("soz-tests").rows_where("cycle", "circadian");
    assert_eq!(
        [
            test.numbers("subjects")[0],
            test.numbers("median")[0],
            test.numbers("p")[0]
        ],
        [6.0, 0.75, 4.0 / 64.0]
    );
    assert_eq!(
        csv("figure-4-5b.values").text("share"),
        ["1", "1", "1", "1", "1", "0", ""]
    );
    let relations = csv("relations")
        .rows_where("cycle", "circadian")
        .rows_where("measure", "auc");
    assert!((relations.rows_where("column", "Age").numbers("r")[0] + 1.0).abs() < 1e-12);
    // U is 9 of 9, so z is (4.5 − 0.5)/√5.25.
    assert!(
        (relations.rows_where("group", "Good").numbers("z")[0] - 4.0 / 5.25f64.sqrt()).abs()
            < 1e-12
    );
    assert_eq!(csv("table-4-1").text("outcome: Good"), ["3", "30.0 (10.0)"]);

    for (stage, setting, meant) in [
        ("p.ultradian", "cycle=3-6hr", "3-6h"),
        ("p.figure-4-1b", "cycle=circadain", "circadian"),
        ("p.figure-4-9", "measure=acu", "auc"),
    ] {
        study
            .run(&[stage, "--set", &format!("{stage}.{setting}")])
            .exits(1)
            .says(&format!("did you mean `{meant}`?"));
    }

    study.write(
        "participants.tsv",
        study.text("participants.tsv").replace("40", "40 y"),
    );
    study
        .run(&[])
        .exits(1)
        .says("`Age` is mostly numbers, but has `40 y` in row 3");
}

#[test]
fn a_mat_file_gives_a_table_or_a_mask_of_seizures() {
    let study = Study::new(
        "
subjects: {A: {table: {path: m.mat, columns: {first second: EEG}}}}
stages:
  all: {op: collect, in: {table: subject.table}}
  seizures: {op: seizures, in: {file: {path: mask.mat, mask: EEG, step: 30s}}}
",
    );
    study.write("m.mat", mat(3, &[1, 2, 3, 4, 5, 6]));
    study.write("mask.mat", mat(1, &[1, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 1]));
    study.ran(&[]);
    assert_eq!(
        study.text("reports/pipeline/tables/all.csv"),
        "subject,first,second\nA,1,4\nA,2,5\nA,3,6\n"
    );
    assert_eq!(
        study.text("reports/pipeline/tables/seizures.seizures.csv"),
        "onset_s,offset_s\n0,30\n90,150\n330,360\n"
    );
    study.edit("first second", "only");
    study.edit("mask.mat", "m.mat");
    study
        .run(&[])
        .exits(1)
        .says("does not fit the heading `only`")
        .says("not one row of 0s and 1s");
}

#[test]
fn a_channel_that_drops_out_makes_no_step_in_its_region() {
    let study = Study::empty();
    study.write("members.csv", "channel,region\nA,R\nB,R\n");
    for (absent, expected, warning) in [
        (40..42, [0.5, f64::NAN], ""),
        (20..60, [0.75, 0.75], "missing too often: channel B"),
    ] {
        let rows = (0..100).map(|epoch| {
            let second = if absent.contains(&epoch) {
                String::new()
            } else {
                format!("{epoch},B,low,10\n{epoch},B,high,1000\n")
            };
            format!("{epoch},A,low,1000\n{epoch},A,high,10\n{second}")
        });
        study.write(
            "power.csv",
            format!("time_s,channel,band,power\n{}", rows.collect::<String>()),
        );
        study
            .ok(&[
                "apply",
                "relative-power",
                "--in",
                "power=power.csv",
                "--in",
                "channels=members.csv",
                "--out",
                ".",
            ])
            .says(warning);
        let low = study
            .csv("series.csv")
            .rows_where("band", "low")
            .numbers("relative_power");
        assert_eq!(
            format!("{:.9?}", [low[0], low[41]]),
            format!("{expected:.9?}")
        );
    }
}
