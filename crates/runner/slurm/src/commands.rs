//! Calls Slurm's commands: `sbatch`, `squeue`, `scancel` and `scontrol`.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use epicycle_engine::{Fault, Result};

/// A job of this submission that is still pending or running.
pub(crate) struct Queued {
    /// The number of its array.
    array: String,
    pub(crate) running: bool,
    /// Slurm's reason why the job is pending.
    pub(crate) reason: String,
}

/// The most jobs that this cluster allows in one array.
pub(crate) fn array_limit() -> Result<usize> {
    let config = call("scontrol", &["show".into(), "config".into()], "")?;
    let limit = config.lines().find_map(|line| {
        line.strip_prefix("MaxArraySize")?
            .trim_start_matches([' ', '='])
            .trim()
            .parse()
            .ok()
    });
    match limit {
        Some(0) => Err(Fault::new(
            "this cluster allows no job arrays",
            "ask its keepers to set MaxArraySize, or run Epicycle within one large job",
        )),
        // Slurm's own default.
        limit => Ok(limit.unwrap_or(1001)),
    }
}

/// Submits `script`, and returns the array's number.
pub(crate) fn submit(arguments: &[String], script: &str) -> Result<String> {
    let answer = call(
        "sbatch",
        &[&["--parsable".into()], arguments].concat(),
        script,
    )?;
    let number = answer
        .lines()
        .filter_map(|line| line.split(';').next())
        .rfind(|word| word.parse::<u64>().is_ok());
    number.map(String::from).ok_or_else(|| {
        Fault::new(
            format!(
                "sbatch answered `{}`, not with a job's number",
                answer.trim()
            ),
            "check `slurm.options`",
        )
    })
}

/// This user's jobs of this name.
pub(crate) fn queue(name: &str) -> Result<Vec<Queued>> {
    let arguments = [
        "--me",
        "--all",
        "--noheader",
        "--array",
        "--format=%F %T %r",
        &format!("--name={name}"),
    ];
    let parse = |line: &str| {
        let mut words = line.splitn(3, ' ');
        Some(Queued {
            array: words.next()?.into(),
            running: words.next()? != "PENDING",
            reason: words.next().unwrap_or_default().into(),
        })
    };
    Ok(call("squeue", &arguments.map(String::from), "")?
        .lines()
        .filter_map(parse)
        .collect())
}

pub(crate) fn cancel(jobs: &[Queued]) -> Result<()> {
    let arrays: BTreeSet<String> = jobs.iter().map(|job| job.array.clone()).collect();
    // Cancel the later arrays first. They wait for the earlier arrays, and would start as soon
    // as those were cancelled.
    let mut arguments: Vec<String> = arrays.into_iter().collect();
    arguments.sort_by_key(|number| std::cmp::Reverse(number.parse::<u64>().ok()));
    if arguments.is_empty() {
        return Ok(());
    }
    call(
        "scancel",
        &[&["--quiet".into()], &arguments[..]].concat(),
        "",
    )
    .map(drop)
}

/// Quotes `text`, so that a shell reads it as one word.
pub(crate) fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

fn call(program: &str, arguments: &[String], input: &str) -> Result<String> {
    let mut command = Command::new(program);
    command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    // These variables would make `squeue` and `scancel` miss some jobs, or make `sbatch` wait.
    for (name, _) in std::env::vars_os() {
        if ["SQUEUE_", "SCANCEL_", "SBATCH_WAIT"]
            .iter()
            .any(|start| name.to_string_lossy().starts_with(start))
        {
            command.env_remove(name);
        }
    }
    // The command gets its own process group, so that Ctrl-C does not kill it. A killed
    // `sbatch` could still submit its job, too late for that job to be cancelled.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let run = || {
        let mut child = command.spawn()?;
        // A failed write is ignored. A command that refuses its arguments reads no input, and
        // its own error is reported below.
        let _ = child
            .stdin
            .take()
            .map(|mut stdin| stdin.write_all(input.as_bytes()));
        child.wait_with_output()
    };
    let output = { run }().map_err(|error: std::io::Error| {
        Fault::new(
            format!("cannot run `{program}`: {error}"),
            "run Epicycle on the cluster's login node, or leave out --executor slurm",
        )
    })?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(Fault::new(
            format!("`{program}` failed: {}", said.trim()),
            "check the settings under `slurm`, and that `sinfo` answers",
        ));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_quoted_path_is_one_word_to_the_shell() {
        let text = "a; b '$(c)' `d` \"e\"\n*";
        assert_eq!(
            call("sh", &[], &format!("printf %s {}", quoted(text))).unwrap(),
            text
        );
    }
}
