//! EEGLAB and FieldTrip, as `scripts/reference/formats_arrays.py` wrote them.

use epicycle_formats::{ChannelKind, read_annotations, recording_files};

use crate::*;

const VERSIONS: [&str; 2] = ["7", "7.3"];

#[test]
fn eeglab_boundaries_are_gaps() {
    for version in VERSIONS {
        let file = [fixture(&format!("boundaries-v{version}.set"))];
        let opened = open(&file, |_| ()).unwrap();
        assert_eq!(opened.recording.layout().channels, ["G1", "G2"]);
        assert_eq!(
            [0, 2].map(|c| opened.channels[c].kind),
            [ChannelKind::Ecog, ChannelKind::Emg]
        );
        assert_eq!(
            segments(&opened),
            [(0, 200), (500, 799), (800, 1000), (1050, 1300)]
        );
        assert_wave(&opened, 1050..1300, 750);
        let marks = read_annotations(&file[0]).unwrap().annotations;
        let marks: Vec<_> = marks
            .into_iter()
            .filter(|mark| mark.label != "boundary")
            .collect();
        assert_marks(&marks, &[("7", 6.0, 0.0), ("BAD_pop", 10.0, 0.5)]);
    }
}

#[test]
fn eeglab_epochs_lie_end_to_end_and_no_window_spans_two() {
    for version in VERSIONS {
        let opened = open(&[fixture(&format!("epochs-v{version}.set"))], |_| ()).unwrap();
        assert_eq!(
            segments(&opened),
            [(0, 249), (250, 499), (500, 749), (750, 1000)]
        );
        assert_wave(&opened, 500..749, 500);
        assert_eq!(opened.recording.layout().channels, ["A", "B", "C"]);
        assert_warns(&opened, "4 epochs are laid end to end");
    }
}

#[test]
fn an_fdt_file_is_hashed_checked_and_named_when_missing() {
    let original = |name| std::fs::read(fixture("simulated/eeglab-fdt/whole").join(name)).unwrap();
    let (folder, samples) = (Folder::new(), original("x.fdt"));
    let set = [folder.put("renamed.set", original("x.set"))];
    assert_fails(open(&set, |_| ()), "x.fdt, which is missing");
    for name in ["x.fdt", "renamed.fdt"] {
        let fdt = folder.put(name, &samples);
        assert_eq!(recording_files(&set)[1].0, fdt);
        assert_eq!(
            open(&set, |_| ()).unwrap().recording.origin(0..10).bytes,
            [(fdt, 0..80)]
        );
    }
    let short = open(&[folder.put("renamed.fdt", &samples[..803])], |_| ()).unwrap();
    assert_eq!(segments(&short), [(0, 100)]);
    assert_warns(&short, "cut short");
    assert_fails(
        open(&[folder.put("renamed.fdt", samples.repeat(2))], |_| ()),
        "does not fit",
    );
}

#[test]
fn fieldtrip_trials_keep_their_times_where_they_have_any() {
    for version in VERSIONS {
        let file = [fixture(&format!("fieldtrip-v{version}.mat"))];
        let named = |name: &str| open(&file, |o| o.variable = Some(name.into())).unwrap();
        assert_fails(open(&file, |_| ()), "several recordings");
        for name in ["timed", "jumping"] {
            assert_eq!(segments(&named(name)), [(0, 40), (90, 110)]);
            assert_wave(&named(name), 0..40, 0);
            assert_wave(&named(name), 90..110, 40);
        }
        assert_eq!(segments(&named("loose")), [(0, 19), (20, 39), (40, 60)]);
        assert_warns(&named("loose"), "3 trials are laid end to end");

        let counted = named("counted");
        assert_eq!(segments(&counted), [(0, 35), (90, 110)]);
        assert_warns(&counted, "trials overlap");
        assert_eq!(counted.recording.layout().channels, ["A"]);
        assert_eq!(
            read(&counted, 20..21)[[0, 0]],
            (1000.0 * wave(0, 25)) as f32
        );
    }
}
