//! Durations, which are always written with a unit.

use std::borrow::Cow;
use std::fmt;

use epicycle_data::duration::{self, Style};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::fault::Problem;

/// A duration, written like `30s`, `0.5min`, `24h` or `3d`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(into = "String", try_from = "Value")]
pub struct Seconds(pub f64);

impl TryFrom<Value> for Seconds {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let text = value
            .as_str()
            .map_or_else(|| value.to_string(), |text| text.trim().into());
        let number = text.trim_end_matches(char::is_alphabetic);
        // Serde's errors hold only text, so each problem is written out.
        let refuse =
            |cause: &str, hint: &str| Problem::new(format!("`{text}` {cause}"), hint).to_string();
        let wrong = || {
            refuse(
                "is not a duration",
                "write a number and a unit (ms, s, min, h or d), such as `30s`",
            )
        };
        let amount: f64 = number.trim().parse().map_err(|_| wrong())?;
        if number.len() == text.len() {
            let hint = format!("write `{text}s` for seconds; the other units are ms, min, h and d");
            return Err(refuse("has no unit", &hint));
        }
        let unit = duration::unit_seconds(&text[number.len()..]).ok_or_else(wrong)?;
        // Rounding to twelve digits makes `0.1h` and `360s` the same number, and so the same
        // key.
        let seconds: f64 = format!("{:.11e}", amount * unit)
            .parse()
            .map_err(|_| wrong())?;
        if !(0.0..1e10).contains(&seconds) {
            return Err(refuse(
                "is out of range",
                "a duration lies between 0s and 300 years",
            ));
        }
        Ok(Self(seconds.abs()))
    }
}

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&duration::text(self.0, Style::Exact))
    }
}

impl From<Seconds> for String {
    fn from(seconds: Seconds) -> Self {
        seconds.to_string()
    }
}

impl JsonSchema for Seconds {
    fn schema_name() -> Cow<'static, str> {
        "duration".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": "string", "format": "duration"})
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<String, String> {
        Seconds::try_from(Value::from(text)).map(String::from)
    }

    #[test]
    fn spellings_of_one_duration_agree() {
        for (text, plain) in [
            ("0.5min", "30s"),
            ("0.1h", "6min"),
            ("24 h", "1d"),
            ("1500ms", "1.5s"),
            ("9e1s", "90s"),
        ] {
            assert_eq!(read(text).unwrap(), plain);
        }
    }

    #[test]
    fn a_number_without_a_clear_unit_is_refused() {
        assert!(
            Seconds::try_from(Value::from(30))
                .unwrap_err()
                .contains("`30s`")
        );
        for text in ["3m", "-1s", "s", "", "infs", "1e99d"] {
            assert!(read(text).is_err(), "{text}");
        }
    }
}
