//! `select-features`.

use std::sync::{Mutex, PoisonError};

use epicycle_data::Table;
use epicycle_learn::{Evolution, GeneticSettings, Holdout, Svm, SvmSettings, evolve};
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params, yes_no};
use rayon::prelude::*;

use crate::window_table::{WINDOWS, Windows, needs_windows_in_sets};

params! {
    pub(crate) struct SelectFeatures {
        /// The subsets in a generation. By default, twice the number of variables.
        population: Option<usize> = None,
        /// The generations, with the random first one.
        generations: usize = 150,
        /// How many subsets compete to be a parent.
        tournament: usize = 2,
        /// The chance that two parents are crossed.
        crossover: f64 = 0.8,
        /// Whether each bit is swapped by its own coin, rather than all after one point.
        uniform_crossover: bool = false,
        /// The chance that a child has one bit flipped.
        mutation: f64 = 0.1,
        /// Whether each bit has that chance instead.
        mutate_each_bit: bool = false,
        /// How many of the best subsets pass on unchanged.
        elites: usize = 1,
        /// What selecting every variable would add to the cost.
        size_penalty: f64 = 0.1,
        /// The SVM's C.
        cost: f64 = 1.0,
        /// The SVM's γ. By default, 1 over the size of the subset.
        gamma: Option<f64> = None,
        /// The factor on C for positive windows. By default, negative windows per positive one.
        positive_weight: Option<f64> = None,
    }
}

impl Params for SelectFeatures {
    fn check(&self, check: &mut Check) {
        if let Some(population) = self.population {
            check.within("population", population, 2..=100_000);
            check.that(
                "elites",
                self.elites < population,
                "be fewer than the `population`",
            );
        }
        check.within("generations", self.generations, 1..=100_000);
        check.within("tournament", self.tournament, 1..=1000);
        check.within("crossover", self.crossover, 0.0..=1.0);
        check.within("mutation", self.mutation, 0.0..=1.0);
        check.within("size_penalty", self.size_penalty, 0.0..=100.0);
        check.positive("cost", self.cost);
        check.positive("gamma", self.gamma.unwrap_or(1.0));
        check.positive("positive_weight", self.positive_weight.unwrap_or(1.0));
    }
}

impl Op for SelectFeatures {
    const NAME: &str = "select-features";
    const ABOUT: &str = "Selects variables by a genetic algorithm. A subset's cost is 1 − AP + size_penalty × its share of the variables, where AP is the average precision on the validation windows of an RBF SVM that was fitted to the z-scored training windows. No subset is fitted twice, and an interrupted search resumes at its last generation.";
    const INPUTS: &[Port] = &[WINDOWS];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "selection",
            TABLE,
            "`variable`, `channel`, `feature`, `selected`.",
        ),
        Port::new(
            "generations",
            TABLE,
            "`generation`, `best_cost`, `mean_cost`, `best_size`, and the new `fits`.",
        ),
        Port::new(
            "summary",
            TABLE,
            "One row: `variables`, `population`, `selected`, `fits`.",
        ),
    ];
    const SEEDED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        needs_windows_in_sets(columns);
        columns
            .gives("selection")
            .text(["variable", "channel", "feature"])
            .flags(["selected"]);
        columns.gives("generations").numbers([
            "generation",
            "best_cost",
            "mean_cost",
            "best_size",
            "fits",
        ]);
        columns
            .gives("summary")
            .numbers(["variables", "population", "selected", "fits"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let windows = Windows::get(context)?;
        let (variables, data) = (&windows.variables, windows.holdout(&windows.variables)?);
        let settings = GeneticSettings {
            population: self.population.unwrap_or(2 * variables.len()),
            generations: self.generations,
            tournament: self.tournament,
            crossover: self.crossover,
            uniform_crossover: self.uniform_crossover,
            mutation: self.mutation,
            mutate_each_bit: self.mutate_each_bit,
            elites: self.elites,
            seed: context.seed(),
        };
        let mut unconverged = 0;
        let Evolution { best, generations } = evolve(
            variables.len(),
            &settings,
            |generation, subsets| -> Result<_> {
                let scored = self.score(context, &data, generation, subsets)?;
                unconverged += scored.iter().filter(|(_, converged)| !converged).count();
                Ok(scored.into_iter().map(|(cost, _)| cost).collect())
            },
        )?;
        if unconverged > 0 {
            context.warn(format!(
                "{unconverged} SVMs reached their limit of steps; a lower `cost` converges sooner"
            ));
        }

        let selection = windows
            .with_parts(Table::new().with_text("variable", variables), variables)
            .with_text("selected", best.iter().copied().map(yes_no));
        let fits = || generations.iter().map(|g| g.evaluated as f64);
        let course = Table::new()
            .with_numbers(
                "generation",
                (1..=generations.len()).map(|number| number as f64),
            )
            .with_numbers("best_cost", generations.iter().map(|g| g.best_cost))
            .with_numbers("mean_cost", generations.iter().map(|g| g.mean_cost))
            .with_numbers("best_size", generations.iter().map(|g| g.best_size as f64))
            .with_numbers("fits", fits());
        let summary = Table::new()
            .with_numbers("variables", [variables.len() as f64])
            .with_numbers("population", [settings.population as f64])
            .with_numbers("selected", [best.iter().filter(|&&bit| bit).count() as f64])
            .with_numbers("fits", [fits().sum()]);
        context.put("selection", selection);
        context.put("generations", course);
        context.put("summary", summary);
        Ok(())
    }
}

impl SelectFeatures {
    /// Each subset's cost, and whether its SVM converged.
    fn score(
        &self,
        context: &Context<'_>,
        data: &Holdout,
        generation: usize,
        subsets: &[Vec<bool>],
    ) -> Result<Vec<(f64, bool)>> {
        if subsets.is_empty() {
            return Ok(Vec::new());
        }
        let done = Mutex::new(0.0);
        let fit = |subset: &Vec<bool>| -> Result<Vec<u8>> {
            let columns: Vec<usize> = (0..subset.len()).filter(|&column| subset[column]).collect();
            let settings = SvmSettings {
                cost: self.cost,
                gamma: self.gamma.unwrap_or(1.0 / columns.len() as f64),
                positive_weight: self.positive_weight,
                ..SvmSettings::default()
            };
            let trial = Svm::trial(&data.columns(&columns), &settings)?;
            let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
            *done += 1.0;
            context.progress(
                (generation as f64 + *done / subsets.len() as f64) / self.generations as f64,
            );
            let cost = 1.0 - trial.precision
                + self.size_penalty * columns.len() as f64 / subset.len() as f64;
            Ok([&cost.to_le_bytes()[..], &[trial.converged.into()]].concat())
        };
        // The cached block is named by its subsets, since another processor's rounding could
        // lead to different subsets in the same generation.
        let bits: String = subsets
            .iter()
            .flatten()
            .map(|&bit| if bit { '1' } else { '0' })
            .collect();
        let bytes = context.block(&bits, || {
            let fits: Vec<_> = subsets.par_iter().with_max_len(1).map(fit).collect();
            Ok(fits.into_iter().collect::<Result<Vec<_>>>()?.concat())
        })?;
        let decode = |&[cost @ .., converged]: &[u8; 9]| (f64::from_le_bytes(cost), converged == 1);
        Ok(bytes.as_chunks().0.iter().map(decode).collect())
    }
}
