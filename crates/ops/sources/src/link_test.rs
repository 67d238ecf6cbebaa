//! The test of links against surrogates.

use epicycle_connectivity::PhaseSurrogates;
use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::pass::draws;
use epicycle_op::{Check, Columns, Context, Port, Result, yes_no};
use epicycle_random::Stream;
use ndarray::{Array2, ArrayView2, Zip};
use rayon::prelude::*;

use crate::epochs::in_seizure;
use crate::links::with_pairs;

/// Roughly how many matrix entries one cached part of a test computes, over all its surrogates.
const PART_ENTRIES: usize = 20_000;
/// The most cached parts that one seizure's test is divided into.
const MOST_PARTS: usize = 64;

pub(crate) const LINKS: Port = Port::new(
    "links",
    TABLE,
    "`seizure`, `from`, `to`, `value`, its `p` against the surrogates, and whether it is `kept`.",
);

/// How links are tested.
#[derive(Clone, Copy)]
pub(crate) struct LinkTest {
    pub(crate) surrogates: usize,
    pub(crate) alpha: f64,
    pub(crate) taper: f64,
}

/// One seizure's matrix, with the outcome of its test.
pub(crate) struct Tested {
    pub(crate) seizure: f64,
    pub(crate) values: Array2<f64>,
    p: Array2<f64>,
    alpha: f64,
}

impl LinkTest {
    pub(crate) fn check(self, check: &mut Check) {
        let sound = 0.0 < self.alpha && self.alpha <= 1.0;
        check.that("alpha", sound, "be above 0 and at most 1");
        check.within("taper_share", self.taper, 0.0..=1.0);
        check.within("surrogates", self.surrogates, 0..=1_000_000);
        check.that(
            "surrogates",
            !sound || self.surrogates == 0 || 1.0 / (1.0 + self.surrogates as f64) <= self.alpha,
            format!(
                "be at least {}, or no link could pass at an `alpha` of {}; 0 keeps every link",
                (1.0 / self.alpha).ceil() - 1.0,
                self.alpha
            ),
        );
    }

    /// Measures each seizure and its surrogates, for an op that is `SPREAD`.
    /// `measure` is told the seizure's index.
    pub(crate) fn run(
        self,
        context: &Context<'_>,
        seizures: &[(f64, Array2<f64>)],
        measure: impl Fn(usize, ArrayView2<'_, f64>) -> epicycle_connectivity::Result<Array2<f64>>
        + Sync,
    ) -> Result<Vec<Tested>> {
        let observed: Vec<_> = seizures
            .par_iter()
            .enumerate()
            .map(|(index, (number, signal))| {
                measure(index, signal.view()).map_err(|error| in_seizure(*number, error))
            })
            .collect();
        let observed = observed.into_iter().collect::<Result<Vec<_>>>()?;
        let entries = observed.first().map_or(1, Array2::len);
        let per_part = (PART_ENTRIES / entries)
            .max(self.surrogates.div_ceil(MOST_PARTS))
            .max(1);
        let parts = self.surrogates.div_ceil(per_part);
        let count = |part: usize| -> Result<Array2<f64>> {
            let (index, first) = (part / parts, part % parts * per_part);
            let (number, signal) = &seizures[index];
            let seed =
                Stream::new(context.seed(), "surrogates of a seizure", *number as u64).bits();
            let draws = first..self.surrogates.min(first + per_part);
            PhaseSurrogates::new(signal.view(), self.taper)?
                .count_reaching(observed[index].view(), seed, draws, |signal| {
                    measure(index, signal)
                })
                .map_err(|error| in_seizure(*number, error))
        };
        let counts = draws(context, "surrogates", seizures.len() * parts, 1, |block| {
            Ok(block
                .map(count)
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .flatten()
                .collect())
        })?;
        let mut counts = counts.chunks(entries);
        let tested = seizures.iter().zip(observed).map(|((number, _), values)| {
            let mut reached = Array2::zeros(values.dim());
            for part in counts.by_ref().take(parts) {
                reached
                    .iter_mut()
                    .zip(part)
                    .for_each(|(sum, count)| *sum += count);
            }
            self.judge(*number, values, &reached)
        });
        Ok(tested.collect())
    }

    /// Tests a matrix by how many surrogates `reached` each entry.
    pub(crate) fn judge(self, seizure: f64, values: Array2<f64>, reached: &Array2<f64>) -> Tested {
        let p = reached.mapv(|reached| match self.surrogates {
            0 => f64::NAN,
            count => (1.0 + reached) / (1.0 + count as f64),
        });
        Tested {
            seizure,
            values,
            p,
            alpha: self.alpha,
        }
    }
}

impl Tested {
    /// A matrix of this seizure, with 0 for the links that are not kept.
    pub(crate) fn mask(&self, matrix: ArrayView2<'_, f64>) -> Array2<f64> {
        Zip::from(matrix)
            .and(&self.p)
            .map_collect(|&value, &p| if self.keeps(p) { value } else { 0.0 })
    }

    /// The share of the links between different channels that are kept.
    pub(crate) fn share_kept(&self) -> f64 {
        let kept = self
            .p
            .indexed_iter()
            .filter(|((to, from), p)| to != from && self.keeps(**p));
        kept.count() as f64 / (self.p.len() - self.p.nrows()) as f64
    }

    fn keeps(&self, p: f64) -> bool {
        p.is_nan() || p <= self.alpha
    }
}

/// Declares the columns of the output [`LINKS`].
pub(crate) fn gives_links(columns: &mut Columns) {
    columns
        .gives(LINKS.name)
        .numbers(["seizure"])
        .text(["from", "to"])
        .numbers(["value"])
        .p_values(["p"])
        .flags(["kept"]);
}

/// The output [`LINKS`].
pub(crate) fn links_table(channels: &[String], tested: &[Tested]) -> Table {
    let p = || {
        tested
            .iter()
            .flat_map(|each| each.p.t().into_iter().map(move |&p| (each, p)))
    };
    let seizures = Table::new().with_numbers("seizure", p().map(|(each, _)| each.seizure));
    with_pairs(seizures, channels, tested.len())
        .with_numbers(
            "value",
            tested
                .iter()
                .flat_map(|each| each.values.t().into_iter().copied()),
        )
        .with_numbers("p", p().map(|(_, p)| p))
        .with_text("kept", p().map(|(each, p)| yes_no(each.keeps(p))))
}
