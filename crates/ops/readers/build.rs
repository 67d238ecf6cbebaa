//! Makes the fingerprint of each reader, and of a recording in each format.
//!
//! `src/reading.rs` reads them as `env!("CODE_OF_NAME")`.

use std::io;

use epicycle_fingerprint::Code;

/// Each format, with the functions by which shared code enters its reader.
const FORMATS: [(&str, &[&str]); 5] = [
    ("Edf", &["epicycle_formats::edf::open_edf"]),
    (
        "BrainVision",
        &[
            "epicycle_formats::brainvision::open_brainvision",
            "epicycle_formats::brainvision::brainvision_files",
        ],
    ),
    (
        "Mat",
        &[
            "epicycle_formats::mat::open_arrays",
            "epicycle_formats::mat::read_swec_info",
            "epicycle_formats::mat::eeglab_data_file",
        ],
    ),
    ("Table", &["epicycle_formats::text::recording::open_text"]),
    ("Simulated", &["epicycle_simulate"]),
];

const RECORDING: &str = "crate::recording::RecordingFile";
/// Keys hold the options with their defaults filled in, and not the code that checks them.
const OPTIONS: &str = "epicycle_op::ParamSpec";
/// Keys hold what these functions return, so that no table parser is in a recording's key.
const BY_VALUE: [&str; 2] = [
    "epicycle_formats::tables::bids::read_sidecars",
    "epicycle_formats::parse_start",
];
/// BrainVision's samples as text, which few files have and which share the parser of numbers.
const BRAINVISION_TEXT: &str = "epicycle_formats::brainvision::ascii";
/// The modules that parse tables. Only a recording that is itself text may reach them.
const TABLE_PARSERS: [&str; 4] = [
    "::text::sheet::",
    "::text::number::",
    "::text::rows::",
    "::text::moment::",
];
/// A simulated recording has no files.
const FILES: [&str; 2] = [
    "epicycle_formats::open_recording",
    "epicycle_formats::recording_files",
];

fn main() -> io::Result<()> {
    let code = Code::export()?;
    let export = |name: &str, reader: &str, stops: &[&str]| {
        let roots = [reader, "crate::reading::reading_of"];
        let fingerprint = code.fingerprint(name, &roots, &[stops, &[OPTIONS]].concat())?;
        println!("cargo::rustc-env=CODE_OF_{name}={}", fingerprint.hash);
        io::Result::Ok(fingerprint)
    };
    for reader in code.implementors("Read")? {
        export(reader.rsplit("::").next().unwrap_or_default(), &reader, &[])?;
    }
    for (format, _) in FORMATS {
        let others = FORMATS.iter().filter(|(other, _)| *other != format);
        let mut stops: Vec<&str> = others.flat_map(|(_, entries)| *entries).copied().collect();
        stops.extend(BY_VALUE);
        if format == "BrainVision" {
            export("BrainVisionText", RECORDING, &stops)?;
            stops.push(BRAINVISION_TEXT);
        }
        stops.extend(FILES.iter().filter(|_| format == "Simulated"));
        let covered = export(format, RECORDING, &stops)?.covered;
        let of_tables = covered
            .iter()
            .find(|item| TABLE_PARSERS.iter().any(|module| item.contains(module)));
        if let Some(item) = of_tables.filter(|_| format != "Table") {
            println!("cargo::warning=an edit to `{item}` would rerun passes over {format} files");
        }
    }
    Ok(())
}
