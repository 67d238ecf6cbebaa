//! The commands, excerpts and links of the documentation.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::study::{Output, Study, in_repository, program};

fn read(name: &str) -> String {
    fs::read_to_string(in_repository(name)).unwrap()
}

/// The name and text of every page.
fn pages() -> Vec<(String, String)> {
    let docs = fs::read_dir(in_repository("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()))
        .filter(|name| name.ends_with(".md"));
    docs.chain(["README.md".into(), "ARCHITECTURE.md".into()])
        .map(|name| (name.clone(), read(&name)))
        .collect()
}

/// The language and text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.map(|block| block.split_once('\n').unwrap())
}

/// The file that a block's first line names, in a comment that begins with `mark`.
fn file_of<'a>(block: &'a str, mark: &str) -> Option<&'a str> {
    block.lines().next()?.strip_prefix(mark)
}

fn shell(study: &Study, script: &str) -> Output {
    let program = PathBuf::from(program());
    let path = format!(
        "{}:{}",
        program.parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    Output::of(study.isolate(Command::new("sh").args(["-ec", script]).env("PATH", path)))
}

/// Lines without their spacing and their numbers, which differ between machines.
fn outline(text: &str) -> Vec<String> {
    let line = |line: &str| {
        line.replace(
            |c: char| c.is_ascii_digit() || c.is_whitespace() || c == '.',
            "",
        )
    };
    text.lines()
        .map(line)
        .filter(|line| !line.is_empty() && line != "…")
        .collect()
}

/// A YAML block that begins with a file's name is saved, a shell block is run,
/// and a text block is part of what that printed.
fn follow(page: &str) -> Study {
    let (study, mut printed) = (Study::empty(), Vec::new());
    for (language, text) in blocks(&read(page)) {
        match (language, file_of(text, "# ")) {
            ("yaml", Some(file)) => study.write(file, text),
            ("sh", _) => {
                let output = shell(&study, text).exits(0);
                printed = outline(&(output.stdout + &output.stderr));
            }
            ("text", _) => assert!(
                outline(text).iter().all(|line| printed.contains(line)),
                "{text}\nis not in {printed:#?}"
            ),
            _ => {}
        }
    }
    study
}

#[test]
fn the_tutorial_leads_from_edf_files_to_the_planted_effect() {
    let study = follow("docs/tutorial.md");
    assert!(study.path("reports/my-study/index.html").exists());
    let findings = study.csv("reports/my-study/evolution/tables/findings.csv");
    let p = findings.numbers("p_random_order");
    assert!(p[0] <= 0.05 && p[1] > 0.05, "{p:?}");
}

#[test]
fn the_guide_to_changes_works_and_prints_what_it_shows() {
    let study = follow("docs/changes.md");
    assert!(study.path("exports/demo.crate").is_dir());
}

#[test]
fn the_pipeline_for_swec_fits_files_of_that_layout() {
    let page = read("docs/swec.md");
    let (_, pipeline) = blocks(&page).find(|block| block.0 == "yaml").unwrap();
    let study = Study::new(pipeline);
    let simulate = "epicycle simulate swec --set subjects=1 --set duration=20min --set seizures=1 --set channels=2";
    shell(&study, simulate).exits(0);
    let planned = study.ok(&["plan", "--json"]).tasks("will-run");
    assert!(planned.contains(&"evolution.power ID01".into()));
}

/// The parser refuses what comes before `--help`, and nothing is run.
#[test]
fn the_parser_takes_every_command_of_every_page() {
    let study = Study::empty();
    let parse = |arguments: &str| {
        let ends = [" #", " >", " &&", " |"].map(|end| arguments.find(end));
        let end = ends.into_iter().flatten().min().unwrap_or(arguments.len());
        shell(&study, &format!("epicycle {} --help", &arguments[..end]))
    };
    for wrong in ["rnu", "run --subjects A", "run --executor pbs"] {
        parse(wrong).exits(2);
    }
    let (mut checked, mut refused) = (0, String::new());
    for (name, page) in pages() {
        for (_, script) in blocks(&page).filter(|block| block.0 == "sh") {
            for line in script.replace("\\\n", " ").lines() {
                let code = line.split(" #").next().unwrap();
                for command in code.split("&& ") {
                    let (first, arguments) = command.split_once(' ').unwrap_or_default();
                    if first.rsplit('/').next() == Some("epicycle") {
                        let output = parse(arguments);
                        if output.code != 0 {
                            refused += &format!("{name}: {line}\n{}", output.stderr);
                        }
                        checked += 1;
                    }
                }
            }
        }
    }
    assert!(
        refused.is_empty() && checked >= 30,
        "of {checked}:\n{refused}"
    );
}

#[test]
fn excerpts_of_code_are_from_the_files_that_they_name() {
    let page = read("docs/adding-an-op.md");
    let excerpts: Vec<_> = blocks(&page).filter(|block| block.0 == "rust").collect();
    assert!(!excerpts.is_empty());
    for (_, excerpt) in excerpts {
        let source = read(file_of(excerpt, "// ").unwrap());
        for line in excerpt.lines().skip(1).map(str::trim) {
            assert!(line == "…" || source.contains(line), "{line}");
        }
    }
}

#[test]
fn links_lead_to_files_and_headings() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase();
        let is_dropped = |c: char| !c.is_alphanumeric() && !" -_".contains(c);
        words.replace(is_dropped, "").replace(' ', "-")
    };
    let mut broken = Vec::new();
    for (name, page) in pages() {
        let here = PathBuf::from(in_repository(&name));
        let links = page.split("](").skip(1);
        for link in links.filter_map(|rest| Some(rest.split_once(')')?.0)) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => here.clone(),
                file => here.with_file_name(file),
            };
            let has_heading = |target: &Path| {
                let text = fs::read_to_string(target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                headings.any(|line| anchor(line) == heading)
            };
            let is_whole = target.exists() && (heading.is_empty() || has_heading(&target));
            if !is_whole && !link.contains("://") {
                broken.push(format!("{name}: {link}"));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
