//! `onset-test`: compares a fit with fits in which the seizures are at random times.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{MODES, WEIGHTS};
use epicycle_op::settings::recover;
use epicycle_op::{Check, Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::onsets::{ModeSpace, TIME, mode_number};
use epicycle_ops_common::pairs::seizures_of;
use epicycle_random::Stream;
use epicycle_stats::{PermutationSettings, condensed, permutation_test};
use ndarray::Array2;

use crate::permutation::{
    InBlocks, TEST_INPUTS, TEST_OUTPUTS, check_test, declare_test, report_test,
};
use crate::settings::lasso::Lasso;

params! {
    pub(crate) struct OnsetTest {
        /// The number of sets of random onsets.
        draws: usize = PermutationSettings::default().draws,
        /// A result is significant if `p` is at most this.
        alpha: f64 = 0.05,
        /// Whether the random onsets are sorted, so that the seizures keep their order.
        keep_order: bool = false,
    }
}

impl Params for OnsetTest {
    fn check(&self, check: &mut Check) {
        check_test(self.draws, self.alpha, check);
    }
}

impl Op for OnsetTest {
    const NAME: &str = "onset-test";
    const ABOUT: &str = "Tests a fit by moving the seizures to random times. Onsets are drawn uniformly from the measured epochs, the mode and time distances are recomputed, and each draw repeats the whole selection and refit.";
    const INPUTS: &[Port] = &[
        TEST_INPUTS[0],
        TEST_INPUTS[1],
        Port::new("modes", MODES, "The modes that the distances came from."),
        Port::new("weights", WEIGHTS, "W, if the distances used it.").optional(),
    ];
    const OUTPUTS: &[Port] = TEST_OUTPUTS;
    const SEEDED: bool = true;
    const SPREAD: bool = true;

    fn columns(&self, columns: &mut Columns) {
        declare_test(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (pairs, modes): (Table, Array) = (context.get("pairs")?, context.get("modes")?);
        let seizures = seizures_of(&pairs)?.len();
        let problem = recover::<Lasso>(context, "lasso")?.arrange(&pairs)?;
        let space = ModeSpace::new(context, &modes)?;
        let mode_of = |&name: &&str| match mode_number(name) {
            Some(number) if number <= space.count() => Ok(Some(number - 1)),
            _ if name == TIME => Ok(None),
            _ => Err(Fault::new(
                format!("the predictor `{name}` cannot be recomputed from these modes"),
                "fit the output of `mode-distances` for the same modes",
            )),
        };
        let predictors: Vec<Option<usize>> =
            problem.names.iter().map(mode_of).collect::<Result<_>>()?;
        let measured = modes.time()?.measured();
        let epochs: Vec<usize> = (0..measured.len())
            .filter(|&epoch| measured[epoch])
            .collect();
        let draw = |stream: &mut Stream| {
            let mut onsets: Vec<usize> = (0..seizures)
                .map(|_| epochs[stream.below(epochs.len())])
                .collect();
            if self.keep_order {
                onsets.sort_unstable();
            }
            let pairs: Vec<_> = condensed::pairs(seizures)
                .map(|(a, b)| (onsets[a], onsets[b]))
                .collect();
            Array2::from_shape_fn((pairs.len(), predictors.len()), |(row, column)| {
                let (a, b) = pairs[row];
                predictors[column].map_or(a.abs_diff(b) as f64, |mode| space.distance(mode, a, b))
            })
        };
        let settings = PermutationSettings {
            draws: self.draws,
            seed: context.seed(),
        };
        let test = permutation_test(
            &problem.solver,
            problem.predictors.view(),
            "onset test",
            draw,
            &settings,
            &InBlocks(context),
        )?;
        report_test(context, test, self.alpha);
        Ok(())
    }
}
