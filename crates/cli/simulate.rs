//! `simulate`: files to practise on.

use std::fs;

use epicycle_engine::Fault;

use crate::args::{Simulate, SimulatedFormat};
use crate::{Stop, print, say, typed, usage};

pub(crate) fn simulate(args: &Simulate) -> Result<(), Stop> {
    let options = epicycle_engine::typed_params(
        &args.set,
        epicycle_ops::simulation_options(),
        "a simulated cohort",
    )?;
    if fs::read_dir(&args.dir).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(usage(Fault::new(
            format!("{} is not empty", args.dir.display()),
            "name a new folder, so that simulated files never mix with real ones",
        )));
    }
    fs::create_dir_all(&args.dir).map_err(|error| {
        Fault::new(
            format!("cannot create {}: {error}", args.dir.display()),
            "name a folder that you may write to",
        )
    })?;
    let begin = |id: &str| say(&format!("writing {id}"));
    match args.format {
        SimulatedFormat::Swec => {
            epicycle_ops::write_simulation(&options, &args.dir, begin)?;
            say(
                "the signal is raw, so study it with `simulated: true` and `cohort: {swec: {path: FOLDER, preprocessed: false}}`",
            );
        }
        SimulatedFormat::Edf => {
            epicycle_ops::write_simulation_as_edf(&options, &args.dir, begin)?;
            say(&format!(
                "study it with `epicycle init --data {}`, and add `simulated: true` to the pipeline",
                typed(&args.dir)
            ));
        }
    }
    print(&args.dir.display().to_string())
}
