//! From the epochs of seizures to the electrodes that are selected.

use super::{driven, recording};
use crate::study::{Study, assert_same_files};

const SELECTION: &str = "
stages:
  epochs: {op: seizure-epochs, in: {recording: subject.recording, seizures: subject.seizures}}
  band: {op: morlet-band, in: {epochs: epochs}}
  dtf: {op: seizure-dtf, in: {epochs: epochs, band: band}, with: {surrogates: 99}}
  flows: {op: flows, in: {links: dtf}}
  electrodes: {op: select-electrodes, in: {flows: flows.mean}}
";

#[test]
fn epochs_keep_the_numbers_of_their_seizures_and_say_when_they_are_few() {
    let study = Study::empty();
    study.write("eeg.csv", recording("A1,A2", 1000, driven(2)));
    study.write(
        "seizures.csv",
        "onset,offset,seizure_number\n1,2,4\n8,9,7\n",
    );
    let inputs = [
        "--in",
        "recording={path: eeg.csv, rate: 100}",
        "--in",
        "seizures=seizures.csv",
    ];
    study
        .ok(&[&["apply", "seizure-epochs", "--out", "out"], &inputs[..]].concat())
        .says("seizure 7 is left out")
        .says("rests on 1 of the 3 seizures");
    assert_eq!(study.csv("out/epochs.csv").text("seizure")[0], "4");
}

#[test]
fn the_planted_electrodes_are_selected_on_any_threads() {
    let study = Study::new(&format!(
        "cohort: {{simulated: {{model: sources, subjects: 1, channels: 12, seizures: 4, duration: 2min, rate: 200}}}}{SELECTION}
  chosen: {{op: pick-channels, in: {{recording: subject.recording, channels: electrodes}}, with: {{keep: selected}}}}
  among: {{op: dtf, in: {{recording: chosen}}, with: {{band: [5, 9]}}}}
  found: {{op: collect, in: {{table: electrodes.summary}}}}
  bands: {{op: collect, in: {{table: band}}}}
  links: {{op: collect, in: {{table: dtf}}}}
  network: {{op: plot-network, in: {{matrix: flows.matrix, electrodes: electrodes}}}}
  last: {{op: collect, in: {{table: among}}}}
  planted: {{op: collect, in: {{table: subject.planted}}}}"
    ));
    for threads in ["1", "3"] {
        study
            .run(&[
                "-j",
                threads,
                "--cache",
                &format!("cache{threads}"),
                "--out",
                threads,
            ])
            .exits(0);
    }
    assert_same_files(&study.files("1/tables"), &study.files("3/tables"));
    let table = |name: &str| study.csv(&format!("1/tables/{name}.csv"));
    let (found, planted, band) = (table("found"), table("planted"), table("bands"));
    assert_eq!(found.text("sources"), planted.text("generator"));
    assert!(
        found.text("sinks")[0].contains(planted.text("sinks")[0]),
        "{:?}",
        found.0
    );
    assert!(
        (band.numbers("low_hz")[0]..=band.numbers("high_hz")[0])
            .contains(&planted.numbers("rhythm_hz")[0])
    );
    assert_eq!(
        table("network.S01.links").text("from")[..3],
        [planted.text("generator")[0]; 3]
    );
    assert_eq!(table("links").0.len(), 3 * 12 * 12);
    assert_eq!(
        table("last").0.len() as f64,
        found.numbers("electrodes")[0].powi(2)
    );
}

#[test]
fn selection_sees_only_the_epochs_of_its_seizures() {
    let study = Study::new(&format!(
        "subjects: {{A: {{recording: {{path: eeg.csv, rate: 100}}, seizures: seizures.csv}}}}{SELECTION}"
    ));
    study.edit("surrogates: 99", "surrogates: 19, alpha: 0.5");
    study.write("seizures.csv", "onset,offset\n2,9\n10,17\n20,27\n30,37\n");
    let write = |changed: &dyn Fn(usize) -> bool| {
        let mut sample = driven(5);
        let row = |n| {
            sample(n)
                .into_iter()
                .map(|x| if changed(n) { 9.0 * x + 1.0 } else { x })
                .collect()
        };
        study.write("eeg.csv", recording("A1,A2,A3,A4,A5", 4000, row));
    };
    write(&|_| false);
    assert_eq!(study.ran(&[]).len(), 5);
    write(&|n| {
        [200..700, 1000..1500, 2000..2500]
            .iter()
            .all(|epoch| !epoch.contains(&n))
    });
    assert_eq!(study.ran(&[]), ["epochs A"]);
    write(&|n| n == 2499);
    assert!(study.ran(&[]).contains(&"dtf A".into()));
}

#[test]
fn flows_read_links_in_any_letter_case_and_refuse_a_repeat() {
    let study = Study::empty();
    let links = "From,To,Value,Kept\nA,B,0.5,yes\nB,A,0.25,no\nA,A,1,yes\n";
    let apply = || study.call(&["apply", "flows", "--in", "links=links.csv", "--out", "out"]);
    study.write("links.csv", links);
    apply().exits(0);
    let mean = study.csv("out/mean.csv");
    assert_eq!(
        [mean.numbers("outflow"), mean.numbers("inflow")],
        [[0.25, 0.0], [0.0, 0.25]]
    );
    study.write("links.csv", format!("{links}A,B,0.1,yes\n"));
    apply().exits(1).says("row 4 of the links");
}
