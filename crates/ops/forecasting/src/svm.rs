//! `svm`.

use epicycle_data::Table;
use epicycle_learn::{Platt, Svm, SvmSettings};
use epicycle_op::kinds::TABLE;
use epicycle_op::pass::draws;
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Values, params, yes_no,
};

use crate::classifier::{Classifier, FITTED, Model, SELECTION, declare_fit, selected, store};
use crate::window_table::{WINDOWS, Windows};

params! {
    pub(crate) struct FitSvm {
        /// The powers of 2 to try for C.
        log2_cost: Vec<f64> = (-5..=15).step_by(2).map(f64::from).collect(),
        /// The powers of 2 to try for γ.
        log2_gamma: Vec<f64> = (-15..=3).step_by(2).map(f64::from).collect(),
        /// The factor on C for positive windows. By default, negative windows per positive one.
        positive_weight: Option<f64> = None,
        /// Whether both classes weigh the same when probabilities are fitted. Otherwise those of a rare class seldom reach 0.5.
        balanced: bool = true,
        /// The largest violation of the optimality conditions that a fit leaves.
        tolerance: f64 = SvmSettings::default().tolerance,
        /// A fit is given up after this many steps for each training window.
        max_steps: usize = SvmSettings::default().steps_per_row,
    }
}

impl Params for FitSvm {
    fn check(&self, check: &mut Check) {
        for (name, powers) in [
            ("log2_cost", &self.log2_cost),
            ("log2_gamma", &self.log2_gamma),
        ] {
            let sound = !powers.is_empty() && powers.iter().all(|power| power.abs() <= 30.0);
            check.that(name, sound, "list numbers from -30 to 30");
        }
        check.positive("positive_weight", self.positive_weight.unwrap_or(1.0));
        check.within("tolerance", self.tolerance, 1e-9..=1.0);
        check.that("max_steps", self.max_steps > 0, "be at least 1");
    }
}

impl Op for FitSvm {
    const NAME: &str = "svm";
    const ABOUT: &str = "Fits a support vector machine with the kernel exp(−γ‖x − y‖²), and probabilities. It is fitted to the z-scored training windows for each C and γ, and the first pair with the best average precision on the validation windows is kept. Platt's sigmoid is fitted to the validation windows' decision values.";
    const CITES: &[&str] = &[
        "Cortes and Vapnik (1995), Machine Learning 20:273.",
        "Platt (1999), in Advances in Large Margin Classifiers, MIT Press.",
    ];
    const INPUTS: &[Port] = &[WINDOWS, SELECTION];
    const OUTPUTS: &[Port] = &[
        FITTED,
        Port::new(
            "grid",
            TABLE,
            "`cost`, `gamma`, `validation_precision`, `converged`.",
        ),
        Port::new(
            "summary",
            TABLE,
            "The row that was kept, with its `support_vectors`.",
        ),
    ];
    const SPREAD: bool = true;

    fn columns(&self, columns: &mut Columns) {
        declare_fit(columns);
        for port in ["grid", "summary"] {
            columns
                .gives(port)
                .numbers(["cost", "gamma", "validation_precision"])
                .flags(["converged"]);
        }
        columns.gives("summary").numbers(["support_vectors"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let windows = Windows::get(context)?;
        let variables = selected(context, &windows)?;
        let data = windows.holdout(&variables)?;
        let grid = self.grid();
        let trials = draws(context, "grid", grid.len(), 1, |cells| {
            let trials = grid[cells]
                .iter()
                .map(|settings| Svm::trial(&data, settings));
            let numbers = trials.map(|trial| trial.map(|t| [t.precision, f64::from(t.converged)]));
            Ok(numbers
                .collect::<epicycle_learn::Result<Vec<_>>>()?
                .concat())
        })?;
        let trials = trials.as_chunks::<2>().0;
        let converged: Vec<usize> = (0..grid.len())
            .filter(|&cell| trials[cell][1] == 1.0)
            .collect();
        let best = converged
            .iter()
            .rev()
            .max_by(|&&a, &&b| trials[a][0].total_cmp(&trials[b][0]));
        let Some(&best) = best else {
            return Err(Fault::new(
                "no SVM converged",
                "add lower values to `log2_cost`, or raise `max_steps`",
            ));
        };
        if converged.len() < grid.len() {
            context.warn(format!(
                "{} of {} pairs of C and γ reached `max_steps`, and could not be chosen",
                grid.len() - converged.len(),
                grid.len()
            ));
        }

        let (svm, _) = Svm::fit(&data.train, &grid[best])?;
        let platt = Platt::fit(
            &svm.decide(data.validation.rows()),
            data.validation.positive(),
            self.balanced,
        )?;
        if platt.a >= 0.0 {
            context.warn("the SVM does no better than chance on the validation windows");
        }
        let table = Table::new()
            .with_numbers("cost", grid.iter().map(|settings| settings.cost))
            .with_numbers("gamma", grid.iter().map(|settings| settings.gamma))
            .with_numbers("validation_precision", trials.iter().map(|trial| trial[0]))
            .with_text(
                "converged",
                trials.iter().map(|trial| yes_no(trial[1] == 1.0)),
            );
        context.put(
            "summary",
            table
                .select(&[best])
                .with_numbers("support_vectors", [svm.coefficients.len() as f64]),
        );
        context.put("grid", table);
        let classifier = Classifier {
            name: "SVM".into(),
            variables,
            scaler: data.scaler,
            model: Model::Svm(svm, platt),
        };
        context.put("classifier", store(&[classifier]));
        Ok(())
    }
}

impl FitSvm {
    fn grid(&self) -> Vec<SvmSettings> {
        let pairs = (self.log2_cost.iter())
            .flat_map(|cost| self.log2_gamma.iter().map(move |gamma| (cost, gamma)));
        let settings = |(cost, gamma): (&f64, &f64)| SvmSettings {
            cost: cost.exp2(),
            gamma: gamma.exp2(),
            positive_weight: self.positive_weight,
            tolerance: self.tolerance,
            steps_per_row: self.max_steps,
        };
        pairs.map(settings).collect()
    }
}
