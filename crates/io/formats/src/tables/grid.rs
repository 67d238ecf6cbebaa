//! The even epochs that a column of times stands for.

use epicycle_data::{Result, Time};

use super::events::RowTimes;
use crate::text::Sheet;

/// How far a rounded time may be from its epoch's start, as a share of the step.
const TOLERANCE: f64 = 0.01;

/// The epochs that a column of times stands for.
pub(super) struct Grid {
    pub(super) time: Time,
    /// The epoch of each row.
    pub(super) epochs: Vec<usize>,
    /// How many epochs have a row.
    pub(super) distinct: usize,
}

impl Grid {
    pub(super) fn of(sheet: &Sheet, times: RowTimes, given_s: Option<f64>) -> Result<Self> {
        let RowTimes {
            column,
            seconds: times,
            clock_s,
            ..
        } = times;
        if let Some(row) = times.iter().position(|time| !time.is_finite()) {
            return Err(sheet
                .at(row, column, "the time is missing")
                .hint("fill it in, or remove the row"));
        }
        let mut sorted = times.clone();
        sorted.sort_by(f64::total_cmp);
        sorted.dedup();
        let start_s = sorted[0];
        let mut gaps: Vec<f64> = sorted.windows(2).map(|pair| pair[1] - pair[0]).collect();
        gaps.sort_by(f64::total_cmp);
        let stray = |step_s: f64, tolerance: f64| {
            times.iter().position(|time| {
                let epoch = (time - start_s) / step_s;
                !(0.0..=tolerance).contains(&(epoch - epoch.round()).abs())
            })
        };
        let step_s = match given_s {
            Some(step_s) => step_s,
            None if gaps.is_empty() => {
                return Err(sheet
                    .fault("with one time only, the length of an epoch is unknown")
                    .hint("set `step`"));
            }
            None => {
                // The usual gap, not the least: one stray time must not halve the step.
                let usual = gaps[(gaps.len() - 1) / 2];
                let steps: f64 = gaps.iter().map(|gap| (gap / usual).round()).sum();
                let mean = (sorted[sorted.len() - 1] - start_s) / steps;
                // Subtraction leaves 0.1 as 0.09999999999999998.
                let tidy = format!("{usual:.8e}").parse().unwrap_or(usual);
                if stray(tidy, 1e-9).is_some() && stray(mean, TOLERANCE).is_none() {
                    mean
                } else {
                    tidy
                }
            }
        };
        if let Some(row) = stray(step_s, TOLERANCE) {
            let cause = format!(
                "{} s is not a whole number of {step_s} s steps after {start_s} s",
                times[row]
            );
            return Err(sheet
                .at(row, column, cause)
                .hint("a series must be evenly spaced: correct the time, or set `step`"));
        }
        if let Some(least) = gaps.first().filter(|&&least| least > 1.5 * step_s) {
            return Err(sheet
                .fault(format!(
                    "`step` is {step_s} s, but its times are at least {least} s apart"
                ))
                .hint("leave `step` out"));
        }
        let epochs: Vec<usize> = times
            .iter()
            .map(|time| ((time - start_s) / step_s).round() as usize)
            .collect();
        let len = epochs.iter().max().map_or(0, |last| last.saturating_add(1));
        Ok(Self {
            time: Time {
                start_s,
                clock_s,
                ..Time::new(step_s, len)
            },
            epochs,
            distinct: sorted.len(),
        })
    }
}
