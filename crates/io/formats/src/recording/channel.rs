//! What a channel's label and unit say about it.

use std::fmt;

/// A channel as its file describes it.
#[derive(Clone, Debug, PartialEq)]
pub struct ChannelInfo {
    /// Its label; a repeat is numbered, as in `T8-P8#2`.
    pub name: String,
    /// What it records.
    pub kind: ChannelKind,
    /// Its unit in the file; empty if none is stated.
    pub unit: String,
    /// Its samples per second.
    pub rate: f64,
    /// Whether a BIDS table marks it as bad.
    pub bad: bool,
    /// Whether it is one of the recording's channels.
    pub used: bool,
}

/// What a channel records, going by its stated type, label and unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ChannelKind {
    /// Anything not recognised as something else.
    Eeg,
    /// A grid or strip on the cortex.
    Ecog,
    /// A depth electrode.
    Seeg,
    /// A deep brain stimulation lead.
    Dbs,
    /// The heart.
    Ecg,
    /// The eyes.
    Eog,
    /// Muscle.
    Emg,
    /// Status, trigger and marker channels.
    Trigger,
    /// Breathing, oximetry, DC inputs and the like.
    Other,
    /// A slot with no signal or no scale; it cannot be used.
    Placeholder,
    /// EDF+ annotations; they cannot be used.
    Annotations,
}

impl fmt::Display for ChannelKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Eeg => "EEG",
            Self::Ecog => "ECoG",
            Self::Seeg => "SEEG",
            Self::Dbs => "DBS",
            Self::Ecg => "ECG",
            Self::Eog => "EOG",
            Self::Emg => "EMG",
            Self::Trigger => "trigger",
            Self::Other => "other",
            Self::Placeholder => "placeholder",
            Self::Annotations => "annotations",
        })
    }
}

impl ChannelKind {
    /// Depth electrodes have short, arbitrary names, so whole words are
    /// matched: `LOC` is an eye, but `LOC3` is a left occipital contact.
    pub(crate) fn of(label: &str, unit: &str) -> Self {
        let label = label.to_lowercase();
        if !label.is_empty() && label.chars().all(|c| matches!(c, '-' | '.' | ' ')) {
            return Self::Placeholder;
        }
        let tokens = label.split(|c: char| !c.is_alphanumeric());
        let tokens: Vec<&str> = tokens
            .filter(|t| !matches!(*t, "" | "eeg" | "pol"))
            .collect();
        let words = || label.split(|c: char| !c.is_alphabetic());
        let word = |list: &str| words().any(|word| list.split(' ').any(|w| w == word));
        let first = |list: &str| list.split(' ').any(|w| tokens.first() == Some(&w));
        let alone = |list: &str| tokens.len() == 1 && first(list);
        let stem = |stem: &str| {
            words().any(|word| word.starts_with(stem) || (word.len() == 4 && word.ends_with(stem)))
        };
        let voltage = microvolts_in(unit).is_some();
        let unit = unit.to_lowercase();
        if stem("ecg") || stem("ekg") {
            Self::Ecg
        } else if stem("eog") || first("loc roc") {
            Self::Eog
        } else if stem("emg") || word("chin leg") {
            Self::Emg
        } else if word(
            "status trig trigger triggers sti stim event events marker markers mark mkr ttl sync",
        ) || unit == "boolean"
        {
            Self::Trigger
        } else if word(
            "resp airflow thorax abdomen snore spo sao osat pleth photic gsr exg ergo aux dc",
        ) || word(
            "puls beat etco nasal pressure abdo battery erg time timestamp datetime elapsed sample index",
        ) || first("co2wave")
            || alone("pr temp flow chest abd thor position light")
            // What a table of samples may hold beside them.
            || alone("label class target seizure stage epoch annotation sec seconds ms latency")
            || (!voltage && first("pulse temp hr co2 ibi bursts suppr"))
            || "% bpm degc °c mmhg cmh2o mbar ohm kohm hz l/min g"
                .split(' ')
                .any(|u| u == unit)
        {
            Self::Other
        } else if label.starts_with("ecog ") {
            Self::Ecog
        } else if label.starts_with("seeg ") {
            Self::Seeg
        } else {
            Self::Eeg
        }
    }

    /// From a type as BIDS, MNE, EEGLAB or FieldTrip writes it.
    pub(crate) fn called(name: &str) -> Option<Self> {
        Some(match name.trim().to_lowercase().as_str() {
            "eeg" => Self::Eeg,
            "ecog" => Self::Ecog,
            "seeg" => Self::Seeg,
            "dbs" => Self::Dbs,
            "ecg" | "ekg" => Self::Ecg,
            "eog" | "heog" | "veog" => Self::Eog,
            "emg" => Self::Emg,
            "trig" | "trigger" | "stim" | "status" => Self::Trigger,
            "other" | "misc" | "ref" | "resp" | "gsr" | "temp" | "ppg" | "pd" | "audio" | "adc"
            | "dac" | "eyegaze" | "pupil" | "sysclock" | "bio" | "aux" => Self::Other,
            name if name.starts_with("meg") => Self::Other,
            _ => return None,
        })
    }

    pub(crate) fn is_brain(self) -> bool {
        matches!(self, Self::Eeg | Self::Ecog | Self::Seeg | Self::Dbs)
    }

    pub(crate) fn has_samples(self) -> bool {
        !matches!(self, Self::Placeholder | Self::Annotations)
    }
}

/// How many µV make one `unit`, if it is a voltage.
pub(crate) fn microvolts_in(unit: &str) -> Option<f64> {
    let unit = unit.trim().to_lowercase();
    let prefix = ["volts", "volt", "v"]
        .iter()
        .find_map(|v| unit.strip_suffix(v))?;
    match prefix.trim() {
        "" => Some(1e6),
        "m" | "milli" => Some(1e3),
        // The micro sign, Greek mu, and Shift-JIS's mu read as Windows-1252.
        "u" | "\u{b5}" | "\u{3bc}" | "\u{192}\u{ea}" | "micro" => Some(1.0),
        "n" | "nano" => Some(1e-3),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::ChannelKind::{self, *};

    #[test]
    fn labels_are_told_apart_by_whole_words() {
        let check = |kind: ChannelKind, labels: &[&str]| {
            for label in labels {
                assert_eq!(ChannelKind::of(label, "uV"), kind, "{label}");
            }
        };
        check(
            Eeg,
            &[
                "EEG Fp1-Ref",
                "ECOG12",
                "LOC3",
                "TEMP1",
                "PR2",
                "POL RH1",
                "A'1",
                "STG4",
                "CO2",
                "",
            ],
        );
        check(Ecg, &["ECG", "EKG2", "EEG EKG1-Ref", "ECGL", "ecg+"]);
        check(Eog, &["EOG horizontal", "REOG", "LOC-A2"]);
        check(Emg, &["EMG submental", "Chin1"]);
        check(
            Trigger,
            &["Status", "tRigGer", "STI 014", "Event marker", "MKR1+"],
        );
        check(Other, &["POL DC01", "SpO2", "Resp oro-nasal", "PR"]);
        check(
            Other,
            &[
                "PULS+",
                "BEAT+",
                "CO2Wave",
                "EtCO2",
                "Nasal",
                "Erg1",
                "Time (ms)",
                "Sample Index",
                "label",
                "Seizure",
            ],
        );
        check(Placeholder, &["-", ".", "--"]);
    }
}
