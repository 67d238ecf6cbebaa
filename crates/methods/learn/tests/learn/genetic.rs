use std::collections::HashSet;

use epicycle_learn::{GeneticSettings, Holdout, Labelled, Result, Svm, SvmSettings, evolve};
use epicycle_random::Stream;
use ndarray::Array2;

fn settings(length: usize, generations: usize, seed: u64) -> GeneticSettings {
    GeneticSettings {
        population: 2 * length,
        generations,
        tournament: 2,
        crossover: 0.8,
        uniform_crossover: false,
        mutation: 0.1,
        mutate_each_bit: false,
        elites: 1,
        seed,
    }
}

#[test]
fn the_best_cost_never_rises_and_no_subset_is_scored_twice() {
    for length in 1..12 {
        let (mut seen, mut random) = (HashSet::new(), Stream::new(1, "costs", length as u64));
        let settings = GeneticSettings {
            uniform_crossover: length % 2 == 0,
            mutate_each_bit: length % 3 == 0,
            ..settings(length, 30, 1)
        };
        let found = evolve(length, &settings, |_, subsets| -> Result<_> {
            assert!(
                subsets
                    .iter()
                    .all(|s| s.contains(&true) && seen.insert(s.clone()))
            );
            Ok(subsets.iter().map(|_| random.uniform()).collect())
        });
        let found = found.unwrap();
        assert!(
            found
                .generations
                .is_sorted_by(|a, b| a.best_cost >= b.best_cost)
        );
        assert!(found.generations.len() == 30 && seen.contains(&found.best));
    }
}

#[test]
fn planted_features_are_recovered() {
    for seed in 0..3 {
        let mut random = Stream::new(seed, "rows", 0);
        // Neither planted feature says anything without the other.
        let [train, validation] = [(); 2].map(|()| {
            let x = Array2::from_shape_simple_fn((200, 14), || random.normal());
            let y = x
                .rows()
                .into_iter()
                .map(|row| row[3] * row[10] > 0.3)
                .collect();
            Labelled::new(x, y).unwrap()
        });
        let data = Holdout::new(&train, &validation).unwrap();
        let columns = |subset: &[bool]| (0..14).filter(|&c| subset[c]).collect::<Vec<_>>();
        let cost = |subset: &Vec<bool>| {
            let size = columns(subset).len() as f64;
            let settings = SvmSettings {
                gamma: 1.0 / size,
                ..SvmSettings::default()
            };
            Ok(
                1.0 - Svm::trial(&data.columns(&columns(subset)), &settings)?.precision
                    + 0.1 * size / 14.0,
            )
        };
        let found = evolve(14, &settings(14, 150, seed), |_, subsets| {
            subsets.iter().map(cost).collect::<Result<_>>()
        });
        assert_eq!(columns(&found.unwrap().best), [3, 10]);
    }
}
