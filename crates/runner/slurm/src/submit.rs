//! Submits a job's outstanding tasks, waits for them, and retries those that were killed.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use epicycle_engine::{
    Cancel, Delegated, Fault, Job, Key, Outstanding, Problem, Result, Status, Store, TaskRecord,
    log_tail,
};
use serde_json::json;

use crate::arrays::arrange;
use crate::commands::{self, quoted};
use crate::job_folder::{JobFolder, log_of};
use crate::{Profile, Request};

/// The longest pause between two checks of the queue. The first pauses are shorter.
const LONGEST_POLL: Duration = Duration::from_secs(15);
/// How long Slurm's controller may fail to answer before the submitter gives up.
const OUTAGE: Duration = Duration::from_secs(600);

/// A job to be run on a cluster.
pub struct Submission<'a> {
    /// The tasks.
    pub job: &'a Job<'a>,
    /// The same tasks, in the form that workers read.
    pub request: Request,
    /// The cache, which all nodes must see.
    pub store: &'a Store,
    /// The resources and options to request from Slurm.
    pub profile: &'a Profile,
    /// Setting this flag cancels the submission's Slurm jobs.
    pub interrupted: &'a AtomicBool,
    /// The callback that receives each event.
    pub tell: &'a dyn Fn(Event<'_>),
}

/// What happens to a [`Submission`].
pub enum Event<'a> {
    /// Another process of this user is submitting the same request, so this one waits.
    Waiting,
    /// This many jobs of an earlier submitter are still queued or running.
    Adopted(usize),
    /// Jobs were submitted. It holds the number of tasks, the number of jobs, and the IDs of
    /// the arrays.
    Submitted(usize, usize, &'a [String]),
    /// The job of this task was killed, and it is submitted again.
    Retrying(&'a Outstanding),
    /// The state of the queue.
    Queue {
        /// The tasks that have an outcome.
        done: usize,
        /// All tasks that were outstanding.
        total: usize,
        /// The jobs that run.
        running: usize,
        /// The jobs that wait.
        pending: usize,
        /// Why some jobs wait, unless they only wait for this submission's other jobs.
        reason: Option<&'a str>,
    },
}

struct Submitter<'a> {
    of: &'a Submission<'a>,
    cancel: &'a Cancel,
    folder: JobFolder<'a>,
    /// The most threads to search the cache on, where 0 means one for each core.
    threads: usize,
    /// The name of all jobs of this submission, and of no others.
    name: String,
    /// Every task that this submission has at some time found missing from the cache.
    wanted: HashSet<usize>,
}

impl Submission<'_> {
    /// Returns once every task is in the cache or has failed. If it is interrupted, it cancels
    /// its Slurm jobs and returns `None`.
    pub fn run(&self) -> Result<Option<Delegated>> {
        self.run_until(0, &Cancel::new())
    }

    /// The same as [`Self::run`], but `cancel` interrupts it too, and it searches the cache on
    /// at most `threads` threads, where 0 means one for each core.
    pub fn run_until(&self, threads: usize, cancel: &Cancel) -> Result<Option<Delegated>> {
        let user = ["USER", "LOGNAME", "HOME"]
            .map(|name| env::var(name).ok())
            .into_iter()
            .flatten()
            .next();
        let cache = self.store.folders().0.canonicalize()?;
        let id = Key::new("submission")
            .json(&json!([self.request, user, cache.to_string_lossy()]))
            .finish();
        let waiting = || (self.tell)(Event::Waiting);
        let Some(_claim) = self
            .store
            .claim_until(id, waiting, || self.is_interrupted(cancel))
        else {
            return Ok(None);
        };
        let folder = JobFolder {
            path: std::path::absolute(self.store.job_folder(id))?,
            store: self.store,
        };
        let mut submitter = Submitter {
            of: self,
            threads,
            cancel,
            folder,
            name: format!("epicycle-{}", &id.to_string()[..16]),
            wanted: HashSet::new(),
        };
        let outcome = submitter.rounds();
        if self.is_interrupted(cancel) {
            submitter.cancel()?;
            return Ok(None);
        }
        outcome.map(Some)
    }

    fn is_interrupted(&self, cancel: &Cancel) -> bool {
        self.interrupted.load(Ordering::Relaxed) || cancel.is_cancelled()
    }
}

impl Submitter<'_> {
    /// Fails if the submission is interrupted. [`Submission::run_until`] drops this error.
    fn check_not_interrupted(&self) -> Result<()> {
        if self.of.is_interrupted(self.cancel) {
            return Err(Fault::Failed("interrupted".into()));
        }
        Ok(())
    }

    /// Sleeps, and fails as soon as the submission is interrupted.
    fn pause(&self, time: Duration) -> Result<()> {
        let began = Instant::now();
        while began.elapsed() < time {
            self.check_not_interrupted()?;
            thread::sleep(Duration::from_millis(50));
        }
        Ok(())
    }

    /// The tasks that are neither in the cache nor among the failures of `delegated`.
    fn outstanding(&self, delegated: &Delegated, thorough: bool) -> Result<Vec<Outstanding>> {
        let Submission { job, store, .. } = *self.of;
        let tasks = job.outstanding_until(store, delegated, thorough, self.threads, self.cancel);
        self.check_not_interrupted()?;
        Ok(tasks.unwrap_or_default())
    }

    fn rounds(&mut self) -> Result<Delegated> {
        let Submission { profile, tell, .. } = *self.of;
        let mut tasks = self.outstanding(&Delegated::default(), false)?;
        self.wanted.extend(tasks.iter().map(|task| task.task));
        match commands::queue(&self.name)?.len() {
            0 => self.folder.begin(&self.of.request)?,
            live => {
                tell(Event::Adopted(live));
                tasks = self.wait()?;
            }
        }
        let mut kills: HashMap<usize, usize> = HashMap::new();
        // The rounds are limited, because a faulty disk may lose results although no job fails.
        for _ in 0..(profile.retries + 2) * (tasks.len() + 1) {
            if tasks.is_empty() {
                let ran = self
                    .folder
                    .computed()
                    .filter(|(task, _)| self.wanted.contains(task));
                return Ok(Delegated {
                    ran: ran.collect(),
                    ..self.folder.failures()
                });
            }
            self.wanted.extend(tasks.iter().map(|task| task.task));
            let logs = self
                .submit(&tasks, |task| kills.contains_key(&task))
                .inspect_err(|_| drop(self.cancel()))?;
            tasks = self.wait()?;
            let mut given_up = false;
            for (task, log) in tasks
                .iter()
                .filter(|task| task.ready)
                .filter_map(|task| Some((task, logs.get(&task.task)?)))
            {
                let count = *kills
                    .entry(task.task)
                    .and_modify(|count| *count += 1)
                    .or_insert(1);
                if count > profile.retries {
                    self.folder.report(task.task, &killed(task, count, log))?;
                    given_up = true;
                } else {
                    tell(Event::Retrying(task));
                }
            }
            if given_up {
                tasks = self.outstanding(&self.folder.failures(), false)?;
            }
        }
        Err(Fault::new(
            "results keep vanishing from the cache",
            "check its disk with `epicycle cache check`",
        ))
    }

    /// Submits `tasks` as job arrays, and returns the path of the log of each task's job.
    fn submit(
        &self,
        tasks: &[Outstanding],
        suspect: impl Fn(usize) -> bool,
    ) -> Result<BTreeMap<usize, String>> {
        let profile = self.of.profile;
        let program = profile.program.clone().map_or_else(
            || env::current_exe().map(|path| path.display().to_string()),
            Ok,
        )?;
        let (mut numbers, mut logs, mut jobs) = (Vec::<String>::new(), BTreeMap::new(), 0);
        for array in arrange(tasks, profile, commands::array_limit()?, suspect) {
            self.check_not_interrupted()?;
            let spec_file = self
                .folder
                .put_array(array.resources.cpus, array.jobs.clone())?
                .display()
                .to_string();
            let throttle = profile
                .max_running
                .map(|most| format!("%{most}"))
                .unwrap_or_default();
            let mut arguments = array.resources.arguments;
            arguments.extend([
                format!("--job-name={}", self.name),
                format!("--array=0-{}{throttle}", array.jobs.len() - 1),
                format!("--output={}", log_of(&spec_file.replace('%', "%%"), "%a")),
                format!("--chdir={}", self.folder.path.display()),
                // The submitter counts retries, so Slurm must not make its own.
                "--no-requeue".into(),
            ]);
            if !array.after.is_empty() {
                // Not `afterok`: one subject's failure must not stop the others.
                let earlier: Vec<&str> = array
                    .after
                    .iter()
                    .map(|&index| numbers[index].as_str())
                    .collect();
                arguments.push(format!("--dependency=afterany:{}", earlier.join(":")));
            }
            let setup: String = profile
                .setup
                .iter()
                .map(|line| format!("{line}\n"))
                .collect();
            let script = format!(
                "#!/usr/bin/env bash\n{setup}exec {} worker {} \"$SLURM_ARRAY_TASK_ID\"\n",
                quoted(&program),
                quoted(&spec_file)
            );
            numbers.push(commands::submit(&arguments, &script)?);
            for (index, job) in array.jobs.iter().enumerate() {
                logs.extend(
                    job.tasks
                        .iter()
                        .map(|&task| (task, log_of(&spec_file, index))),
                );
            }
            jobs += array.jobs.len();
        }
        (self.of.tell)(Event::Submitted(tasks.len(), jobs, &numbers));
        Ok(logs)
    }

    /// Waits until the queue holds none of our jobs, and returns what they left undone.
    fn wait(&self) -> Result<Vec<Outstanding>> {
        let (mut poll, mut answered) = (Duration::from_millis(500), Instant::now());
        loop {
            match commands::queue(&self.name) {
                Ok(queue) if queue.is_empty() => break,
                Ok(queue) => {
                    answered = Instant::now();
                    let running = queue.iter().filter(|job| job.running).count();
                    let mut reasons = queue
                        .iter()
                        .filter(|job| !job.running)
                        .map(|job| job.reason.as_str());
                    (self.of.tell)(Event::Queue {
                        done: self
                            .folder
                            .reported()
                            .iter()
                            .filter(|task| self.wanted.contains(task))
                            .count(),
                        total: self.wanted.len(),
                        running,
                        pending: queue.len() - running,
                        reason: reasons
                            .find(|reason| !["Dependency", "None", "(null)"].contains(reason)),
                    });
                }
                Err(fault) if answered.elapsed() > OUTAGE => {
                    let said = fault.problem().cause;
                    return Err(Fault::new(
                        said.lines().next().unwrap_or_default(),
                        "the jobs go on; run the same command again to follow them",
                    ));
                }
                Err(_) => {}
            }
            self.folder
                .check_accepted()
                .inspect_err(|_| drop(self.cancel()))?;
            self.pause(poll)?;
            poll = poll.mul_f64(1.05).min(LONGEST_POLL);
        }
        self.folder.check_accepted()?;
        let reported: HashSet<usize> = self.folder.reported().into_iter().collect();
        let look = |thorough| self.outstanding(&self.folder.failures(), thorough);
        let mut tasks = look(false)?;
        // A file server may show a result late, or give a file another modification time here
        // than on the nodes. So the cache is searched again after each pause.
        for pause in [1, 4, 15] {
            if !tasks
                .iter()
                .any(|task| task.ready && reported.contains(&task.task))
            {
                break;
            }
            self.pause(Duration::from_secs(pause))?;
            tasks = look(true)?;
        }
        Ok(tasks)
    }

    fn cancel(&self) -> Result<()> {
        commands::cancel(&commands::queue(&self.name)?)
    }
}

fn killed(task: &Outstanding, times: usize, log: &str) -> TaskRecord {
    let end = fs::read(log).map(|bytes| log_tail(&String::from_utf8_lossy(&bytes)));
    let times = if times == 1 {
        "once".into()
    } else {
        format!("{times} times")
    };
    let reason = match end {
        Ok(end) => Problem::new(
            format!(
                "its job ended without a result {times}. The last one's log is {log}, and ends:{end}"
            ),
            "if it ran out of time or memory, ask for more under `slurm.stages`",
        ),
        Err(_) => Problem::new(
            format!("its job ended without a result {times}, and left no log at {log}"),
            "unless it was cancelled, check that the nodes see the cache at the same path",
        ),
    };
    TaskRecord::new(
        task.stage.clone(),
        task.subject.clone(),
        Status::Failed,
        Some(reason.to_string()),
    )
}
