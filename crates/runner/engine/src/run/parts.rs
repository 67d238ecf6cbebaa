//! Runs a task's parts in parallel, and lets passes over the same files share one read.
//!
//! Passes over the same files form a *group*. When the first pass is ready to do its
//! parts, it starts the second inside itself, and so on. The last pass *leads*: after
//! each of its parts, the earlier passes *follow* with their parts for the same stretch
//! of the files. The system still holds that stretch in memory, so the disk is read once.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use rayon::prelude::*;

use crate::Result;
use crate::sync::lock;

/// Takes an `index` and a `count`, and does those parts of the earlier passes that cover
/// the same stretch of the files as part `index` of `count`.
pub(super) type Followers<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// Links a task to the other passes of its group.
pub(super) struct PassGroup<'a> {
    followers: Followers<'a>,
    /// Runs the later passes, the first time that it is called.
    later: &'a (dyn Fn(Followers<'_>) + Sync),
    /// The seconds of the other passes that ran inside this task.
    others_s: Mutex<f64>,
}

impl<'a> PassGroup<'a> {
    pub(super) fn new(followers: Followers<'a>, later: &'a (dyn Fn(Followers<'_>) + Sync)) -> Self {
        Self {
            followers,
            later,
            others_s: Mutex::default(),
        }
    }

    /// The group of a task that shares its reading with no other.
    pub(super) fn alone() -> Self {
        Self::new(&|_, _| (), &|_| ())
    }

    /// The time since `began`, less what went to the other passes.
    pub(super) fn own_seconds(&self, began: Instant) -> f64 {
        (began.elapsed().as_secs_f64() - *lock(&self.others_s)).max(0.0)
    }

    /// Does `parts`, and gives their results. Of several errors it gives the one with the
    /// lowest index, so that the message does not depend on the threads.
    pub(super) fn spread<T: Send>(
        &self,
        parts: Range<usize>,
        part: impl Fn(usize) -> Result<T> + Sync,
        progress: impl Fn(f64) + Sync,
    ) -> Result<Vec<T>> {
        let count = parts.len();
        let slots: Vec<_> = parts
            .clone()
            .map(|_| (AtomicBool::new(false), Mutex::new(None)))
            .collect();
        let (done, first_error) = (AtomicUsize::new(0), AtomicUsize::new(count));
        let threads = rayon::current_num_threads().min(count.max(1)) as f64;
        let charge = |began: Instant, share: f64| {
            *lock(&self.others_s) += share * began.elapsed().as_secs_f64();
        };
        let visit = |index: usize| {
            let (taken, slot) = &slots[index];
            if index > first_error.load(Relaxed) || taken.swap(true, Relaxed) {
                return;
            }
            let result = part(parts.start + index);
            if result.is_err() {
                first_error.fetch_min(index, Relaxed);
            }
            *lock(slot) = Some(result);
            progress((done.fetch_add(1, Relaxed) + 1) as f64 / count as f64);
            let began = Instant::now();
            (self.followers)(index, count);
            charge(began, 1.0 / threads);
        };
        let follow = |beside: usize, of: usize| {
            let began = Instant::now();
            let ours = count * beside / of..count * (beside + 1) / of;
            ours.into_par_iter().with_max_len(1).for_each(|index| {
                // A panic here must not fail the leader. The part is marked as not done, so
                // this pass repeats it below and panics in its own task.
                if catch_unwind(AssertUnwindSafe(|| visit(index))).is_err() {
                    slots[index].0.store(false, Relaxed);
                }
            });
            charge(began, -1.0 / threads);
        };
        let began = Instant::now();
        (self.later)(&follow);
        charge(began, 1.0);
        (0..count).into_par_iter().with_max_len(1).for_each(visit);
        slots
            .iter()
            .filter_map(|(_, slot)| lock(slot).take())
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Fault;

    /// Runs a follower of 4 parts and a leader of 2 on one thread. Gives their
    /// results, and the order of their parts.
    fn run_both(
        follower: fn(usize) -> Result<usize>,
        leader: fn(usize) -> Result<usize>,
    ) -> [String; 3] {
        let (order, led) = (Mutex::new(String::new()), Mutex::new(String::new()));
        let run =
            |group: PassGroup<'_>, name: char, count: usize, part: fn(usize) -> Result<usize>| {
                let noted = |index| {
                    *lock(&order) += &format!("{name}{index} ");
                    part(index)
                };
                match catch_unwind(AssertUnwindSafe(|| group.spread(0..count, noted, |_| ()))) {
                    Ok(Ok(results)) => format!("{results:?}"),
                    Ok(Err(fault)) => fault.to_string(),
                    Err(_) => "crashed".into(),
                }
            };
        let later = |followers: Followers<'_>| {
            *lock(&led) = run(PassGroup::new(followers, &|_| ()), 'L', 2, leader);
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .unwrap();
        let followed = pool.install(|| run(PassGroup::new(&|_, _| (), &later), 'F', 4, follower));
        [followed, lock(&led).clone(), lock(&order).trim().into()]
    }

    #[test]
    fn passes_go_over_their_files_side_by_side() {
        assert_eq!(
            run_both(Ok, Ok),
            ["[0, 1, 2, 3]", "[0, 1]", "L0 F0 F1 L1 F2 F3"]
        );
    }

    #[test]
    fn an_error_or_panic_in_one_pass_does_not_affect_the_other() {
        let fails = |index| Err(Fault::Failed(format!("part {index}")));
        assert_eq!(run_both(fails, Ok)[..2], ["part 0", "[0, 1]"]);
        assert_eq!(run_both(Ok, fails)[..2], ["[0, 1, 2, 3]", "part 0"]);
        assert_eq!(
            run_both(|_| panic!("as asked"), Ok)[..2],
            ["crashed", "[0, 1]"]
        );
        assert_eq!(
            run_both(Ok, |_| panic!("as asked"))[..2],
            ["[0, 1, 2, 3]", "crashed"]
        );
    }
}
