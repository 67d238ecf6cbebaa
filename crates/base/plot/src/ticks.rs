//! Which values an axis names.

use epicycle_data::duration::{DAY, HOUR, MINUTE, WEEK, YEAR};

use crate::axis::{Axis, Kind};
use crate::format::{self, format_period};
use crate::scale::Scale;
use crate::text::Font;

#[derive(Clone)]
pub(crate) struct Tick {
    pub(crate) position: f64,
    pub(crate) text: String,
}

#[derive(Default)]
pub(crate) struct Ticks {
    pub(crate) major: Vec<Tick>,
    pub(crate) minor: Vec<f64>,
    /// What the axis's label must add for the ticks to be understood.
    pub(crate) unit: Option<&'static str>,
}

/// Round values whose labels clear each other. Categories all come back, as
/// their labels can still be wrapped or turned.
pub(crate) fn choose(axis: &Axis, scale: Scale, horizontal: bool) -> Ticks {
    let room = Room { scale, horizontal };
    let major = match &axis.kind {
        Kind::Linear => room.linear(scale.low, scale.high, 1.0, axis.integer),
        Kind::Log => return room.log(),
        Kind::Period => room.period(),
        Kind::Time {
            clock_s: Some(start_s),
        } if room.suits_clock() => return room.clock(start_s.rem_euclid(DAY)),
        Kind::Time { .. } => return room.elapsed(),
        Kind::Categories(names) => {
            let named = names.iter().enumerate();
            named
                .filter_map(|(i, name)| {
                    let (position, text) = (scale.within(i as f64)?, name.clone());
                    Some(Tick { position, text })
                })
                .collect()
        }
    };
    Ticks {
        major,
        ..Ticks::default()
    }
}

/// 1, 2, 5, 10, 20 and so on, from the power of ten at or below `least`.
pub(crate) fn round_steps(least: f64) -> impl Iterator<Item = f64> {
    let first = least.log10().floor().clamp(-305.0, 305.0) as i32;
    (first..first + 4).flat_map(|exponent| [1.0, 2.0, 5.0].map(|m| m * 10f64.powi(exponent)))
}

/// Periods in order of how much a reader wants to find them.
const PERIODS: [f64; 25] = [
    DAY,
    HOUR,
    MINUTE,
    1.0,
    WEEK,
    YEAR,
    6.0 * HOUR,
    10.0 * MINUTE,
    10.0,
    30.0 * DAY,
    0.1,
    0.01,
    0.001,
    100.0 * DAY,
    10.0 * YEAR,
    30.0 * MINUTE,
    30.0,
    3.0 * HOUR,
    12.0 * HOUR,
    3.0 * DAY,
    5.0 * MINUTE,
    2.0 * MINUTE,
    3.0,
    2.0 * DAY,
    2.0 * WEEK,
];
/// How far past an end, in points, a tick is still drawn at that end.
const NEAR_END: f64 = 0.3;
const SIXTIETHS: [f64; 6] = [1.0, 2.0, 5.0, 10.0, 15.0, 30.0];
const HOURS: [f64; 5] = [1.0, 2.0, 3.0, 6.0, 12.0];

struct Room {
    scale: Scale,
    horizontal: bool,
}

impl Room {
    fn linear(&self, low: f64, high: f64, unit: f64, integer: bool) -> Vec<Tick> {
        let least = (high - low) / unit / 20.0;
        let steps = round_steps(if integer { least.max(1.0) } else { least });
        self.densest(steps.map(|step| self.numbered(low, high, unit, step)))
    }

    fn numbered(&self, low: f64, high: f64, unit: f64, step: f64) -> Vec<Tick> {
        let values = multiples(low / unit, high / unit, step);
        let largest = values.iter().fold(0.0, |most, v| v.abs().max(most));
        values
            .iter()
            .filter_map(|&v| self.tick(v * unit, format::tick(v, step, largest)))
            .collect()
    }

    fn log(&self) -> Ticks {
        let Scale { low, high, .. } = self.scale;
        if high - low < 0.9 {
            let major = self.linear(10f64.powf(low), 10f64.powf(high), 1.0, false);
            return Ticks {
                major,
                ..Ticks::default()
            };
        }
        let plain = low > -4.0 && high < 5.0;
        let ladder = |mantissas: &[f64], stride: f64| -> Vec<Tick> {
            let exponents = multiples(low.floor(), high, stride);
            let pairs = exponents
                .iter()
                .flat_map(|&e| mantissas.iter().map(move |&m| (m, e as i32)));
            let tick = |(mantissa, exponent): (f64, i32)| {
                let value = mantissa * 10f64.powi(exponent);
                let power = format::power_of_ten(&exponent.to_string());
                let text = match (plain, mantissa == 1.0) {
                    (true, _) => format::tick(value, value, 1.0),
                    (false, true) => power,
                    (false, false) => format!("{mantissa}×{power}"),
                };
                self.tick(value, text)
            };
            pairs.filter_map(tick).collect()
        };
        let within_decades =
            (high - low < 2.5).then(|| [ladder(&[1.0, 2.0, 5.0], 1.0), ladder(&[1.0, 3.0], 1.0)]);
        let strides = [1.0, 2.0, 3.0, 5.0].into_iter().chain(round_steps(10.0));
        let major = self.densest(
            within_decades
                .into_iter()
                .flatten()
                .chain(strides.map(|s| ladder(&[1.0], s))),
        );
        let minor = match self.scale.length() / (high - low) {
            22.0.. => ladder(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0], 1.0),
            3.0.. => ladder(&[1.0], 1.0),
            _ => Vec::new(),
        };
        Ticks {
            major,
            minor: minor.iter().map(|tick| tick.position).collect(),
            unit: None,
        }
    }

    fn period(&self) -> Vec<Tick> {
        let familiar = self.by_priority(PERIODS);
        if familiar.len() >= 2 {
            return familiar;
        }
        // Too narrow a range, or too far out, to hold two familiar periods.
        let (low, high) = (10f64.powf(self.scale.low), 10f64.powf(self.scale.high));
        let unit = [2.0 * DAY, HOUR, MINUTE]
            .into_iter()
            .find(|&unit| low >= unit)
            .map_or(1.0, |unit| unit.min(DAY));
        let mut steps: Vec<f64> = round_steps((high - low) / unit / 20.0).collect();
        steps.reverse();
        let round = steps
            .iter()
            .flat_map(|&step| multiples(low / unit, high / unit, step));
        let others = self.by_priority(round.map(|value| value * unit));
        if others.len() > familiar.len() {
            others
        } else {
            familiar
        }
    }

    fn by_priority(&self, periods: impl IntoIterator<Item = f64>) -> Vec<Tick> {
        let mut kept: Vec<Tick> = Vec::new();
        for tick in periods
            .into_iter()
            .filter_map(|s| self.tick(s, format_period(s)))
        {
            if kept
                .iter()
                .all(|other| other.text != tick.text && self.apart(other, &tick, 5.0))
            {
                kept.push(tick);
            }
        }
        kept.sort_by(|a, b| a.position.total_cmp(&b.position));
        kept
    }

    fn elapsed(&self) -> Ticks {
        // A record ends one sample short of a round time, which should still be named.
        let slack = NEAR_END * (self.scale.high - self.scale.low) / self.scale.length();
        let (low, high) = (self.scale.low - slack, self.scale.high + slack);
        let stepped = |unit: f64, small: &[f64], large: &[f64]| {
            let steps = small.iter().chain(large);
            self.densest(steps.map(|&step| self.numbered(low, high, unit, step)))
        };
        let (major, unit) = match self.scale.high - self.scale.low {
            span if span <= 3.0 * MINUTE => (self.linear(low, high, 1.0, false), "s"),
            span if span <= 3.0 * HOUR => (stepped(MINUTE, &SIXTIETHS, &[60.0, 120.0]), "min"),
            span if span <= 3.0 * DAY => (stepped(HOUR, &HOURS, &[24.0, 48.0]), "h"),
            _ => (self.linear(low, high, DAY, true), "days"),
        };
        Ticks {
            major,
            minor: Vec::new(),
            unit: Some(unit),
        }
    }

    fn suits_clock(&self) -> bool {
        self.scale.high - self.scale.low >= 2.0
            && self.scale.high.abs().max(self.scale.low.abs()) < 10.0 * YEAR
    }

    fn clock(&self, start_s: f64) -> Ticks {
        let (low, high) = (self.scale.low + start_s, self.scale.high + start_s);
        let every = |step: f64| -> Vec<Tick> {
            let tick = |time: f64| {
                let second = time.rem_euclid(DAY) as u32;
                let (hour, minute) = (second / 3600, second / 60 % 60);
                // Over several days, a row of "00:00" would not say which.
                let text = if second == 0 && high - low > DAY {
                    format!("Day {}", time / DAY + 1.0)
                } else if step < MINUTE {
                    format!("{hour:02}:{minute:02}:{:02}", second % 60)
                } else {
                    format!("{hour:02}:{minute:02}")
                };
                self.tick(time - start_s, text)
            };
            multiples(low, high, step)
                .into_iter()
                .filter_map(tick)
                .collect()
        };
        let steps = SIXTIETHS
            .into_iter()
            .chain(SIXTIETHS.map(|m| m * MINUTE))
            .chain(HOURS.map(|h| h * HOUR));
        let major = self.densest(steps.chain(round_steps(1.0).map(|d| d * DAY)).map(every));
        let days_only = major.iter().all(|tick| tick.text.starts_with("Day"));
        let unit = if days_only {
            "ticks at midnight"
        } else {
            "time of day"
        };
        Ticks {
            major,
            minor: Vec::new(),
            unit: Some(unit),
        }
    }

    /// The first roomy set, from dense to sparse. An axis cannot be read from
    /// one tick, so a tighter set is better than that.
    fn densest(&self, sets: impl Iterator<Item = Vec<Tick>>) -> Vec<Tick> {
        let comfort = if self.horizontal { 11.0 } else { 7.0 };
        let spacing = self.scale.length() / if self.horizontal { 14.0 } else { 8.0 };
        let fits = |set: &[Tick], gap: f64| {
            set.windows(2)
                .all(|pair| self.apart(&pair[0], &pair[1], gap))
        };
        let mut tight: Vec<Tick> = Vec::new();
        for set in sets.filter(|set| !set.is_empty()) {
            if set.len() == 1 && !tight.is_empty() {
                break;
            }
            let sparse = set
                .windows(2)
                .all(|pair| (pair[0].position - pair[1].position).abs() >= spacing);
            if sparse && fits(&set, comfort) {
                let too_few = set.len() == 2
                    && tight.len() <= 5
                    && !tight.is_empty()
                    && fits(&tight, 0.5 * comfort);
                return if too_few { tight } else { set };
            }
            tight = set;
        }
        let thinned = |stride: usize| tight.iter().step_by(stride).cloned().collect::<Vec<_>>();
        (1..=tight.len())
            .map(thinned)
            .find(|set| fits(set, 2.0))
            .unwrap_or_default()
    }

    fn apart(&self, a: &Tick, b: &Tick, gap: f64) -> bool {
        let font = Font::SMALL;
        let size = if self.horizontal {
            (font.width(&a.text) + font.width(&b.text)) / 2.0
        } else {
            font.height()
        };
        (a.position - b.position).abs() >= size + gap
    }

    fn tick(&self, value: f64, text: String) -> Option<Tick> {
        let at = self.scale.at(value)?;
        let position = self.scale.clamp(at);
        ((position - at).abs() <= NEAR_END).then_some(Tick { position, text })
    }
}

/// The multiples of `step` in a range, or none if no axis could hold so many.
fn multiples(low: f64, high: f64, step: f64) -> Vec<f64> {
    let first = (low / step - 1e-9).ceil();
    let count = (high / step + 1e-9).floor() - first + 1.0;
    let count = if count <= 250.0 { count as usize } else { 0 };
    (0..count).map(|i| (first + i as f64) * step).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scale::Reach;

    #[track_caller]
    fn check(axis: Axis, low: f64, high: f64, length: f64, expected: &str) {
        let axis = axis.limits(low, high);
        let ticks = choose(&axis, Scale::new(&axis, &Reach::new(&axis), length), true);
        let texts = ticks.major.iter().map(|tick| tick.text.as_str());
        assert_eq!(
            texts.chain(ticks.unit).collect::<Vec<_>>().join("|"),
            expected
        );
    }

    #[test]
    fn linear_ticks_are_round_and_fit() {
        let axis = || Axis::linear("");
        check(axis(), 0.0, 1.0, 150.0, "0|0.2|0.4|0.6|0.8|1.0");
        check(axis(), 0.0, 1.0, 50.0, "0|0.5|1.0");
        check(axis(), -0.31, 0.31, 100.0, "−0.2|0|0.2");
        check(axis(), 0.0, 4e-7, 100.0, "0|2×10⁻⁷|4×10⁻⁷");
        check(axis().integer(), 0.0, 2.0, 400.0, "0|1|2");
    }

    #[test]
    fn log_ticks_suit_the_number_of_decades() {
        check(Axis::log(""), 1e-3, 100.0, 200.0, "0.001|0.01|0.1|1|10|100");
        check(Axis::log(""), 1.0, 20.0, 150.0, "1|2|5|10|20");
        check(Axis::log(""), 1e-10, 1.0, 70.0, "10⁻¹⁰|10⁻⁵|10⁰");
        check(Axis::log(""), 2.0, 5.0, 90.0, "2|3|4|5");
    }

    #[test]
    fn period_ticks_prefer_familiar_periods() {
        check(
            Axis::period(""),
            60.0,
            WEEK,
            160.0,
            "1 min|10 min|1 h|6 h|1 day|1 week",
        );
        check(Axis::period(""), 60.0, WEEK, 60.0, "1 min|1 h|1 day");
        check(
            Axis::period(""),
            19.5 * HOUR,
            22.5 * HOUR,
            70.0,
            "20 h|21 h|22 h",
        );
    }

    #[test]
    fn time_ticks_follow_the_clock() {
        check(Axis::time(""), 0.0, 2.0 * DAY, 120.0, "0|12|24|36|48|h");
        check(
            Axis::time(""),
            0.0,
            4.0 * DAY - 30.0,
            400.0,
            "0|1|2|3|4|days",
        );
        let evening = || Axis::time("").clock(21.5 * HOUR);
        check(
            evening(),
            0.0,
            9.0 * HOUR,
            110.0,
            "00:00|03:00|06:00|time of day",
        );
        check(
            evening(),
            0.0,
            2.0 * DAY,
            150.0,
            "Day 2|12:00|Day 3|12:00|time of day",
        );
    }
}
