//! `label-windows`.

use epicycle_data::{Array, Table};
use epicycle_learn::periods::{Class, Period, Set};
use epicycle_op::kinds::{SERIES, TABLE};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Seconds, Values, listed, params,
};

use crate::period_table::{from_table, named, needs_periods, within};
use crate::window_table::LABELS;

params! {
    pub(crate) struct LabelWindows {
        /// The class to be recognised.
        positive: String = "preictal".into(),
        /// The class to tell it from.
        negative: String = "interictal".into(),
        /// Whether the test set's windows are included. Without them, nothing that is fitted to this table can depend on them, and it is not refitted when they change.
        include_test: bool = false,
        /// Keeps at most this many negative windows of each set, evenly spread, to make fitting faster.
        max_negative: Option<usize> = None,
    }
}

impl Params for LabelWindows {
    fn check(&self, check: &mut Check) {
        let must = format!("be one of {}", listed(Class::ALL.map(Class::name)));
        let [negative, positive] = self.classes();
        check.that("positive", positive.is_some(), &must);
        check.that("negative", negative.is_some(), &must);
        check.that(
            "negative",
            positive.is_none() || negative != positive,
            "differ from `positive`",
        );
        check.that(
            "max_negative",
            self.max_negative != Some(0),
            "be at least 1",
        );
    }
}

impl Op for LabelWindows {
    const NAME: &str = "label-windows";
    const ABOUT: &str = "Makes a table of the windows that lie wholly in a period of one of two classes. A window that lacks any feature, or was imputed, is left out. A set that is left without a class is an error.";
    const INPUTS: &[Port] = &[
        Port::new("features", SERIES, "The features of each window."),
        Port::new(
            "periods",
            TABLE,
            "`start_s`, `end_s`, `set`, `class` and any `seizure`, as from `split-seizures`.",
        ),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "windows",
            TABLE,
            "`time_s`, `set`, `class`, `positive` (1 or 0), `seizure`, and a column `CHANNEL FEATURE` for each variable.",
        ),
        Port::new(
            "counts",
            TABLE,
            "`set`, `class`, `windows`, and those that are `missing`.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        needs_periods(columns);
        columns
            .gives("windows")
            .numbers(["time_s"])
            .unit("s")
            .text(["set", "class"])
            .numbers(["positive", "seizure"])
            .open();
        columns
            .gives("counts")
            .text(["set", "class"])
            .numbers(["windows", "missing"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (series, periods) = (
            context.get::<Array>("features")?,
            from_table(&context.get("periods")?)?,
        );
        let (time, values, variables) = (series.time()?, series.flat(), series.variables());
        if let Some(name) = variables
            .iter()
            .find(|name| LABELS.contains(&name.to_lowercase().replace(' ', "_").as_str()))
        {
            return Err(Fault::new(
                format!("the features include `{name}`, which is the name of a label"),
                "remove or rename it",
            ));
        }
        let measured = time.measured();
        let usable =
            |&(w, _): &(usize, &Period)| measured[w] && values.row(w).iter().all(|v| v.is_finite());
        let (mut rows, mut counts) = (Vec::new(), Vec::new());
        for set in Set::ALL
            .into_iter()
            .filter(|&set| self.include_test || set != Set::Test)
        {
            for (class, most) in self
                .classes()
                .into_iter()
                .flatten()
                .zip([self.max_negative, None])
            {
                let members = periods.iter().filter(|p| p.set == set && p.class == class);
                let all =
                    members.flat_map(|p| within(time, &p.span_s).map(move |window| (window, p)));
                let (found, missing): (Vec<_>, Vec<_>) = all.partition(usable);
                if found.is_empty() {
                    let windows: Vec<usize> = missing.iter().map(|(window, _)| *window).collect();
                    return Err(empty_class(&series, set, class, &windows)?);
                }
                let kept = most.map_or(found.len(), |most| most.min(found.len()));
                rows.extend((0..kept).map(|k| found[k * found.len() / kept]));
                counts.push((set, class, kept as f64, missing.len() as f64));
            }
        }
        rows.sort_by_key(|(window, _)| *window);

        let positive = self.classes()[1];
        let seizure = |p: &Period| p.seizure.map_or(f64::NAN, |index| (index + 1) as f64);
        let labels = Table::new()
            .with_numbers("time_s", rows.iter().map(|(window, _)| time.at(*window)))
            .with_text("set", rows.iter().map(|(_, p)| p.set.name()))
            .with_text("class", rows.iter().map(|(_, p)| p.class.name()))
            .with_numbers(
                "positive",
                rows.iter()
                    .map(|(_, p)| f64::from(Some(p.class) == positive)),
            )
            .with_numbers("seizure", rows.iter().map(|(_, p)| seizure(p)));
        let features = variables
            .iter()
            .zip(series.meanings())
            .zip(values.columns());
        let windows = features.fold(labels, |table, ((name, meaning), column)| {
            table
                .with_numbers(name, rows.iter().map(|(window, _)| column[*window]))
                .with_meaning(name, meaning)
        });
        let counts = Table::new()
            .with_text("set", counts.iter().map(|count| count.0.name()))
            .with_text("class", counts.iter().map(|count| count.1.name()))
            .with_numbers("windows", counts.iter().map(|count| count.2))
            .with_numbers("missing", counts.iter().map(|count| count.3));
        context.put("windows", windows);
        context.put("counts", counts);
        Ok(())
    }
}

impl LabelWindows {
    /// The negative class and the positive class, or `None` for an unknown name.
    fn classes(&self) -> [Option<Class>; 2] {
        [&self.negative, &self.positive].map(|name| named(name, &Class::ALL, Class::name))
    }
}

/// Says why none of the `missing` windows could be used.
fn empty_class(series: &Array, set: Set, class: Class, missing: &[usize]) -> Result<Fault> {
    let (time, values, variables) = (series.time()?, series.flat(), series.variables());
    let lack = format!("the {} set has no {} window", set.name(), class.name());
    if missing.is_empty() {
        return Ok(Fault::new(
            format!(
                "{lack}: no such period holds a whole {} of the series",
                Seconds(time.step_s)
            ),
            "use shorter windows or longer periods, and check that both count time from the same start",
        ));
    }
    let is_dead = |&column: &usize| {
        missing
            .iter()
            .all(|&window| !values[[window, column]].is_finite())
    };
    let dead: Vec<usize> = (0..variables.len()).filter(is_dead).collect();
    Ok(match dead.first() {
        Some(&first) if dead.len() < variables.len() => Fault::new(
            format!("{lack}: all lack `{}`", variables[first]),
            "mark that channel as bad in the channel table, or split elsewhere",
        ),
        _ => Fault::new(
            format!(
                "{lack}: all {} are flat, imputed or touch a gap",
                missing.len()
            ),
            "use shorter windows, or split elsewhere",
        ),
    })
}
