//! A study's past runs, as its cache keeps them.

use epicycle_store::{Journal, Listed};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Fault, Home, Problem, Result, Run, Store};

/// The version of [`Run`]'s format, which rises when an older reader would misread it.
pub(crate) const FORMAT: u32 = 1;

/// The runs of one study.
pub struct Runs<'a>(Journal<'a>);

/// A run, and how it was asked for.
#[derive(Serialize, Deserialize)]
pub struct Past {
    /// The targets and flags that chose its tasks and parameters. They may hold
    /// paths, so they stay out of the report.
    pub arguments: Vec<String>,
    /// If this is the last run of a sweep, all its variants. The cache keeps their results with it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sweep: Vec<Swept>,
    /// Its record.
    pub run: Run,
}

/// One variant of a sweep, once it has run.
#[derive(Clone, Serialize, Deserialize)]
pub struct Swept {
    /// Each swept key, with its value.
    pub settings: Vec<(String, Value)>,
    /// Its record.
    pub run: Run,
}

impl<'a> Runs<'a> {
    /// The runs that `store` holds of the study at `home`.
    pub fn of(home: &Home, store: &'a Store) -> Self {
        Self(home.journal(store))
    }

    /// Records a run, and returns its number. It is `whole` if it left out no
    /// stage or subject.
    pub fn add(&self, past: &Past, whole: bool) -> Result<u64> {
        Ok(self.0.add(&serde_json::to_vec(past)?, whole)?)
    }

    /// All runs, the oldest first.
    pub fn list(&self) -> Vec<Listed> {
        self.0.list()
    }

    /// The run with this number.
    pub fn open(&self, number: u64) -> Result<Past> {
        let damaged = || {
            Fault::new(
                format!("the record of run {number} is damaged"),
                "`epicycle cache check` removes it",
            )
        };
        let past = serde_json::from_slice::<Past>(&self.0.read(number).ok_or_else(damaged)?).ok();
        past.filter(|past| past.run.format <= FORMAT)
            .ok_or_else(|| {
                Fault::new(
                    format!("run {number} was recorded by a later Epicycle"),
                    "upgrade this one",
                )
            })
    }

    /// The number of the run that `wanted` means: `latest`, a name, a number, or
    /// the start of an ID.
    pub fn find(&self, wanted: &str) -> Result<u64> {
        let all = self.list();
        let Some(latest) = all.last() else {
            return Err(Fault::new(
                "this cache holds no run of this study",
                "run it first, or name its pipeline with -f and its cache with --cache",
            ));
        };
        let is_it =
            |run: &&Listed| run.name.as_deref() == Some(wanted) || run.number.to_string() == wanted;
        if let Some(run) = (wanted == "latest")
            .then_some(latest)
            .or_else(|| all.iter().find(is_it))
        {
            return Ok(run.number);
        }
        let has_id = |run: &&Listed| {
            wanted.len() >= 8
                && self
                    .open(run.number)
                    .is_ok_and(|past| past.run.id.starts_with(wanted))
        };
        match all.iter().filter(has_id).collect::<Vec<_>>()[..] {
            [run] => Ok(run.number),
            [] => {
                let names = all.iter().filter_map(|run| run.name.clone());
                let numbers = "a number from `epicycle runs`".to_string();
                Err(Fault::from(Problem::unknown(
                    "there is no run",
                    wanted,
                    names.chain(["latest".into(), numbers]),
                )))
            }
            _ => Err(Fault::new(
                format!("several runs' IDs begin with `{wanted}`"),
                "use a number from `epicycle runs`",
            )),
        }
    }

    /// Fails unless a run may be given this name.
    pub fn check_name(&self, name: &str) -> Result<()> {
        if name.trim().is_empty()
            || name == "latest"
            || name.parse::<u64>().is_ok()
            || name.contains(char::is_control)
        {
            return Err(Fault::new(
                format!("{name:?} cannot name a run"),
                "choose one line of text that is not a number or `latest`",
            ));
        }
        match self
            .list()
            .iter()
            .find(|run| run.name.as_deref() == Some(name))
        {
            Some(other) => Err(Fault::new(
                format!("run {} is called `{name}` already", other.number),
                "choose another name, or rename that run first",
            )),
            None => Ok(()),
        }
    }

    /// Names a run.
    pub fn name(&self, number: u64, name: &str) -> Result<()> {
        self.check_name(name)?;
        Ok(self.0.name(number, name)?)
    }

    /// Keeps a run and its results from ever being collected, or stops doing so.
    pub fn pin(&self, number: u64, pinned: bool) -> Result<()> {
        Ok(self.0.pin(number, pinned)?)
    }
}
