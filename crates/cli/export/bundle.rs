//! `export --bundle`.

use epicycle_compare::Lock;
use epicycle_engine::{Job, Problems};
use epicycle_export::Bundle;
use epicycle_ops::Registry;

use super::tell_other_settings;
use crate::study::Study;
use crate::{Stop, args, indented, lock, print, say, shown};

pub(super) fn bundle(args: &args::Export, registry: &Registry) -> Result<(), Stop> {
    let study = Study::open(&args.place, registry)?.leased()?;
    tell_other_settings(&study);
    let (run, setup) = lock::whole(
        &study,
        &args.place,
        &args.execution,
        "no bundle was written",
    )?;
    let home = &study.pipeline.home;
    if study.pipeline.sweeps() {
        say("warning: the bundle holds the pipeline without its sweep");
    }
    let drift = Lock::read(&home.lock())
        .map(|lock| lock.drift(&setup))
        .unwrap_or_default();
    if !drift.all().is_empty() {
        say(&format!(
            "warning: the bundle has its own lock, which differs from the study's:{}",
            indented(drift.all())
        ));
    }
    let folder = args.out.clone().unwrap_or_else(|| {
        home.folder()
            .join("exports")
            .join(format!("{}.crate", home.name))
    });
    let is_new = std::fs::read_dir(&folder).map_or(true, |mut entries| entries.next().is_none());
    if !is_new && !folder.join("ro-crate-metadata.json").is_file() {
        return Err(Problems::one(format!("{} holds other files, which would be published too\nhint: name a new folder with --out", folder.display())).into());
    }
    let scripts = Job::select(&study.pipeline, &[], &[])?.loose_files();
    let warnings = Bundle {
        pipeline: &study.pipeline,
        run: &run,
        setup,
        scripts,
        store: &study.store,
    }
    .write(&folder)?;
    warnings
        .iter()
        .for_each(|warning| say(&format!("warning: {warning}")));
    print(&shown(&folder))
}
