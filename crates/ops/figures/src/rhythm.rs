//! `plot-rhythm`: one cycle in each region.

use epicycle_data::{Array, Table};
use epicycle_op::kinds::{SERIES, TABLE};
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{first, only_columns, present, rows_where};
use epicycle_ops_drawing::axes::{extent, time_axis};
use epicycle_ops_drawing::colors::{ORDINARY, SEIZURE};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_ops_drawing::text::heading;
use epicycle_plot::{Axis, ColorBar, Panel, Points, Text, Violins};

use crate::panels::lanes;
use crate::regional::{Regional, in_band};

params! {
    pub(crate) struct PlotRhythm {
        /// The band to draw, if the series has bands.
        band: String = "delta".into(),
    }
}

impl Params for PlotRhythm {}

impl Op for PlotRhythm {
    const NAME: &str = "plot-rhythm";
    const ABOUT: &str = "Draws one cycle in each region, and its power by class and by place.";
    const INPUTS: &[Port] = &[
        Port::new("series", SERIES, "From `cycle-series`."),
        Port::new("power", TABLE, "From `cycle-power`."),
        Port::new("auc", TABLE, "From `auc`."),
        Port::new("classes", TABLE, "From `auc`."),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("power")
            .columns(["band", "cycle", "region"])
            .numbers(["power"]);
        columns
            .needs("auc")
            .columns(["band", "cycle"])
            .numbers(["auc"]);
        columns
            .needs("classes")
            .columns(["region", "pathological", "class"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (series, classes): (Array, Table) = (context.get("series")?, context.get("classes")?);
        let Regional {
            band,
            regions,
            pathological,
            values,
            class_names,
        } = Regional::of(&series, &classes, &self.band)?;
        let chosen =
            |table: Table| rows_where(&rows_where(&table, "band", &band)?, "cycle", &series.name);
        let (all_power, auc) = (
            chosen(context.get("power")?)?,
            first(&chosen(context.get("auc")?)?, "auc")?,
        );
        let power = regions
            .iter()
            .map(|region| first(&rows_where(&all_power, "region", region)?, "power"))
            .collect::<Result<Vec<f64>>>()?;
        let color = |pathological: bool| {
            if pathological { SEIZURE } else { ORDINARY }
        };

        let (traces, over_time) = lanes(series.time()?, &regions, values.view());
        let traces = traces
            .shared_scale("")
            .colors(pathological.iter().map(|&flag| color(flag)));
        let top = Panel::new(format!("Each region; red: {}", class_names[1]))
            .x(time_axis(series.time()?))
            .mark(traces);
        let of_class = |class: bool| {
            present(
                power
                    .iter()
                    .zip(&pathological)
                    .filter(|(_, flag)| **flag == class)
                    .map(|pair| pair.0),
            )
        };
        let violins = [false, true].map(|class| {
            Violins::new([of_class(class)])
                .at([f64::from(class)])
                .color(color(class))
        });
        let by_class = Panel::new("Power")
            .x(Axis::categories(
                "",
                class_names.iter().map(|name| heading(name)),
            ))
            .y(Axis::linear("Mean square").min(0.0))
            .marks(violins);
        let mut bottom = vec![by_class.annotation(format!("AUC = {auc:.2}"))];

        let names = classes.text("region")?;
        let placed = classes.select(
            &regions
                .iter()
                .filter_map(|region| names.iter().position(|name| name == region))
                .collect::<Vec<_>>(),
        );
        if let (Ok(x), Ok(y)) = (placed.numbers("x"), placed.numbers("y")) {
            let marked = |values: &[f64]| {
                values
                    .iter()
                    .zip(&pathological)
                    .filter(|(_, flag)| **flag)
                    .map(|pair| *pair.0)
                    .collect::<Vec<_>>()
            };
            // One scale for both axes, so that distances are true.
            let (across, along) = (extent(x), extent(y));
            let half = 0.58 * (across.1 - across.0).max(along.1 - along.0).max(1.0);
            let axis = |label, (low, high): (f64, f64)| {
                Axis::linear(label).limits((low + high) / 2.0 - half, (low + high) / 2.0 + half)
            };
            let labels = regions
                .iter()
                .enumerate()
                .filter(|_| regions.len() <= 12)
                .filter(|(_, name)| name.len() <= 6)
                .map(|(row, name)| Text::new(x[row], y[row], name));
            let map = Panel::new("Seen from above")
                .x(axis("x (mm)", across))
                .y(axis("y (mm)", along))
                .square()
                .colors(ColorBar::sequential("Mean square"));
            let rings = Points::new(marked(x), marked(y))
                .hollow()
                .size(10.0)
                .color(SEIZURE)
                .label(heading(&class_names[1]));
            bottom.push(
                map.mark(Points::new(x, y).values(&power).size(7.0))
                    .mark(rings)
                    .marks(labels),
            );
        }
        let figure = begin(
            context,
            &format!("The {} cycle{}", series.name, in_band(&band)),
        )
        .row([top])
        .height((4.0 * regions.len() as f64).clamp(35.0, 130.0))
        .row(bottom)
        .height(48.0);
        let table = if placed.numbers("x").is_ok() {
            placed
        } else {
            only_columns(&placed, &["region", "class"])?
        };
        finish(
            context,
            figure,
            vec![
                ("cycle", over_time),
                ("power", table.with_numbers("power", power)),
            ],
        )
    }
}
