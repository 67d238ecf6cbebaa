//! `cache`.

use epicycle::text::indented;
use epicycle::{Access, Cache, Limits, Problem};
use serde_json::json;

use crate::args::{self, CacheAction};
use crate::stop::Stop;
use crate::terminal::{print, say};
use crate::words::{counted, shown, size_text};

pub(crate) fn cache(args: &args::Cache) -> Result<(), Stop> {
    let cache = args.place.study().cache()?;
    match &args.action {
        None | Some(CacheAction::Stats) => stats(&cache, args.json),
        Some(CacheAction::Check) => check(&cache, args.json),
        Some(CacheAction::Gc {
            older_than,
            max_size,
            dry_run,
        }) => {
            let limits = Limits {
                age: *older_than,
                bytes: *max_size,
            };
            let collected = cache.collect(limits, *dry_run)?;
            if max_size.is_some_and(|most| collected.left > most) {
                say(
                    "warning: the rest is in use, or belongs to pinned runs or to a study's latest",
                );
            }
            let verb = if *dry_run { "would remove" } else { "removed" };
            let text = format!(
                "{verb} {} and {}, {}; that leaves {}",
                counted(collected.items, "item"),
                counted(collected.runs, "run"),
                size_text(collected.freed),
                size_text(collected.left)
            );
            print(&if args.json {
                format!("{:#}", json!(collected))
            } else {
                text
            })
        }
        Some(CacheAction::Share {
            group,
            read_only,
            private: _,
        }) => {
            let refused = match group {
                Some(group) => cache.share(group, *read_only)?,
                None => cache.make_private()?,
            };
            if refused > 0 {
                say(&format!(
                    "warning: {refused} files and folders are other users', and keep their permissions; an administrator can run this for all"
                ));
            }
            print(&format!(
                "{}: {}",
                shown(cache.folder()),
                access_text(cache.access())
            ))
        }
    }
}

fn stats(cache: &Cache, as_json: bool) -> Result<(), Stop> {
    let stats = cache.stats()?;
    let folder = shown(cache.folder());
    if as_json {
        let mut json = json!(stats);
        json["folder"] = folder.into();
        json["shelves"] = stats
            .shelves
            .iter()
            .map(|(name, items, bytes)| (*name, json!({"items": items, "bytes": bytes})))
            .collect();
        return print(&format!("{json:#}"));
    }
    let shelves: String = stats
        .shelves
        .iter()
        .map(|(name, items, bytes)| format!("  {name:<10}{items:>8}  {}\n", size_text(*bytes)))
        .collect();
    let behind = cache
        .lab_folder()
        .map(|folder| format!("behind it, read only: {}", shown(folder)))
        .unwrap_or_default();
    print(&format!(
        "{folder}\nformat {}, {}, {}\n{shelves}{} of {}, {} pinned\n{behind}",
        stats.format,
        access_text(stats.access),
        size_text(stats.bytes),
        counted(stats.runs, "run"),
        counted(stats.studies, "study"),
        stats.pinned
    ))
}

fn check(cache: &Cache, as_json: bool) -> Result<(), Stop> {
    let checked = cache.check()?;
    let text = match checked.removed.len() {
        0 => format!("{} files read; none is damaged", checked.read),
        count => format!(
            "{} files read; {count} were damaged, and are removed:{}",
            checked.read,
            indented(checked.removed.iter().map(|path| shown(path)))
        ),
    };
    print(&if as_json {
        format!("{:#}", json!(checked))
    } else {
        text
    })?;
    if checked.stuck.is_empty() {
        return Ok(());
    }
    Err(Stop::failed(&Problem::new(
        format!(
            "some files could not be read or removed:{}",
            indented(&checked.stuck)
        ),
        "run this as a user who may write to the cache",
    )))
}

fn access_text(access: Access) -> String {
    match access {
        Access::Private => "private".into(),
        Access::GroupReads(group) => format!("readable by group {group}"),
        Access::GroupWrites(group) => format!("shared with group {group}"),
    }
}
