//! `plot-singularity-spectrum`: a singularity spectrum and the fits that it comes from.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::{distinct, rows_where};
use epicycle_ops_drawing::axes::extent;
use epicycle_ops_drawing::colors::{CHANCE, RESULT};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish};
use epicycle_plot::{Axis, Color, Line, Panel, Points, format_number};

use crate::figures::spectrum_panel::{SPECTRUM, curve, spectrum_panel};

const ORDERS: [i32; 7] = [-10, -5, -2, 0, 2, 5, 10];

params! {
    pub(crate) struct PlotSingularitySpectrum {
        /// The orders q whose sums are drawn against scale.
        orders: Vec<i32> = ORDERS.to_vec(),
    }
}

impl Params for PlotSingularitySpectrum {}

impl Op for PlotSingularitySpectrum {
    const NAME: &str = "plot-singularity-spectrum";
    const ABOUT: &str =
        "Draws one epoch's f(α), its exponents against q, and the sums that they are fitted to.";
    const INPUTS: &[Port] = &[
        SPECTRUM,
        Port::new("partition", TABLE, "From the same."),
        Port::new(
            "exponents",
            TABLE,
            "Another spectrum for the exponents, such as one with more orders.",
        )
        .optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("spectrum")
            .columns(["sd_factor", "kept"])
            .numbers(["alpha", "f"]);
        columns.needs("partition").columns(["sd_factor"]);
        columns
            .needs("exponents")
            .columns(["sd_factor"])
            .numbers(["q", "exponent"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let spectrum = first_factor(context.get("spectrum")?)?;
        let partition = first_factor(context.get("partition")?)?;
        let exponents = first_factor(context.maybe("exponents")?.unwrap_or(spectrum.clone()))?;
        let (kept, dropped) = (
            rows_where(&spectrum, "kept", "yes")?,
            rows_where(&spectrum, "kept", "no")?,
        );
        let (low, high) = extent(kept.numbers("alpha")?);
        let height = 1.0 - extent(kept.numbers("f")?).0;
        let poor = Points::new(dropped.numbers("alpha")?, dropped.numbers("f")?)
            .hollow()
            .color(CHANCE)
            .size(3.0)
            .label("Poor fit");
        let shape = spectrum_panel("Spectrum")
            .mark(curve(&spectrum)?.color(Color::LIGHT_GREY))
            .mark(
                Points::new(kept.numbers("alpha")?, kept.numbers("f")?)
                    .color(RESULT)
                    .size(3.0),
            )
            .marks(
                dropped
                    .numbers("alpha")?
                    .iter()
                    .any(|a| a.is_finite())
                    .then_some(poor),
            )
            .annotation(format!(
                "Δα = {}, Δf = {}",
                format_number(high - low),
                format_number(height)
            ));
        let direct = partition.rows() > 0;
        let dimensions = Panel::new("Exponents")
            .x(Axis::linear("Order q"))
            .y(Axis::linear(if direct {
                "Dimension D(q)"
            } else {
                "Hurst exponent h(q)"
            }))
            .mark(Line::new(
                exponents.numbers("q")?,
                exponents.numbers("exponent")?,
            ));
        let mut sums = Panel::new("Scaling")
            .x(Axis::log("Box size, as a share of the epoch"))
            .y(Axis::linear("log₁₀ Σ P^q"));
        for (index, &q) in self.orders.iter().enumerate() {
            if direct && self.orders != ORDERS {
                partition.rows_labelled("q", &q.to_string())?;
            }
            let own = rows_where(&partition, "q", &q.to_string())?;
            let sizes = || {
                Ok::<_, epicycle_data::Error>(own.numbers("boxes")?.iter().map(|boxes| 1.0 / boxes))
            };
            let color = Color::ordered(index, self.orders.len());
            if own.rows() > 0 {
                let line = Line::new(sizes()?, own.numbers("log_sum")?).color(color);
                sums = sums
                    .mark(line.label(format!("q = {}", format_number(q.into()))))
                    .mark(
                        Points::new(sizes()?, own.numbers("log_sum")?)
                            .color(color)
                            .size(2.5),
                    );
            }
        }
        let figure = begin(context, "The multifractal spectrum of one epoch")
            .row(
                [shape, dimensions]
                    .into_iter()
                    .chain(direct.then_some(sums)),
            )
            .height(45.0);
        let numbers = vec![
            ("spectrum", spectrum),
            ("exponents", exponents),
            ("partition", partition),
        ];
        finish(context, figure, numbers)
    }
}

fn first_factor(table: Table) -> Result<Table> {
    match distinct(&table, "sd_factor")?.first() {
        Some(factor) => rows_where(&table, "sd_factor", factor),
        None => Ok(table),
    }
}
