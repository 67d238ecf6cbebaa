//! A genetic search for the subset of features with the least cost.
//!
//! The first generation is random. Each later one keeps the best of the last, and fills
//! up with children of parents that won a tournament.

use std::collections::{HashMap, HashSet};

use epicycle_numeric::{Error, Result, ensure};
use epicycle_random::Stream;

/// How subsets are bred.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GeneticSettings {
    /// The subsets in a generation.
    pub population: usize,
    /// The generations, with the random first one.
    pub generations: usize,
    /// How many subsets compete to be a parent.
    pub tournament: usize,
    /// The chance that two parents are crossed.
    pub crossover: f64,
    /// Whether each bit is swapped by its own coin, rather than all after one point.
    pub uniform_crossover: bool,
    /// The chance that a child has one bit flipped.
    pub mutation: f64,
    /// Whether each bit has that chance instead.
    pub mutate_each_bit: bool,
    /// How many of the best subsets pass on unchanged.
    pub elites: usize,
    /// The seed.
    pub seed: u64,
}

/// What a search found.
#[derive(Clone, Debug, PartialEq)]
pub struct Evolution {
    /// The first subset that had the least cost. It is never empty.
    pub best: Vec<bool>,
    /// The course of the search.
    pub generations: Vec<Generation>,
}

/// One generation's costs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Generation {
    /// The least.
    pub best_cost: f64,
    /// The mean, without empty subsets.
    pub mean_cost: f64,
    /// The size of the best subset.
    pub best_size: usize,
    /// The subsets that no earlier generation had.
    pub evaluated: usize,
}

/// Searches subsets of `length` features.
///
/// `costs` is called once a generation, with its number from 0 and its new subsets. It
/// never sees a subset twice, nor an empty one, and is free to work in parallel.
pub fn evolve<E: From<Error>>(
    length: usize,
    settings: &GeneticSettings,
    mut costs: impl FnMut(usize, &[Vec<bool>]) -> std::result::Result<Vec<f64>, E>,
) -> std::result::Result<Evolution, E> {
    settings.check(length)?;
    let mut known = HashMap::from([(vec![false; length], f64::INFINITY)]);
    let mut ranked: Vec<(f64, Vec<bool>)> = Vec::new();
    let (mut best, mut generations) = ((f64::INFINITY, Vec::new()), Vec::new());
    for generation in 0..settings.generations {
        let mut random = Stream::new(settings.seed, "generation", generation as u64);
        let population = if generation == 0 {
            let subsets =
                std::iter::repeat_with(|| (0..length).map(|_| coin(&mut random)).collect());
            let filled = subsets.filter(|subset: &Vec<bool>| subset.contains(&true));
            filled.take(settings.population).collect()
        } else {
            settings.breed(&ranked, &mut random)
        };
        let mut seen = HashSet::new();
        let new: Vec<Vec<bool>> = (population.iter())
            .filter(|subset| !known.contains_key(*subset) && seen.insert(*subset))
            .cloned()
            .collect();
        let (found, evaluated) = (costs(generation, &new)?, new.len());
        assert_eq!(found.len(), evaluated, "each subset needs a cost");
        epicycle_numeric::finite(&found, "the cost of a subset")?;
        known.extend(new.into_iter().zip(found));
        ranked = population.into_iter().map(|s| (known[&s], s)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        if ranked[0].0 < best.0 {
            best = ranked[0].clone();
        }
        let finite = || ranked.iter().map(|s| s.0).filter(|cost| cost.is_finite());
        generations.push(Generation {
            best_cost: ranked[0].0,
            mean_cost: finite().sum::<f64>() / finite().count() as f64,
            best_size: ranked[0].1.iter().filter(|&&bit| bit).count(),
            evaluated,
        });
    }
    Ok(Evolution {
        best: best.1,
        generations,
    })
}

impl GeneticSettings {
    fn check(&self, length: usize) -> Result<()> {
        ensure!(length > 0, "there are no features to select from");
        ensure!(
            self.generations > 0 && self.tournament > 0,
            "a search needs at least 1 generation, and tournaments of at least 1"
        );
        ensure!(
            self.elites < self.population,
            "a population of {} leaves no room for children beside {} elites",
            self.population,
            self.elites
        );
        Ok(())
    }

    /// The next generation, from the last in order of rising cost.
    fn breed(&self, ranked: &[(f64, Vec<bool>)], random: &mut Stream) -> Vec<Vec<bool>> {
        let length = ranked[0].1.len();
        let mut next: Vec<_> = ranked[..self.elites].iter().map(|s| s.1.clone()).collect();
        while next.len() < self.population {
            let [mut a, mut b] = [(); 2].map(|()| {
                let ranks = (0..self.tournament).map(|_| random.below(ranked.len()));
                ranked[ranks.min().unwrap_or(0)].1.clone()
            });
            if random.uniform() < self.crossover && length > 1 {
                let point = 1 + random.below(length - 1);
                for bit in 0..length {
                    let swapped = if self.uniform_crossover {
                        coin(random)
                    } else {
                        bit >= point
                    };
                    if swapped {
                        std::mem::swap(&mut a[bit], &mut b[bit]);
                    }
                }
            }
            for mut child in [a, b] {
                if self.mutate_each_bit {
                    (child.iter_mut()).for_each(|bit| *bit ^= random.uniform() < self.mutation);
                } else if random.uniform() < self.mutation {
                    child[random.below(length)] ^= true;
                }
                next.push(child);
            }
        }
        next.truncate(self.population);
        next
    }
}

fn coin(random: &mut Stream) -> bool {
    random.below(2) == 1
}
