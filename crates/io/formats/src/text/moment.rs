//! Dates and times of day, as people write them.

use std::sync::LazyLock;

use jiff::civil::Date;
use regex::Regex;

/// Which comes first in a date such as 03/04/2021.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// It is 3 April.
    DayFirst,
    /// It is 4 March.
    MonthFirst,
}

/// A time of day, a date, or both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Moment {
    pub(crate) day: Option<Day>,
    /// Seconds after midnight. Hours may run on past 24.
    pub(crate) clock_s: Option<f64>,
    /// Seconds east of Greenwich, where that is written.
    pub(crate) zone_s: Option<i32>,
}

/// A date, which may have two readings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Day {
    /// Its form leaves no doubt.
    Plain(Date),
    /// By [`DateOrder`]. At least one exists.
    Ordered([Option<Date>; 2]),
}

static CLOCK: LazyLock<Regex> = LazyLock::new(|| {
    let clock = r"(?ix) (?:^|\s+at\s+|[\s_,]+|T) (?<h>[0-9]{1,3})
        (?: :(?<m1>[0-9]{2}) (?: :(?<s1>[0-9]{2}(?:[.,][0-9]+)?) )?
          | \.(?<m2>[0-9]{2}) (?: \.(?<s2>[0-9]{2}(?:[.,][0-9]+)?) )?
          | h(?<m3>[0-9]{2}) (?: m(?:(?<s3>[0-9]{2})s?)? )? )
        \s* (?:(?<half>[ap])\.?\s?m\.?)?
        \s* (?<zone>z|utc|[+-][0-9]{2}(?::?[0-9]{2})?)? $";
    Regex::new(clock).expect("the expression is valid")
});

impl Moment {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let Some(found) = CLOCK.captures(text) else {
            let day = Some(Day::parse(text)?);
            return Some(Self {
                day,
                clock_s: None,
                zone_s: None,
            });
        };
        let number = |names: &[&str]| {
            let digits = names.iter().find_map(|name| found.name(name));
            digits
                .and_then(|digits| digits.as_str().replace(',', ".").parse().ok())
                .unwrap_or(0.0)
        };
        let (mut hours, minutes, seconds): (f64, f64, f64) = (
            number(&["h"]),
            number(&["m1", "m2", "m3"]),
            number(&["s1", "s2", "s3"]),
        );
        if let Some(half) = found.name("half") {
            let afternoon = half.as_str().eq_ignore_ascii_case("p");
            (1.0..=12.0).contains(&hours).then_some(())?;
            hours = hours % 12.0 + if afternoon { 12.0 } else { 0.0 };
        }
        let day = match &text[..found.get(0)?.start()] {
            "" => None,
            date => Some(Day::parse(date)?),
        };
        let zone_s = found.name("zone").map(|zone| {
            let digits = zone.as_str().replace(':', "");
            let part = |range| {
                digits
                    .get(range)
                    .and_then(|d: &str| d.parse::<i32>().ok())
                    .unwrap_or(0)
            };
            (3600 * part(1..3) + 60 * part(3..5)) * if digits.starts_with('-') { -1 } else { 1 }
        });
        let clock_s = 3600.0 * hours + 60.0 * minutes + seconds;
        (minutes < 60.0 && seconds <= 60.0 && (day.is_none() || clock_s <= 86_400.0)).then_some(
            Self {
                day,
                clock_s: Some(clock_s),
                zone_s,
            },
        )
    }
}

impl Day {
    /// Dates with points are day first wherever they are used.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        const MONTHS: [&str; 12] = [
            "january",
            "february",
            "march",
            "april",
            "may",
            "june",
            "july",
            "august",
            "september",
            "october",
            "november",
            "december",
        ];
        const WEEKDAYS: [&str; 7] = [
            "monday",
            "tuesday",
            "wednesday",
            "thursday",
            "friday",
            "saturday",
            "sunday",
        ];
        let text = text.get(..text.len().min(60))?.to_lowercase();
        let among = |names: &[&str], word: &str| {
            names
                .iter()
                .position(|name| word.len() >= 3 && name.starts_with(word))
        };
        let words = text.split(['-', '/', '.', ',', ' ']);
        let mut words: Vec<&str> = words
            .filter(|word| !word.is_empty() && among(&WEEKDAYS, word).is_none())
            .collect();
        let named = words
            .iter()
            .enumerate()
            .find_map(|(at, word)| Some((at, among(&MONTHS, word)?)));
        if let Some((at, _)) = named {
            words.remove(at);
        }
        let small = |word: &str| {
            word.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h'])
                .parse::<i8>()
                .ok()
                .filter(|_| word.len() <= 2 || named.is_some())
        };
        let date = |year: &str, month: Option<i8>, day: &str| {
            let number: i16 = year.parse().ok()?;
            // As in EDF, two digits run from 1985 to 2084.
            let year = match year.len() {
                2 => 1985 + (number + 15) % 100,
                4 => number,
                _ => return None,
            };
            Date::new(year, month?, small(day)?).ok()
        };
        match (&words[..], named.map(|(_, month)| month as i8 + 1)) {
            (&[year, day], month @ Some(_)) if year.len() == 4 && year.parse::<u16>().is_ok() => {
                date(year, month, day).map(Self::Plain)
            }
            (&[day, year], month @ Some(_)) => date(year, month, day).map(Self::Plain),
            (&[year, month, day], None) if year.len() == 4 => {
                date(year, small(month), day).map(Self::Plain)
            }
            (&[day, month, year], None) if text.contains('.') => {
                date(year, small(month), day).map(Self::Plain)
            }
            (&[a, b, year], None) => {
                let both = [date(year, small(b), a), date(year, small(a), b)];
                both.iter()
                    .any(Option::is_some)
                    .then_some(Self::Ordered(both))
            }
            _ => None,
        }
    }

    /// The order, if only one gives a date.
    pub(crate) fn order(self) -> Option<DateOrder> {
        match self {
            Self::Ordered([Some(_), None]) => Some(DateOrder::DayFirst),
            Self::Ordered([None, Some(_)]) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    /// None if it does not fit `order`, or has two readings without one.
    pub(crate) fn date(self, order: Option<DateOrder>) -> Option<Date> {
        match (self, order.or(self.order())) {
            (Self::Plain(date), _) => Some(date),
            (Self::Ordered(both), Some(order)) => both[order as usize],
            (Self::Ordered([a, b]), None) => a.filter(|_| a == b),
        }
    }
}

/// Whether a cell holds a date, with or without a time.
pub(crate) fn has_date(cell: &str) -> bool {
    Moment::parse(cell).is_some_and(|moment| moment.day.is_some())
}

/// When a recording starts, as a user gives it: `14:30` or `2021-03-04 14:30:05`.
/// The answer is the date, if any, and the seconds after midnight.
pub fn parse_start(text: &str) -> Option<(Option<Date>, f64)> {
    let moment = Moment::parse(text.trim()).filter(|moment| moment.zone_s.is_none())?;
    let date = match moment.day {
        Some(day) => Some(day.date(None)?),
        None => None,
    };
    Some((date, moment.clock_s.filter(|&clock_s| clock_s < 86_400.0)?))
}

/// A length of time written as `h:mm:ss`. Two parts are minutes and seconds if
/// `minutes_first` says so or they end in a fraction; otherwise they are unclear.
pub(crate) fn parse_span(text: &str, minutes_first: bool) -> Option<f64> {
    let text = text.replace(',', ".");
    let parts: Vec<&str> = if text.contains(':') {
        text.split(':').collect()
    } else {
        text.splitn(3, '.').collect()
    };
    let clear = parts.len() == 3
        || parts.len() == 2 && text.contains(':') && (minutes_first || text.contains('.'));
    let mut total = None;
    for part in parts {
        let value: f64 = part
            .parse()
            .ok()
            .filter(|_| part.bytes().all(|b| b.is_ascii_digit() || b == b'.'))?;
        (total.is_none() || value < 60.0).then_some(())?;
        total = Some(60.0 * total.unwrap_or(0.0) + value);
    }
    total.filter(|_| clear)
}
