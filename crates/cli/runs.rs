//! `runs`, and what the commands that read past runs share.

mod diff;

use epicycle_engine::{Changes, Fault, Past, Runs, Status, Store};
use epicycle_report::Folder;
use serde_json::json;

pub(crate) use diff::diff;

use crate::args::{self, RunsAction};
use crate::{Stop, print, say, shown, usage};

pub(crate) fn runs(args: &args::Runs) -> Result<(), Stop> {
    let (home, store) = args.place.locate()?;
    let store = reading(store);
    let runs = Runs::of(&home, &store);
    let find = |run: &str| runs.find(run).map_err(usage);
    match &args.action {
        None | Some(RunsAction::List) => list(&runs, args.json),
        Some(RunsAction::Name { run, name }) => runs.name(find(run)?, name).map_err(usage),
        Some(RunsAction::Unpin { run }) => Ok(runs.pin(find(run)?, false)?),
        Some(RunsAction::Pin { run }) => {
            let number = find(run)?;
            runs.pin(number, true)?;
            let past = runs.open(number)?;
            let lost = past
                .run
                .tasks
                .iter()
                .flat_map(|task| task.outputs.values())
                .filter(|hash| !store.has(**hash))
                .count();
            if lost > 0 {
                say(&format!(
                    "warning: {lost} of its results are gone already; running it again restores them"
                ));
            }
            Ok(())
        }
        Some(RunsAction::Report { run, out }) => {
            let number = find(run)?;
            let folder = out.clone().unwrap_or_else(|| {
                home.report()
                    .with_file_name(format!("{}.run-{number}", home.name))
            });
            let (past, mut files) = (runs.open(number)?, Folder::open(&folder)?);
            let page = match &past.sweep[..] {
                [] => epicycle_report::write_report(&past.run, &store, &mut files)
                    .map(|report| report.page),
                variants => {
                    epicycle_report::write_sweep(variants, &store, &mut files).map(|(page, _)| page)
                }
            };
            let page = page.map_err(|fault| lost(fault, &format!("run {number}")))?;
            files.finish()?;
            print(&shown(&page))
        }
    }
}

fn list(runs: &Runs<'_>, as_json: bool) -> Result<(), Stop> {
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
    let (mut rows, mut entries, mut before) = (vec![heading], Vec::new(), None::<Past>);
    for listed in runs.list() {
        let past = match runs.open(listed.number) {
            Ok(past) => past,
            Err(fault) => {
                say(&format!("warning: {fault}"));
                continue;
            }
        };
        let (run, id) = (&past.run, &past.run.id);
        let [ran, cached, failed] =
            [Status::Ran, Status::Cached, Status::Failed].map(|status| run.count(status));
        let changes = before
            .map(|before| changes(&before, &past))
            .unwrap_or_default();
        let selected = past.arguments.iter().filter(|argument| selects(argument));
        let mut what: Vec<String> = selected
            .cloned()
            .chain(changes.all().into_iter().take(2).map(String::from))
            .collect();
        what.extend(
            (changes.all().len() > 2).then(|| format!("and {} more", changes.all().len() - 2)),
        );
        entries.push(json!({
            "number": listed.number, "run": id, "name": listed.name, "pinned": listed.pinned, "arguments": past.arguments,
            "ran": ran, "cached": cached, "failed": failed, "changes": changes.all(),
        }));
        let pinned = if listed.pinned { "yes" } else { "" };
        rows.push([
            listed.number.to_string(),
            run.began().join(" "),
            listed.name.unwrap_or_default(),
            pinned.into(),
            ran.to_string(),
            cached.to_string(),
            failed.to_string(),
            what.join("; "),
        ]);
        before = Some(past);
    }
    match entries.is_empty() {
        _ if as_json => print(&format!("{:#}", json!({"runs": entries}))),
        true => print("this cache holds no run of this study"),
        false => print(&aligned(&rows).join("\n")),
    }
}

/// From one run to the next. What was only selected otherwise has not changed.
fn changes(before: &Past, after: &Past) -> Changes {
    let (mut old, mut new) = (before.run.setup(), after.run.setup());
    if before
        .arguments
        .iter()
        .chain(&after.arguments)
        .any(|argument| selects(argument))
    {
        old.retain(
            |name| new.stages.contains_key(name),
            |name| new.subjects.iter().any(|subject| subject == name),
        );
        new.retain(
            |name| old.stages.contains_key(name),
            |name| old.subjects.iter().any(|subject| subject == name),
        );
    }
    old.changes(&new)
}

/// Whether an argument of a run chose some of its stages or subjects.
fn selects(argument: &str) -> bool {
    !argument.starts_with("--set ") && !argument.starts_with("--sweep ")
}

fn aligned<const N: usize>(rows: &[[String; N]]) -> Vec<String> {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let cells = row
            .iter()
            .zip(widths)
            .filter(|(_, width)| *width > 0)
            .map(|(cell, width)| format!("{:<width$}  ", cell.replace(char::is_control, " ")));
        cells.collect::<String>().trim_end().to_string()
    };
    rows.iter().map(line).collect()
}

/// Keeps what is read from being collected meanwhile, if the cache may be written to.
pub(crate) fn reading(store: Store) -> Store {
    store
        .require()
        .and_then(|()| store.clone().leased())
        .unwrap_or(store)
}

/// A past run's results cannot be recomputed unasked.
pub(crate) fn lost(fault: Fault, run: &str) -> Fault {
    match fault {
        Fault::Damaged => Fault::new(
            format!("results of {run} are no longer in the cache"),
            "run it again with the same settings; `epicycle runs pin` keeps a run from being collected",
        ),
        other => other,
    }
}
