//! Registers an op, runs a study with it, cancels the run midway and resumes it.
//!
//! Usage: `cargo run --release -- FOLDER`, where the folder must not exist yet.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use epicycle::data::Table;
use epicycle::op::*;
use epicycle::{Control, Event, Registry, RunOptions, Status, Study};

params! {
    struct LineLength {
        /// The column that holds the signal.
        column: String = "x".into(),
    }
}

impl Params for LineLength {}

impl Op for LineLength {
    const NAME: &str = "total-line-length";
    const ABOUT: &str = "Sums the absolute differences between successive values of a column.";
    const INPUTS: &[Port] = &[Port::new("table", kinds::TABLE, "A row for each sample.")];
    const OUTPUTS: &[Port] = &[Port::new("table", kinds::TABLE, "One row, with `length`.")];

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("table")?;
        let pairs = table.numbers(&self.column)?.windows(2);
        let length: f64 = pairs.map(|pair| (pair[1] - pair[0]).abs()).sum();
        context.put("table", Table::new().with_numbers("length", [length]));
        Ok(())
    }
}

const SUBJECTS: usize = 6;
/// The first run is cancelled once this many tasks have finished.
const BEFORE_CANCELLING: usize = 2;

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("name a new folder")?);
    let study = Study::new(write_study(&folder)?)
        .with_registry(Registry::new().with_op::<LineLength>("1")?)
        .with_cache(folder.join("cache"))
        // On one thread, no other task is under way when the run is cancelled.
        .with_threads(NonZeroUsize::MIN);

    let (cancel, finished_first) = (Cancel::new(), Mutex::new(Vec::new()));
    let control = Control::new()
        .with_cancel(cancel.clone())
        .on_event(|event| {
            if let Event::TaskFinished { record, .. } = event {
                let mut finished = finished_first.lock().unwrap();
                finished.push(record.name());
                if finished.len() == BEFORE_CANCELLING {
                    cancel.cancel();
                }
            }
        });
    let first = study.run(&RunOptions::default(), &control);
    assert!(first.is_err_and(|error| error.is_cancelled()));
    let mut finished_first = finished_first.lock().unwrap().clone();
    finished_first.sort();
    println!("cancelled after {}", finished_first.join(" and "));

    let resumed = study.run(&RunOptions::default(), &Control::new())?;
    resumed.check()?;
    let tasks = resumed.runs[0].run().tasks.iter();
    let cached = tasks.filter(|task| task.status == Status::Cached);
    let cached: Vec<String> = cached.map(|task| task.name()).collect();
    assert_eq!(cached, finished_first);
    assert_eq!(resumed.count(Status::Ran), SUBJECTS - BEFORE_CANCELLING);
    for number in 1..=SUBJECTS {
        let table: Table = resumed.result("length.table", Some(&format!("S{number}")))?;
        assert_eq!(table.numbers("length")?, [4.0 * number as f64]);
    }
    println!("resumed, and wrote {}", resumed.page.display());
    Ok(())
}

/// Writes a pipeline and its simulated data, and returns the pipeline's path. The signal of
/// subject n is 0, n, −n, 0, so its line length is 4n.
fn write_study(folder: &Path) -> std::io::Result<PathBuf> {
    fs::create_dir(folder)?;
    let mut pipeline = String::from("simulated: true\nsubjects:\n");
    for n in 1..=SUBJECTS {
        let signal = format!("sample,x\n1,0\n2,{n}\n3,-{n}\n4,0\n");
        fs::write(folder.join(format!("S{n}.csv")), signal)?;
        pipeline += &format!("  S{n}: {{signal: S{n}.csv}}\n");
    }
    pipeline += "stages:\n  length: {op: total-line-length, in: {table: subject.signal}}\n";
    let file = folder.join("pipeline.yaml");
    fs::write(&file, pipeline)?;
    Ok(file)
}
