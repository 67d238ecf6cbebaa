//! The files come from `scripts/reference/tables.py`.

use crate::*;

const BOTH: [(f64, f64); 2] = [(7190.0, 7220.0), (10_800.5, 10_890.5)];

fn sheet(file: &str, sheet: Option<&str>, subject: Option<&str>) -> Result<Spans> {
    let mut reader = overnight(8);
    reader.dialect.sheet = sheet.map(Into::into);
    reader.subject = subject.map(Into::into);
    spans(reader, &[fixture(file)], |_| ())
}

#[test]
fn cells_of_numbers_dates_times_and_durations_read_alike() {
    for name in ["seconds", "Dates", "times", "apart", "titled", "1"] {
        assert_eq!(
            sheet("forms.xlsx", Some(name), None),
            Ok((BOTH.into(), Vec::new())),
            "{name}"
        );
    }
    for file in ["noted.xlsx", "old.xls", "open.ods"] {
        assert_eq!(sheet(file, None, None).unwrap().0, BOTH, "{file}");
    }
    assert_fails(
        sheet("forms.xlsx", Some("days only"), None),
        "sheet `days only`: row 2, column `onset`: this is not a clock time",
    );
}

#[test]
fn a_sheet_is_chosen_only_where_one_alone_fits() {
    assert_fails(
        sheet("forms.xlsx", None, None),
        "several sheets: `seconds`, `dates`",
    );
    assert_fails(sheet("forms.xlsx", Some("secs"), None), "no sheet `secs`");
    assert_warns(
        &sheet("noted.xlsx", None, None).unwrap().1,
        "`List` is read",
    );
    assert_eq!(
        sheet("forms.xlsx", None, Some("007")).unwrap().0,
        [(60.0, 120.0)]
    );
    assert_eq!(
        sheet("forms.xlsx", Some("cohort"), Some("007")).unwrap().0,
        [(1.0, 2.0)]
    );
}
