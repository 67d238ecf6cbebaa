use epicycle_formats::{DateOrder, EventOptions, SeriesOptions, Times, parse_start};

use crate::*;

/// At 23:59:50 for 30 s, and at 01:00:00 for 90 s.
const BOTH: [(f64, f64); 2] = [(7190.0, 7220.0), (10_800.0, 10_890.0)];

#[test]
fn clock_times_past_midnight_are_placed_on_the_timeline() {
    for text in [
        "onset,offset\n23:59:50,00:00:20\n01:00:00,01:01:30\n",
        "Start time (hh:mm:ss),End time (hh:mm:ss)\n1:00:00,1:01:30\n23:59:50,0:00:20\n",
        "onset;offset\n23.59.50;00.00.20\n01.00.00;01.01.30\n",
        "onset;offset\n23:59:50,000;00:00:20,000\n01:00:00,0;01:01:30,0\n",
        "onset,offset\n11:59:50 PM,12:00:20 AM\n1:00 a.m.,1:01:30\u{202f}am\n",
        "onset,duration\n23h59m50s,30\n1h00,90\n",
        "onset,offset,duration\n23:59:50,24:00:20,0:00:30\n01:00,01:01:30,0:01:30\n",
    ] {
        assert_eq!(
            listed(overnight(8), text, |_| ()),
            Ok((BOTH.into(), Vec::new())),
            "{text}"
        );
    }
}

#[test]
fn dates_with_times_are_placed_on_the_timeline() {
    for [first, second] in [
        ["2021-03-04 23:59:50", "2021-03-05T01:00:00.000"],
        ["2021/3/4 23:59:50", "2021.03.05 01.00.00"],
        ["04.03.2021 23:59:50", "5. 3. 21 1:00"],
        ["04-Mar-2021 23:59:50", "05-MAR-21 01:00:00"],
        [
            "Thursday, March 4th, 2021 at 11:59:50 PM",
            "5 March 2021, 01:00",
        ],
    ] {
        let text = format!("onset\tduration\n{first}\t30\n{second}\t90\n");
        assert_eq!(
            listed(overnight(72), &text, |_| ()),
            Ok((BOTH.into(), Vec::new())),
            "{text}"
        );
    }
    for text in [
        "Date,Start,End\n2021-03-04,23:59:50,00:00:20\n2021-03-05,01:00:00,01:01:30\n",
        "day,time,duration\n1,23:59:50,30\n2,01:00:00,90\n",
        "start,end\n2021-03-04 23:59:50,2021-03-05 00:00:20\n2021-03-05 01:00:00,01:01:30\n",
    ] {
        assert_eq!(
            listed(overnight(72), text, |_| ()).unwrap().0,
            BOTH,
            "{text}"
        );
    }
    let named = Folder::new();
    let list = named.put(
        "night_seizures.csv",
        "day,time,duration\n1,23:59:50,30\n2,01:00:00,90\n",
    );
    assert_eq!(spans(overnight(72), &[list], |_| ()).unwrap().0, BOTH);
    let (read, warnings) = listed(
        overnight(8),
        "onset,duration\n2021-03-04T23:59:50+01:00,30\n",
        |_| (),
    )
    .unwrap();
    assert_eq!(read, BOTH[..1]);
    assert_warns(&warnings, "time zone");
}

#[test]
fn an_ambiguous_date_is_refused_until_its_order_is_known() {
    let text = "onset,duration\n04/03/2021 23:59:50,30\n";
    let error = listed(overnight(8), text, |_| ()).unwrap_err().to_string();
    assert!(
        error.contains("line 2, column `onset`: this date is ambiguous")
            && error.contains("`dates`"),
        "{error}"
    );
    assert!(
        !error.contains("2021"),
        "a date can identify a patient: {error}"
    );
    assert_fails(listed(TableReader::default(), text, |_| ()), "ambiguous");
    let ordered = |text, order| {
        listed(overnight(8), text, |options| {
            options.events.dates = Some(order)
        })
    };
    assert_eq!(ordered(text, DateOrder::DayFirst).unwrap().0, BOTH[..1]);
    assert_eq!(
        ordered(
            "onset,duration\n3/4/21 23:59:50,30\n",
            DateOrder::MonthFirst
        )
        .unwrap()
        .0,
        BOTH[..1]
    );
    assert_fails(
        ordered(text, DateOrder::MonthFirst),
        "outside the recording",
    );
    // Another row shows the order.
    assert_eq!(
        listed(
            overnight(8),
            &format!("{text}13/03/2021 10:00:00,5\n"),
            |_| ()
        )
        .unwrap()
        .0[0],
        BOTH[0]
    );
    assert_fails(
        listed(
            overnight(8),
            &format!("{text}13/03/2021 10:00,5\n03/14/2021 10:00,5\n"),
            |_| (),
        ),
        "line 4",
    );
}

#[test]
fn a_clock_time_that_cannot_be_placed_is_refused() {
    for (hours, text, error) in [
        (
            30,
            "onset,duration\n12:00:00,5\n23:00:00,5\n",
            "line 3, column `onset`: the recording may pass this clock time more than once",
        ),
        (
            8,
            "onset,duration\n21:00:00,5\n",
            "line 2, column `onset`: this clock time is outside the recording",
        ),
        (
            8,
            "onset,offset\n23:10:00,23:09:00\n",
            "line 2, column `offset`: the offset is before the onset",
        ),
        (
            8,
            "onset,offset\n2021-03-05 01:00,2021-03-04 01:01\n",
            "the offset is before the onset",
        ),
        (
            8,
            "onset,duration\n2021-03-04 21:00,5\n",
            "before the recording starts",
        ),
        (8, "onset,duration\n2021-03-05,5\n", "not a clock time"),
        (8, "onset,duration\n23:61:00,5\n", "not a clock time"),
        (8, "onset,duration\n23:00:00,5\n120,5\n", "line 3"),
        (
            8,
            "onset,duration\n2021-02-30 23:00,5\n",
            "not a clock time",
        ),
        (30, "onset,duration\n25:00:00,5\n", "set `times`"),
        (
            30,
            "day,onset,duration\n0,23:00:00,5\n",
            "count calendar days",
        ),
        (
            8,
            "onset,duration\n2021-03-04T23:00Z,5\n2021-03-05T01:00+01:00,5\n",
            "time zone",
        ),
    ] {
        assert_fails(listed(overnight(hours), text, |_| ()), error);
    }
}

#[test]
fn options_say_what_the_clock_showed_or_that_times_are_elapsed() {
    let text = "onset,duration\n23:59:50,30\n01:00:00,90\n";
    let from = |text, start| {
        listed(TableReader::default(), text, |options| {
            options.events.start = parse_start(start)
        })
    };
    let (read, warnings) = from(text, "22:00").unwrap();
    assert_eq!(read, BOTH);
    assert_warns(&warnings, "within 24 h");
    assert_fails(
        from("onset,duration\n01:00:00,5\n23:00:00,5\n", "22:00"),
        "line 3",
    );
    let dated = "onset,duration\n2021-03-04 23:59:50,30\n";
    assert_eq!(from(dated, "2021-03-04 22:00").unwrap().0, BOTH[..1]);
    assert_fails(
        from(dated, "22:00"),
        "the date on which the recording starts",
    );
    let meaning = |text, times| {
        listed(overnight(30), text, |options| {
            options.events.times = Some(times)
        })
        .unwrap()
        .0
    };
    assert_eq!(
        meaning("onset,offset\n25:00:00,25:00:10\n", Times::Elapsed),
        [(90_000.0, 90_010.0)]
    );
    assert_eq!(
        meaning("onset,offset\n25:00:00,25:00:10\n", Times::Clock),
        [(10_800.0, 10_810.0)]
    );
    assert_eq!(
        listed(
            overnight(8),
            "onset (elapsed),offset\n1:00:00,1:00:10\n",
            |_| ()
        )
        .unwrap()
        .0,
        [(3600.0, 3610.0)]
    );
}

#[test]
fn a_series_may_have_clock_times_dates_or_another_unit() {
    let read = |text: &str, start: &str| {
        let times = EventOptions {
            start: parse_start(start),
            ..EventOptions::default()
        };
        let series = TableReader::default().series(
            &Folder::new().put("a.csv", text),
            &SeriesOptions::default(),
            &times,
        )?;
        let time = series.time()?;
        assert_eq!(series.flat().ncols(), 1);
        Ok((time.start_s, time.step_s, time.len, time.clock_s))
    };
    for text in [
        "time,x\n23:59:00,1\n23:59:30,2\n00:00:30,3\n00:01:00,4\n",
        "timestamp,x\n2021-03-04 23:59:00,1\n2021-03-04 23:59:30,2\n2021-03-05 00:00:30,3\n2021-03-05 00:01,4\n",
        "date,time,x\n04.03.21,23:59:00,1\n04.03.21,23:59:30,2\n05.03.21,00:00:30,3\n05.03.21,00:01,4\n",
    ] {
        assert_eq!(read(text, ""), Ok((0.0, 30.0, 5, Some(86_340.0))), "{text}");
        assert_eq!(
            read(text, "2021-03-04 23:00"),
            Ok((3540.0, 30.0, 5, Some(82_800.0))),
            "{text}"
        );
    }
    assert_eq!(
        read("time_min,x\n1,1\n1.5,2\n", ""),
        Ok((60.0, 30.0, 2, None))
    );
    assert_fails(read("time,x\n10:00:30,1\n10:00:00,2\n", ""), "line 3");
}

#[test]
fn numbers_that_may_be_clock_times_are_refused_until_called_seconds() {
    let read = |text, times| {
        listed(TableReader::default(), text, |options| {
            options.events.times = times
        })
    };
    for (text, error, onset_s) in [
        (
            "Date,Onset,Duration\n2021-03-05,14.30,20\n",
            "beside `Date`",
            14.3,
        ),
        (
            "Date,Onset,Duration\n2021-03-05,1430,20\n2021-03-06,0915,20\n",
            "beside `Date`",
            915.0,
        ),
        (
            "Day,Onset,Offset\n1,100,200\n2,300,400\n",
            "beside `Day`",
            100.0,
        ),
        (
            "onset (hh:mm:ss),duration\n221030,5\n",
            "with colons",
            221_030.0,
        ),
        ("clock time,duration\n2210,5\n", "with colons", 2210.0),
    ] {
        assert_fails(read(text, None), error);
        assert_fails(read(text, Some(Times::Clock)), error);
        assert_eq!(read(text, Some(Times::Elapsed)).unwrap().0[0].0, onset_s);
    }
    for text in [
        "onset,duration (min:sec)\n10,1.30\n",
        "onset (mm:ss),duration\n1.30,5\n",
    ] {
        assert_fails(read(text, None), "with colons");
        assert_fails(read(text, Some(Times::Elapsed)), "with colons");
    }
    for text in [
        "Date,Onset (s),Offset\n2021-03-05,10,20\n",
        "day,onset_s,duration\n2,10,10\n",
        "date,onset,offset\nn/a,10,20\n",
    ] {
        assert_eq!(read(text, None).unwrap().0, [(10.0, 20.0)], "{text}");
    }
}

#[test]
fn numbers_under_a_bare_heading_that_could_all_be_clock_times_are_never_silent() {
    let read = |reader, rows: &str| listed(reader, &format!("Onset,Duration\n{rows}"), |_| ());
    for rows in [
        "1430,20\n",
        "1430,20\n915,20\n",
        "143005,20\n",
        "14.30,20\n9.5,20\n",
    ] {
        assert_warns(
            &read(TableReader::default(), rows).unwrap().1,
            "could be clock times",
        );
        assert_warns(
            &read(overnight(48), rows).unwrap().1,
            "could be clock times",
        );
    }
    for rows in ["1430,20\n0915,20\n", "091500,20\n", "09.15,20\n"] {
        assert_fails(read(overnight(48), rows), "without its colons");
    }
    for rows in [
        "130,20\n",
        "1430,20\n1480,20\n",
        "1430,20\n36000,20\n",
        "14.305,20\n",
        "0.25,9\n14.75,9\n",
    ] {
        assert_eq!(read(overnight(48), rows).unwrap().1, [""; 0], "{rows}");
    }
    // This recording does not pass 14:30.
    assert_eq!(
        read(overnight(8), "1430,20\n"),
        Ok((vec![(1430.0, 1450.0)], Vec::new()))
    );
    let stated = |heading: &str, times| {
        listed(
            overnight(48),
            &format!("{heading},Duration\n0915,20\n"),
            |options| options.events.times = times,
        )
    };
    let seconds = Ok((vec![(915.0, 935.0)], Vec::new()));
    assert_eq!(stated("Onset (s)", None), seconds);
    assert_eq!(stated("Onset", Some(Times::Elapsed)), seconds);
    assert_fails(stated("Onset", Some(Times::Clock)), "`times` says");
}

#[test]
fn minutes_and_seconds_are_not_taken_for_hours_and_minutes() {
    let read = |text| listed(overnight(48), text, |_| ());
    assert_fails(
        read("Onset (min),Duration (s)\n23:30,5\n"),
        "promises minutes",
    );
    assert_fails(
        read("onset,Duration (mm:ss)\n10,01:30:00\n90,00:45:00\n"),
        "holds hours and minutes",
    );
    assert_eq!(
        read("onset,Duration (mm:ss)\n10,00:01:30\n").unwrap().0,
        [(10.0, 100.0)]
    );
}

#[test]
fn a_count_of_epochs_is_no_variable_of_a_series() {
    let options = SeriesOptions {
        step_s: Some(30.0),
        ..SeriesOptions::default()
    };
    let mut reader = TableReader::default();
    let mut read = |text| {
        reader.series(
            &Folder::new().put("a.csv", text),
            &options,
            &EventOptions::default(),
        )
    };
    assert_eq!(read("Epoch,x\n1,4\n2,5\n3,6\n").unwrap().variables(), ["x"]);
    assert_fails(read("Epoch,x\n1,4\n2,5\n4,6\n"), "line 4, column `Epoch`");
    assert_eq!(
        read("index,x\n3,4\n1,5\n2,6\n").unwrap().variables(),
        ["index", "x"]
    );
    assert_warns(&reader.warnings, "`Epoch` counts the rows");
}
