//! A study's past runs: listing, naming, pinning, reporting and comparing them.

use std::path::{Path, PathBuf};

use epicycle_compare::Diff;
use epicycle_engine::{Changes, Home, Listed, Past, Runs, Status, Store};
use epicycle_op::Problem;

use crate::error::{Error, Result};
use crate::registry::Registry;
use crate::results::{Results, explain_loss};
use crate::run::write_folder;
use crate::study::Study;

/// The runs of one study that its cache holds.
///
/// A method's `run` is a run's number, its name, the start of its ID, or `latest`.
pub struct History {
    pub(crate) home: Home,
    store: Store,
    registry: Registry,
}

/// A summary of one run.
#[derive(Debug)]
#[non_exhaustive]
pub struct PastRun {
    /// Its number, from 1.
    pub number: u64,
    /// Its ID.
    pub id: String,
    /// The date and the time of day at which it began, in UTC.
    pub began: [String; 2],
    /// Its name, if it was given one.
    pub name: Option<String>,
    /// Whether it is kept from being collected.
    pub pinned: bool,
    /// The targets and flags that it was asked for with.
    pub arguments: Vec<String>,
    /// The number of tasks that were computed.
    pub ran: usize,
    /// The number of tasks that were found in the cache.
    pub cached: usize,
    /// The number of tasks that failed.
    pub failed: usize,
    /// How it differs from the run before it.
    pub changes: Changes,
}

/// What changed between two runs. Each pair has the earlier run first.
#[non_exhaustive]
pub struct Comparison {
    /// What to call the runs, such as `run 2 (baseline)`.
    pub names: [String; 2],
    /// Their IDs.
    pub ids: [String; 2],
    /// The differences in their settings and results.
    pub diff: Diff,
    /// The page that shows the differences.
    pub page: PathBuf,
}

impl Study {
    /// The study's past runs. They can be read even if its stages have mistakes or its data
    /// is gone.
    pub fn history(&self) -> Result<History> {
        let (home, store) = self.locate()?;
        Ok(History {
            home,
            store,
            registry: self.registry.clone(),
        })
    }
}

impl History {
    /// Every run, the oldest first. A run whose record cannot be read is an error in its place.
    pub fn list(&self) -> Vec<Result<PastRun>> {
        let (runs, mut before) = (self.runs(), None);
        let summarise = |listed: Listed| {
            let past = runs.open(listed.number)?;
            let changes = before.take().map(|before| changes(&before, &past));
            let summary = PastRun {
                number: listed.number,
                id: past.run.id.clone(),
                began: past.run.began(),
                name: listed.name,
                pinned: listed.pinned,
                arguments: past.arguments.clone(),
                ran: past.run.count(Status::Ran),
                cached: past.run.count(Status::Cached),
                failed: past.run.count(Status::Failed),
                changes: changes.unwrap_or_default(),
            };
            before = Some(past);
            Ok(summary)
        };
        runs.list().into_iter().map(summarise).collect()
    }

    /// A run's record and results.
    pub fn results(&self, run: &str) -> Result<Results> {
        let number = self.find(run)?;
        Ok(Results {
            run: self.runs().open(number)?.run,
            number: Some(number),
            settings: Vec::new(),
            store: self.store.clone(),
            registry: self.registry.clone(),
        })
    }

    /// Names a run.
    pub fn name(&self, run: &str, name: &str) -> Result<()> {
        let number = self.find(run)?;
        self.runs().name(number, name).map_err(Error::usage)
    }

    /// Keeps a run and its results from being collected. Returns the number of its results
    /// that are gone already.
    pub fn pin(&self, run: &str) -> Result<usize> {
        let history = self.leased();
        let (runs, number) = (history.runs(), self.find(run)?);
        runs.pin(number, true)?;
        let tasks = runs.open(number)?.run.tasks;
        let outputs = tasks.iter().flat_map(|task| task.outputs.values());
        Ok(outputs.filter(|hash| !history.store.has(**hash)).count())
    }

    /// Lets a run be collected again.
    pub fn unpin(&self, run: &str) -> Result<()> {
        Ok(self.runs().pin(self.find(run)?, false)?)
    }

    /// Writes a run's report again from the cache, and returns the page's path. The default
    /// folder is `reports/NAME.run-NUMBER/`.
    pub fn write_report(&self, run: &str, out: Option<&Path>) -> Result<PathBuf> {
        let (history, number) = (self.leased(), self.find(run)?);
        let (past, store) = (history.runs().open(number)?, &history.store);
        write_folder(&self.folder(out, &format!("run-{number}")), |files| {
            let page = match &past.sweep[..] {
                [] => epicycle_report::write_report(&past.run, store, files).map(|own| own.page),
                swept => epicycle_report::write_sweep(swept, store, files).map(|(page, _)| page),
            };
            page.map_err(|fault| explain_loss(fault, &format!("run {number}")))
        })
    }

    /// Compares two runs, by default the last two, and writes a page of the differences. The
    /// default folder is `reports/NAME.diff/`.
    pub fn diff(
        &self,
        earlier: Option<&str>,
        later: Option<&str>,
        out: Option<&Path>,
    ) -> Result<Comparison> {
        let history = self.leased();
        let (runs, store) = (history.runs(), &history.store);
        let all = runs.list();
        let later = self.find(later.unwrap_or("latest"))?;
        let earlier = match (earlier, &all[..]) {
            (Some(run), _) => self.find(run)?,
            (None, [.., before, _]) => before.number,
            (None, _) => {
                return Err(Error::usage(Problem::new(
                    "this study has run only once",
                    "change something, run it again, and then ask",
                )));
            }
        };
        let names = [earlier, later].map(|number| {
            let listed = all.iter().find(|run| run.number == number);
            match listed.and_then(|run| run.name.as_ref()) {
                Some(name) => format!("run {number} ({name})"),
                None => format!("run {number}"),
            }
        });
        let (old, new) = (runs.open(earlier)?.run, runs.open(later)?.run);
        let lost = |fault| explain_loss(fault, &names.join(" or "));
        let diff = Diff::between(&old, &new, store).map_err(lost)?;
        let page = write_folder(&self.folder(out, "diff"), |files| {
            epicycle_report::write_diff(&diff, &new, [&names[0], &names[1]], store, files)
                .map_err(lost)
        })?;
        Ok(Comparison {
            names,
            ids: [old.id, new.id],
            diff,
            page,
        })
    }

    /// A copy for one request, which keeps what it reads from being collected until it is
    /// dropped. A cache that cannot be written to is read without a lease.
    pub(crate) fn leased(&self) -> Self {
        let store = &self.store;
        let leased = store.require().and_then(|()| store.clone().leased());
        Self {
            home: self.home.clone(),
            store: leased.unwrap_or_else(|_| store.clone()),
            registry: self.registry.clone(),
        }
    }

    fn runs(&self) -> Runs<'_> {
        Runs::of(&self.home, &self.store)
    }

    fn find(&self, run: &str) -> Result<u64> {
        self.runs().find(run).map_err(Error::usage)
    }

    /// `out`, or else `reports/NAME.SUFFIX/`.
    fn folder(&self, out: Option<&Path>, suffix: &str) -> PathBuf {
        let name = format!("{}.{suffix}", self.home.name);
        out.map_or_else(|| self.home.report().with_file_name(name), Into::into)
    }
}

impl PastRun {
    /// Those of its arguments that chose stages or subjects.
    pub fn selectors(&self) -> impl Iterator<Item = &String> {
        self.arguments.iter().filter(|argument| selects(argument))
    }
}

/// The changes from one run to the next. A stage or subject that only one of the two
/// selected does not count as a change.
fn changes(before: &Past, after: &Past) -> Changes {
    let (mut old, mut new) = (before.run.setup(), after.run.setup());
    let mut arguments = before.arguments.iter().chain(&after.arguments);
    if arguments.any(|argument| selects(argument)) {
        old.retain(
            |name| new.stages.contains_key(name),
            |name| new.subjects.iter().any(|subject| subject == name),
        );
        new.retain(
            |name| old.stages.contains_key(name),
            |name| old.subjects.iter().any(|subject| subject == name),
        );
    }
    old.changes(&new)
}

/// Whether an argument of a run chose some of its stages or subjects.
fn selects(argument: &str) -> bool {
    !argument.starts_with("--set ") && !argument.starts_with("--sweep ")
}
