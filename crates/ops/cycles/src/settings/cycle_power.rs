//! The parameters of `cycle-power`, which other ops need too.

use epicycle_data::{Array, DAY_S};
use epicycle_modes::impute;
use epicycle_op::{Check, Context, Fault, Params, Problem, Result, listed, params};
use epicycle_ops_common::banded::{Banded, count_recorded};
use epicycle_ops_common::columns::present;
use epicycle_ops_common::cycle::{Cycle, check_cycles, is_usual_cycle, usual_cycles};
use epicycle_random::Stream;
use epicycle_signal::Filter;
use ndarray::Array3;
use rayon::prelude::*;

params! {
    pub(crate) struct CyclePower {
        /// The cycles, each with its edges in cycles a day.
        pub(crate) cycles: Vec<Cycle> = usual_cycles(),
        /// The design order of the band-pass.
        order: usize = 2,
        /// The noise added across a gap, as a multiple of the SD beside it.
        noise: f64 = impute::Settings::default().noise_factor,
        /// A cycle has no power unless its central period fits this many times into the series.
        min_repeats: f64 = 2.0,
        /// Nor has a variable that is missing in a larger share of the recorded epochs.
        max_missing: f64 = 0.5,
    }
}

/// A series with its gaps bridged, ready to be filtered.
pub(crate) struct Bridged<'a> {
    op: &'a CyclePower,
    /// The input series, with NaN wherever it was not measured.
    pub(crate) series: Banded,
    /// The imputed values of each band and region in turn. Each row ends at its last measured
    /// epoch, and is empty if too much of it is missing.
    pub(crate) filled: Vec<Vec<f64>>,
}

impl Params for CyclePower {
    fn check(&self, check: &mut Check) {
        check_cycles(&self.cycles, check);
        check.within("order", self.order, 1..=10);
        check.within("noise", self.noise, 0.0..=10.0);
        check.positive("min_repeats", self.min_repeats);
        check.that(
            "max_missing",
            (0.0..1.0).contains(&self.max_missing),
            "be at least 0 and below 1",
        );
    }
}

impl CyclePower {
    /// The same series and seed give the same imputation in every op.
    pub(crate) fn bridge(&self, context: &Context<'_>, series: &Array) -> Result<Bridged<'_>> {
        let mut series = Banded::of(series)?;
        let measured = series.time.measured();
        series
            .values
            .indexed_iter_mut()
            .filter(|((.., epoch), value)| !measured[*epoch] || value.is_infinite())
            .for_each(|(_, value)| *value = f64::NAN);
        let recorded = count_recorded(&series.values);
        let settings = impute::Settings {
            noise_factor: self.noise,
            ..Default::default()
        };
        let fill = |(index, row): (usize, ndarray::ArrayView1<'_, f64>)| {
            let (count, mut row) = (present(row).len(), row.to_vec());
            if count == 0 || (recorded - count) as f64 > self.max_missing * recorded as f64 {
                return Ok(Vec::new());
            }
            row.truncate(
                row.iter()
                    .rposition(|value| value.is_finite())
                    .map_or(0, |last| last + 1),
            );
            impute::impute(
                ndarray::aview_mut1(&mut row),
                &settings,
                &mut Stream::new(context.seed(), "impute", index as u64),
            )?;
            Ok(row)
        };
        let filled = series
            .values
            .rows()
            .into_iter()
            .enumerate()
            .map(fill)
            .collect::<Result<_>>()?;
        Ok(Bridged {
            op: self,
            series,
            filled,
        })
    }

    /// The cycle called `name`. If there is none, a [usual](is_usual_cycle) name is a skip, and
    /// any other is an error.
    pub(crate) fn cycle(&self, name: &str) -> Result<&Cycle> {
        let names = || self.cycles.iter().map(|cycle| &cycle.name);
        self.cycles
            .iter()
            .find(|cycle| cycle.name == name)
            .ok_or_else(|| {
                if is_usual_cycle(name) {
                    Fault::Skipped(format!(
                        "there is no cycle `{name}`, only {}",
                        listed(names())
                    ))
                } else {
                    Problem::unknown("there is no cycle", name, names()).into()
                }
            })
    }
}

impl Bridged<'_> {
    /// Filters `cycle` out of the series, as band × region × time with NaN where nothing was
    /// measured. Gives [`Fault::Skipped`] if the series is too short or its epochs too long.
    pub(crate) fn filter(&self, cycle: &Cycle) -> Result<Array3<f64>> {
        let (step_s, name) = (self.series.time.step_s, &cycle.name);
        if cycle.per_day[1] >= DAY_S / step_s / 2.0 {
            return Err(Fault::Skipped(format!(
                "epochs of {step_s} s are too long for the cycle `{name}`"
            )));
        }
        let filter = Filter::band_pass(
            self.op.order,
            cycle.per_day[0],
            cycle.per_day[1],
            DAY_S / step_s,
        )?;
        let long_enough = |row: &Vec<f64>| {
            row.len() > filter.padding()
                && row.len() as f64 * step_s >= self.op.min_repeats * cycle.period_s()
        };
        if !self.filled.iter().any(long_enough) {
            let hours =
                self.filled.iter().map(Vec::len).max().unwrap_or(0) as f64 * step_s / 3600.0;
            return Err(Fault::Skipped(format!(
                "{hours:.1} h are too short for the cycle `{name}`"
            )));
        }
        let rows: Vec<_> = self
            .filled
            .par_iter()
            .map(|row| {
                long_enough(row)
                    .then(|| filter.forward_backward(row))
                    .transpose()
            })
            .collect();
        let mut filtered = self.series.values.clone();
        for (mut out, row) in filtered.rows_mut().into_iter().zip(rows) {
            let row = row?.unwrap_or_default();
            out.indexed_iter_mut()
                .filter(|(_, value)| value.is_finite())
                .for_each(|(epoch, value)| *value = row.get(epoch).copied().unwrap_or(f64::NAN));
        }
        Ok(filtered)
    }
}
