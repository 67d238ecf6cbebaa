//! The file that makes a folder an RO-Crate 1.1.

use std::fs;
use std::path::Path;

use epicycle_engine::{Run, percent_encoded};
use serde_json::{Value as Json, json};

pub(crate) const METADATA: &str = "ro-crate-metadata.json";

/// `files` are named from `root` on.
pub(crate) fn metadata<'a>(run: &Run, files: impl Iterator<Item = &'a str>, root: &Path) -> Json {
    let link = |id: &str| json!({"@id": id});
    let (mut parts, mut entities) = (Vec::new(), Vec::new());
    for name in files {
        // RO-Crate asks for letters of any script as they are.
        let id = percent_encoded(name, |c| c.is_alphanumeric() || "/-_.~".contains(c));
        let format = match name.rsplit('.').next().unwrap_or_default() {
            "csv" => "text/csv",
            "html" => "text/html",
            "json" | "lock" => "application/json",
            "pdf" => "application/pdf",
            "png" => "image/png",
            "svg" => "image/svg+xml",
            "yaml" | "yml" => "application/yaml",
            _ => "text/plain",
        };
        let size = fs::metadata(root.join(name)).map_or(0, |meta| meta.len());
        let mut entity = json!({"@id": id, "@type": "File", "name": name, "encodingFormat": format, "contentSize": size.to_string()});
        if name == "pipeline.yaml" {
            entity["@type"] = json!(["File", "SoftwareSourceCode", "ComputationalWorkflow"]);
            entity["programmingLanguage"] = link("#epicycle");
        }
        parts.push(link(&id));
        entities.push(entity);
    }
    let [day, _] = run.began();
    let data = if run.simulated {
        "Its data is simulated."
    } else {
        "It holds no raw data."
    };
    let citations: Vec<&str> = run
        .chapters
        .iter()
        .map(|chapter| chapter.citation.as_str())
        .collect();
    let head = [
        json!({"@id": METADATA, "@type": "CreativeWork", "conformsTo": link("https://w3id.org/ro/crate/1.1"), "about": link("./")}),
        json!({
            "@id": "./",
            "@type": "Dataset",
            "name": run.name,
            "description": format!("The pipeline, lock file and results of an Epicycle study. {data} {}", citations.join(" ")).trim(),
            "datePublished": day,
            "license": "Not stated; ask the study's authors.",
            "mainEntity": link("pipeline.yaml"),
            "mentions": link("#run"),
            "hasPart": parts,
        }),
        json!({"@id": "#epicycle", "@type": ["ComputerLanguage", "SoftwareApplication"], "name": "Epicycle", "version": run.epicycle}),
        json!({"@id": "#run", "@type": "CreateAction", "name": format!("Run {}", run.id), "instrument": link("pipeline.yaml"), "result": [link("report/index.html"), link("pipeline.lock")]}),
    ];
    json!({"@context": "https://w3id.org/ro/crate/1.1/context", "@graph": head.into_iter().chain(entities).collect::<Vec<_>>()})
}
