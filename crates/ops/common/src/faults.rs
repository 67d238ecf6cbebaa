//! Saying where in an op's data a failure happened.

use std::fmt::Display;

use epicycle_op::Fault;

/// Puts "in `part`: " before the cause of a failure, and keeps its hint. Other
/// faults, such as skips, are returned as they are.
pub fn inside(part: impl Display, fault: impl Into<Fault>) -> Fault {
    match fault.into() {
        fault @ Fault::Failed(_) => {
            let mut problem = fault.problem();
            problem.cause = format!("in {part}: {}", problem.cause);
            problem.into()
        }
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use epicycle_op::Problem;

    use super::*;

    #[test]
    fn a_failure_keeps_its_hint() {
        let fault = inside("seizure 2", Fault::new("it is flat", "drop it"));
        assert_eq!(
            fault.problem(),
            Problem::new("in seizure 2: it is flat", "drop it")
        );
    }

    #[test]
    fn a_skip_stays_a_skip() {
        let fault = inside("seizure 2", Fault::Skipped("too short".into()));
        assert!(matches!(fault, Fault::Skipped(reason) if reason == "too short"));
    }
}
