//! `command`: a script as a stage.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use epicycle_data::{Rendered, Table, Value};
use epicycle_op::kinds::{FIGURE, SEIZURES, SERIES, TABLE};
use epicycle_op::{
    Check, Context, Fault, Input, Op, Params, Port, Ports, Result, Seconds, StagePort, listed,
    params, stored,
};
use epicycle_ops_readers::{Word, read_seizures, read_series, read_table};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::process::{self, Ended};

const PROBE_LIMIT: Seconds = Seconds(300.0);

params! {
    pub(crate) struct Command {
        /// The program and its arguments, one to an item; no shell sees them. `{NAME}` is the file of an input or output, or the first of several, `{NAME...}` all files of an input, `{subject}` the subject and `{seed}` the seed. `{{` and `}}` are braces.
        run: Vec<Word> = Vec::new(),
        /// The files that it must write, each with its kind: `table`, `series` or `seizures` as CSV, or `figure` as PNG.
        outputs: BTreeMap<String, Kind> = BTreeMap::new(),
        /// The inputs that take all subjects' values at once, as one table with a column `subject`.
        gather: Vec<String> = Vec::new(),
        /// The inputs whose files are linked rather than copied, such as large recordings. The program could then change the originals.
        link: Vec<String> = Vec::new(),
        /// Environment variables to set.
        env: BTreeMap<String, Word> = BTreeMap::new(),
        /// Environment variables to pass on. Their values are in the key.
        pass_env: Vec<String> = Vec::new(),
        /// A command that prints the versions of the program and its packages, for the key. By default, the program with `--version`; `[]` for none.
        version: Option<Vec<Word>> = None,
        /// The time after which it is stopped, and fails.
        timeout: Option<Seconds> = None,
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Table,
    Series,
    Seizures,
    Figure,
}

impl Params for Command {
    fn check(&self, check: &mut Check) {
        let is_found =
            |word: &Word| !word.0.contains(['/', '\\']) || Path::new(&word.0).is_absolute();
        check.that(
            "run",
            self.run.first().is_some_and(is_found),
            "begin with a program on the PATH or its absolute path, as in [python3, \"{script}\"]",
        );
        let is_name = |name: &String| {
            !name.is_empty()
                && name
                    .chars()
                    .all(|c| c.is_alphanumeric() || "-_".contains(c))
                && !["subject", "seed"].contains(&name.as_str())
        };
        check.that(
            "outputs",
            !self.outputs.is_empty() && self.outputs.keys().all(is_name),
            "name at least one, with letters, digits, `-` and `_`, as in {summary: table}",
        );
        let is_variable = |name: &String| !name.is_empty() && !name.contains(['=', '\0']);
        check.that(
            "env",
            self.env.keys().all(is_variable),
            "have names without `=`",
        );
        check.that(
            "pass_env",
            self.pass_env.iter().all(is_variable),
            "list names without `=`",
        );
        check.that(
            "timeout",
            self.timeout.is_none_or(|limit| limit.0 > 0.0),
            "be above 0s",
        );
    }
}

impl Op for Command {
    const NAME: &str = "command";
    const ABOUT: &str = "Runs a program of the lab's own, such as a Python, R or MATLAB script. It works in an empty folder that holds its inputs alone, with few environment variables but those that it declares.";
    const INPUTS: &[Port] = &[Port::new(
        Port::ANY,
        Port::ANY_KIND,
        "Any number, under names of your choice. Scripts and other files are given as they are, and a stage's output as CSV.",
    )];
    const OUTPUTS: &[Port] = &[Port::new(
        Port::ANY,
        TABLE,
        "Those that `outputs` declares.",
    )];
    const SEEDED: bool = true;
    const LABELLED: bool = true;

    fn stage_ports(&self) -> Ports {
        let any = Self::INPUTS[0];
        let gathered = self
            .gather
            .iter()
            .map(|name| StagePort::named(name, any.gathered()));
        let output =
            |(name, kind): (&String, &Kind)| StagePort::named(name, Port::new("", kind.name(), ""));
        Ports {
            inputs: gathered.chain([any.into()]).collect(),
            outputs: match self.outputs.len() {
                0 => vec![Self::OUTPUTS[0].into()],
                _ => self.outputs.iter().map(output).collect(),
            },
        }
    }

    fn probe(&self) -> Result<Option<String>> {
        let digest = |value: OsString| blake3::hash(value.as_encoded_bytes()).to_string();
        let mut lines: Vec<String> = self
            .pass_env
            .iter()
            .map(|name| {
                format!(
                    "{name} {}",
                    env::var_os(name).map_or("unset".into(), digest)
                )
            })
            .collect();
        // A program that is an input has its content in the key.
        let usual = self
            .run
            .first()
            .map(|word| word.0.clone())
            .filter(|program| !program.starts_with('{'))
            .map(|program| vec![program, "--version".into()]);
        let words = self
            .version
            .as_ref()
            .map(|words| words.iter().map(|word| word.0.clone()).collect())
            .or(usual)
            .unwrap_or_default();
        if !words.is_empty() {
            let arguments: Vec<OsString> = words.iter().map(OsString::from).collect();
            let ended = process::run(
                &arguments,
                tempfile::tempdir()?.path(),
                &self.variables(),
                Some(PROBE_LIMIT),
                &|| false,
            )?;
            if ended.trouble.is_some() {
                return Err(failure(
                    &words.join(" "),
                    &ended,
                    "set `version` to a command that prints the program's version, or to []",
                ));
            }
            lines.extend(ended.log.trim().lines().map(String::from));
        }
        Ok(Some(lines.join("\n")))
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        // It will hold patients' data, on a machine that others may use.
        let mut private = tempfile::Builder::new();
        #[cfg(unix)]
        private.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let scratch = private.tempdir()?;
        let mut files = BTreeMap::new();
        for (index, name) in context.input_names().into_iter().enumerate() {
            // Its name is the user's, so it is kept out of the path.
            let folder = scratch.path().join(format!("input-{}", index + 1));
            fs::create_dir(&folder)?;
            files.insert(name, self.lay_out(context, name, &folder)?);
        }
        for (name, kind) in &self.outputs {
            let ending = if let Kind::Figure = kind {
                "png"
            } else {
                "csv"
            };
            if files
                .insert(name, vec![scratch.path().join(format!("{name}.{ending}"))])
                .is_some()
            {
                return Err(Fault::new(
                    format!("`{name}` is both an input and an output"),
                    "rename one of them",
                ));
            }
        }
        let words = [
            ("subject", context.label().0.unwrap_or_default().to_string()),
            ("seed", context.seed().to_string()),
        ];
        let mut values: BTreeMap<&str, Vec<OsString>> = words
            .into_iter()
            .map(|(name, word)| (name, vec![word.into()]))
            .collect();
        values.extend(
            files
                .iter()
                .map(|(name, paths)| (*name, paths.iter().map(OsString::from).collect())),
        );
        let arguments = self
            .run
            .iter()
            .map(|word| fill(&word.0, &values))
            .collect::<Result<Vec<_>>>()?
            .concat();

        let ended = process::run(
            &arguments,
            scratch.path(),
            &self.variables(),
            self.timeout,
            &|| context.is_cancelled(),
        )?;
        // A program that was interrupted may have written only part of its outputs.
        context.stop_if_cancelled();
        context.log(ended.log.clone());
        let program = self.run[0].0.clone();
        if ended.trouble.is_some() {
            return Err(failure(
                &program,
                &ended,
                "the whole log is in the report's folder `logs`; files that it reads must be listed under `in`",
            ));
        }
        for (name, kind) in &self.outputs {
            let paths = &files[name.as_str()];
            if !paths[0].is_file() {
                return Err(Fault::new(
                    format!("`{program}` did not write its output `{name}`"),
                    format!("pass it `{{{name}}}` in `run`, and have it write that file"),
                ));
            }
            let located = |fault: Fault| {
                let folder = format!("{}{}", scratch.path().display(), std::path::MAIN_SEPARATOR);
                let mut problem = fault.problem();
                problem.cause = format!(
                    "in the output `{name}`: {}",
                    problem.cause.replace(&folder, "")
                );
                problem.hint = problem.hint.map(|hint| hint.replace(&folder, ""));
                Fault::from(problem)
            };
            let (value, warnings) = kind.read(paths).map_err(located)?;
            warnings
                .into_iter()
                .for_each(|warning| context.warn(warning));
            context.output(name, value);
        }
        Ok(())
    }
}

impl Command {
    fn variables(&self) -> BTreeMap<String, OsString> {
        let passed = self
            .pass_env
            .iter()
            .filter_map(|name| Some((name.clone(), env::var_os(name)?)));
        passed
            .chain(
                self.env
                    .iter()
                    .map(|(name, value)| (name.clone(), value.0.clone().into())),
            )
            .collect()
    }

    /// Puts one input's files into `folder`.
    fn lay_out(&self, context: &Context<'_>, name: &str, folder: &Path) -> Result<Vec<PathBuf>> {
        let refuse =
            |what: &str, hint: &str| Fault::new(format!("the input `{name}` {what}"), hint);
        let gathers = self.gather.iter().any(|gathered| gathered == name);
        let mut tables = Vec::new();
        for each in context.each(name) {
            match each? {
                (subject, Input::Bytes(bytes)) => {
                    let table = Value::decode(bytes)?.into_table();
                    tables.push((
                        subject,
                        table.ok_or_else(|| {
                            refuse("is a figure", "connect the stage whose numbers it draws")
                        })?,
                    ));
                }
                (_, Input::Handle(handle)) => {
                    let paths = handle.downcast_ref::<Vec<PathBuf>>().filter(|_| !gathers);
                    let paths = paths.ok_or_else(|| refuse("cannot be written as a table", "`gather` takes stages' outputs; put subjects' tables through `collect`"))?;
                    return paths
                        .iter()
                        .map(|path| {
                            place(path, folder, self.link.iter().any(|linked| linked == name))
                        })
                        .collect();
                }
            }
        }
        let table = if gathers {
            Table::stack(
                "subject",
                tables.iter().map(|(subject, table)| (*subject, table)),
            )
        } else {
            tables.swap_remove(0).1
        };
        let path = folder.join("table.csv");
        fs::write(&path, epicycle_formats::write_plain_csv(&table))?;
        Ok(vec![path])
    }
}

/// Copies keep the originals safe. And Python would follow a link to a script's
/// folder, and import from there what is not in the key.
fn place(path: &Path, folder: &Path, link: bool) -> Result<PathBuf> {
    let placed = folder.join(path.file_name().unwrap_or_default());
    if placed.exists() {
        return Err(Fault::new(
            format!("two files of one input are named like {}", path.display()),
            "give them inputs of their own",
        ));
    }
    if link {
        #[cfg(unix)]
        std::os::unix::fs::symlink(std::path::absolute(path)?, &placed)?;
        #[cfg(not(unix))]
        fs::hard_link(path, &placed)?;
        return Ok(placed);
    }
    fs::copy(path, &placed).map_err(|error| {
        Fault::new(
            format!("cannot copy {}: {error}", path.display()),
            "free some space, set TMPDIR, or list the input under `link`",
        )
    })?;
    Ok(placed)
}

/// The arguments that one item of `run` stands for. What is filled in is not read again.
fn fill(word: &str, values: &BTreeMap<&str, Vec<OsString>>) -> Result<Vec<OsString>> {
    let find = |name: &str| {
        values.get(name).ok_or_else(|| {
            Fault::new(
                format!("`{{{name}}}` in `run` is no input or output"),
                format!(
                    "choose from {}, or write braces twice",
                    listed(values.keys())
                ),
            )
        })
    };
    if let Some(name) = word
        .strip_prefix('{')
        .and_then(|rest| rest.strip_suffix("...}"))
    {
        return find(name).cloned();
    }
    let (mut filled, mut rest) = (OsString::new(), word);
    while let Some(at) = rest.find(['{', '}']) {
        filled.push(&rest[..at]);
        let (brace, tail) = rest[at..].split_at(1);
        rest = match tail
            .split_once('}')
            .filter(|_| brace == "{" && !tail.starts_with('{'))
        {
            Some((name, after)) => {
                filled.push(find(name)?.first().cloned().unwrap_or_default());
                after
            }
            None => {
                filled.push(brace);
                tail.strip_prefix(brace).unwrap_or(tail)
            }
        };
    }
    filled.push(rest);
    Ok(vec![filled])
}

fn failure(program: &str, ended: &Ended, hint: &str) -> Fault {
    let end = epicycle_op::log_tail(&ended.log);
    Fault::new(
        format!(
            "`{program}` {}{end}",
            ended.trouble.as_deref().unwrap_or_default()
        ),
        hint,
    )
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Table => TABLE,
            Self::Series => SERIES,
            Self::Seizures => SEIZURES,
            Self::Figure => FIGURE,
        }
    }

    fn read(self, files: &[PathBuf]) -> Result<(Input, Vec<String>)> {
        match self {
            Self::Table => read_table(files),
            Self::Series => read_series(files),
            Self::Seizures => read_seizures(files),
            Self::Figure => {
                let png = fs::read(&files[0])?;
                if !png.starts_with(b"\x89PNG") {
                    return Err(Fault::new(
                        "the file is not a PNG image",
                        "save the figure as PNG",
                    ));
                }
                Ok((
                    stored(Rendered {
                        svg: Vec::new(),
                        png,
                        pdf: Vec::new(),
                        numbers: Vec::new(),
                    }),
                    Vec::new(),
                ))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_filled_in_once_and_stay_one_argument() {
        let values = BTreeMap::from([
            ("subject", vec!["a; {files}".into()]),
            ("files", vec!["x".into(), "y z".into()]),
        ]);
        let filled = |word| fill(word, &values).unwrap();
        assert_eq!(filled("--id={subject}"), ["--id=a; {files}"]);
        assert_eq!(filled("{files}"), ["x"]);
        assert_eq!(filled("{files...}"), ["x", "y z"]);
        assert_eq!(filled("c{{1}} }"), ["c{1} }"]);
        assert!(fill("{file}", &values).is_err());
    }
}
