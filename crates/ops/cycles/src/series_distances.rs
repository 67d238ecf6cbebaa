//! `series-distances`: the distances between a series' values at seizure onsets.

use epicycle_data::Array;
use epicycle_op::kinds::{MATRICES, SEIZURES, SERIES};
use epicycle_op::{Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::onsets::{between, onset_epochs};
use epicycle_ops_common::pairs::matrices;

params! {
    pub(crate) struct SeriesDistances {
        /// How many epochs before the onset's own the series is read.
        lag_epochs: usize = 0,
    }
}

impl Params for SeriesDistances {}

impl Op for SeriesDistances {
    const NAME: &str = "series-distances";
    const ABOUT: &str = "Measures the Euclidean distance between a series' values at the onsets of each pair of seizures. Unlike mode distances, it does not tell time scales apart.";
    const INPUTS: &[Port] = &[
        Port::new("series", SERIES, "The series."),
        Port::new("seizures", SEIZURES, "The seizures."),
    ];
    const OUTPUTS: &[Port] = &[Port::new("distances", MATRICES, "The matrix `distance`.")];

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let series: Array = context.get("series")?;
        let epochs = onset_epochs(
            context,
            &context.get("seizures")?,
            series.time()?,
            self.lag_epochs,
        )?;
        let values = series.flat();
        let distances = between(&epochs, |a, b| {
            (&values.row(a) - &values.row(b)).pow2().sum().sqrt()
        });
        context.put("distances", matrices(vec![("distance".into(), distances)]));
        Ok(())
    }
}
