//! `runs`.

use epicycle::{History, PastRun};
use serde_json::{Value, json};

use crate::args::{self, RunsAction};
use crate::stop::Stop;
use crate::terminal::{print, say};
use crate::words::{aligned, shown};

pub(crate) fn runs(args: &args::Runs) -> Result<(), Stop> {
    let history = args.place.study().history()?;
    match &args.action {
        None | Some(RunsAction::List) => list(&history, args.json),
        Some(RunsAction::Name { run, name }) => Ok(history.name(run, name)?),
        Some(RunsAction::Unpin { run }) => Ok(history.unpin(run)?),
        Some(RunsAction::Pin { run }) => {
            let lost = history.pin(run)?;
            if lost > 0 {
                say(&format!(
                    "warning: {lost} of its results are gone already; running it again restores them"
                ));
            }
            Ok(())
        }
        Some(RunsAction::Report { run, out }) => {
            print(&shown(&history.write_report(run, out.as_deref())?))
        }
    }
}

fn list(history: &History, as_json: bool) -> Result<(), Stop> {
    let readable = |run: epicycle::Result<PastRun>| {
        run.inspect_err(|error| say(&format!("warning: {error}")))
            .ok()
    };
    let runs: Vec<PastRun> = history.list().into_iter().filter_map(readable).collect();
    if as_json {
        let runs: Value = runs.iter().map(run_json).collect();
        return print(&format!("{:#}", json!({"runs": runs})));
    }
    if runs.is_empty() {
        return print("this cache holds no run of this study");
    }
    let heading = [
        "run",
        "began (UTC)",
        "name",
        "pinned",
        "ran",
        "cached",
        "failed",
        "what",
    ]
    .map(String::from);
    let mut rows = vec![heading];
    rows.extend(runs.iter().map(row));
    print(&aligned(&rows).join("\n"))
}

fn run_json(run: &PastRun) -> Value {
    json!({
        "number": run.number, "run": run.id, "name": run.name, "pinned": run.pinned, "arguments": run.arguments,
        "ran": run.ran, "cached": run.cached, "failed": run.failed, "changes": run.changes.all(),
    })
}

fn row(run: &PastRun) -> [String; 8] {
    let changes = run.changes.all();
    let mut what: Vec<String> = run.selectors().cloned().collect();
    what.extend(changes.iter().take(2).map(|&change| change.into()));
    what.extend((changes.len() > 2).then(|| format!("and {} more", changes.len() - 2)));
    [
        run.number.to_string(),
        run.began.join(" "),
        run.name.clone().unwrap_or_default(),
        if run.pinned { "yes" } else { "" }.into(),
        run.ran.to_string(),
        run.cached.to_string(),
        run.failed.to_string(),
        what.join("; "),
    ]
}
