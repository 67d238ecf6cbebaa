use epicycle_data::{Cells, Table};
use epicycle_formats::{read_seizures, read_table, write_csv};

use crate::*;

fn table(bytes: impl AsRef<[u8]>) -> Result<Table> {
    read_table(&Folder::new().put("a.csv", bytes))
}

fn seizures(text: &str) -> Result<String> {
    read_seizures(&Folder::new().put("a.csv", text)).map(|table| csv(&table))
}

fn csv(table: &Table) -> String {
    String::from_utf8(write_csv(table)).unwrap()
}

#[test]
fn every_way_of_saving_reads_alike() {
    let plain = "id,µV,note\n007,1234.5,é\n010,,\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{plain}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    let forms: [Vec<u8>; 15] = [
        b"id,\xc2\xb5V,note\n007,1234.5,\xe9\n010,,\n".into(),
        format!("\u{feff}{plain}").into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        b"id\t\xb5V\tnote\r\n007\t1234.5\t\xe9\r\n010\tn/a\tn/a".into(),
        plain.replace('\n', "\r").into(),
        "id;µV;note\n007;1234,5;é\n010;;\n".into(),
        "id;µV;note\n007;1.234,5;é\n010;NaN\n".into(),
        "sep=|\nid|µV|note\n007|1234.5|é\n010||\n".into(),
        "Export, ward 3\n\nid,µV,note\n\n007,\"1,234.5\",é\n,,\n010,NA,\n\n".into(),
        "Export,,,\nid,µV,note,\n007,1234.5,é,\n010,,,\n".into(),
        " id , \"µV\" ,note\u{a0}\n=\"007\", 1234.5 ,é\n010 , - , \n".into(),
        format!("# made by a script, by hand, today\n{plain}# end\n").into(),
        "id,µV,note\n007,1234.5,é\nid,µV,note\n010,,\n".into(),
    ];
    for form in forms {
        let shown = String::from_utf8_lossy(&form).into_owned();
        let table = table(form).unwrap_or_else(|error| panic!("{shown}: {error}"));
        assert_eq!(csv(&table), plain, "{shown}");
        assert_eq!(table.numbers("µV").unwrap()[0], 1234.5);
    }
}

#[test]
fn a_decimal_mark_is_never_guessed() {
    let x = |text: &str| table(text).map(|table| table.numbers("x").unwrap()[0]);
    assert_eq!(x("x,y\n1.234,2\n"), Ok(1.234));
    assert_eq!(x("x\ty\n1.234\t2\n"), Ok(1.234));
    assert_eq!(x("x;y\n1,234;2\n"), Ok(1.234));
    assert_eq!(x("x;y\n1.234;2.5\n"), Ok(1.234));
    assert_eq!(x("x\ty\n1,234\t2,5\n"), Ok(1.234));
    assert_eq!(x("x;y\n1.234;2.000,5\n"), Ok(1234.0));
    for text in [
        "x;y\n1.234;2\n",
        "x;y\n1.234;2,5\n",
        "x\ty\n1,234\t2\n",
        "x,y\n\"1,234\",2\n",
    ] {
        assert_fails(x(text), "line 2, column `x`");
    }
    assert_fails(x("x;y\n1,5;1\n2.5;1\n"), "line 3");
    let list = table("x,channels\n1.5,\"1,2\"\n").unwrap();
    assert_eq!(list.cells("channels"), Ok(&Cells::Text(vec!["1,2".into()])));
}

#[test]
fn a_misshapen_table_names_the_line() {
    assert_fails(table("a,b\n\n1,5,2,5\n"), "line 3 has 4 cells");
    assert_fails(table("a,b,c\n1,2,3\n4,5\n"), "line 3 has fewer cells");
    assert_fails(table("a,b\n1,\"x\n2,y\n"), "line 2: a quote");
    assert_fails(table("a,a\n1,2\n"), "two columns `a`");
    assert_fails(table("1,2\n3,4\n"), "line 1 holds numbers");
    assert_fails(table("\n\n"), "no table");
    assert_fails(table("id,x\nA,1\nB,2\nTotal,3\n"), "line 4 is a total");
}

#[test]
fn written_tables_read_back_and_run_no_formula() {
    let written = Table::new()
        .with_text("=name", ["=1+1", "-a", "@b", "a, \"b\"\nc", "x;y"])
        .with_numbers("x", [0.1 + 0.2, -1e-300, 3e20, f64::INFINITY, 1.234]);
    assert!(csv(&written).starts_with("'=name,x\n'=1+1,0.30000000000000004\n'-a,-1e-300\n'@b,"));
    assert_eq!(table(write_csv(&written)), Ok(written));
    let lone = Table::new().with_numbers("x", [1.0, f64::NAN, 3.0]);
    assert_eq!(
        table(write_csv(&lone)).unwrap().text("x").unwrap(),
        ["1", "", "3"]
    );
}

#[test]
fn seizures_go_by_their_usual_names() {
    for text in [
        "onset_s,offset_s,type\n90,95.5,b\n10,20,a\n",
        "type,Seizure End (s),Seizure Start Time\na,20,010\nb,95.5,90\n",
        "ONSET\tduration\ttype\n10\t10\ta\n90\t5.5\tb\n",
        ",seizure_begin,seizure_end,type\n0,10,20,a\n1,90,95.5,b\n",
    ] {
        assert_eq!(
            seizures(text).unwrap(),
            "onset_s,offset_s,type\n10,20,a\n90,95.5,b\n"
        );
    }
    assert_eq!(seizures("start,end\n").unwrap(), "onset_s,offset_s\n");
}

#[test]
fn seizures_that_cannot_be_right_are_refused() {
    for (text, error) in [
        (
            "onset,offset\n1,2\n\n9,8\n",
            "line 4: the offset, 8 s, is before",
        ),
        ("onset,offset\n18.28.29,18.29.00\n", "clock time"),
        ("onset,offset\n2020-01-02 03:04:05,1\n", "clock time"),
        ("onset,offset\n1600000000,1600000010\n", "Unix time"),
        ("onset,offset\n1,n/a\n", "offset is missing"),
        ("onset,offset\n1,2\n1,2\n", "twice"),
        ("onset_min,offset_min\n1,2\n", "no column gives the onset"),
        ("onset,duration_ms\n1,2\n", "no column gives the offset"),
        ("onset,start,end\n1,2,3\n", "both `onset` and `start`"),
        ("onset,offset,duration\n0,120,2\n", "the duration is 2 s"),
        (
            "onset,duration,trial_type\n1,2,seizure\n5,0,REC START\n",
            "line 3",
        ),
        (
            "subject,onset,offset\nA,1,2\nB,3,4\n",
            "more than one subject",
        ),
        (
            "file,onset,offset\na.edf,1,2\nb.edf,3,4\n",
            "more than one file",
        ),
    ] {
        assert_fails(seizures(text), error);
    }
}

#[test]
fn a_table_can_be_a_recording() {
    let folder = Folder::new();
    let rows: String = (0..500)
        .map(|i| format!("{:.3},{i},0\n", f64::from(i) / 256.0))
        .collect();
    let opened = open(
        &[folder.put("a.csv", format!("time,C3,ECG\n{rows}"))],
        |_| (),
    )
    .unwrap();
    assert_eq!(
        (opened.recording.layout().rate, read(&opened, 499..500)),
        (256.0, ndarray::array![[499.0]])
    );
    let dropped = format!("time,C3,ECG\n{}", rows.replace("1.000,256,0\n", ""));
    assert_fails(open(&[folder.put("a.csv", dropped)], |_| ()), "line 258");
    let bare = |text| open(&[folder.put("a.txt", text)], |o| o.rate = Some(10.0));
    assert_eq!(
        read_all(&bare("-4\n2.5\n7\n").unwrap()),
        ndarray::array![[-4.0, 2.5, 7.0]]
    );
    assert_eq!(
        read_all(&bare(" 5  6\n 7  8\n").unwrap()),
        ndarray::array![[5.0, 7.0], [6.0, 8.0]]
    );
    assert_fails(bare("1\n\n3\n"), "line 2 is blank");
}
