//! The chapter `forecasting/sources`, and the ops that only it uses.

use crate::study::Study;

fn chapter() -> Study {
    let study = Study::empty();
    study.ok(&["init", "--chapter", "forecasting/sources"]);
    study
}

#[test]
fn generators_are_named_by_contact_and_region_and_ranked_against_zones() {
    let study = Study::empty();
    let flows = "seizure,channel,outflow,inflow\n\
        1,A1,0.8,0\n1,A2,0.1,0.2\n1,B1,0.2,1\n1,B2,0,0.9\n1,C1,0,0\n\
        2,A1,0,0\n2,A2,0,0\n2,B1,0,0\n2,B2,0,0\n2,C1,0,0\n";
    study.write("flows.csv", flows);
    study.write("channels.csv", "Name,Region,SOZ,resected\na1,Insula,x,no\nA2,insula,x,no\nB1,Operculum,,no\nB2,Operculum,,no\nD1,,x,no\n");
    let apply = || {
        study.call(&[
            "apply",
            "generators",
            "--in",
            "flows=flows.csv",
            "--in",
            "channels=channels.csv",
            "--out",
            "out",
        ])
    };
    apply()
        .exits(0)
        .says("no region or zone: channel C1")
        .says("analysed: D1")
        .says("the resection is not ranked");
    assert_eq!(
        study.text("out/summary.csv").lines().nth(1),
        Some("A1,yes,no,\"B1, B2\",Insula,Operculum,2,1")
    );
    assert_eq!(
        study.csv("out/seizures.csv").text("generator"),
        ["A1", "none found"]
    );
    assert_eq!(
        study.csv("out/contacts.csv").numbers("rank"),
        [1.0, 3.0, 2.0, 4.5, 4.5]
    );
    let ranking = study.csv("out/ranking.csv");
    assert_eq!(
        [ranking.numbers("auc"), ranking.numbers("median_rank")],
        [[0.75], [2.0]]
    );

    study.write("flows.csv", flows.replace("2,C1,0,0\n", ""));
    apply().exits(1).says("seizure 2 lack or repeat a channel");
}

#[test]
fn the_chapter_finds_planted_generators_and_the_source_in_noise() {
    let study = chapter();
    let settings = [
        "--set",
        "sources.swadtf.surrogates=39",
        "--set",
        "sources.grid-swadtf.surrogates=39",
        "--set",
        "sources.sweep.draws=10",
    ];
    let output = study
        .run(
            &[
                &settings[..],
                &["--set", "dataset=bou-assi-2018", "--out", "out"],
            ]
            .concat(),
        )
        .exits(0);
    assert!(output.tasks("skipped").is_empty());
    let table = |name: &str| study.csv(&format!("out/sources/tables/{name}.csv"));
    let (found, planted) = (table("table-5-2"), study.csv("out/tables/planted.csv"));
    assert_eq!(found.text("generator")[..2], planted.text("generator")[..2]);
    // The planted sinks receive most, though others may come within 80% of them.
    for (subject, sinks) in ["S01", "S02"].into_iter().zip(planted.text("sinks")) {
        let contacts = table(&format!("figure-5-7.{subject}.contacts"));
        let mut by_inflow: Vec<_> = contacts
            .numbers("inflow")
            .into_iter()
            .zip(contacts.text("channel"))
            .collect();
        by_inflow.sort_by(|a, b| b.0.total_cmp(&a.0));
        assert!(
            by_inflow[..3].iter().all(|(_, name)| sinks.contains(name)),
            "{by_inflow:?}"
        );
    }
    assert_eq!(found.text("resected")[..2], ["yes"; 2]);
    assert_eq!(found.numbers("same_generator")[..2], [3.0; 2]);
    // Without the effect, the seizures disagree.
    assert!(found.numbers("same_generator")[2] < 3.0);
    let good = table("tally")
        .rows_where("zone", "resection")
        .rows_where("group", "good");
    assert_eq!(
        [good.numbers("subjects"), good.numbers("generator_inside")],
        [[2.0], [2.0]]
    );

    let sweep = table("sweep");
    assert_eq!(
        sweep.numbers("snr_db"),
        (-12..=12).rev().map(f64::from).collect::<Vec<_>>()
    );
    assert_eq!(sweep.numbers("success_rate")[..19], [1.0; 19]);
    let scores = study.csv("out/sources/published.csv");
    assert_eq!(scores.text("verdict")[..4], ["matches"; 4]);
    assert!(!scores.text("verdict").contains(&"not computed"));
    let figures = study.files("out/sources/figures");
    assert_eq!(
        figures.keys().filter(|name| name.ends_with(".png")).count(),
        4 + 3 * 4
    );
}

#[test]
fn independent_low_passed_channels_keep_about_alpha_of_their_links() {
    let study = chapter();
    study.edit(
        "channels: 12, seizures: 3, duration: 3min",
        "channels: 8, seizures: 20, duration: 20min",
    );
    let mut arguments = vec!["sources.orders", "--subject", "S03", "--out", "out"];
    // The background after each seizure, which is stationary.
    let settings = [
        "sources.epochs.column=offset_s",
        "sources.epochs.before=0s",
        "sources.epochs.after=12s",
        "sources.epochs.max_seizures=null",
        "sources.swadtf.warm_up=5s",
        "sources.swadtf.surrogates=19",
    ];
    arguments.extend(settings.iter().flat_map(|setting| ["--set", setting]));
    study.run(&arguments).exits(0);
    let share = study
        .csv("out/sources/tables/orders.csv")
        .numbers("share_kept")
        .iter()
        .sum::<f64>()
        / 20.0;
    // A sender's links pass or fail together, so these are 160 trials. Three SDs above 5%:
    assert!(share < 0.102, "{share}");
}

#[test]
fn what_cannot_be_done_is_refused_before_the_surrogates() {
    let study = chapter();
    study.edit("channels: 12", "channels: 48");
    // So many surrogates that the test would never end, were they begun.
    let run = |settings: &[&str]| {
        let mut arguments = vec![
            "sources.swadtf",
            "--subject",
            "S01",
            "--set",
            "sources.swadtf.surrogates=1000000",
        ];
        arguments.extend(settings.iter().flat_map(|setting| ["--set", setting]));
        study.run(&arguments)
    };
    run(&["sources.swadtf.kalman=full", "sources.swadtf.order=10"])
        .exits(1)
        .says("needs 4.25 GB")
        .says("`kalman: shared`");
    run(&["sources.swadtf.order=60"])
        .exits(1)
        .says("2400 samples cannot determine");
    run(&["sources.swadtf.warm_up=12s"])
        .exits(1)
        .says("leaves nothing");
    run(&["sources.swadtf.band=[3, 120]"])
        .exits(1)
        .says("0 to 100 Hz");
    run(&["sources.epochs.before=170s"])
        .exits(1)
        .says("0 of 3 seizures have a usable epoch");
    run(&["sources.swadtf.surrogates=18"])
        .exits(2)
        .says("be at least 19");
}

#[test]
fn the_full_filter_finds_the_source_too() {
    let study = Study::new(
        "stages:
  grid: {op: nine-nodes, with: {snr_db: 12, duration: 4s, rate_hz: 100, delay_samples: [1, 2]}}
  swadtf: {op: swadtf, in: {epochs: grid}, with: {kalman: full, order: 3, band: [4, 10], warm_up: 2s, surrogates: 19, memory_gb: 0.0005}}
  flows: {op: flows, in: {links: swadtf}}
  found: {op: generators, in: {flows: flows}}",
    );
    study.run(&["-j", "3", "--out", "out"]).exits(0);
    assert_eq!(
        study.csv("out/tables/found.summary.csv").text("generator"),
        ["5"]
    );
}

#[test]
fn a_tally_says_when_it_cannot_group_its_subjects() {
    let study = Study::new(
        "subjects: {A: }
stages: {tally: {op: tally-generators, in: {summary: '${subject}.csv', participants: p.csv}}}",
    );
    study.write("A.csv", "generator,soz\nx,yes\n");
    study.write("p.csv", "subject,engel\nA,I\n");
    study.ok(&["run"]).says("no column `outcome`");
}

#[test]
fn a_tally_refuses_a_misspelt_column_of_groups() {
    let study = Study::new(
        "subjects: {A: }
stages: {tally: {op: tally-generators, in: {summary: '${subject}.csv', participants: p.csv}, with: {by: engle}}}",
    );
    study.write("A.csv", "generator,soz\nx,yes\n");
    study.write("p.csv", "subject,engel\nA,I\n");
    study.run(&[]).exits(1).says("did you mean `engel`?");
}
