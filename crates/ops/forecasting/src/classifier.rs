//! Fitted classifiers, and the table that stores them.

use epicycle_data::Table;
use epicycle_learn::{Mlp, Platt, Scaler, Svm};
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Fault, Port, Problem, Result, Values};
use epicycle_ops_common::columns::{distinct, first, flags, rows_where};
use ndarray::{Array2, ArrayView2};

use crate::window_table::{Windows, needs_windows_in_sets};

/// A `Table` of `model`, `part`, `variable` and `value`.
pub(crate) const CLASSIFIER: &str = "classifier";

pub(crate) const FITTED: Port = Port::new(
    "classifier",
    CLASSIFIER,
    "`model`, `part`, `variable`, `value`: the z-scores' means and SDs, and all fitted numbers.",
);
pub(crate) const SELECTION: Port = Port::new(
    "selection",
    TABLE,
    "`variable` and `selected`. Without it, all variables are used.",
)
.optional();

pub(crate) struct Classifier {
    pub(crate) name: String,
    pub(crate) variables: Vec<String>,
    pub(crate) scaler: Scaler,
    pub(crate) model: Model,
}

pub(crate) enum Model {
    Svm(Svm, Platt),
    Mlp(Mlp),
}

/// Declares the inputs `windows` and [`SELECTION`] and the output [`FITTED`] of an op that fits.
pub(crate) fn declare_fit(columns: &mut Columns) {
    needs_windows_in_sets(columns);
    columns
        .needs(SELECTION.name)
        .columns(["variable", "selected"]);
    columns
        .gives(FITTED.name)
        .text(["model", "part", "variable"])
        .numbers(["value"]);
}

/// Declares the columns that [`load`] needs of the input `classifier`.
pub(crate) fn needs_classifier(columns: &mut Columns) {
    columns
        .needs("classifier")
        .columns(["model", "part", "variable"])
        .numbers(["value"]);
}

/// The variables that the input `selection` selects, or all of them without that input.
pub(crate) fn selected(context: &Context<'_>, windows: &Windows) -> Result<Vec<String>> {
    let Some(table) = context.maybe::<Table>("selection")? else {
        return Ok(windows.variables.clone());
    };
    let rows = table
        .text("variable")?
        .into_iter()
        .zip(flags(&table, "selected")?);
    let names: Vec<String> = rows.filter(|row| row.1).map(|row| row.0).collect();
    // A label such as `positive` is a column of the windows too.
    if let Some(name) = names.iter().find(|name| !windows.variables.contains(name)) {
        let lead = "the windows lack the selected variable";
        return Err(Problem::unknown(lead, name, &windows.variables).into());
    }
    if names.is_empty() {
        return Err(Fault::new(
            "no variable is selected",
            format!("select variables such as `{}`", windows.variables[0]),
        ));
    }
    Ok(names)
}

pub(crate) fn store(classifiers: &[Classifier]) -> Table {
    let tables: Vec<Table> = classifiers.iter().map(Classifier::to_table).collect();
    Table::stack(
        "model",
        classifiers.iter().map(|c| c.name.as_str()).zip(&tables),
    )
}

pub(crate) fn load(context: &Context<'_>) -> Result<Vec<Classifier>> {
    let table: Table = context.get("classifier")?;
    let load = |name: String| Classifier::from_table(&rows_where(&table, "model", &name)?, name);
    distinct(&table, "model")?.into_iter().map(load).collect()
}

impl Classifier {
    /// The probability of the positive class, for finite rows of its variables.
    pub(crate) fn probabilities(&self, rows: ArrayView2<'_, f64>) -> Vec<f64> {
        let rows = self.scaler.apply(rows);
        match &self.model {
            Model::Svm(svm, platt) => svm
                .decide(rows.view())
                .into_iter()
                .map(|d| platt.probability(d))
                .collect(),
            Model::Mlp(mlp) => mlp.probabilities(rows.view()),
        }
    }

    fn to_table(&self) -> Table {
        let mut parts = vec![
            ("mean", self.scaler.mean.clone()),
            ("sd", self.scaler.sd.clone()),
        ];
        match &self.model {
            Model::Svm(svm, platt) => parts.extend([
                ("gamma", vec![svm.gamma]),
                ("bias", vec![svm.bias]),
                ("platt_a", vec![platt.a]),
                ("platt_b", vec![platt.b]),
                ("coefficient", svm.coefficients.clone()),
                ("support", svm.support.iter().copied().collect()),
            ]),
            Model::Mlp(mlp) => parts.extend([
                (
                    "layer",
                    mlp.sizes().iter().map(|&size| size as f64).collect(),
                ),
                ("weight", mlp.parameters().to_vec()),
            ]),
        }
        let cells = || {
            (parts.iter())
                .flat_map(|(part, values)| values.iter().enumerate().map(move |cell| (*part, cell)))
        };
        let variable = |(part, (index, _)): (&str, (usize, &f64))| match part {
            "mean" | "sd" | "support" => self.variables[index % self.variables.len()].as_str(),
            _ => "",
        };
        Table::new()
            .with_text("part", cells().map(|(part, _)| part))
            .with_text("variable", cells().map(variable))
            .with_numbers("value", cells().map(|(_, (_, &value))| value))
    }

    fn from_table(table: &Table, name: String) -> Result<Self> {
        let part = |part| rows_where(table, "part", part);
        let values = |name| -> Result<Vec<f64>> { Ok(part(name)?.numbers("value")?.to_vec()) };
        let value = |name| first(&part(name)?, "value");
        let variables = part("mean")?.text("variable")?;
        let sizes: Vec<usize> = values("layer")?
            .into_iter()
            .map(|size| size as usize)
            .collect();
        let model = if sizes.is_empty() {
            let coefficients = values("coefficient")?;
            let support =
                Array2::from_shape_vec((coefficients.len(), variables.len()), values("support")?)?;
            let svm = Svm {
                gamma: value("gamma")?,
                bias: value("bias")?,
                support,
                coefficients,
            };
            Model::Svm(
                svm,
                Platt {
                    a: value("platt_a")?,
                    b: value("platt_b")?,
                },
            )
        } else {
            Model::Mlp(Mlp::new(sizes, values("weight")?)?)
        };
        let scaler = Scaler {
            mean: values("mean")?,
            sd: values("sd")?,
        };
        Ok(Self {
            name,
            variables,
            scaler,
            model,
        })
    }
}
