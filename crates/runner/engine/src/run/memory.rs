//! Keeps the tasks that run together within a limit of memory.
//!
//! A task asks before it allocates. One that is refused ends at once, and is
//! started again when there is room, so that no worker thread ever waits.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::sync::Mutex;

use crate::sync::lock;

/// What a run may use.
#[derive(Clone, Copy, Debug)]
pub struct Resources {
    /// The number of threads, which is also the most tasks that run at a time.
    pub threads: usize,
    /// The bytes that running tasks may need together. By default it is 80% of the
    /// machine's memory, where that is known.
    pub memory: Option<u64>,
}

impl From<usize> for Resources {
    fn from(threads: usize) -> Self {
        Self {
            threads,
            memory: None,
        }
    }
}

/// The bytes that each running task has been granted.
pub(super) struct Budget {
    pub(super) limit: u64,
    granted: Mutex<HashMap<usize, u64>>,
}

impl Budget {
    pub(super) fn new(limit: Option<u64>) -> Self {
        let usual = || Some(machine_memory(Path::new("/"))? / 5 * 4);
        Self {
            limit: limit.or_else(usual).unwrap_or(u64::MAX),
            granted: Mutex::default(),
        }
    }

    /// Raises a task's grant to `bytes` if they fit, or if it runs alone.
    pub(super) fn grant(&self, task: usize, bytes: u64) -> bool {
        let mut granted = lock(&self.granted);
        let others = granted.iter().filter(|(other, _)| **other != task);
        let others = others.fold(0, |sum: u64, (_, &bytes)| sum.saturating_add(bytes));
        let fits = others == 0 || others.saturating_add(bytes) <= self.limit;
        if fits {
            let own = granted.entry(task).or_default();
            *own = bytes.max(*own);
        }
        fits
    }

    pub(super) fn release(&self, task: usize) {
        lock(&self.granted).remove(&task);
    }
}

/// The machine's memory on Linux, or the lower limit of a container or a cluster's job.
fn machine_memory(root: &Path) -> Option<u64> {
    let read = |path: &Path| fs::read_to_string(root.join(path)).ok();
    let info = read("proc/meminfo".as_ref())?;
    let total = info
        .lines()
        .find_map(|line| line.strip_prefix("MemTotal:"))?;
    let kilobytes: u64 = total.split_whitespace().next()?.parse().ok()?;
    let groups = read("proc/self/cgroup".as_ref()).unwrap_or_default();
    // The two versions of control groups keep a limit in different places.
    let places = [
        ("0::/", "", "memory.max"),
        (":memory:/", "memory", "memory.limit_in_bytes"),
    ];
    let files = places.into_iter().flat_map(|(mark, tree, file)| {
        let group = groups
            .lines()
            .find_map(|line| Some(line.split_once(mark)?.1));
        let tree = Path::new("sys/fs/cgroup").join(tree);
        Path::new(group.unwrap_or_default())
            .ancestors()
            .map(move |group| tree.join(group).join(file))
    });
    let limits = files.filter_map(|file| read(&file)?.trim().parse().ok());
    limits.chain([kilobytes * 1024]).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grants_stay_within_the_limit_unless_a_task_is_alone() {
        let budget = Budget::new(Some(10));
        assert!(budget.grant(0, 6) && budget.grant(1, 4));
        assert!(!budget.grant(2, 1) && !budget.grant(1, 5));
        budget.release(0);
        assert!(budget.grant(1, 50) && budget.grant(1, 2));
        assert!(!budget.grant(2, 1));
    }

    #[test]
    fn the_tightest_group_limits_the_machine() {
        let root = tempfile::tempdir().unwrap();
        let write = |path: &str, text: &str| {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        };
        assert_eq!(machine_memory(root.path()), None);
        write("proc/meminfo", "MemTotal:   1000 kB\nMemFree: 1 kB\n");
        assert_eq!(machine_memory(root.path()), Some(1_024_000));
        write("proc/self/cgroup", "0::/job/step\n");
        write("sys/fs/cgroup/job/step/memory.max", "max\n");
        write("sys/fs/cgroup/job/memory.max", "4096\n");
        assert_eq!(machine_memory(root.path()), Some(4096));
        write("proc/self/cgroup", "5:cpu:/\n4:memory:/job\n");
        write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "8192\n");
        assert_eq!(machine_memory(root.path()), Some(8192));
    }
}
