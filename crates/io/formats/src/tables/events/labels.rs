//! Which labels mark seizures.

use epicycle_data::Result;

use crate::pattern::Pattern;

const SEIZURE: [&str; 6] = ["seizure", "sz", "seiz", "ictal", "szr", "seizures"];
/// The types of seizure in the Temple University Hospital corpus.
const TUH: [&str; 10] = [
    "fnsz", "gnsz", "spsz", "cpsz", "absz", "tnsz", "cnsz", "tcsz", "atsz", "mysz",
];
const BEGINS: [&str; 8] = [
    "onset",
    "start",
    "starts",
    "started",
    "begin",
    "begins",
    "beginning",
    "on",
];
const ENDS: [&str; 9] = [
    "offset",
    "end",
    "ends",
    "ended",
    "stop",
    "stops",
    "off",
    "over",
    "termination",
];
/// Words that leave a seizure a seizure, as `no`, `pre` and `spread` do not.
const KINDS: [&str; 23] = [
    "of",
    "eeg",
    "ieeg",
    "event",
    "epileptic",
    "clinical",
    "subclinical",
    "electrographic",
    "electroclinical",
    "focal",
    "partial",
    "simple",
    "complex",
    "generalised",
    "generalized",
    "absence",
    "tonic",
    "clonic",
    "myoclonic",
    "atonic",
    "bilateral",
    "left",
    "right",
];

/// Words that name a type of seizure by themselves.
const TYPES: &[&str] = &[
    "focal",
    "partial",
    "generalised",
    "generalized",
    "gen",
    "clinical",
    "subclinical",
    "electrographic",
    "electroclinical",
    "absence",
    "absences",
    "tonic",
    "clonic",
    "tonicclonic",
    "myoclonic",
    "atonic",
    "aura",
    "spasm",
    "spasms",
    "convulsion",
    "convulsive",
    "nonconvulsive",
    "motor",
    "nonmotor",
    "hypermotor",
    "hyperkinetic",
    "automotor",
    "automatisms",
    "dialeptic",
    "gelastic",
    "autonomic",
    "sensory",
    "aware",
    "unaware",
    "awareness",
    "epilepticus",
    "mal",
    "simple",
    "complex",
    "typical",
    "atypical",
    "habitual",
    "unclassified",
    "type",
    "fbtc",
    "fbtcs",
    "btc",
    "btcs",
    "gtc",
    "gtcs",
    "sgtc",
    "sgtcs",
    "tcs",
    "cps",
    "sps",
    "cp",
    "sp",
    "sg",
    "fas",
    "fias",
    "fia",
    "foa",
    "foia",
    "fic",
    "fpc",
    "scs",
    "uc",
];
/// Those of them that name nothing else in a log of events, as `motor` and `tonic` may.
const SURE_TYPES: &[&str] = &[
    "subclinical",
    "electrographic",
    "electroclinical",
    "absence",
    "tonicclonic",
    "convulsion",
    "epilepticus",
    "mal",
    "fbtc",
    "fbtcs",
    "btcs",
    "gtc",
    "gtcs",
    "sgtc",
    "sgtcs",
    "cps",
    "sps",
    "fias",
];

/// Words that may stand beside a type.
const DETAILS: &[&str] = &[
    "to",
    "with",
    "without",
    "and",
    "or",
    "from",
    "in",
    "only",
    "non",
    "sub",
    "impaired",
    "preserved",
    "retained",
    "consciousness",
    "secondary",
    "secondarily",
    "generalisation",
    "generalization",
    "status",
    "grand",
    "petit",
    "unknown",
    "other",
    "temporal",
    "frontal",
    "parietal",
    "occipital",
    "insular",
    "mesial",
    "lateral",
    "lobe",
    "hippocampal",
    "sleep",
    "nocturnal",
    "awake",
    "brief",
    "prolonged",
    "cluster",
    "lead",
];
/// Words for what else is marked in an EEG.
const OTHER_EVENTS: &[&str] = &[
    "bckg",
    "background",
    "baseline",
    "interictal",
    "preictal",
    "postictal",
    "spike",
    "spikes",
    "ied",
    "hfo",
    "spindle",
    "artifact",
    "artefact",
    "artf",
    "blink",
    "eyes",
    "stimulus",
];

/// What a label marks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Marks {
    /// A seizure, or its onset.
    Seizure,
    End,
    /// A type of seizure, such as `FBTC`. It may also name a phase of another seizure.
    Type,
    /// Something that speaks of a seizure.
    Perhaps,
    Nothing,
}

/// The user's patterns, or else the usual words.
pub(super) struct Labels {
    seizure: Vec<Pattern>,
    end: Vec<Pattern>,
}

impl Labels {
    pub(super) fn new(seizure: &[String], end: &[String]) -> Result<Self> {
        let patterns = |texts: &[String]| {
            texts
                .iter()
                .map(|text| Pattern::new(text))
                .collect::<Result<_>>()
        };
        Ok(Self {
            seizure: patterns(seizure)?,
            end: patterns(end)?,
        })
    }

    pub(super) fn marks(&self, label: &str) -> Marks {
        let fits = |patterns: &[Pattern]| {
            patterns
                .iter()
                .any(|pattern| pattern.matches(label) || pattern.matches(description(label)))
        };
        match usual(label) {
            _ if fits(&self.end) => Marks::End,
            Marks::End if self.end.is_empty() => Marks::End,
            _ if fits(&self.seizure) => Marks::Seizure,
            _ if !self.seizure.is_empty() => Marks::Nothing,
            Marks::End => Marks::Nothing,
            Marks::Seizure => Marks::Seizure,
            _ if names_type(label) && label.contains('?') => Marks::Perhaps,
            _ if names_type(label) => Marks::Type,
            marks => marks,
        }
    }
}

/// Whether a label marks a seizure or its onset, by the usual words.
pub fn is_seizure_label(label: &str) -> bool {
    usual(label) == Marks::Seizure
}

/// Whether a label is a seizure's or names a type of one, as `FBTC` does and `focal slowing` does not.
pub(super) fn is_seizure_type(label: &str) -> bool {
    is_seizure_label(label)
        || description(label).eq_ignore_ascii_case("unknown")
        || names_type(label)
}

/// Whether a type can only be a seizure's, even among other events.
pub(super) fn is_sure_type(label: &str) -> bool {
    let plain = description(label).to_lowercase();
    let words = words(&plain);
    let any = |known: &[&str]| words.iter().any(|word| known.contains(word));
    // `3 cps` is a frequency.
    !plain.starts_with(|c: char| c.is_ascii_digit())
        && (any(SURE_TYPES)
            || any(&["seizure", "sz"])
            || any(&["tonic"]) && any(&["clonic"])
            || any(&["focal"]) && any(&["aware", "unaware", "awareness"]))
}

fn names_type(label: &str) -> bool {
    let plain = description(label).to_lowercase();
    let words = words(&plain);
    let names_one = |word: &&str| TYPES.contains(word) || SEIZURE.contains(word);
    let is_known = |word: &&str| {
        word.len() == 1
            || names_one(word)
            || [DETAILS, &KINDS[..], &BEGINS[..]]
                .iter()
                .any(|known| known.contains(word))
    };
    let is_denied = words.windows(2).any(|pair| match pair {
        ["non", next] => !["motor", "convulsive"].contains(next),
        ["without", next] => SEIZURE.contains(next),
        _ => pair == ["k", "complex"],
    });
    !is_denied && words.iter().any(names_one) && words.iter().all(is_known)
}

/// Whether a label plainly marks something else than a seizure.
pub(super) fn is_other_event(label: &str) -> bool {
    words(&label.to_lowercase())
        .iter()
        .any(|word| OTHER_EVENTS.contains(word))
}

/// Whether a label is the code for a stretch without seizures.
pub(super) fn is_background(label: &str) -> bool {
    label.eq_ignore_ascii_case("bckg")
}

fn words(label: &str) -> Vec<&str> {
    label
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .collect()
}

/// MNE writes an annotation once for each of its channels, as in `seizure@@C3`.
pub(super) fn without_channel(label: &str) -> &str {
    label.split_once("@@").map_or(label, |(label, _)| label)
}

/// A label without its channel, or a BrainVision marker without its type, as in `Comment/seizure`.
pub(super) fn description(label: &str) -> &str {
    const MARKERS: [&str; 5] = ["comment", "stimulus", "response", "marker", "userdefined"];
    let label = without_channel(label);
    match label.split_once('/') {
        Some((kind, rest)) if MARKERS.contains(&kind.trim().to_lowercase().as_str()) => rest,
        _ => label,
    }
}

fn usual(label: &str) -> Marks {
    // East Asian keyboards type full-width letters.
    let narrow = |c: char| match c {
        '！'..='～' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        _ => c,
    };
    let label: String = description(label)
        .trim()
        .to_lowercase()
        .chars()
        .map(narrow)
        .collect();
    // `SeizureOnset` is two words.
    let spaced = label
        .replace("seizure", " seizure ")
        .replace("szon", "sz on")
        .replace("szoff", "sz off")
        .replace("szend", "sz end")
        .replace("szstart", "sz start");
    let words = words(&spaced);
    let any = |known: &[&str]| words.iter().any(|word| known.contains(word));
    let is_known = |word: &&str| {
        [&SEIZURE[..], &TUH, &BEGINS, &ENDS, &KINDS]
            .iter()
            .any(|known| known.contains(word))
    };
    // SzCORE's types of seizure are `sz_foc_a_m`, `sz_gen_nm` and so on.
    let is_typed = ["sz_foc", "sz_gen", "sz_uo"]
        .iter()
        .any(|start| label.starts_with(start));
    if !any(&SEIZURE) && !any(&TUH) {
        Marks::Nothing
    } else if label.contains('?') || !(is_typed || words.iter().all(is_known)) {
        Marks::Perhaps
    } else if any(&ENDS) {
        Marks::End
    } else {
        Marks::Seizure
    }
}
