//! Arranges the tasks that the cache lacks into job arrays that depend on one another.
//!
//! A subject's tasks stay in one job for as long as they ask for the same resources. A task
//! goes one *level* above its inputs, and so into a later array, if it asks for other resources
//! or gathers the cohort. A long task is split into *shares*: jobs that each compute some of
//! its pieces. The task itself then runs one level above its shares.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use epicycle_engine::{Assignment, Outstanding};

use crate::Profile;
use crate::profile::Resources;

/// The seconds that a task is taken to need if it has never been timed.
const UNTIMED_S: f64 = 10.0;

pub(crate) struct Array {
    pub(crate) resources: Resources,
    pub(crate) jobs: Vec<Assignment>,
    /// The earlier arrays that it waits for.
    pub(crate) after: BTreeSet<usize>,
}

/// The jobs that can go in one array.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    level: usize,
    /// Whether each job computes a share of one task. Such jobs get an array of their own, so
    /// that the task that combines their pieces waits for no unrelated job.
    shares: bool,
    resources: Resources,
}

/// Identifies tasks that are kept in one job. It holds the index of a task that must run alone,
/// if there is one, and the subject.
type Unit<'a> = (Option<usize>, Option<&'a str>);

#[derive(Default)]
struct Members<'a> {
    shares: Vec<Assignment>,
    /// The tasks of each unit, and their estimated run time in seconds.
    units: BTreeMap<Unit<'a>, (BTreeSet<usize>, f64)>,
    after: BTreeSet<Group>,
}

/// Arranges `tasks` into arrays of at most `limit` jobs. Each array is listed after the arrays
/// that it waits for. A task that is `suspect` of having killed a job gets a job of its own.
pub(crate) fn arrange(
    tasks: &[Outstanding],
    profile: &Profile,
    limit: usize,
    suspect: impl Fn(usize) -> bool,
) -> Vec<Array> {
    let mut groups: BTreeMap<Group, Members<'_>> = BTreeMap::new();
    let mut places = HashMap::new();
    for task in tasks {
        let (resources, shares) = (profile.resources(task), profile.shares(task));
        let unit = (
            suspect(task.task).then_some(task.task),
            task.subject.as_deref(),
        );
        let inputs: Vec<&(Group, _)> = task
            .after
            .iter()
            .filter_map(|input| places.get(input))
            .collect();
        let follows = |(group, other): &&(Group, _)| {
            group.level + usize::from(shares > 1 || group.resources != resources || *other != unit)
        };
        let mut group = Group {
            level: inputs.iter().map(follows).max().unwrap_or(0),
            shares: shares > 1,
            resources,
        };
        let mut after: BTreeSet<Group> = inputs.iter().map(|(group, _)| group.clone()).collect();
        if group.shares {
            let members = groups.entry(group.clone()).or_default();
            members.shares.extend((0..shares).map(|index| Assignment {
                tasks: [task.task].into(),
                share: Some((index, shares)),
            }));
            members
                .after
                .extend(std::mem::replace(&mut after, [group.clone()].into()));
            group = Group {
                level: group.level + 1,
                shares: false,
                ..group
            };
        }
        after.remove(&group);
        let members = groups.entry(group.clone()).or_default();
        members.after.append(&mut after);
        let (together, seconds) = members.units.entry(unit).or_default();
        together.insert(task.task);
        *seconds += task.estimate_s.filter(|_| shares == 1).unwrap_or(UNTIMED_S);
        places.insert(task.task, (group, unit));
    }

    let (mut arrays, mut numbers) = (Vec::new(), BTreeMap::<Group, Vec<usize>>::new());
    for (group, members) in groups {
        let after: BTreeSet<usize> = members
            .after
            .iter()
            .flat_map(|earlier| numbers[earlier].clone())
            .collect();
        let first = arrays.len();
        let jobs = members.into_jobs(profile.work_per_job.0);
        arrays.extend(jobs.chunks(limit).map(|jobs| Array {
            resources: group.resources.clone(),
            jobs: jobs.to_vec(),
            after: after.clone(),
        }));
        numbers.insert(group, (first..arrays.len()).collect());
    }
    arrays
}

impl Members<'_> {
    /// Packs the units into jobs. Several subjects share a job as long as their estimated time
    /// is at most `worth_s` seconds.
    fn into_jobs(self, worth_s: f64) -> Vec<Assignment> {
        let (mut jobs, mut filled) = (self.shares, f64::INFINITY);
        for ((alone, _), (mut tasks, seconds)) in self.units {
            let seconds = if alone.is_some() {
                f64::INFINITY
            } else {
                seconds
            };
            filled += seconds;
            match jobs.last_mut().filter(|_| filled <= worth_s) {
                Some(job) => job.tasks.append(&mut tasks),
                None => {
                    jobs.push(Assignment { tasks, share: None });
                    filled = seconds;
                }
            }
        }
        jobs
    }
}

#[cfg(test)]
mod tests {
    use serde::Deserialize;
    use serde_json::{Value, json};

    use super::*;

    /// For each subject a pass, then a fit; and then a table of the cohort.
    fn study(subjects: usize, pass_s: f64) -> Vec<Outstanding> {
        let task = |task: usize, stage: &str, after: Vec<usize>| Outstanding {
            task,
            stage: stage.into(),
            subject: (stage != "table").then(|| format!("S{:04}", task % subjects)),
            after: after.into_iter().collect(),
            spreads: stage == "pass",
            estimate_s: Some(if stage == "pass" { pass_s } else { 1.0 }),
            ..Outstanding::default()
        };
        let passes = (0..subjects).map(|index| task(index, "pass", vec![]));
        let fits = (0..subjects).map(|index| task(subjects + index, "fit", vec![index]));
        passes
            .chain(fits)
            .chain([task(
                2 * subjects,
                "table",
                (subjects..2 * subjects).collect(),
            )])
            .collect()
    }

    /// Asserts that every task runs after its inputs, and returns each array's number of jobs.
    fn sizes(
        tasks: &[Outstanding],
        profile: Value,
        limit: usize,
        suspects: &[usize],
    ) -> Vec<usize> {
        let arrays = arrange(
            tasks,
            &Profile::deserialize(profile).unwrap(),
            limit,
            |task| suspects.contains(&task),
        );
        let mut before: Vec<BTreeSet<usize>> = Vec::new();
        let mut finished = Vec::new();
        for array in &arrays {
            let whole = |array: &Array| {
                array
                    .jobs
                    .iter()
                    .filter(|job| job.share.is_none())
                    .flat_map(|job| job.tasks.clone())
                    .collect::<Vec<_>>()
            };
            let earlier: BTreeSet<usize> = array
                .after
                .iter()
                .flat_map(|&index| before[index].iter().copied().chain(whole(&arrays[index])))
                .collect();
            for job in &array.jobs {
                for input in job.tasks.iter().flat_map(|&task| &tasks[task].after) {
                    assert!(
                        earlier.contains(input) || job.tasks.contains(input),
                        "{input} comes too late"
                    );
                }
            }
            finished.extend(whole(array));
            before.push(earlier);
        }
        finished.sort_unstable();
        assert_eq!(finished, Vec::from_iter(0..tasks.len()));
        arrays.iter().map(|array| array.jobs.len()).collect()
    }

    #[test]
    fn small_tasks_share_jobs() {
        assert_eq!(sizes(&study(600, 1.0), json!({}), 1000, &[]), [10, 1]);
    }

    #[test]
    fn a_long_pass_is_spread_within_the_limits() {
        assert_eq!(sizes(&study(2, 600.0), json!({}), 1000, &[]), [10, 1, 1]);
        assert_eq!(
            sizes(&study(2, 1e6), json!({"max_spread": 5}), 4, &[]),
            [4, 4, 2, 1, 1]
        );
    }

    #[test]
    fn other_resources_mean_other_jobs() {
        let profile = json!({"stages": {"fit": {"memory": "9G"}, "pass": {"jobs": 3}}});
        assert_eq!(sizes(&study(2, 1.0), profile, 1000, &[]), [6, 1, 1, 1]);
    }

    #[test]
    fn a_suspect_is_alone() {
        assert_eq!(sizes(&study(3, 1.0), json!({}), 1000, &[0, 1]), [3, 1, 1]);
    }
}
