//! The library, called in this process, and the command's logging.

use std::num::NonZeroUsize;
use std::process::Command;
use std::sync::Mutex;
use std::time::Duration;

use epicycle::data::{Array, Table};
use epicycle::op::{Context, Op, Params, Port, Result, Values, kinds, params, schemars, serde};
use epicycle::{
    Apply, Cancel, Control, Error, ErrorKind, Event, Executor, Finished, Limits, Place, Registry,
    RunOptions, Selection, Status, Study, Verdict,
};
use epicycle_engine::Pipeline;
use serde_json::json;

use crate::study::{Output, Study as Folder};

const PIPELINE: &str = "\
subjects:
  A: {tests: a.csv}
  B: {tests: b.csv}
  C: {tests: c.csv}
stages:
  adjust:
    op: fdr
    in: {table: subject.tests}
";

params! {
    struct Scale {
        /// What `p` is multiplied by.
        factor: f64 = 2.0,
    }
}

impl Params for Scale {}

impl Op for Scale {
    const NAME: &str = "scale-p";
    const ABOUT: &str = "Multiplies the column `p` by a factor.";
    const INPUTS: &[Port] = &[Port::new("table", kinds::TABLE, "A table with `p`.")];
    const OUTPUTS: &[Port] = &[Port::new("table", kinds::TABLE, "The scaled `p`.")];

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("table")?;
        context.progress(0.5);
        let scaled = table.numbers("p")?.iter().map(|p| p * self.factor);
        context.put("table", Table::new().with_numbers("p", scaled));
        context.progress(1.0);
        Ok(())
    }
}

params! {
    struct Roll {
        /// Whether to panic.
        crash: bool = false,
    }
}

impl Params for Roll {}

impl Op for Roll {
    const NAME: &str = "roll";
    const ABOUT: &str = "Lists the subjects in the order given, and then the label.";
    const INPUTS: &[Port] = &[Port::new("table", kinds::TABLE, "Any tables.").gathered()];
    const OUTPUTS: &[Port] = &[Port::new("table", kinds::TABLE, "The list.")];
    const LABELLED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        assert!(!self.crash, "as was asked");
        let tables = context.gather::<Table>("table")?;
        let mut names: Vec<String> = tables.into_iter().map(|(name, _)| name).collect();
        names.push(format!("{:?}", context.label()));
        context.put("table", Table::new().with_text("name", names));
        Ok(())
    }
}

fn folder() -> Folder {
    let folder = Folder::new(PIPELINE);
    for (name, p) in [("a", 0.01), ("b", 0.02), ("c", 0.03)] {
        folder.write(&format!("{name}.csv"), format!("name,p\nx,{p}\ny,0.5\n"));
    }
    folder
}

/// On one thread, tasks run one after another.
fn study_in(folder: &Folder) -> Study {
    Study::new(folder.path("pipeline.yaml"))
        .with_cache(folder.path("cache"))
        .with_threads(NonZeroUsize::MIN)
}

/// The study in `folder`, with this version of [`Scale`] in place of `fdr`.
fn scaling(folder: &Folder, version: &str) -> Study {
    folder.write("pipeline.yaml", PIPELINE.replace("fdr", "scale-p"));
    study_in(folder).with_registry(Registry::new().with_op::<Scale>(version).unwrap())
}

fn run(study: &Study) -> Finished {
    study.run(&RunOptions::default(), &Control::new()).unwrap()
}

/// Cancels at the first event that `is_last`.
fn cancelling(is_last: fn(&Event) -> bool) -> Control<'static> {
    let cancel = Cancel::new();
    let control = Control::new().with_cancel(cancel.clone());
    control.on_event(move |event| {
        if is_last(&event) {
            cancel.cancel();
        }
    })
}

fn is_finish(event: &Event) -> bool {
    matches!(event, Event::TaskFinished { .. })
}

fn column(finished: &Finished, subject: &str, name: &str) -> Vec<f64> {
    let table: Table = finished.result("adjust.table", Some(subject)).unwrap();
    table.numbers(name).unwrap().to_vec()
}

#[track_caller]
fn error_of<T>(result: epicycle::Result<T>) -> Error {
    result.err().expect("an error")
}

#[track_caller]
fn assert_refused<T>(result: epicycle::Result<T>, text: &str) {
    let error = error_of(result);
    assert_eq!(error.kind(), ErrorKind::Usage, "{error}");
    assert!(error.to_string().contains(text), "no `{text}` in {error}");
}

#[test]
fn two_studies_run_at_once_on_one_cache_and_share_their_work() {
    let folders = [folder(), folder()];
    folders[1].write("c.csv", "name,p\nx,0.04\ny,0.5\n");
    let studies = [0, 1].map(|i| study_in(&folders[i]).with_cache(folders[0].path("cache")));
    let [first, second] = std::thread::scope(|scope| {
        let threads = studies.each_ref().map(|study| scope.spawn(|| run(study)));
        threads.map(|thread| thread.join().unwrap())
    });
    assert_eq!(first.count(Status::Ran) + second.count(Status::Ran), 4);
    assert_eq!(column(&first, "C", "q"), [0.06, 0.5]);
    assert_eq!(column(&second, "C", "q"), [0.08, 0.5]);
}

#[test]
fn events_follow_each_task_in_order() {
    let (folder, seen) = (folder(), Mutex::new(Vec::new()));
    let control = Control::new().on_event(|event| {
        seen.lock().unwrap().push(match event {
            Event::TasksBegan { count } => format!("{count} tasks"),
            Event::TaskStarted { subject, .. } => format!("start {}", subject.unwrap()),
            Event::TaskFinished { record, .. } => format!("{:?} {}", record.status, record.name()),
            other => format!("{other:?}"),
        });
    });
    let mut options = RunOptions::default();
    options.selection.subjects = vec!["B".into()];
    study_in(&folder).run(&options, &control).unwrap();
    let expected = ["1 tasks", "start B", "Ran adjust B", "TasksEnded"];
    assert_eq!(*seen.lock().unwrap(), expected);
}

#[test]
fn a_cancelled_run_keeps_its_finished_tasks_and_the_next_resumes_it() {
    let folder = folder();
    let study = study_in(&folder);
    assert!(error_of(study.run(&RunOptions::default(), &cancelling(is_finish))).is_cancelled());
    assert!(study.history().unwrap().list().is_empty());
    let resumed = run(&study);
    assert_eq!(resumed.count(Status::Cached), 1);
    assert_eq!(resumed.count(Status::Ran), 2);
    assert_eq!(column(&resumed, "A", "q"), [0.02, 0.5]);
}

#[test]
fn a_sweep_and_a_verification_can_be_cancelled() {
    let folder = folder();
    let (study, all) = (scaling(&folder, "1"), Selection::default());
    let mut options = RunOptions::default();
    options.sweep = vec!["adjust.factor=2,4".into()];
    let at_second = cancelling(|event| matches!(event, Event::VariantBegan { number: 2, .. }));
    assert!(error_of(study.run(&options, &at_second)).is_cancelled());
    assert_eq!(study.history().unwrap().list().len(), 1);
    let swept = study.run(&options, &Control::new()).unwrap();
    let ran = swept.runs.iter().map(|each| each.run().count(Status::Ran));
    assert_eq!(ran.collect::<Vec<_>>(), [0, 3]);

    study.lock(&Control::new()).unwrap();
    assert!(error_of(study.verify(&all, 0.0, &cancelling(is_finish))).is_cancelled());
    let verified = study.verify(&all, 0.0, &Control::new()).unwrap();
    assert_eq!(verified.verdict(), Verdict::Identical);
}

#[test]
fn a_study_that_is_kept_sees_later_edits_and_holds_no_lease() {
    let folder = folder();
    let study = scaling(&folder, "1");
    assert_eq!(column(&run(&study), "A", "p"), [0.02, 1.0]);
    folder.edit("op: scale-p", "op: scale-p\n    with: {factor: 4}");
    assert_eq!(column(&run(&study), "A", "p"), [0.04, 2.0]);
    assert!(folder.files("cache/v1/live").is_empty());
    let first = study.history().unwrap().results("1").unwrap();
    let table: Table = first.get("adjust", Some("A")).unwrap();
    assert_eq!(table.numbers("p").unwrap(), [0.02, 1.0]);
}

#[test]
fn a_mistake_has_its_place_cause_and_hint() {
    let folder = folder();
    folder.edit("op: fdr", "op: fdr\n    with: {colum: p}");
    let error = error_of(Study::open(folder.path("pipeline.yaml")));
    assert_eq!(error.kind(), ErrorKind::Usage);
    let [problem] = error.problems() else {
        panic!("{error}");
    };
    let place = &problem.place;
    let is_right = matches!(
        place,
        Some(Place::Line {
            line: 8,
            column: 12,
            ..
        })
    );
    assert!(is_right, "{place:?}");
    assert_eq!(problem.cause, "`fdr` has no parameter `colum`");
    assert_eq!(problem.hint.as_deref(), Some("did you mean `column`?"));
}

#[test]
fn a_failed_task_is_the_place_of_its_error() {
    let folder = folder();
    folder.write("b.csv", "p,q\n0.1,0.2\n");
    let finished = run(&study_in(&folder));
    let checked = error_of(finished.check());
    assert_eq!(checked.kind(), ErrorKind::Failed);
    assert_eq!(checked.problems(), finished.runs[0].failures());
    assert_eq!(checked.consequence(), Some("the report is incomplete"));
    assert!(checked.to_string().starts_with("adjust B: "), "{checked}");
    assert!(checked.annotated().contains("--> adjust B"));
    let error = error_of(finished.result::<Table>("adjust", Some("B")));
    assert_eq!(error.problems(), finished.runs[0].failures());
    let (stage, subject) = ("adjust".into(), Some("B".into()));
    let problem = &error.problems()[0];
    assert_eq!(problem.place, Some(Place::Task { stage, subject }));
    assert_eq!(problem.hint.as_deref(), Some("remove or rename it"));
}

#[test]
fn a_result_that_is_wrongly_named_is_refused() {
    let folder = folder();
    let finished = run(&study_in(&folder));
    for (name, subject, text) in [
        ("ajust", Some("A"), "did you mean `adjust`?"),
        ("adjust.tabel", Some("A"), "has no output `tabel`"),
        ("adjust", Some("D"), "has no subject `D`"),
        ("adjust", None, "has a result for each subject"),
    ] {
        assert_refused(finished.result::<Table>(name, subject), text);
    }
}

#[test]
fn apply_checks_the_op_its_parameters_and_its_inputs() {
    let table = || Table::new().with_numbers("p", [0.01, 0.5]);
    let fdr = || Apply::new("fdr").with_value("table", table());
    let applied = fdr().run(&Control::new()).unwrap();
    let adjusted: Table = applied.get("table").unwrap();
    assert_eq!(adjusted.numbers("q").unwrap(), [0.02, 0.5]);
    for (apply, text) in [
        (Apply::new("fdrr"), "did you mean `fdr`?"),
        (Apply::new("fdr"), "needs the input `table`"),
        (fdr().with_param("colum", "p"), "did you mean `column`?"),
        (fdr().with_value("tabel", table()), "has no input `tabel`"),
        (fdr().with_value("table", table()), "is given twice"),
        (fdr().with_gathered("table", "A", table()), "a single value"),
        (
            Apply::new("band-power").with_value("recording", table()),
            "must be of the kind `recording`",
        ),
    ] {
        assert_refused(apply.run(&Control::new()), text);
    }
}

#[test]
fn apply_can_be_cancelled_inside_the_op() {
    let apply = Apply::new("scale-p")
        .with_registry(Registry::new().with_op::<Scale>("1").unwrap())
        .with_value("table", Table::new().with_numbers("p", [0.5]));
    let control = cancelling(|event| matches!(event, Event::TaskAdvanced { .. }));
    assert!(error_of(apply.run(&control)).is_cancelled());
}

#[test]
fn apply_on_an_opened_recording_gives_what_a_study_gives() {
    let folder = Folder::empty();
    let sample = |i: usize| format!("{},{}\n", i * i % 101, i * 7 % 53);
    let samples: String = (0..256 * 60).map(sample).collect();
    folder.write("eeg.csv", format!("left,right\n{samples}"));
    let file = json!({"path": folder.path("eeg.csv"), "rate": 256}).to_string();
    let stages = format!("stages: {{power: {{op: band-power, in: {{recording: {file}}}}}}}");
    folder.write("pipeline.yaml", stages);
    let of_study: Array = run(&study_in(&folder)).result("power", None).unwrap();

    let recording = epicycle::open_recording(&[file], &Control::new()).unwrap();
    let apply = Apply::new("band-power").with_recording("recording", recording);
    let applied: Array = apply.run(&Control::new()).unwrap().get("power").unwrap();
    assert!(!applied.values().is_empty());
    assert_eq!(applied, of_study);
}

#[test]
fn a_registered_op_reruns_when_its_version_changes() {
    let folder = folder();
    let ran = ["1", "1", "2"].map(|version| run(&scaling(&folder, version)).count(Status::Ran));
    assert_eq!(ran, [3, 0, 3]);
}

#[test]
fn an_op_needs_a_free_name_and_a_version() {
    let registry = Registry::new().with_op::<Scale>("1").unwrap();
    assert_refused(registry.with_op::<Scale>("2"), "another op has that name");
    assert_refused(Registry::new().with_op::<Scale>(""), "version is empty");
}

#[test]
fn jobs_that_no_program_could_do_are_not_submitted() {
    let on_slurm = |study: Study| {
        let slurm = Executor::Slurm {
            profile: None,
            serves_jobs: false,
        };
        let study = study.with_executor(slurm);
        study.run(&RunOptions::default(), &Control::new())
    };
    let folder = folder();
    assert_refused(on_slurm(study_in(&folder)), "set `slurm.program`");
    assert_refused(on_slurm(scaling(&folder, "1")), "only this program has");
}

#[test]
fn results_that_are_kept_do_not_hold_up_garbage_collection() {
    let folder = folder();
    let study = scaling(&folder, "1");
    let (first, history) = (run(&study), study.history().unwrap());
    let results = history.results("1").unwrap();
    assert_eq!(column(&first, "A", "p"), [0.02, 1.0]);
    let second = run(&study.clone().with_overrides(["adjust.factor=4"]));
    assert!(folder.files("cache/v1/live").is_empty());

    let limits = Limits {
        age: Some(Duration::ZERO),
        bytes: Some(0),
    };
    study.cache().unwrap().collect(limits, false).unwrap();
    let lost = error_of(results.get::<Table>("adjust", Some("A")));
    assert!(
        lost.to_string().contains("no longer in the cache"),
        "{lost}"
    );
    assert_eq!(column(&second, "A", "p"), [0.04, 2.0]);
}

#[test]
fn a_change_of_working_directory_moves_neither_the_cache_nor_the_report() {
    const IS_CHILD: &str = "EPICYCLE_TEST_IS_CHILD";
    let (folder, elsewhere) = (folder(), Folder::empty());
    // All threads share the working directory, so this test starts a process of its own.
    if std::env::var_os(IS_CHILD).is_none() {
        let mut child = Command::new(std::env::current_exe().unwrap());
        child
            .arg("a_change_of_working_directory_moves")
            .env(IS_CHILD, "1");
        let output = Output::of(&mut child).exits(0);
        assert!(output.stdout.contains(" 1 passed"), "{}", output.stdout);
        return;
    }
    let enter = |folder: &Folder| std::env::set_current_dir(folder.path("")).unwrap();
    enter(&folder);
    let study = Study::new("pipeline.yaml").with_cache("cache");
    let (first, history) = (run(&study), study.history().unwrap());
    assert!(first.page.is_relative());

    let control = Control::new().on_event(|event| {
        if matches!(event, Event::TasksEnded) {
            enter(&elsewhere);
        }
    });
    let second = study.run(&RunOptions::default(), &control).unwrap();
    assert!(second.page.exists());
    assert_eq!(column(&first, "A", "q"), [0.02, 0.5]);
    assert_eq!(history.list().len(), 2);
    assert!(history.write_report("1", None).unwrap().exists());
    assert!(elsewhere.files("").is_empty());
}

#[test]
fn apply_gathers_in_the_order_of_subjects_and_passes_on_the_label() {
    let registry = Registry::new().with_op::<Roll>("1").unwrap();
    let mut apply = Apply::new("roll").with_registry(registry);
    for subject in ["S10", "S1", "S2"] {
        apply = apply.with_gathered("table", subject, Table::new().with_numbers("p", [0.5]));
    }
    let apply = apply.with_subject("A").with_simulated(true);
    let names: Table = apply.run(&Control::new()).unwrap().get("table").unwrap();
    let expected = ["S1", "S2", "S10", r#"(Some("A"), true)"#];
    assert_eq!(names, Table::new().with_text("name", expected));
}

#[test]
fn a_crash_is_blamed_on_the_registered_op_or_the_callback() {
    let folder = folder();
    let control = Control::new().on_event(|event| {
        assert!(!matches!(event, Event::TaskAdvanced { .. }), "no display");
    });
    let finished = scaling(&folder, "1").run(&RunOptions::default(), &control);
    let error = error_of(finished.unwrap().check());
    let cause = "the event callback crashed while `scale-p` ran: no display";
    assert_eq!(error.problems()[0].cause, cause);

    folder.edit("op: scale-p", "op: roll\n    with: {crash: true}");
    let study = study_in(&folder).with_registry(Registry::new().with_op::<Roll>("1").unwrap());
    let error = error_of(run(&study).check()).to_string();
    assert!(error.contains("`roll` crashed: as was asked"), "{error}");
    assert!(error.contains("not part of Epicycle"), "{error}");
}

#[test]
fn a_cluster_job_can_be_cancelled() {
    let (folder, registry) = (folder(), Registry::new());
    let pipeline = Pipeline::load(&folder.path("pipeline.yaml"), &[], &registry).unwrap();
    let frozen = pipeline.freeze(&registry).unwrap();
    let request = json!({"pipeline": frozen, "targets": [], "subjects": []});
    let array =
        json!({"cache": folder.path("cache"), "threads": 1, "jobs": [{"tasks": [0, 1, 2]}]});
    folder.write("job/request.json", request.to_string());
    folder.write("job/arrays/1.json", array.to_string());
    let work = |control| epicycle::work(&folder.path("job/arrays/1.json"), 0, &registry, &control);
    assert!(error_of(work(cancelling(is_finish))).is_cancelled());
    assert_eq!(folder.files("job/done").len(), 1);
    work(Control::new()).unwrap();
    assert_eq!(folder.files("job/done").len(), 3);
}

#[test]
fn a_plan_is_the_same_on_one_thread_as_on_several() {
    let folder = folder();
    let subjects: String = (0..40)
        .map(|i| format!("  S{i}: {{tests: a.csv}}\n"))
        .collect();
    folder.edit("stages:", &format!("{subjects}stages:"));
    let [one, several] = [1, 4].map(|threads| {
        let study = study_in(&folder).with_threads(NonZeroUsize::new(threads).unwrap());
        let plans = study.plan(&Selection::default(), &[], &Control::new());
        json!(plans.unwrap()[0].plan.tasks)
    });
    assert_eq!(one.as_array().unwrap().len(), 43);
    assert_eq!(one, several);
}

#[test]
fn events_can_be_written_as_json() {
    let (folder, seen) = (folder(), Mutex::new(Vec::new()));
    let study = scaling(&folder, "1");
    run(&study);
    let control = Control::new().on_event(|event| seen.lock().unwrap().push(json!(event)));
    let study = study.with_overrides(["adjust.factor=4"]);
    study.run(&RunOptions::default(), &control).unwrap();
    let seen = seen.lock().unwrap();
    assert_eq!(
        seen[0],
        json!({"event": "tasks-began", "data": {"count": 3}})
    );
    let planned = seen.iter().find(|event| event["event"] == "planned");
    assert_eq!(planned.unwrap()["data"]["plan"]["tasks"][0]["subject"], "A");
}

/// What a first run writes to stderr.
fn log_of(arguments: &[&str], rust_log: &str) -> String {
    let folder = folder();
    let output = Output::of(folder.command(arguments).env("RUST_LOG", rust_log)).exits(0);
    assert!(output.stdout.trim_end().ends_with("index.html"));
    output.stderr
}

#[test]
fn the_flags_and_rust_log_choose_what_is_logged() {
    for (arguments, rust_log, is_logged) in [
        (&["run"][..], "", false),
        (&["run"], "warn", false),
        (&["run"], "epicycle::study=info", false),
        (&["run"], "info", true),
        (&["run", "-v"], "", true),
        (&["-vv", "run"], "", true),
        (&["run", "-v"], "warn", true),
    ] {
        let log = log_of(arguments, rust_log);
        let case = format!("{arguments:?} with `{rust_log}`:\n{log}");
        assert_eq!(log.contains("INFO wrote the report"), is_logged, "{case}");
        assert!(log.contains("3 ran, 0 cached"), "{case}");
    }
}

#[test]
fn a_rust_log_that_cannot_be_read_gets_a_warning() {
    assert!(log_of(&["run"], "epicycle=loud").contains("warning: RUST_LOG is ignored"));
}

#[test]
fn quiet_leaves_only_warnings_and_errors() {
    assert_eq!(log_of(&["run", "-q"], "debug"), "");
    let folder = folder();
    folder.write("b.csv", "p,q\n0.1,0.2\n");
    let output = folder.call(&["run", "-q"]).exits(1);
    assert!(output.stderr.starts_with("error: adjust B: "));
}
