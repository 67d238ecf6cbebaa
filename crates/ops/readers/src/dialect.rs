//! The options that every kind of table has.

use epicycle_formats::{Dialect, EventOptions, TableReader};
use epicycle_op::{Check, Surroundings};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Declares the options of a kind of table: its own, and how its file was saved.
macro_rules! table_params {
    ($vis:vis struct $name:ident { $($fields:tt)* }) => {
        epicycle_op::params! {
            $vis struct $name {
                $($fields)*
                /// The sheet of a workbook, by name or number. By default, the one named as the subject, or the only one with such a table.
                sheet: Option<$crate::dialect::Word> = None,
                /// The names of the columns, if the first line is data.
                header: Option<Vec<$crate::dialect::Word>> = None,
                /// The code page of text that is not Unicode, such as `windows-1251` or `shift_jis`.
                encoding: Option<String> = None,
                /// The decimal mark, `point` or `comma`, where the numbers do not show it.
                decimal: Option<$crate::dialect::Decimal> = None,
            }
        }

        impl $name {
            fn dialect(&self) -> epicycle_formats::Dialect {
                epicycle_formats::Dialect {
                    sheet: self.sheet.clone().map(String::from),
                    header: self.header.clone().map(|names| names.into_iter().map(String::from).collect()),
                    encoding: self.encoding.clone(),
                    decimal_comma: self.decimal.map(|mark| mark == $crate::dialect::Decimal::Comma),
                }
            }
        }
    };
}

/// Likewise for a table with times, and how those are written.
macro_rules! timed_params {
    ($vis:vis struct $name:ident { $($fields:tt)* }) => {
        $crate::dialect::table_params! {
            $vis struct $name {
                $($fields)*
                /// What the clock showed at 0 s, such as `"14:30"` or `"2021-03-04 14:30:05"`, for clock times in the table.
                start: Option<String> = None,
                /// `day-first` or `month-first`, where dates such as 03/04/2021 do not show it.
                dates: Option<$crate::dialect::Dates> = None,
                /// Whether `hh:mm:ss` is the `clock` time, as by default, or the time `elapsed` since 0 s.
                times: Option<$crate::dialect::Times> = None,
            }
        }

        impl $name {
            fn timing(&self) -> epicycle_formats::EventOptions {
                epicycle_formats::EventOptions {
                    start: self.start.as_deref().and_then(epicycle_formats::parse_start),
                    dates: self.dates.map(Into::into),
                    times: self.times.map(Into::into),
                    ..Default::default()
                }
            }
        }
    };
}

pub(crate) use {table_params, timed_params};

/// Text, which YAML may have taken for a number.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "Value")]
pub struct Word(pub String);

/// One text or several.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "Value")]
pub(crate) struct Words(pub(crate) Vec<String>);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Decimal {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Dates {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Times {
    Clock,
    Elapsed,
}

impl TryFrom<Value> for Word {
    type Error = &'static str;

    fn try_from(given: Value) -> Result<Self, Self::Error> {
        match given {
            Value::String(text) => Ok(Self(text)),
            Value::Number(number) => Ok(Self(number.to_string())),
            _ => Err("expected text"),
        }
    }
}

impl TryFrom<Value> for Words {
    type Error = &'static str;

    fn try_from(given: Value) -> Result<Self, Self::Error> {
        let items = match given {
            Value::Array(items) => items,
            one => vec![one],
        };
        let words = items
            .into_iter()
            .map(|item| Word::try_from(item).map(String::from));
        words.collect::<Result<_, _>>().map(Self)
    }
}

impl From<Word> for String {
    fn from(word: Word) -> Self {
        word.0
    }
}

impl From<Dates> for epicycle_formats::DateOrder {
    fn from(dates: Dates) -> Self {
        match dates {
            Dates::DayFirst => Self::DayFirst,
            Dates::MonthFirst => Self::MonthFirst,
        }
    }
}

impl From<Times> for epicycle_formats::Times {
    fn from(times: Times) -> Self {
        match times {
            Times::Clock => Self::Clock,
            Times::Elapsed => Self::Elapsed,
        }
    }
}

/// A reader of the rows of the `chosen` subject, or else of the one whose field the table is.
pub(crate) fn reader(
    dialect: Dialect,
    chosen: Option<&Word>,
    around: &Surroundings,
) -> TableReader {
    TableReader {
        dialect,
        subject: chosen.map(|word| word.0.clone()).or(around.subject.clone()),
        ..TableReader::default()
    }
}

pub(crate) fn check_dialect(dialect: &Dialect, check: &mut Check) {
    check.that(
        "encoding",
        dialect
            .encoding
            .as_deref()
            .is_none_or(Dialect::knows_encoding),
        "be a code page, such as windows-1250, shift_jis or gbk",
    );
    check.that(
        "header",
        dialect
            .header
            .as_ref()
            .is_none_or(|names| !names.is_empty()),
        "name each column",
    );
}

pub(crate) fn check_roles<'a>(mut roles: impl Iterator<Item = &'a String>, check: &mut Check) {
    let known = roles.all(|role| EventOptions::ROLES.contains(&role.as_str()));
    check.that(
        "columns",
        known,
        format!("have keys among {}", EventOptions::ROLES.join(", ")),
    );
}
