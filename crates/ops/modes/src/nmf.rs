//! `nmf`: a few non-negative components of a series.

use epicycle_data::{Array, Axis, Table};
use epicycle_modes::nmf::lrc;
use epicycle_modes::nmf::lrc::{Refinement, Settings};
use epicycle_op::kinds::{SERIES, TABLE, WEIGHTS};
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params, yes_no};

params! {
    pub(crate) struct Nmf {
        /// The number of components. `null` searches.
        rank: Option<usize> = None,
        /// The least rank of the search.
        min_rank: usize = Settings::default().min_rank,
        /// The greatest rank of the search.
        max_rank: usize = Settings::default().max_rank,
        /// A rank qualifies if its mean absolute error is below this.
        max_error: f64 = Settings::default().max_error,
        /// Correction goes on while a round gains more than this share of the first error.
        min_gain: f64 = Settings::default().min_gain,
        /// The most rounds of correction.
        max_rounds: usize = Settings::default().max_rounds,
        /// Whether to refine by HALS against the series itself, which the thesis does not.
        refine: bool = false,
        /// The most rounds of refinement. Up to nine tenths of them, and two more, fit the series' leading singular pairs, which is quicker; the rest fit the series.
        max_refinements: usize = Refinement::default().max_rounds,
    }
}

impl Params for Nmf {
    fn check(&self, check: &mut Check) {
        self.rank
            .iter()
            .for_each(|&rank| check.within("rank", rank, 1..=200));
        check.within("max_rank", self.max_rank, 1..=200);
        check.within("min_rank", self.min_rank, 1..=self.max_rank);
        check.positive("max_error", self.max_error);
        check.within("min_gain", self.min_gain, 0.0..=1.0);
        check.within("max_rounds", self.max_rounds, 1..=100_000);
        check.within("max_refinements", self.max_refinements, 1..=100_000);
    }
}

impl Op for Nmf {
    const NAME: &str = "nmf";
    const ABOUT: &str = "Factorises a non-negative series X into weights W and components H by NNSVD-LRC. Among the ranks whose mean absolute error is small enough, it takes the one whose columns of W and rows of H are least correlated.";
    const CITES: &[&str] = &["Atif, Qazi and Gillis (2019), Pattern Recognition Letters 122:53."];
    const INPUTS: &[Port] = &[Port::new(
        "series",
        SERIES,
        "X, with nothing negative or missing.",
    )];
    const OUTPUTS: &[Port] = &[
        Port::new("components", SERIES, "H: `time_s` × `component`."),
        Port::new(
            "weights",
            WEIGHTS,
            "W: the series' variables × `component`.",
        ),
        Port::new(
            "ranks",
            TABLE,
            "`rank`, `error`, `correlation` and `chosen`, for each rank tried.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("ranks")
            .numbers(["rank", "error", "correlation"])
            .flags(["chosen"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let series: Array = context.get("series")?;
        let time = series.time()?.clone();
        let settings = Settings {
            min_rank: self.rank.unwrap_or(self.min_rank),
            max_rank: self.rank.unwrap_or(self.max_rank),
            max_error: self.max_error,
            min_gain: self.min_gain,
            max_rounds: self.max_rounds,
            refine: self.refine.then(|| Refinement {
                max_rounds: self.max_refinements,
                ..Refinement::default()
            }),
            ..Settings::default()
        };
        let fit = lrc::factorise(series.flat().t(), &settings, &|done| context.progress(done))?;
        for chosen in fit.ranks.iter().filter(|tried| tried.rank == fit.rank) {
            if !fit.qualified && self.rank.is_none() {
                context.warn(format!(
                    "no rank has an error below {}; rank {} has the least, {:.3}",
                    self.max_error, fit.rank, chosen.error
                ));
            }
            if !chosen.converged {
                context.warn(format!(
                    "the factorisation at rank {} reached its limit of rounds",
                    fit.rank
                ));
            }
        }
        let ranks = Table::new()
            .with_numbers("rank", fit.ranks.iter().map(|tried| tried.rank as f64))
            .with_numbers("error", fit.ranks.iter().map(|tried| tried.error))
            .with_numbers(
                "correlation",
                fit.ranks.iter().map(|tried| tried.correlation),
            )
            .with_text(
                "chosen",
                fit.ranks.iter().map(|tried| yes_no(tried.rank == fit.rank)),
            );
        context.put("ranks", ranks);
        let component = Axis::labels(
            "component",
            (1..=fit.rank).map(|number| format!("H{number}")),
        );
        let shape = [&series.values().shape()[1..], &[fit.rank]].concat();
        let axes = [&series.axes()[1..], std::slice::from_ref(&component)].concat();
        context.put(
            "weights",
            Array::new("weight", axes, fit.w.to_shape(shape)?.into_owned()),
        );
        context.put(
            "components",
            Array::new(
                "value",
                vec![Axis::time(time), component],
                fit.h.reversed_axes(),
            ),
        );
        Ok(())
    }
}
