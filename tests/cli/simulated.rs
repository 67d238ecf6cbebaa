//! The whole chapter on simulated subjects, whose truth is known.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use epicycle_random::Stream;

use crate::study::{NOTHING, Study, assert_same_files, in_repository};
use crate::writers::table;

const SMALL: &str = "
name: small
cohort: {simulated: {subjects: 2, duration: 10.5h, channels: 4, seizures: 8, rate: 200}}
chapters:
  e:
    use: cycles/seizure-evolution
    set: {noise.shuffles: 2, denoised.starts: 3, denoised.max_rank: 6}
";

#[test]
fn the_default_study_finds_what_was_planted() {
    let study = Study::new(&std::fs::read_to_string(in_repository("pipeline.yaml")).unwrap());
    assert!(study.ok(&["run"]).stdout.trim_end().ends_with("index.html"));
    assert_eq!(study.ran(&[]), NOTHING);
    crate::init::assert_each_chapter_is_part_of(&study);
    let table = |name: &str| {
        study.csv(&format!(
            "reports/simulated-study/evolution/tables/{name}.csv"
        ))
    };
    let (planted, findings) = (
        study.csv("reports/simulated-study/tables/planted.csv"),
        table("findings"),
    );
    assert_eq!(findings.0.len(), 6);
    for subject in findings.text("subject") {
        let (planted, found) = (
            planted.rows_where("subject", subject),
            findings.rows_where("subject", subject),
        );
        let peaks = table(&format!("figure-2-2a.{subject}.peaks"));
        let modes: Vec<(f64, f64)> = peaks
            .numbers("median_period_s")
            .into_iter()
            .zip(peaks.numbers("total_power"))
            .collect();
        for period in planted
            .numbers("period_h")
            .iter()
            .map(|hours| hours * 3600.0)
        {
            // The strongest mode within an octave, so that a weak one cannot pass by luck.
            let near = modes
                .iter()
                .filter(|mode| (mode.0 / period).log2().abs() < 1.0)
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .unwrap();
            assert!(
                (near.0 / period - 1.0).abs() <= 0.1,
                "{subject}: {} s for {period} s",
                near.0
            );
        }

        if planted.text("drives_seizures").contains(&"yes") {
            assert!(
                ["p_random_onsets", "p_random_order"]
                    .iter()
                    .all(|test| found.numbers(test)[0] <= 0.05),
                "{:?}",
                found.0
            );
        }
    }

    let of_chapter = |chapter: &str, name: &str| {
        study.csv(&format!(
            "reports/simulated-study/{chapter}/tables/{name}.csv"
        ))
    };
    let (mardia, onset_zone) = (
        of_chapter("duration", "mardia-tests"),
        of_chapter("pathology", "figure-4-1b.values"),
    );
    for subject in ["S01", "S02", "S03", "S04", "S05"] {
        let own = mardia
            .rows_where("subject", subject)
            .rows_where("variable", "delta");
        let daily = own
            .numbers("period_s")
            .into_iter()
            .zip(own.numbers("p"))
            .filter(|(period, _)| (period / 86_400.0 - 1.0).abs() < 0.1);
        assert!(
            daily.map(|(_, p)| p).fold(1.0, f64::min) <= 0.05,
            "{subject}"
        );
        assert!(
            onset_zone
                .rows_where("subject", subject)
                .numbers("auc")
                .iter()
                .all(|&auc| auc > 0.5),
            "{subject}"
        );
    }

    let files = study.files("reports/simulated-study");
    let page = study
        .text("reports/simulated-study/index.html")
        .replace("&#x2f;", "/");
    for (chapter, number) in [(2, 16), (3, 14), (4, 14)]
        .into_iter()
        .flat_map(|(chapter, last)| (1..=last).map(move |number| (chapter, number)))
    {
        let has = |ending: &str| {
            files.keys().any(|name| {
                name.ends_with(ending)
                    && name
                        .split(&format!("figure-{chapter}-"))
                        .nth(1)
                        .is_some_and(|rest| {
                            rest.split(['.', 'a', 'b']).next() == Some(&number.to_string())
                        })
            })
        };
        assert!(
            [".svg", ".png", ".pdf", ".csv"].into_iter().all(has),
            "figure {chapter}.{number}"
        );
    }
    for (name, bytes) in files.iter().filter(|(name, _)| name.contains('/')) {
        assert!(
            page.contains(&format!("href=\"{name}\"")),
            "{name} is not linked"
        );
        assert!(
            !name.ends_with(".svg") || String::from_utf8_lossy(bytes).contains("Simulated data"),
            "{name} is not labelled"
        );
    }
    for link in page
        .split("href=\"")
        .skip(1)
        .filter_map(|rest| rest.split('"').next())
    {
        let target = link
            .strip_prefix('#')
            .map_or(files.contains_key(link), |id| {
                page.contains(&format!("id=\"{id}\""))
            });
        assert!(target || link == "data:,", "{link} leads nowhere");
    }
}

#[test]
fn outputs_are_the_same_bytes_on_one_thread_and_on_two() {
    let [one, two] = ["1", "2"].map(|threads| {
        let study = Study::new(&format!("{SMALL}  d: {{use: cycles/seizure-duration, set: {{test.draws: 19, delta-test.draws: 19}}}}\n  p: {{use: cycles/pathology}}"));
        study.edit("seizures: 8", "seizures: 16");
        study.ran(&["-j", threads]);
        let mut files = study.report("reports/small");
        files.extend(study.files("cache/v1/objects"));
        files
    });
    assert_same_files(&one, &two);
}

#[test]
fn files_in_the_swec_layout_give_the_numbers_of_the_streamed_signal() {
    let streamed = Study::new(SMALL);
    let on_disk = Study::new(SMALL);
    let options = [
        "subjects=2",
        "duration=10.5h",
        "channels=4",
        "seizures=8",
        "rate=200",
    ];
    on_disk.ok(&[
        vec!["simulate", "data"],
        options
            .iter()
            .flat_map(|option| ["--set", option])
            .collect(),
    ]
    .concat());
    // Ten and a half hours, of which one is lost.
    assert_eq!(
        (1..=11)
            .filter(|hour| on_disk.path(&format!("data/ID01_{hour}h.mat")).exists())
            .count(),
        10
    );
    on_disk.edit(
        SMALL.lines().nth(2).unwrap(),
        "cohort: {swec: {path: data, preprocessed: false}}",
    );
    let tables = |study: &Study, prefix: &str| -> BTreeMap<String, Vec<u8>> {
        study.ran(&["e", "e.power"]);
        let plain = |text: &str| text.replace(prefix, "subject ");
        // One figure picks its stretch of raw signal by the segments, and
        // in the files a short gap is NaN within one segment.
        let tables = study
            .files("reports/small/e/tables")
            .into_iter()
            .filter(|(name, _)| !name.ends_with(".raw.csv"));
        tables
            .map(|(name, bytes)| {
                (
                    plain(&name),
                    plain(std::str::from_utf8(&bytes).unwrap()).into_bytes(),
                )
            })
            .collect()
    };
    let expected = tables(&streamed, "S0");
    assert!(expected.contains_key("power.subject 2.csv") && expected.contains_key("table-2-2.csv"));
    assert_same_files(&tables(&on_disk, "ID0"), &expected);
}

#[test]
fn about_one_in_twenty_subjects_without_an_effect_is_significant() {
    const SUBJECTS: u64 = 200;
    let names: String = (0..SUBJECTS).map(|index| format!("N{index}: , ")).collect();
    let study = Study::new(&format!(
        "
subjects: {{{names}}}
chapters:
  e:
    use: cycles/seizure-evolution
    replace:
      modes: ${{subject}}/modes.csv
      seizures: ${{subject}}/seizures.csv
      dissimilarity: ${{subject}}/dissimilarity.csv
    set: {{onset-test.draws: 99, order-test.draws: 99}}
"
    ));
    (0..SUBJECTS).for_each(|index| write_subject_without_effect(&study, index));
    study.ran(&["e.findings"]);
    let findings = study.csv("reports/pipeline/e/tables/findings.csv");
    for test in ["p_random_onsets", "p_random_order"] {
        let p = findings.numbers(test);
        assert_eq!(
            p.iter().filter(|p| p.is_finite()).count(),
            SUBJECTS as usize
        );
        let significant = p.iter().filter(|&&p| p <= 0.05).count();
        println!("{test}: {significant} of {SUBJECTS} are significant");
        assert!((4..=18).contains(&significant));
    }
}

/// Modes an octave apart, and 15 seizures at random times. Their dissimilarity is
/// the distance between random points, so that pairs share seizures as real ones do.
fn write_subject_without_effect(study: &Study, index: u64) {
    const EPOCHS: usize = 500;
    let mut stream = Stream::new(1, "subject without effect", index);
    let mut rows = Vec::new();
    for (mode, variable) in (1..=9).flat_map(|mode| [(mode, 1.0), (mode, 2.0)]) {
        let (period, mut phase) = (
            1.5 * 2f64.powi(mode) * (0.9 + 0.2 * stream.uniform()),
            TAU * stream.uniform(),
        );
        rows.extend((0..EPOCHS).map(|epoch| {
            phase += TAU / period * (1.0 + 0.3 * stream.normal());
            [30.0 * epoch as f64, f64::from(mode), variable, phase.sin()]
        }));
    }
    study.write(
        &format!("N{index}/modes.csv"),
        table("time_s,mode,variable,value", rows),
    );
    let mut epochs: Vec<usize> = (0..EPOCHS).collect();
    stream.shuffle(&mut epochs);
    study.write(
        &format!("N{index}/seizures.csv"),
        table(
            "onset_s,duration_s",
            epochs[..15]
                .iter()
                .map(|&epoch| [30.0 * epoch as f64, 20.0]),
        ),
    );
    let points: Vec<[f64; 3]> = (0..15).map(|_| [(); 3].map(|()| stream.normal())).collect();
    let distance = |a: usize, b: usize| {
        (0..3)
            .map(|axis| (points[a][axis] - points[b][axis]).powi(2))
            .sum::<f64>()
            .sqrt()
    };
    let pairs = (0..15)
        .flat_map(|a| (a + 1..15).map(move |b| [a as f64 + 1.0, b as f64 + 1.0, distance(a, b)]));
    study.write(
        &format!("N{index}/dissimilarity.csv"),
        table("a,b,value", pairs),
    );
}
