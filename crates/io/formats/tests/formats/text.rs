//! Recordings in delimited text.

use ndarray::array;

use crate::*;

const ROWS: usize = 5000;

fn rows(span: Range<usize>) -> String {
    span.map(|i| format!("{:.3},{i}.5,-{i},0\n", i as f64 / 512.0))
        .collect()
}

fn table(rows: &str) -> String {
    format!("time,C3,C4 (mV),ECG\n{rows}")
}

fn opened(bytes: impl AsRef<[u8]>) -> (Folder, Result<Opened>) {
    let folder = Folder::new();
    let opened = open(&[folder.put("a.csv", bytes)], |_| ());
    (folder, opened)
}

fn expected(channel: usize, sample: usize) -> f64 {
    [sample as f64 + 0.5, -1000.0 * sample as f64][channel]
}

#[test]
fn every_way_of_saving_streams_alike() {
    let plain = table(&rows(0..ROWS));
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{plain}")
            .replace('\n', "\r\n")
            .encode_utf16()
            .flat_map(order)
            .collect()
    };
    let quoted: String = plain
        .lines()
        .map(|line| format!("\"{}\"\n", line.replace(',', "\", \"")))
        .collect();
    let forms: [Vec<u8>; 10] = [
        plain.trim_end().into(),
        format!("\u{feff}A title\n\n{plain},,,\n\n").into(),
        plain.replace('\n', "\r").into(),
        plain.replace('\n', "\r\r\n").into(),
        plain.replace(',', ";").replace('.', ",").into(),
        plain.replace(',', "\t").replace('\n', "\t\n").into(),
        (table(&rows(0..3000)) + "# a note\n" + &table(&rows(3000..ROWS))).into(),
        quoted.into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for (form, bytes) in forms.into_iter().enumerate() {
        let (_folder, opened) = opened(bytes);
        let opened = opened.unwrap();
        let layout = opened.recording.layout();
        assert_eq!(
            (layout.rate, layout.samples(), &layout.channels[..]),
            (512.0, ROWS as u64, &["C3".into(), "C4".into()][..]),
            "form {form}"
        );
        assert_reads_anywhere(&opened, expected);
    }
}

#[test]
fn a_jump_in_time_is_a_gap_within_a_file_or_between_two() {
    let parts = [0..256, 257..3001, 4000..ROWS].map(rows);
    let (folder, whole) = opened(table(&parts.concat()));
    let cut = [0, 1, 2].map(|i| folder.put(&format!("{i}.csv"), table(&parts[i])));
    for opened in [whole, open(&cut, |_| ())].map(Result::unwrap) {
        assert_eq!(
            segments(&opened),
            [(0, 256), (257, 3001), (4000, ROWS as u64)]
        );
        assert_eq!(read(&opened, 4321..4322)[[0, 0]], 4321.5);
        assert_warns(&opened, "gaps");
    }
    let afresh = open(
        &[cut[0].clone(), folder.put("3.csv", table(&parts[0]))],
        |_| (),
    )
    .unwrap();
    assert_eq!(segments(&afresh), [(0, 512)]);
    assert_warns(&afresh, "joined end to end");
}

#[test]
fn a_fault_far_down_names_its_line() {
    let with = |line: &str| table(&(rows(0..4000) + line + &rows(4001..ROWS)));
    assert_fails(opened(with("7.812,1\n")).1, "line 4002 has 2 cells");
    assert_fails(opened(with("7.812,1,5,2,0\n")).1, "line 4002 has 5 cells");
    assert_fails(
        opened(with("1.000,1,2,0\n")).1,
        "line 4002: the times do not rise",
    );
    let (_folder, text) = opened(with("7.812,loose,n/a,0\n"));
    assert_fails(
        text.unwrap().recording.stretch(3999..4001),
        "line 4002, column 2",
    );
    assert_fails(opened("1,".repeat(1 << 20)).1, "longer than 1 MiB");
}

#[test]
fn bare_numbers_need_a_rate_and_no_blank_line() {
    let folder = Folder::new();
    let bare = |text: &str| open(&[folder.put("a.txt", text)], |o| o.rate = Some(10.0));
    assert_eq!(
        read_all(&bare("-4\n2.5\n7\n").unwrap()),
        array![[-4.0, 2.5, 7.0]]
    );
    assert_eq!(
        read_all(&bare(" 5  6\n 7  8\n").unwrap()),
        array![[5.0, 7.0], [6.0, 8.0]]
    );
    let counted: String = (0..20).map(|i| format!("{i},{}\n", i % 3)).collect();
    assert_warns(&bare(&counted).unwrap(), "rises evenly");
    assert_eq!(
        bare(&format!("Time (ms),A\n{counted}"))
            .unwrap()
            .recording
            .layout()
            .channels,
        ["A"]
    );
    assert_fails(bare("1\n\n3\n"), "line 2 is blank");
    assert_fails(
        bare(&("4,,5\n".repeat(3000) + "4,1,5\n")),
        "line 3001 fills column 2",
    );
    assert_fails(
        bare(&("4,5\n".repeat(3000) + "#VALUE!,5\n"))
            .unwrap()
            .recording
            .stretch(2999..3001),
        "line 3001",
    );
    assert_fails(opened("1\n2\n").1, "rate is unknown");
}

#[test]
fn an_origin_is_the_lines_around_its_samples() {
    let (_folder, opened) = opened(table(&rows(0..ROWS)));
    let range = opened
        .unwrap()
        .recording
        .origin(2500..3000)
        .bytes
        .remove(0)
        .1;
    assert_eq!(
        range,
        table(&rows(0..2048)).len() as u64..table(&rows(0..4096)).len() as u64
    );
}

#[test]
fn columns_that_are_no_channels_are_left_out_or_pointed_out() {
    let folder = Folder::new();
    let rows: String = (0..20)
        .map(|i| format!("{},{},0\n", 4 * i, i % 3))
        .collect();
    let read = |headings: &str, rate| {
        open(&[folder.put("a.csv", format!("{headings}\n{rows}"))], |o| {
            o.rate = rate
        })
        .unwrap()
    };
    assert_eq!(
        read("Sample Index,C3,Seizure", Some(250.0))
            .recording
            .layout()
            .channels,
        ["C3"]
    );
    assert_warns(&read("t_ms,C3,C4", Some(250.0)), "`drop: [t_ms]`");
    assert_warns(
        &read("Time,C3,C4", None),
        "gives 0.25 Hz; if it is milliseconds",
    );
}
