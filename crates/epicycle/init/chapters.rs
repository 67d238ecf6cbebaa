//! What the built-in chapters need of a user's data.

use std::collections::BTreeSet;

use super::yaml::comment;
use crate::control::Control;
use crate::registry::Registry;

/// The last word of a chapter's name, which a pipeline uses as the chapter's key.
pub(super) fn short_name(chapter: &str) -> &str {
    chapter.rsplit(['/', '-']).next().unwrap_or(chapter)
}

/// The fields of a subject that any of `chapters` reads.
pub(super) fn fields_read(chapters: &[&str]) -> BTreeSet<&'static str> {
    chapters
        .iter()
        .flat_map(|chapter| text_of(chapter).split(": subject.").skip(1))
        .filter_map(|rest| {
            rest.split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
        })
        .collect()
}

/// The text of the pipeline's `chapters` section. Each stage that filters out the mains gets
/// the frequency that the sidecars give. If they give none, a comment offers the other usual
/// frequency.
pub(super) fn listed(chapters: &[&str], mains_hz: &[f64], control: &Control<'_>) -> String {
    let registry = Registry::new();
    let (mut entries, mut unset) = (String::new(), None);
    for chapter in chapters {
        entries += &format!("  {}:\n    use: {chapter}\n", short_name(chapter));
        let notches = notches(chapter, &registry);
        let Some(assumed) = notches.first().map(|notch| notch.assumed_hz) else {
            continue;
        };
        let other = if assumed == 50.0 { 60.0 } else { 50.0 };
        let (hz, mark) = match mains_hz {
            [known] => (*known, ""),
            _ => (other, "# "),
        };
        let sets: Vec<String> = notches.iter().map(|notch| notch.set_to(hz)).collect();
        entries += &format!("    {mark}set: {{{}}}\n", sets.join(", "));
        unset = Some((assumed, other));
    }
    let about = unset.map(|(assumed, other)| match mains_hz {
        [_] => "The frequency of the mains is that in the sidecars.".into(),
        [] => {
            control.note(format!(
                "the mains is taken to be {assumed} Hz; for {other} Hz, use the pipeline's `set` lines"
            ));
            format!("The mains is taken to be {assumed} Hz. If yours is {other} Hz, remove the # before each `set`.")
        }
        _ => {
            control.warn("the sidecars give several frequencies for the mains; see the pipeline");
            format!("The sidecars give several frequencies for the mains. Study the subjects of each apart; the `set` lines are for those at {other} Hz.")
        }
    });
    let about = about.map(|about: String| comment(&about, 0));
    format!("{}chapters:\n{entries}", about.unwrap_or_default())
}

/// A stage that filters out the mains.
struct Notch {
    stage: &'static str,
    /// Whether its parameter is the list `notch_hz`, rather than the single number `mains_hz`.
    is_list: bool,
    assumed_hz: f64,
}

impl Notch {
    fn set_to(&self, hz: f64) -> String {
        if self.is_list {
            format!("{}.notch_hz: [{hz}]", self.stage)
        } else {
            format!("{}.mains_hz: {hz}", self.stage)
        }
    }
}

/// The stages of `chapter` that filter out the mains. It reads the YAML line by line, which
/// relies on the indentation that all built-in chapters have.
fn notches(chapter: &str, registry: &Registry) -> Vec<Notch> {
    let default_mains = |op: &str| {
        let spec = registry.op(op).ok()?;
        let docs = spec.params.docs();
        docs.iter()
            .find(|doc| doc.name == "mains_hz")?
            .default
            .as_f64()
    };
    let (mut stage, mut notches) = ("", Vec::new());
    for line in text_of(chapter).lines() {
        let name = line.strip_prefix("  ").and_then(|l| l.strip_suffix(':'));
        stage = name.filter(|name| !name.starts_with(' ')).unwrap_or(stage);
        let mains = line.strip_prefix("    op: ").and_then(default_mains);
        let listed = line
            .split_once("notch_hz: [")
            .and_then(|(_, rest)| rest.split([',', ']']).next()?.parse().ok());
        notches.extend(mains.or(listed).map(|assumed_hz| Notch {
            stage,
            is_list: listed.is_some(),
            assumed_hz,
        }));
    }
    notches
}

fn text_of(chapter: &str) -> &'static str {
    let found = crate::chapters::chapters()
        .iter()
        .find(|(name, _)| *name == chapter);
    found.map_or("", |(_, text)| text)
}
