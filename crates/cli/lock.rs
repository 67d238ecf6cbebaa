//! `lock` and `verify`.

use epicycle::text::{finding_text, indented};
use epicycle::{Verdict, Verification};
use serde_json::json;

use crate::args;
use crate::progress::{Detail, control};
use crate::run::prepare;
use crate::stop::Stop;
use crate::terminal::print;
use crate::words::shown;

pub(crate) fn lock(args: &args::Lock) -> Result<(), Stop> {
    let (study, control) = prepare(&args.place, &args.execution)?;
    print(&shown(&study.lock(&control)?))
}

pub(crate) fn verify(args: &args::Verify) -> Result<(), Stop> {
    let (selection, tolerance) = (&args.selection, args.tolerance);
    let study = args.threads.limit(selection.place.study());
    let study = study.with_offline(args.offline);
    let found = study.verify(&selection.chosen(), tolerance, &control(Detail::Plain))?;
    print(&if selection.json {
        let json = json!({"verdict": found.verdict(), "tolerance": tolerance, "changes": found.changes, "results": found.findings});
        format!("{json:#}")
    } else {
        describe(&found, tolerance)
    })?;
    Ok(found.check()?)
}

fn describe(found: &Verification, tolerance: f64) -> String {
    let [identical, close, different] = [Verdict::Identical, Verdict::Close, Verdict::Different]
        .map(|verdict| found.with_verdict(verdict));
    let greatest = close
        .iter()
        .copied()
        .max_by(|a, b| a.size.unwrap_or(0.0).total_cmp(&b.size.unwrap_or(0.0)));
    let mut text = String::new();
    for (heading, lines) in [
        ("Changed since the lock", indented(found.edits())),
        ("Other code than at the lock", indented(&found.changes.code)),
        (
            "Different, the earliest first",
            indented(different.iter().copied().map(finding_text)),
        ),
        (
            "The greatest difference within the tolerance",
            indented(greatest.map(finding_text)),
        ),
    ] {
        if !lines.is_empty() {
            text += &format!("{heading}:{lines}\n");
        }
    }
    format!(
        "{text}results: {} identical, {} equal within {tolerance:e}, {} different",
        identical.len(),
        close.len(),
        different.len()
    )
}
