//! `init` and `simulate`, which create files to start from.

use std::path::Path;

use crate::args::{Init, Simulate, SimulatedFormat};
use crate::progress::{Detail, control};
use crate::stop::Stop;
use crate::terminal::{note, print};
use crate::words::typed;

pub(crate) fn init(args: &Init) -> Result<(), Stop> {
    let (chapter, data) = (args.chapter.as_deref(), args.data.as_deref());
    let file = epicycle::init(&args.dir, chapter, data, &control(Detail::Plain))?;
    if data.is_none() {
        note("this study's subjects are simulated; for your own recordings, add --data DIR");
    }
    note(&if args.dir == Path::new(".") {
        "run it with: epicycle run".into()
    } else {
        format!("run it with: epicycle run -f {}", typed(&file))
    });
    print(&file.display().to_string())
}

pub(crate) fn simulate(args: &Simulate) -> Result<(), Stop> {
    let (format, advice) = match args.format {
        SimulatedFormat::Swec => (
            epicycle::SimulatedFormat::Swec,
            "the signal is raw, so study it with `simulated: true` and `cohort: {swec: {path: FOLDER, preprocessed: false}}`".into(),
        ),
        SimulatedFormat::Edf => (
            epicycle::SimulatedFormat::Edf,
            format!(
                "study it with `epicycle init --data {}`, and add `simulated: true` to the pipeline",
                typed(&args.dir)
            ),
        ),
    };
    epicycle::simulate(&args.dir, format, &args.set, &control(Detail::Plain))?;
    note(&advice);
    print(&args.dir.display().to_string())
}
