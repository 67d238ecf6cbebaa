//! A task's parts in parallel, and passes that share their reading.
//!
//! Passes over the same files run as a *party*: the first, once it is ready to do
//! its parts, starts the next inside itself, and so on. The last one leads. After
//! each of its parts, the others do theirs over the same stretch of the files,
//! which the system then still holds in memory. So the disk is read once.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use rayon::prelude::*;

use crate::Result;
use crate::sync::lock;

/// Does the parts of earlier passes that lie beside part `index` of `count`.
pub(super) type Followers<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// A task's place in its party.
pub(crate) struct Party<'a> {
    followers: Followers<'a>,
    /// Runs the later passes, the first time that it is called.
    later: &'a (dyn Fn(Followers<'_>) + Sync),
    others_s: Mutex<f64>,
}

impl<'a> Party<'a> {
    pub(super) fn new(followers: Followers<'a>, later: &'a (dyn Fn(Followers<'_>) + Sync)) -> Self {
        Self {
            followers,
            later,
            others_s: Mutex::default(),
        }
    }

    pub(super) fn alone() -> Self {
        Self::new(&|_, _| (), &|_| ())
    }

    /// The time since `began`, less what went to the other passes.
    pub(super) fn own_seconds(&self, began: Instant) -> f64 {
        (began.elapsed().as_secs_f64() - *lock(&self.others_s)).max(0.0)
    }

    /// The results of `parts`, or the earliest error, so that the message does not
    /// depend on the threads.
    pub(crate) fn spread<T: Send>(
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
                // A crash is not the leader's. This pass meets it again below.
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
    fn travel(
        follower: fn(usize) -> Result<usize>,
        leader: fn(usize) -> Result<usize>,
    ) -> [String; 3] {
        let (order, led) = (Mutex::new(String::new()), Mutex::new(String::new()));
        let run = |party: Party<'_>, name: char, count: usize, part: fn(usize) -> Result<usize>| {
            let noted = |index| {
                *lock(&order) += &format!("{name}{index} ");
                part(index)
            };
            match catch_unwind(AssertUnwindSafe(|| party.spread(0..count, noted, |_| ()))) {
                Ok(Ok(results)) => format!("{results:?}"),
                Ok(Err(fault)) => fault.to_string(),
                Err(_) => "crashed".into(),
            }
        };
        let later = |followers: Followers<'_>| {
            *lock(&led) = run(Party::new(followers, &|_| ()), 'L', 2, leader);
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .unwrap();
        let followed = pool.install(|| run(Party::new(&|_, _| (), &later), 'F', 4, follower));
        [followed, lock(&led).clone(), lock(&order).trim().into()]
    }

    #[test]
    fn passes_go_over_their_files_side_by_side() {
        assert_eq!(
            travel(Ok, Ok),
            ["[0, 1, 2, 3]", "[0, 1]", "L0 F0 F1 L1 F2 F3"]
        );
    }

    #[test]
    fn the_trouble_of_one_pass_does_not_touch_the_other() {
        let fails = |index| Err(Fault::Failed(format!("part {index}")));
        assert_eq!(travel(fails, Ok)[..2], ["part 0", "[0, 1]"]);
        assert_eq!(travel(Ok, fails)[..2], ["[0, 1, 2, 3]", "part 0"]);
        assert_eq!(
            travel(|_| panic!("as asked"), Ok)[..2],
            ["crashed", "[0, 1]"]
        );
        assert_eq!(
            travel(Ok, |_| panic!("as asked"))[..2],
            ["[0, 1, 2, 3]", "crashed"]
        );
    }
}
