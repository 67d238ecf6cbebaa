use epicycle_formats::is_seizure_label;

use crate::*;

#[test]
fn the_usual_labels_are_seizures_and_remarks_are_not() {
    for label in [
        "seizure",
        "Seizure #2",
        "SZ3",
        "Ｓｅｉｚｕｒｅ",
        "sz_foc_ia_m",
        "SeizureOnset",
        "EEG sz start",
        "ictal",
        "Comment/focal seizure",
    ] {
        assert!(is_seizure_label(label), "{label}");
    }
    for label in [
        "",
        "no seizure",
        "pre-ictal",
        "interictal",
        "post ictal",
        "seizure?",
        "think i'm having sz",
        "seizure end",
        "sz spread",
        "non-epileptic seizure",
        "bckg",
    ] {
        assert!(!is_seizure_label(label), "{label}");
    }
}

fn annotated(
    annotations: &[(f64, f64, &str)],
    set: impl FnOnce(&mut SeizureOptions),
) -> Result<Spans> {
    spans(
        TableReader::default(),
        &[Folder::new().put("a.edf", edf("04.03.2122.00.00", 600, annotations))],
        set,
    )
}

#[test]
fn annotations_give_seizures_by_duration_or_in_pairs() {
    let notes = [
        (1.0, 0.0, "REC START Jane Doe"),
        (10.0, 12.5, "Seizure"),
        (50.0, 0.0, "sz onset"),
        (55.0, 0.0, "Jane says sz"),
        (80.0, 0.0, "sz end"),
    ];
    let (read, warnings) = annotated(&notes, |_| ()).unwrap();
    assert_eq!(read, [(10.0, 22.5), (50.0, 80.0)]);
    assert_warns(&warnings, "1 events speak of a seizure");
    assert!(!warnings.concat().contains("Jane"));
    let own = [
        (5.0, 0.0, "AD1-3 onset"),
        (9.0, 0.0, "offset"),
        (20.0, 3.0, "seizure"),
    ];
    let chosen = annotated(&own, |options| {
        (options.label, options.end_label) = (vec!["*ONSET".into()], vec!["/^off/".into()])
    });
    assert_eq!(chosen, Ok((vec![(5.0, 9.0)], Vec::new())));
}

#[test]
fn markers_that_do_not_pair_are_never_joined_by_guessing() {
    let unended = [
        (10.0, 0.0, "sz start"),
        (50.0, 0.0, "sz start"),
        (80.0, 0.0, "sz stop"),
    ];
    assert_fails(
        annotated(&unended, |_| ()),
        "the annotation at 10 s: this seizure has no duration",
    );
    assert_eq!(
        annotated(&unended, |options| options.duration_s = Some(5.0))
            .unwrap()
            .0,
        [(10.0, 15.0), (50.0, 80.0)]
    );
    assert_warns(
        &annotated(&unended[2..], |_| ()).unwrap().1,
        "has no onset: the annotation at 80 s",
    );
    assert_warns(
        &annotated(&unended[..2], |_| ()).unwrap().1,
        "have no duration",
    );
    assert_warns(
        &annotated(&[(1.0, 0.0, "eyes shut")], |_| ()).unwrap().1,
        "none of the 1 events",
    );
}

#[test]
fn the_annotations_of_several_files_share_one_timeline() {
    let folder = Folder::new();
    let files = [
        folder.put(
            "b.edf",
            edf(
                "05.03.2100.00.00",
                600,
                &[(20.0, 0.0, "seizure end"), (100.0, 5.0, "seizure")],
            ),
        ),
        folder.put(
            "a.edf",
            edf("04.03.2123.50.00", 600, &[(590.0, 0.0, "seizure onset")]),
        ),
    ];
    let expected = [(590.0, 620.0), (700.0, 705.0)];
    assert_eq!(
        spans(TableReader::default(), &files, |_| ()).unwrap().0,
        expected
    );
    assert_eq!(
        spans(beside(&files, None), &files, |_| ()).unwrap().0,
        expected
    );
    // A file of annotations alone has a start of its own.
    let alone = [folder.put(
        "marks.edf",
        edf("04.03.2123.55.00", 0, &[(10.0, 5.0, "seizure")]),
    )];
    assert_eq!(
        spans(beside(&files, None), &alone, |_| ()).unwrap().0,
        [(310.0, 315.0)]
    );
    let twins = ["c.edf", "d.edf"]
        .map(|name| folder.put(name, edf("01.01.8500.00.00", 60, &[(1.0, 5.0, "seizure")])));
    assert_fails(
        spans(TableReader::default(), &twins, |_| ()),
        "not clear which file",
    );
}

#[test]
fn a_table_of_events_is_sifted_by_its_labels() {
    let read = |text| listed(TableReader::default(), text, |_| ()).unwrap();
    for text in [
        "onset\tduration\ttrial_type\nn/a\tn/a\tREC START\n10\t5\tseizure\n",
        "onset\tduration\teventType\n0\t10\tbckg\n10\t5\tsz_gen_m\n",
        "onset,duration,description\n10,5,seizure\n30,2,BAD_move\n",
        "Time,Event\n2,lights off\n10,Seizure start\n15,Seizure end\n",
    ] {
        assert_eq!(read(text).0, [(10.0, 15.0)], "{text}");
    }
    let (all, warnings) = read("onset,offset,description\n10,15,seizure\n30,32,at lunch\n");
    assert_eq!(all.len(), 2);
    assert_warns(&warnings, "all 2 rows are taken as seizures");
    let coded = listed(
        TableReader::default(),
        "onset,duration,value\n1,2,3\n10,5,7\n",
        |options| options.label = vec!["7".into()],
    );
    assert_eq!(coded.unwrap().0, [(10.0, 15.0)]);
}

#[test]
fn other_events_are_never_taken_for_seizures() {
    let read = |text: &str| listed(TableReader::default(), text, |_| ());
    for text in [
        "onset,duration,description\n10,5,blink\n20,5,eyes closed\n",
        "onset,offset,description\n10,15,blink\n20,25,eyes closed\n",
        "onset,duration,label\n10,5,FBTC\n20,5,focal slowing\n",
        "onset,duration,event\n10,5,non-epileptic seizure\n20,5,no seizure\n",
        "onset,duration,type\n10,5,spike\n20,5,artifact\n",
        "Seizure start,duration,type\n10,5,seizure\n20,5,spike\n",
        "Seizure start,duration,description\n10,5,at lunch\n20,5,eyes open\n",
    ] {
        assert_fails(read(text), "if every row is one");
        let all = listed(TableReader::default(), text, |options| {
            options.label = vec!["*".into()]
        });
        assert_eq!(all.unwrap().0.len(), 2, "{text}");
    }
    for text in [
        "onset,duration,label\n10,5,focal\n20,5,Subclinical\n",
        "onset,duration,description\n10,5,FBTC\n20,5,CPS\n",
        "onset,duration,event\n10,5,focal to bilateral tonic-clonic\n20,5,\n",
        "onset,duration,label\n10,5,generalised\n20,5,Focal impaired awareness (L temporal)\n",
        "Seizure start,Seizure end,description\n10,15,at lunch\n20,25,eyes open\n",
    ] {
        assert_eq!(
            read(text),
            Ok((vec![(10.0, 15.0), (20.0, 25.0)], Vec::new())),
            "{text}"
        );
    }
}

#[test]
fn the_codes_of_the_temple_corpus_are_known() {
    let read = |rows: &str| {
        let text = format!("channel,start_time,stop_time,label,confidence\n{rows}");
        listed(TableReader::default(), &text, |_| ()).unwrap()
    };
    assert_eq!(
        read("TERM,0,30,bckg,1\nTERM,30,60,fnsz,1\nTERM,60,90,bckg,1\n").0,
        [(30.0, 60.0)]
    );
    let (none, warnings) = read("TERM,0,30,bckg,1\n");
    assert!(none.is_empty());
    assert_warns(&warnings, "none of the 1 events");
    let (merged, warnings) = read("F7-T3,30,60,cpsz,1\nF7-T3,90,95,gnsz,1\nT3-T5,32,64,cpsz,1\n");
    assert_eq!(merged, [(30.0, 64.0), (90.0, 95.0)]);
    assert_warns(&warnings, "taken as one seizure");
}

#[test]
fn an_annotation_on_several_channels_is_one_seizure() {
    let notes = [
        (10.0, 5.0, "seizure@@C3"),
        (10.0, 5.0, "seizure@@C4"),
        (50.0, 0.0, "sz onset@@C3"),
        (50.0, 0.0, "sz onset@@C4"),
        (80.0, 0.0, "sz end@@C3"),
        (80.0, 0.0, "sz end@@C4"),
    ];
    assert_eq!(
        annotated(&notes, |_| ()),
        Ok((vec![(10.0, 15.0), (50.0, 80.0)], Vec::new()))
    );
    let chosen = annotated(&notes[..2], |options| {
        options.label = vec!["seizure".into()]
    });
    assert_eq!(chosen.unwrap().0, [(10.0, 15.0)]);
}

#[test]
fn types_of_seizure_count_beside_the_plain_word() {
    let read = |text: &str| listed(TableReader::default(), text, |_| ()).unwrap();
    let both = vec![(10.0, 15.0), (90.0, 99.0)];
    for heading in ["label", "event", "trial_type", "description", "type"] {
        for kind in [
            "FBTC",
            "focal",
            "GTC seizure",
            "focal impaired awareness seizure",
        ] {
            let text = format!("onset,duration,{heading}\n90,9,{kind}\n10,5,seizure\n");
            assert_eq!(read(&text), (both.clone(), Vec::new()), "{text}");
        }
    }
    let text = "onset,label\n10,seizure\n90,CPS\n";
    let given = listed(TableReader::default(), text, |options| {
        options.duration_s = Some(5.0)
    });
    assert_eq!(given.unwrap().0, [(10.0, 15.0), (90.0, 95.0)]);
    let chosen = listed(
        TableReader::default(),
        "onset,duration,label\n10,5,seizure\n90,9,FBTC\n",
        |options| options.label = vec!["seizure".into()],
    );
    assert_eq!(chosen.unwrap().0, both[..1]);

    // Among other events, only a type that can mean nothing else.
    let (log, warnings) = read(
        "onset,duration,label\n10,5,seizure\n30,2,spike\n40,5,motor\n50,2,K complex\n60,9,FBTC?\n70,9,3 cps\n90,9,FBTC\n",
    );
    assert_eq!(log, both);
    assert_warns(&warnings, "not taken for one: line 4, line 6, line 7;");
}

#[test]
fn the_phases_of_a_seizure_are_not_more_seizures() {
    let text = "onset,duration,label\n5,5,aura\n10,60,seizure\n20,10,tonic\n30,50,clonic\n";
    let (read, warnings) = listed(TableReader::default(), text, |_| ()).unwrap();
    assert_eq!(read, [(10.0, 70.0)]);
    assert_warns(&warnings, "in or beside another: line 2, line 4, line 5");
    let notes = [
        (10.0, 0.0, "sz onset"),
        (20.0, 0.0, "GTC"),
        (70.0, 0.0, "sz end"),
        (200.0, 40.0, "FBTC"),
        (300.0, 0.0, "GTC"),
        (400.0, 90.0, "sleep without seizure"),
    ];
    let (read, warnings) = annotated(&notes, |_| ()).unwrap();
    assert_eq!(read, [(10.0, 70.0), (200.0, 240.0)]);
    assert_warns(&warnings, "no duration: the annotation at 300 s");
}

#[test]
fn a_column_of_types_that_holds_labels_is_sifted() {
    for text in [
        "onset,duration,type\n10,5,seizure\n30,1,spike\n",
        "onset,duration,type\n10,0,sz start\n15,0,sz end\n",
        "onset,duration,description,ch_names\n10,0,sz start,C3\n15,0,sz end,C3\n",
    ] {
        assert_eq!(
            listed(TableReader::default(), text, |_| ()).unwrap().0,
            [(10.0, 15.0)],
            "{text}"
        );
    }
}
