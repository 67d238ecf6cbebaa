//! The Rust side of `benches/run.py`, for a crate's bench target `peers`.
//!
//! The script starts that target with a job's name, a folder and a number of
//! runs. Inputs, outputs and times pass through the folder. An array's file
//! holds little-endian `f64`s: the number of axes, their lengths, then the
//! values in row-major order.

use std::error::Error;
use std::fs;
use std::hint::black_box;
use std::path::PathBuf;

use cpu_time::ProcessTime;
use ndarray::{Array, AsArray, Dimension};

/// A value, or any error.
pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A job's name, and the function that does it.
pub type Named = (&'static str, fn(&Job) -> Result<()>);

/// One benchmark's inputs, outputs and clock.
pub struct Job {
    folder: PathBuf,
    runs: usize,
}

/// Does the job that the command line names.
pub fn serve(jobs: &[Named]) -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [name, folder, runs] = &arguments[..] else {
        eprintln!("These benchmarks are run by `python3 benches/run.py`.");
        return Ok(());
    };
    let (_, work) = jobs
        .iter()
        .find(|(known, _)| known == name)
        .ok_or_else(|| format!("there is no job `{name}`"))?;
    work(&Job {
        folder: folder.into(),
        runs: runs.parse()?,
    })
}

impl Job {
    /// The input called `name`, such as an `Array2<f64>`.
    pub fn input<D: Dimension>(&self, name: &str) -> Result<Array<f64, D>> {
        let bytes = fs::read(self.folder.join(format!("{name}.in")))
            .map_err(|error| format!("the input `{name}`: {error}"))?;
        let mut numbers = bytes.as_chunks().0.iter().map(|&b| f64::from_le_bytes(b));
        let axes = numbers.next().unwrap_or_default() as usize;
        let shape: Vec<usize> = numbers.by_ref().take(axes).map(|n| n as usize).collect();
        Ok(Array::from_shape_vec(shape, numbers.collect())?.into_dimensionality()?)
    }

    /// The input called `name`, which is one number.
    pub fn number(&self, name: &str) -> Result<f64> {
        Ok(self.input::<ndarray::Ix0>(name)?.into_scalar())
    }

    /// Runs `work` once to warm up and then against the clock, and returns its last result.
    pub fn time<T>(&self, mut work: impl FnMut() -> T) -> Result<T> {
        let mut result = work();
        let mut seconds = Vec::new();
        for _ in 0..self.runs {
            let start = ProcessTime::try_now()?;
            result = black_box(work());
            seconds.push(start.try_elapsed()?.as_secs_f64());
        }
        self.write("seconds", &seconds)?;
        Ok(result)
    }

    /// Gives an answer, to be compared with the peer's answer of that name.
    pub fn output<'a, D: Dimension>(
        &self,
        name: &str,
        values: impl AsArray<'a, f64, D>,
    ) -> Result<()> {
        self.write(&format!("{name}.out"), values)
    }

    fn write<'a, D: Dimension>(&self, file: &str, values: impl AsArray<'a, f64, D>) -> Result<()> {
        let values = values.into();
        let bytes: Vec<u8> = [values.ndim()]
            .iter()
            .chain(values.shape())
            .map(|&n| n as f64)
            .chain(values.iter().copied())
            .flat_map(f64::to_le_bytes)
            .collect();
        Ok(fs::write(self.folder.join(file), bytes)?)
    }
}
