//! The page: a run's record and exhibits, arranged for a reader.

use epicycle_engine::{Result, Run, Section, Store};
use minijinja::context;

use crate::exhibit::{Exhibit, fullest};
use crate::methods::{changed, methods, steps};
use crate::notices::Notices;
use crate::score::{self, Score, Tally};

pub(crate) fn render(
    run: &Run,
    store: &Store,
    exhibits: &[Exhibit<'_>],
    scores: &[Vec<Score>],
    logs: &[(String, String)],
) -> Result<String> {
    let all = |section| -> Vec<&Exhibit<'_>> {
        exhibits
            .iter()
            .filter(|exhibit| exhibit.section == section)
            .collect()
    };
    let within = |section, chapter: Option<&str>| {
        let mut own = all(section);
        own.retain(|exhibit| exhibit.chapter == chapter);
        own
    };
    let chapters = run.chapters.iter().zip(scores).map(|(chapter, scores)| {
        context! {
            chapter,
            findings => within(Section::Findings, Some(&chapter.name)),
            exhibits => within(Section::Results, Some(&chapter.name)),
            quality => within(Section::Quality, Some(&chapter.name)),
            scores,
            tally => Tally::of(scores.iter()),
            file => score::file_name(chapter),
        }
    });
    let own = context! {
        findings => within(Section::Findings, None),
        exhibits => within(Section::Results, None),
        quality => within(Section::Quality, None),
    };
    let (methods, references) = methods(run, store);
    let picked = fullest(&run.subjects, exhibits).filter(|_| run.subjects.len() > 1);
    let context = context! {
        name => run.name,
        version => run.epicycle,
        seed => run.seed,
        simulated => run.simulated,
        subjects => run.subjects,
        choices => picked.map(|_| &run.subjects),
        picked,
        chapters => chapters.collect::<Vec<_>>(),
        own,
        has_findings => !all(Section::Findings).is_empty(),
        has_quality => !all(Section::Quality).is_empty(),
        notices => Notices::of(run),
        changed => changed(run),
        steps => steps(run, &methods),
        methods,
        references,
        logs,
        graph => crate::graph_svg(&run.stages),
    };
    crate::render(include_str!("../templates/page.html"), context)
}
