//! `join-series`.

use epicycle_data::{Array, Axis, VARIABLE};
use epicycle_op::kinds::SERIES;
use epicycle_op::{Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::first_repeat;
use ndarray::{Array2, s};

params! {
    pub(crate) struct JoinSeries {}
}

impl Params for JoinSeries {}

impl Op for JoinSeries {
    const NAME: &str = "join-series";
    const ABOUT: &str = "Adds the variables of one series to another, without looking ahead. Each epoch takes the other series' last epoch that has ended by its own end. Where that was imputed, or the other series is over, the values are missing.";
    const INPUTS: &[Port] = &[
        Port::new("series", SERIES, "The series whose epochs are kept."),
        Port::new(
            "other",
            SERIES,
            "The one to add, with epochs of any length.",
        ),
    ];
    const OUTPUTS: &[Port] = &[Port::new("series", SERIES, "`time_s` × `variable`.")];

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (series, other) = (
            context.get::<Array>("series")?,
            context.get::<Array>("other")?,
        );
        let names = [series.variables(), other.variables()].concat();
        if let Some(repeat) = first_repeat(&names) {
            return Err(Fault::new(
                format!("both series have the variable `{}`", names[repeat]),
                "rename one of them",
            ));
        }
        let (time, other_time, own) = (series.time()?, other.time()?, series.flat().ncols());
        let (measured, mut joined) = (
            other_time.measured(),
            Array2::from_elem((time.len, names.len()), f64::NAN),
        );
        joined.slice_mut(s![.., ..own]).assign(&series.flat());
        for (epoch, mut row) in joined.rows_mut().into_iter().enumerate() {
            let ended = other_time.epoch_of(time.at(epoch + 1) - other_time.step_s);
            if let Some(ended) = ended.filter(|&ended| measured[ended]) {
                row.slice_mut(s![own..]).assign(&other.flat().row(ended));
            }
        }
        let axes = vec![Axis::time(time.clone()), Axis::labels(VARIABLE, names)];
        let meanings = [series.meanings(), other.meanings()].concat();
        context.put(
            "series",
            Array::new("value", axes, joined).with_meanings(meanings),
        );
        Ok(())
    }
}
