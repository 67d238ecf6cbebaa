//! The ops that label, count and test epochs, on cases small enough to work out.

use epicycle_random::Stream;

use super::{assert_near, columns, reference};
use crate::study::Study;

#[test]
fn an_epoch_has_the_stage_and_state_of_its_time() {
    let study = Study::empty();
    study.write("x.csv", columns("width", &[&[1.0; 13]]));
    study.write(
        "stages.csv",
        "onset_s,duration_s,stage\n0,20,W\n20,20,N2\n60,30,movement\n90,30,REM\n",
    );
    study.write("seizures.csv", "onset_s,offset_s\n15,45\n");
    let labels = |lookup: &str, column| {
        study.ok(&[
            "apply",
            "label-epochs",
            "--in",
            "series={path: x.csv, step: 10.24s}",
            "--in",
            "hypnogram=stages.csv",
            "--in",
            "seizures=seizures.csv",
            "--set",
            &format!("lookup={lookup}"),
            "--out",
            "out",
        ]);
        study.csv("out/table.csv").text(column).join(",")
    };
    // The third epoch starts at 20.48 s, and the published code reads the second before.
    assert_eq!(
        labels("published", "stage"),
        "wake,wake,wake,S2,S2,S2,,,,REM,REM,REM,"
    );
    assert_eq!(
        labels("start", "stage"),
        "wake,wake,S2,S2,S2,S2,,,,REM,REM,REM,"
    );
    assert_eq!(labels("whole", "stage"), "wake,,S2,S2,S2,,,,,REM,REM,,");
    assert!(labels("start", "state").starts_with("interictal,,ictal,ictal,,interictal"));
}

#[test]
fn the_sleep_test_is_the_t_test_of_each_subjects_slope() {
    let study = Study::new(
        "subjects: {A: , B: , C: , D: }\nstages: {test: {op: sleep-test, in: {table: '${subject}.csv'}}}",
    );
    // The slopes are 1, 2 and 4, so t = √7. D never changes stage.
    for (subject, step) in [("A", 1.0), ("B", 0.5), ("C", 0.25)] {
        let rows = format!("wake,0\nREM,{step}\nN3,{}\n,9\nS4,\n", 4.0 * step);
        study.write(&format!("{subject}.csv"), format!("stage,width\n{rows}"));
    }
    study.write("D.csv", "stage,width\nS2,1\nS2,2\nS2,4\n");
    study.ok(&["run", "--out", "out"]);
    let test = study.csv("out/tables/test.tests.csv");
    let found = ["subjects", "f", "df", "p"].map(|column| test.numbers(column)[0]);
    assert_near(&found, &[3.0, 7.0, 2.0, 1.0 - (7f64 / 9.0).sqrt()], 1e-9);
}

fn animals(subjects: &str, step: &str) -> Study {
    let series = |phase| format!("{{path: '${{subject}}-{phase}.csv', step: {step}}}");
    let (baseline, post) = (series("baseline"), series("post"));
    Study::new(&format!(
        "subjects: {subjects}\nstages: {{x: {{op: extremes, in: {{baseline: {baseline}, post: {post}}}}}}}"
    ))
}

#[test]
fn gaussian_values_are_extreme_as_often_as_they_should_be() {
    let (study, mut random) = (animals("{A: }", "2s"), Stream::new(1, "extremes", 0));
    for phase in ["baseline", "post"] {
        let values: Vec<f64> = (0..100_000)
            .map(|_| (1000.0 * random.normal()).round())
            .collect();
        study.write(&format!("A-{phase}.csv"), columns("width", &[&values]));
    }
    study.ok(&["run", "--out", "out"]);
    let percent = study.csv("out/tables/x.phases.csv").numbers("percent");
    // Three standard errors of the count.
    assert_near(&percent, &[0.135; 2], 0.035);
}

#[test]
fn extremes_are_counted_by_phase_and_day_under_each_threshold() {
    let study = animals("{A: , B: }", "1h");
    let hours = |count: usize, high: &[usize], level: f64| {
        let value = |hour| {
            level
                + if high.contains(&hour) {
                    100.0
                } else {
                    (hour % 2) as f64
                }
        };
        columns("width", &[&(0..count).map(value).collect::<Vec<_>>()])
    };
    study.write("A-baseline.csv", hours(49, &[], 0.0));
    // The last day is one epoch long, too short to count as 100%.
    study.write("A-post.csv", hours(49, &[24, 47, 48], 0.0));
    study.write("B-baseline.csv", hours(48, &[], 5.0));
    study.write("B-post.csv", hours(48, &[], 10.0));
    let changes = |settings: &[&str], column| {
        let settings: Vec<&str> = settings.iter().flat_map(|one| ["--set", one]).collect();
        study.ok(&[&["run", "--out", "out"], &settings[..]].concat());
        study.csv("out/tables/x.changes.csv").numbers(column)
    };
    assert_near(&changes(&[], "difference"), &[300.0 / 49.0, 0.0], 1e-9);
    assert_near(
        &changes(&[], "largest_daily_difference"),
        &[200.0 / 24.0, 0.0],
        1e-9,
    );
    let own = ["x.per_subject=true", "x.baseline_only=true"];
    assert_near(&changes(&own, "difference"), &[300.0 / 49.0, 100.0], 1e-9);
}

#[test]
fn the_group_test_equals_scipys() {
    let study = Study::empty();
    study.write(
        "t.csv",
        "subject,change\na,0.1\nb,3.5\nc,-0.2\nd,1.2\ne,0\nf,0.4\ng,9\nh,2\n",
    );
    study.write(
        "p.csv",
        "subject,group\nh,S\nf,S\ne,NS\nd,S\nc,NS\nb,S\na,NS\n",
    );
    study
        .ok(&[
            "apply",
            "group-test",
            "--in",
            "table=t.csv",
            "--in",
            "participants=p.csv",
            "--out",
            "out",
        ])
        .says("for lack of `group`: g");
    let test = study.csv("out/tests.csv");
    let found = ["t", "df", "p", "p_rank_sum"].map(|column| test.numbers(column)[0]);
    assert_near(&found, &reference("group_test"), 1e-9);
}

#[test]
fn a_misspelt_measure_fails_and_a_feature_that_was_not_computed_skips() {
    let run = |op: &str, with: &str| {
        let study = Study::new(&format!(
            "subjects: {{A: }}\nstages: {{x: {{op: {op}, in: {{table: '${{subject}}.csv'}}, with: {with}}}}}"
        ));
        study.write(
            "A.csv",
            "time_s,stage,width,sd\n0,wake,1,2\n2,REM,2,5\n4,REM,4,6\n",
        );
        study.run(&[])
    };
    for (op, task, with) in [
        ("correlate", "x A", "{pairs: [[sd, NAME]]}"),
        ("tsne", "x", "{columns: [sd, NAME]}"),
        ("plot-features", "x A", "{columns: [NAME]}"),
    ] {
        run(op, &with.replace("NAME", "widht"))
            .exits(1)
            .says("did you mean `width`?");
        let reason = run(op, &with.replace("NAME", "delta"))
            .exits(0)
            .reason(task);
        assert!(reason.contains("no column `delta`"), "{reason}");
    }
}

#[test]
fn a_misspelt_column_of_groups_fails() {
    let study = Study::new(
        "subjects: {a: , b: }\nstages: {x: {op: group-test, in: {table: t.csv, participants: p.csv}, with: {by: strian}}}",
    );
    study.write("t.csv", "subject,change\na,1\nb,2\n");
    study.write("p.csv", "subject,strain\na,S\nb,NS\n");
    study.run(&[]).exits(1).says("did you mean `strain`?");
}
