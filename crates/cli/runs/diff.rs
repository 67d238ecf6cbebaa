//! `diff`.

use epicycle_compare::{Diff, Headline};
use epicycle_engine::{Fault, Runs};
use epicycle_report::Folder;
use serde_json::json;

use super::{aligned, lost, reading};
use crate::{Stop, args, counted, indented, print, shown, usage};

pub(crate) fn diff(args: &args::Diff) -> Result<(), Stop> {
    let (home, store) = args.place.locate()?;
    let store = reading(store);
    let runs = Runs::of(&home, &store);
    let all = runs.list();
    let new = runs
        .find(args.b.as_deref().unwrap_or("latest"))
        .map_err(usage)?;
    let old = match &args.a {
        Some(a) => runs.find(a),
        None => all
            .iter()
            .rev()
            .nth(1)
            .map(|run| run.number)
            .ok_or_else(|| {
                Fault::new(
                    "this study has run only once",
                    "change something, run it again, and then ask",
                )
            }),
    };
    let numbers = [old.map_err(usage)?, new];
    let names = numbers.map(|number| {
        match all
            .iter()
            .find(|run| run.number == number)
            .and_then(|run| run.name.as_ref())
        {
            Some(name) => format!("run {number} ({name})"),
            None => format!("run {number}"),
        }
    });
    let (old, new) = (runs.open(numbers[0])?.run, runs.open(numbers[1])?.run);
    let lost = |fault| lost(fault, &names.join(" or "));
    let diff = Diff::between(&old, &new, &store).map_err(lost)?;
    let mut files = Folder::open(
        &args
            .out
            .clone()
            .unwrap_or_else(|| home.report().with_file_name(format!("{}.diff", home.name))),
    )?;
    let page = shown(
        &epicycle_report::write_diff(&diff, &new, [&names[0], &names[1]], &store, &mut files)
            .map_err(lost)?,
    );
    files.finish()?;
    if args.json {
        let mut json = json!(diff);
        (json["runs"], json["page"]) = (json!([old.id, new.id]), json!(page));
        return print(&format!("{json:#}"));
    }

    let mut text = format!("From {} to {}\n", names[0], names[1]);
    for (heading, lines) in [
        ("Parameters", &diff.changes.parameters),
        ("Inputs", &diff.changes.inputs),
        ("Code", &diff.changes.code),
        ("Results gained or lost", &diff.outcomes),
    ] {
        if !lines.is_empty() {
            text += &format!("\n{heading}:{}\n", indented(lines));
        }
    }
    if diff.changes.all().is_empty() {
        text += "\nNo parameter, input or code changed.\n";
    }
    for (heading, results) in [
        ("Conclusions that flipped", &diff.flipped),
        ("Headline results that moved", &diff.moved),
    ] {
        text += &format!(
            "\n{heading}:{}\n",
            if results.is_empty() {
                " none".into()
            } else {
                by_table(results)
            }
        );
    }
    print(&format!(
        "{text}\n{} stayed. {} and {} changed:\n{page}",
        counted(diff.steady, "headline result"),
        counted(diff.figures.len(), "figure"),
        counted(diff.tables.len(), "table")
    ))
}

fn by_table(results: &[Headline]) -> String {
    let table = |results: &[Headline]| {
        let rows: Vec<[String; 3]> = results
            .iter()
            .map(|result| [result.row.clone(), result.column.clone(), result.course()])
            .collect();
        format!(
            "\n  {}{}",
            results[0].label,
            aligned(&rows)
                .iter()
                .map(|line| format!("\n    {line}"))
                .collect::<String>()
        )
    };
    results
        .chunk_by(|a, b| a.table == b.table)
        .map(table)
        .collect()
}
