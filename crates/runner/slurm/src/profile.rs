//! What to ask the cluster for.

use std::collections::BTreeMap;

use epicycle_engine::{Check, Outstanding, Params, Seconds, StageRecord, params};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

params! {
    /// The settings under `slurm`.
    pub struct Profile {
        /// The partition. By default, the cluster's own choice, as for the next three.
        partition: Option<String> = None,
        /// The account to charge.
        account: Option<String> = None,
        /// Each job's time limit, such as `4h`.
        time: Option<Seconds> = None,
        /// Each job's memory, such as `8G`.
        memory: Option<String> = None,
        /// Each job's cores.
        cpus: usize = 1,
        /// More arguments for `sbatch`, such as `--qos=long`.
        options: Vec<String> = Vec::new(),
        /// Other values for some stages, chapters or ops, by name; and `jobs`, the number of jobs to spread a task over.
        stages: BTreeMap<String, Override> = BTreeMap::new(),
        /// Shell lines that each job runs first, such as `module load R`.
        pub(crate) setup: Vec<String> = Vec::new(),
        /// The path of Epicycle on the nodes. By default, its path here.
        pub(crate) program: Option<String> = None,
        /// The work that is worth a job. Less is grouped, and more is spread where it can be.
        pub(crate) work_per_job: Seconds = Seconds(120.0),
        /// The most jobs to spread one task over.
        max_spread: usize = 16,
        /// The most jobs of an array that may run at once.
        pub(crate) max_running: Option<usize> = None,
        /// How often a task is submitted again after its job was killed.
        pub(crate) retries: usize = 2,
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Override {
    partition: Option<String>,
    account: Option<String>,
    time: Option<Seconds>,
    memory: Option<String>,
    cpus: Option<usize>,
    options: Option<Vec<String>>,
    jobs: Option<usize>,
}

/// The resources that a job requests. Tasks share a job only if they need the same resources.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Resources {
    pub(crate) cpus: usize,
    pub(crate) arguments: Vec<String>,
}

/// Options of `sbatch` that would keep the submitter from following its jobs.
const OURS: [&str; 13] = [
    "--job-name",
    "-J",
    "--array",
    "-a",
    "--dependency",
    "-d",
    "--output",
    "-o",
    "--wrap",
    "--wait",
    "-W",
    "--clusters",
    "-M",
];

impl Params for Profile {
    fn check(&self, check: &mut Check) {
        let resources = |check: &mut Check,
                         time: Option<Seconds>,
                         memory: &Option<String>,
                         cpus: Option<usize>,
                         options: &[String]| {
            check.that("time", time.is_none_or(|time| time.0 > 0.0), "be above 0s");
            let is_size = |text: &String| {
                text.strip_suffix(['K', 'M', 'G', 'T'])
                    .is_some_and(|number| number.parse::<u64>().is_ok())
            };
            check.that(
                "memory",
                memory.as_ref().is_none_or(is_size),
                "be a whole number and K, M, G or T, such as 8G",
            );
            check.within("cpus", cpus.unwrap_or(1), 1..=4096);
            let is_ours = |option: &String| {
                OURS.iter().any(|ours| {
                    if ours.len() == 2 {
                        option.starts_with(ours)
                    } else {
                        option.split('=').next() == Some(ours)
                    }
                })
            };
            let sound = options
                .iter()
                .all(|option| option.starts_with('-') && !is_ours(option));
            check.that("options", sound, "list options as `--name=value`, and leave the job's name, array, dependencies, output and cluster to Epicycle");
        };
        resources(
            check,
            self.time,
            &self.memory,
            Some(self.cpus),
            &self.options,
        );
        check.nested("stages", |check| {
            for stage in self.stages.values() {
                resources(
                    check,
                    stage.time,
                    &stage.memory,
                    stage.cpus,
                    stage.options.as_deref().unwrap_or_default(),
                );
                check.within("jobs", stage.jobs.unwrap_or(1), 1..=10_000);
            }
        });
        check.that("work_per_job", self.work_per_job.0 > 0.0, "be above 0s");
        check.within("max_spread", self.max_spread, 1..=10_000);
        check.within("max_running", self.max_running.unwrap_or(1), 1..=1_000_000);
        check.within("retries", self.retries, 0..=100);
    }
}

impl Profile {
    /// The names under `stages` that match none of these stages.
    pub fn unused(&self, stages: &[StageRecord]) -> Vec<&str> {
        let used = |name: &str| {
            stages
                .iter()
                .any(|stage| names(&stage.name, &stage.op).contains(&name))
        };
        self.stages
            .keys()
            .map(String::as_str)
            .filter(|name| !used(name))
            .collect()
    }

    pub(crate) fn resources(&self, task: &Outstanding) -> Resources {
        let text = |flag: &str, own: fn(&Override) -> Option<String>, usual: &Option<String>| {
            self.overridden(task, own)
                .or(usual.clone())
                .map(|value| format!("--{flag}={value}"))
        };
        let time = self.overridden(task, |stage| stage.time).or(self.time);
        let cpus = self
            .overridden(task, |stage| stage.cpus)
            .unwrap_or(self.cpus);
        let arguments = [
            text(
                "partition",
                |stage| stage.partition.clone(),
                &self.partition,
            ),
            text("account", |stage| stage.account.clone(), &self.account),
            text("mem", |stage| stage.memory.clone(), &self.memory),
            time.map(|time| format!("--time={}", (time.0 / 60.0).ceil())),
            Some(format!("--cpus-per-task={cpus}")),
        ];
        let more = self
            .overridden(task, |stage| stage.options.clone())
            .unwrap_or_default();
        Resources {
            cpus,
            arguments: arguments
                .into_iter()
                .flatten()
                .chain(self.options.clone())
                .chain(more)
                .collect(),
        }
    }

    /// The number of jobs that a task's pieces are divided among; 1 if the task is not split.
    pub(crate) fn shares(&self, task: &Outstanding) -> usize {
        /// About how many bytes a core reads and cleans in a second.
        const BYTES_PER_S: f64 = 20e6;
        /// The number of jobs for a task whose run time cannot be estimated.
        const USUAL: usize = 4;
        let by_size = (task.bytes > 0).then(|| task.bytes as f64 / BYTES_PER_S);
        let judged = task.estimate_s.or(by_size).map_or(USUAL, |seconds| {
            (seconds / self.work_per_job.0).ceil() as usize
        });
        let chosen = self
            .overridden(task, |stage| stage.jobs)
            .unwrap_or(judged.clamp(1, self.max_spread));
        if task.spreads { chosen } else { 1 }
    }

    fn overridden<T>(
        &self,
        task: &Outstanding,
        value: impl Fn(&Override) -> Option<T>,
    ) -> Option<T> {
        names(&task.stage, task.op)
            .into_iter()
            .find_map(|name| value(self.stages.get(name)?))
    }
}

/// The names under `stages` that match a stage, the most specific first.
fn names<'a>(stage: &'a str, op: &'a str) -> [&'a str; 3] {
    [stage, op, stage.split('.').next().unwrap_or(stage)]
}
