use epicycle_data::{Cells, Table};
use epicycle_formats::{Dialect, read_table};

use crate::*;

fn table(bytes: impl AsRef<[u8]>) -> Result<Table> {
    read_table(&Folder::new().put("a.csv", bytes))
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

fn with(dialect: Dialect, bytes: &[u8]) -> Result<(String, Vec<String>)> {
    let mut reader = TableReader {
        dialect,
        ..TableReader::default()
    };
    let table = reader.table(&[Folder::new().put("a.csv", bytes)])?;
    Ok((csv(&table), reader.warnings))
}

#[test]
fn another_code_page_is_read_right_or_warned_of() {
    for (name, text) in [
        (
            "windows-1251",
            "name,region\nA1,гиппокамп слева\nA2,миндалина\n",
        ),
        (
            "Shift_JIS",
            "name,region\nA1,左の海馬です\nA2,扁桃体のあたり\n",
        ),
        (
            "windows-1250",
            "name,region\nA1,čelní lalok\nA2,střední spánkový závit\n",
        ),
    ] {
        let bytes = encoding_rs::Encoding::for_label(name.as_bytes())
            .unwrap()
            .encode(text)
            .0;
        let (guessed, warnings) = with(Dialect::default(), &bytes).unwrap();
        assert_warns(&warnings, name);
        assert_eq!(guessed == text, name != "windows-1250");
        let encoding = Some(name.into());
        assert_eq!(
            with(
                Dialect {
                    encoding,
                    ..Dialect::default()
                },
                &bytes
            ),
            Ok((text.into(), Vec::new()))
        );
    }
    let by_chance = encoding_rs::GBK.encode("name,note\nA1,忌孤废驰\n").0;
    assert_warns(
        &with(Dialect::default(), &by_chance).unwrap().1,
        "set `encoding`",
    );
    let western = with(
        Dialect::default(),
        b"name,note\nA1,l\xe9sion fr\xfch\nA2,5 \xb5V\n",
    );
    assert_eq!(
        western,
        Ok(("name,note\nA1,lésion früh\nA2,5 µV\n".into(), Vec::new()))
    );
}

#[test]
fn options_settle_what_a_file_leaves_open() {
    let header = || Dialect {
        header: Some(vec!["a".into(), "b".into()]),
        ..Dialect::default()
    };
    assert_eq!(with(header(), b"1,2\n3,4\n").unwrap().0, "a,b\n1,2\n3,4\n");
    assert_eq!(
        with(header(), b" 1  2\n 3  4\n").unwrap().0,
        "a,b\n1,2\n3,4\n"
    );
    assert_fails(with(header(), b"1,2,3\n"), "`header` names 2");
    let comma = |comma| Dialect {
        decimal_comma: Some(comma),
        ..Dialect::default()
    };
    assert_eq!(
        with(comma(true), b"x;y\n1.234;2\n").unwrap().0,
        "x,y\n1234,2\n"
    );
    assert_eq!(
        with(comma(false), b"x;y\n1.234;2\n").unwrap().0,
        "x,y\n1.234,2\n"
    );
    assert_fails(with(comma(false), b"x;y\n1,5;2\n"), "another decimal mark");
}

#[test]
fn a_subject_gets_its_own_rows_of_a_table_for_the_cohort() {
    let folder = Folder::new();
    let of = |subject: &str, name: &str, text: &str| {
        let mut reader = TableReader {
            subject: Some(subject.into()),
            ..TableReader::default()
        };
        reader
            .table(&[folder.put(name, text)])
            .map(|table| csv(&table))
    };
    let all = "Patient ID,name,status\n007,A1,bad\n7,A1,good\nsub-P2,B1,good\n";
    assert_eq!(of("007", "a.csv", all).unwrap(), "name,status\nA1,bad\n");
    assert_eq!(of("7", "a.csv", all).unwrap(), "name,status\nA1,good\n");
    assert_eq!(of("p2", "a.csv", all).unwrap(), "name,status\nB1,good\n");
    assert_eq!(of("*", "a.csv", all).unwrap(), all);
    assert_fails(
        of("P02", "a.csv", all),
        "line 4, column `Patient ID`: `sub-P2` is nearly",
    );
    assert_fails(of("P3", "a.csv", all), "no row has this subject");
    assert_fails(
        of("A", "a.csv", "subject,x\nA,1\n,2\nB,3\n"),
        "line 3, column `subject`: the subject is missing",
    );
    let one = "subject,x\nH123,1\n";
    assert_eq!(of("P3", "P3/a.csv", one).unwrap(), "x\n1\n");
    assert_fails(of("P3", "P33/a.csv", one), "another name");
}
