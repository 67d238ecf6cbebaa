//! `diff`.

use epicycle::text::indented;
use epicycle::{Comparison, Headline};
use serde_json::json;

use crate::args;
use crate::stop::Stop;
use crate::terminal::print;
use crate::words::{aligned, counted, shown};

pub(crate) fn diff(args: &args::Diff) -> Result<(), Stop> {
    let history = args.place.study().history()?;
    let Comparison {
        names,
        ids,
        diff,
        page,
        ..
    } = history.diff(args.a.as_deref(), args.b.as_deref(), args.out.as_deref())?;
    let page = shown(&page);
    if args.json {
        let mut json = json!(diff);
        (json["runs"], json["page"]) = (json!(ids), json!(page));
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
