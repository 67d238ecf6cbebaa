//! `init`: a pipeline to start from.

mod chapters;
mod data;
mod phases;
mod yaml;

use std::fs;
use std::io::Write;
use std::path::Path;

use epicycle_engine::{Fault, Problems, nearest};

use crate::{CHAPTERS, Stop, args, print, say, usage};

const DEFAULT_STUDY: &str = include_str!("../../pipeline.yaml");
/// The chapters of the default study, in the thesis's order.
const DEFAULT_CHAPTERS: [&str; 3] = [
    "cycles/seizure-evolution",
    "cycles/seizure-duration",
    "cycles/pathology",
];
/// The chapters that need a simulation of their own, each with its pipeline.
const STUDIES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/studies.rs"));

pub(crate) fn init(args: &args::Init) -> Result<(), Stop> {
    let chapter = args.chapter.as_deref();
    chapter.map_or(Ok(()), require_built_in)?;
    let file = args.dir.join(args::USUAL_FILE);
    if file.exists() {
        return Err(usage(Fault::new(
            format!("{} exists already", file.display()),
            "name another folder, as in `epicycle init my-study`",
        )));
    }
    let text = match (&args.data, chapter) {
        (Some(data), _) => {
            let chapters = chapter.map_or(DEFAULT_CHAPTERS.to_vec(), |only| vec![only]);
            data::study_of(data, &args.dir, &chapters).map_err(usage)?
        }
        (None, Some(chapter)) => simulated_study_of(chapter),
        (None, None) => DEFAULT_STUDY.into(),
    };
    let write = || {
        fs::create_dir_all(&args.dir)?;
        fs::File::create_new(&file)?.write_all(text.as_bytes())
    };
    write().map_err(|error| {
        Fault::new(
            format!("cannot write {}: {error}", file.display()),
            "name a folder that you may write to",
        )
    })?;
    if args.data.is_none() {
        say("this study's subjects are simulated; for your own recordings, add --data DIR");
    }
    say(&if args.dir == Path::new(".") {
        "run it with: epicycle run".into()
    } else {
        format!("run it with: epicycle run -f {}", crate::typed(&file))
    });
    print(&file.display().to_string())
}

fn require_built_in(chapter: &str) -> Result<(), Stop> {
    let names = || CHAPTERS.iter().map(|chapter| chapter.0);
    if names().any(|name| name == chapter) {
        return Ok(());
    }
    let mut likely: Vec<String> = names()
        .filter(|name| name.contains(chapter))
        .map(Into::into)
        .collect();
    if likely.is_empty() {
        likely.extend(nearest(chapter, names()));
    }
    let hint = match &likely[..] {
        [] => format!("use one of {}", names().collect::<Vec<_>>().join(", ")),
        [only] => format!("did you mean `{only}`?"),
        several => format!("use one of {}", several.join(", ")),
    };
    Err(Problems::one(format!(
        "there is no built-in chapter `{chapter}`\nhint: {hint}"
    ))
    .into())
}

/// The chapter's own study, or else the default study without its other chapters.
fn simulated_study_of(chapter: &str) -> String {
    if let Some((_, text)) = STUDIES.iter().find(|study| study.0 == chapter) {
        return (*text).into();
    }
    let own = format!("  {}:", chapters::short_name(chapter));
    let (mut is_chapter, mut is_kept) = (false, true);
    let lines = DEFAULT_STUDY.split_inclusive('\n').filter(|line| {
        if !line.starts_with(' ') {
            (is_chapter, is_kept) = (line.starts_with("chapters:"), true);
        } else if is_chapter && !line.starts_with("   ") {
            is_kept = line.starts_with(&own);
        }
        is_kept
    });
    lines.collect()
}
