//! `sweep:` and `--sweep`: a grid of variants of one pipeline.

use serde_json::Value;

use super::arguments::parse_sweep;
use super::resolved::Pipeline;
use crate::problem::Problems;
use crate::yaml::{Entry, Shape};
use crate::{Catalog, Problem};

const MAX_VARIANTS: usize = 1000;

/// One point of a grid.
pub struct Variant {
    /// Each swept key, with its value here.
    pub settings: Vec<(String, Value)>,
    /// The pipeline with those values.
    pub pipeline: Pipeline,
}

impl Pipeline {
    /// Whether the pipeline file asks for a sweep.
    pub fn sweeps(&self) -> bool {
        !self.sweep.is_empty()
    }

    /// Loads and checks every combination of the file's `sweep` and of the `KEY=A,B,C`
    /// arguments. The last key changes fastest. The list is empty if nothing is swept.
    pub fn variants(
        &self,
        arguments: &[String],
        catalog: &dyn Catalog,
    ) -> Result<Vec<Variant>, Problems> {
        let mut problems = Problems::default();
        let is_set = |key: &str| {
            self.sets
                .iter()
                .any(|set| set.split('=').next().map(str::trim) == Some(key))
        };
        let mut axes: Vec<Entry> = self
            .sweep
            .iter()
            .filter(|axis| !is_set(&axis.key))
            .cloned()
            .collect();
        for axis in arguments
            .iter()
            .filter_map(|argument| parse_sweep(argument, self.home.folder(), &mut problems))
            .collect::<Vec<_>>()
        {
            if axes
                .iter()
                .any(|other| other.key == axis.key && other.place.line == 0)
            {
                problems.add(
                    &axis.place,
                    Problem::new(
                        format!("`{}` is swept twice", axis.key),
                        "list all its values at once, with commas between",
                    ),
                );
            }
            if is_set(&axis.key) {
                problems.add(
                    &axis.place,
                    Problem::new(
                        format!("`{}` is both set and swept", axis.key),
                        "keep one of the two",
                    ),
                );
            }
            axes.retain(|other| other.key != axis.key);
            axes.push(axis);
        }
        let mut grid: Vec<Vec<Entry>> = vec![Vec::new()];
        for axis in &axes {
            let values = match &axis.node.shape {
                Shape::List(values) if !values.is_empty() => values,
                _ => {
                    problems.add(
                        &axis.place,
                        Problem::new(
                            format!("`{}` has no values to sweep", axis.key),
                            "list them, as in `[32, 64, 128]`",
                        ),
                    );
                    continue;
                }
            };
            if ["name", "cache", "sweep", "slurm"]
                .contains(&axis.key.split('.').next().unwrap_or_default())
                && !self
                    .stages
                    .iter()
                    .any(|stage| axis.key.starts_with(&format!("{}.", stage.name)))
            {
                problems.add(
                    &axis.place,
                    Problem::new(
                        format!("`{}` changes no result", axis.key),
                        "sweep a parameter, a variable or the seed",
                    ),
                );
            }
            if grid.len() * values.len() > MAX_VARIANTS {
                problems.add(
                    &axis.place,
                    Problem::new(
                        format!("the sweep has more than {MAX_VARIANTS} variants"),
                        "sweep fewer keys or values at a time",
                    ),
                );
                break;
            }
            let with = |point: &Vec<Entry>, node: &crate::yaml::Node| {
                [
                    &point[..],
                    &[Entry {
                        node: node.clone(),
                        ..axis.clone()
                    }],
                ]
                .concat()
            };
            grid = grid
                .iter()
                .flat_map(|point| values.iter().map(|node| with(point, node)))
                .collect();
        }
        let mut variants = Vec::new();
        for point in grid.into_iter().filter(|point| !point.is_empty()) {
            let settings = point
                .iter()
                .map(|entry| (entry.key.clone(), entry.node.to_json()))
                .collect();
            match Self::load_with(&self.home.file, &self.sets, point, catalog) {
                Ok(pipeline) => variants.push(Variant { settings, pipeline }),
                Err(more) => problems.append(more),
            }
        }
        problems.or(variants)
    }
}
