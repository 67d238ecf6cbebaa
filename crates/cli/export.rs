//! `export`.

use epicycle::ExportOptions;

use crate::args;
use crate::progress::{Detail, control};
use crate::run::prepare;
use crate::stop::Stop;
use crate::terminal::print;
use crate::words::shown;

pub(crate) fn export(args: &args::Export) -> Result<(), Stop> {
    let (study, control) = match args.run {
        // Nothing is computed, so the flags for computing do not apply.
        Some(_) => (args.place.study(), control(Detail::Plain)),
        None => prepare(&args.place, &args.execution)?,
    };
    let Some(name) = &args.result else {
        return print(&shown(&study.bundle(args.out.as_deref(), &control)?));
    };
    let mut options = ExportOptions::default();
    options.format = args.format;
    options.out.clone_from(&args.out);
    options.subjects.clone_from(&args.subjects);
    options.run.clone_from(&args.run);
    let exported = study.export(name, &options, &control)?;
    for file in &exported.files {
        print(&shown(file))?;
    }
    Ok(exported.check()?)
}
