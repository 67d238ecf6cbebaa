//! Declared columns, names that match nothing, and the roles and labels of columns.

use crate::study::Study;

const EPOCHS: &str = "stage,width,height\nwake,1,5\nwake,3,7\nREM,10,9\n";

fn medians(with: &str, more: &str) -> Study {
    let study = Study::new(&format!(
        "subjects: {{A: }}
stages:
  medians:
    op: group-medians
    in: {{table: '${{subject}}.csv'}}
    with: {with}
{more}"
    ));
    study.write("A.csv", EPOCHS);
    study
}

#[test]
fn a_mismatch_that_follows_from_parameters_is_refused_before_the_run() {
    let drawn = "  drawn: {op: plot-null, in: {test: medians, draws: medians}}";
    let study = medians("{by: stage, columns: [width]}", drawn);
    for command in ["plan", "run"] {
        study
            .call(&[command])
            .exits(2)
            .says("`medians.medians` has no column `p`, which `plot-null` needs in `test`")
            .says("pipeline.yaml:7:")
            .says("its columns are group, rows, incomplete, width");
    }
}

#[test]
fn a_misspelt_parameter_is_refused_at_its_line_through_other_stages() {
    let more = "  all: {op: collect, in: {table: medians}}
  again:
    op: group-medians
    in: {table: all}
    with: {by: subjet}";
    medians("{columns: [width]}", more)
        .call(&["plan"])
        .exits(2)
        .says("`all.table` has no column `subjet`")
        .says("pipeline.yaml:11:")
        .says("did you mean `subject`?");
}

#[test]
fn the_columns_of_a_file_are_checked_when_the_task_runs() {
    for (with, meant) in [("{by: stag}", "stage"), ("{columns: [widht]}", "width")] {
        let study = medians(with, "");
        study.ok(&["plan"]);
        let hint = format!("did you mean `{meant}`?");
        study.call(&["run"]).exits(1).says(&hint);
    }
}

#[test]
fn a_summary_cannot_name_an_input_that_it_lacks() {
    let more = "  summary:
    op: summarise
    in: {medians: medians}
    with: {columns: [{name: width, from: median.width}]}";
    medians("{}", more)
        .call(&["plan"])
        .exits(2)
        .says("`summary` has no input `median`")
        .says("did you mean `medians`?");
}

#[test]
fn a_label_that_the_subject_cannot_have_pools_its_rows_with_a_warning() {
    let study = Study::new(
        "stages:
  epochs: {op: label-epochs, in: {series: x.csv}}
  medians: {op: group-medians, in: {table: epochs}, with: {by: state}}",
    );
    study.write("x.csv", "time_s,width\n0,1\n10,5\n20,2\n");
    study
        .ok(&["run", "--out", "out"])
        .says("all rows form one group");
    let medians = study.csv("out/tables/medians.csv");
    assert_eq!(medians.numbers("width"), [2.0]);
    let misspelt = study.call(&["run", "--set", "medians.by=stat"]);
    misspelt.exits(1).says("no column `stat`");
}

#[test]
fn a_misspelt_type_of_seizure_is_refused_but_an_absent_one_is_not() {
    let study = Study::empty();
    study.write("s.csv", "onset_s,offset_s,type\n10,20,focal\n50,60,tonic\n");
    let only = |types: &str| {
        let only = format!("only={{type: {types}}}");
        study.call(&[
            "apply",
            "seizures",
            "--in",
            "file=s.csv",
            "--set",
            &only,
            "--out",
            "out",
        ])
    };
    only("focl").exits(1).says("did you mean `focal`?");
    only("[focal, atonic]")
        .exits(0)
        .says("no seizure has the `type` atonic");
    study.write("s.csv", "onset_s,offset_s,type\n10,20,FIAS\n50,60,GTC\n");
    only("[FAS, GTC]")
        .exits(0)
        .says("no seizure has the `type` fas; did you mean `FIAS`?");
}

#[test]
fn a_channel_that_one_subject_lacks_skips_only_that_subject() {
    let study = Study::new(
        "subjects: {A: , B: }
stages:
  medians: {op: group-medians, in: {table: '${subject}.csv'}, with: {columns: [Pz width]}}",
    );
    study.write("A.csv", "Pz width\n1\n");
    study.write("B.csv", "Cz width\n1\n");
    study.ok(&["run"]).says("no column `Pz width`");
}

#[test]
fn a_misspelt_column_of_a_published_value_is_refused() {
    let study = Study::new("dataset: mine\nchapters:\n  c: {use: ./own.yaml}");
    study.write("A.csv", EPOCHS);
    study.write(
        "own.yaml",
        "stages:
  medians: {op: group-medians, in: {table: A.csv}, with: {columns: [width]}}
published:
  dataset: mine
  values:
    - {name: Width, from: medians.medians, column: widht, values: {cohort: 3}}",
    );
    study.call(&["plan"]).exits(2).says("did you mean `width`?");
}

#[test]
fn an_order_or_a_channel_that_a_figure_lacks_is_refused() {
    let study = Study::empty();
    study.write(
        "s.csv",
        "sd_factor,q,kept,alpha,f,exponent\n1,2,yes,1,1,1\n",
    );
    study.write("e.csv", "time_s,stage,width\n0,wake,1\n2,REM,2\n");
    for (arguments, cause) in [
        (
            "plot-rescaled-spectra --in spectrum=s.csv --set circle=99",
            "has no `99`",
        ),
        (
            "plot-singularity-spectrum --in spectrum=s.csv --in partition=s.csv --set orders=[99]",
            "has no `99`",
        ),
        (
            "plot-sleep --in table=e.csv --set channels=[Cz]",
            "there is no channel `Cz`",
        ),
    ] {
        let command = format!("apply {arguments} --out out");
        let words: Vec<&str> = command.split(' ').collect();
        study.call(&words).exits(1).says(cause);
    }
}

#[test]
fn a_channel_and_a_feature_may_have_spaces_in_their_names() {
    let study = Study::new(
        "stages:
  joined: {op: join-series, in: {series: 'LA 1.csv', other: 'LA 2.csv'}}
  windows: {op: label-windows, in: {features: joined, periods: periods.csv}}
  tests: {op: class-rank-sum, in: {windows: windows}}",
    );
    for channel in ["LA 1", "LA 2"] {
        let epoch = |i: usize| {
            let row = |feature| format!("{},{channel},{feature},{}.5\n", 10 * i, i * i % 7);
            ["high gamma", "delta"].map(row).concat()
        };
        let rows: String = (0..16).map(epoch).collect();
        study.write(
            &format!("{channel}.csv"),
            format!("time_s,channel,feature,value\n{rows}"),
        );
    }
    study.write(
        "periods.csv",
        "start_s,end_s,set,class,seizure\n0,40,train,interictal,1\n40,80,train,preictal,1\n\
         80,120,validation,interictal,2\n120,160,validation,preictal,2\n",
    );
    study.ok(&["run", "--out", "out"]);
    let found = study.csv("out/tables/tests.significant.csv");
    assert_eq!(found.text("channel"), ["LA 1", "LA 1", "LA 2", "LA 2"]);
    assert_eq!(
        found.text("feature"),
        ["high gamma", "delta", "high gamma", "delta"]
    );
}

#[test]
fn a_p_value_under_any_heading_flips_a_conclusion() {
    let study = Study::new(
        "subjects: {A: }
stages:
  adjusted: {op: fdr, in: {table: '${subject}.csv'}}
  found:
    op: summarise
    in: {tests: adjusted}
    with: {columns: [{name: chance, from: tests.q}]}
    report: {section: findings, label: Found}",
    );
    for p in ["0.01", "0.5"] {
        study.write("A.csv", format!("test,p\nonly,{p}\n"));
        study.ok(&["run"]);
    }
    let diff = study.ok(&["diff"]);
    diff.prints("Conclusions that flipped: Found A chance 0.0100 -> 0.5000");
}

#[test]
fn the_reference_lists_the_declared_columns() {
    Study::empty()
        .ok(&["ops", "signed-rank"])
        .prints("Needs `band`, `cycle`, `auc`.")
        .prints("`median`, `p` (p-value), `q` (p-value).");
}

#[test]
fn stored_epochs_without_spans_cannot_be_grouped_by_span() {
    let study = Study::new(
        "stages:
  epochs: {op: stored-epochs, in: {table: x.csv}}
  medians: {op: group-medians, in: {table: epochs}, with: {by: span}}",
    );
    study.write("x.csv", "width\n1\n5\n");
    study.call(&["run"]).exits(1).says("no column `span`");
}

#[test]
fn a_misspelt_label_of_seizures_is_refused_but_an_absent_one_is_not() {
    let study = |label: &str| {
        let study = Study::new(&format!(
            "subjects: {{A: {{seizures: {{path: events.csv, label: {label}}}}}}}
stages: {{listed: {{op: seizures, in: {{file: subject.seizures}}}}}}"
        ));
        study.write(
            "events.csv",
            "onset,duration,label\n10,30,seizure\n90,1,blink\n",
        );
        study
    };
    let misspelt = study("seizrue");
    misspelt
        .call(&["run"])
        .exits(1)
        .says("did you mean `seizure`?");
    study("aura").call(&["run"]).exits(0);
}
