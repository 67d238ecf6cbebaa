//! `plot-fits`: every subject's LASSO fit.

use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::rows_where;
use epicycle_ops_common::onsets::mode_number;
use epicycle_ops_common::subjects::by_subject;
use epicycle_ops_drawing::axes::{extent, places};
use epicycle_ops_drawing::colors::{CHANCE, RESULT};
use epicycle_ops_drawing::page::{OUTPUTS, begin, finish, of};
use epicycle_ops_drawing::text::two_decimals;
use epicycle_plot::{Axis, Bars, Color, ColorBar, Panel, Points};

use crate::panels::period_of;

params! {
    pub(crate) struct PlotFits {
        /// The figure's title.
        title: String = "Models of seizure dissimilarity".into(),
    }
}

impl Params for PlotFits {}

impl Op for PlotFits {
    const NAME: &str = "plot-fits";
    const ABOUT: &str =
        "Draws every subject's adjusted R², and its coefficients by the period of their modes.";
    const INPUTS: &[Port] = &[
        Port::new("fit", TABLE, "From `lasso`.").gathered(),
        Port::new("coefficients", TABLE, "From `lasso`.").gathered(),
        Port::new(
            "peaks",
            TABLE,
            "From `hilbert`. Without it, modes are placed by number.",
        )
        .gathered()
        .optional(),
        Port::new(
            "test",
            TABLE,
            "From a permutation test, to mark the significant fits.",
        )
        .gathered()
        .optional(),
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("fit").numbers(["adjusted_r2"]);
        columns
            .needs("coefficients")
            .columns(["predictor", "selected"])
            .numbers(["coefficient"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (mut fits, tests) = (
            by_subject(&context.gather("fit")?),
            context.gather::<Table>("test")?,
        );
        let subjects = fits.text("subject")?;
        let verdict = |subject: &String| {
            of(&tests, subject)
                .and_then(|test| test.text("significant").ok()?.pop())
                .unwrap_or_default()
        };
        let verdicts: Vec<String> = subjects.iter().map(verdict).collect();
        let scores = fits.numbers("adjusted_r2")?;
        let mut bars = Panel::new("Variance explained")
            .x(Axis::categories("Subject", &subjects))
            .y(Axis::linear("Adjusted R²").max(1.0));
        for (verdict, label, color) in [
            ("yes", "Beats chance", RESULT),
            ("no", "Does not", CHANCE),
            ("", "Not tested", Color::SKY),
        ] {
            let own = || (0..subjects.len()).filter(|&row| verdicts[row] == verdict);
            let mark = Bars::new(own().map(|row| row as f64), own().map(|row| scores[row]))
                .width(0.7)
                .color(color);
            bars = bars.marks(own().next().map(|_| {
                mark.texts(own().map(|row| two_decimals(scores[row])))
                    .label(label)
            }));
        }
        if !tests.is_empty() {
            fits = fits.with_text("significant", &verdicts);
        }
        let (dots, coefficients) = coefficients(context, &subjects)?;
        let figure = begin(context, &self.title)
            .row([bars])
            .height(35.0)
            .row(dots)
            .height(10.0 + 5.0 * subjects.len() as f64);
        finish(
            context,
            figure,
            vec![("fits", fits), ("coefficients", coefficients)],
        )
    }
}

/// A dot for each selected predictor: modes on the left, the rest on the right.
fn coefficients(context: &Context<'_>, subjects: &[String]) -> Result<([Panel; 2], Table)> {
    let peaks = context.gather::<Table>("peaks")?;
    let by_period = subjects.iter().all(|subject| of(&peaks, subject).is_some());
    let mut others: Vec<String> = vec!["time".into(), "residue".into()];
    let (mut modes, mut rest, mut tables) = (Vec::new(), Vec::new(), Vec::new());
    for (row, (subject, all)) in places(subjects.len())
        .into_iter()
        .zip(context.gather::<Table>("coefficients")?)
    {
        let residue = all
            .text("predictor")?
            .iter()
            .filter_map(|name| mode_number(name))
            .max();
        let kept = rows_where(&all, "selected", "yes")?;
        let names = kept.text("predictor")?;
        let periods: Vec<f64> = names
            .iter()
            .map(|name| period_of(name, of(&peaks, &subject)))
            .collect();
        for ((name, &value), &period) in
            names.iter().zip(kept.numbers("coefficient")?).zip(&periods)
        {
            let other = match mode_number(name) {
                number @ Some(_) if number == residue => "residue",
                Some(number) if !by_period || period.is_finite() => {
                    modes.push([if by_period { period } else { number as f64 }, row, value]);
                    continue;
                }
                Some(_) => "no peak",
                None => name,
            };
            let place = others
                .iter()
                .position(|known| known == other)
                .unwrap_or_else(|| {
                    others.push(other.into());
                    others.len() - 1
                });
            rest.push([place as f64, row, value]);
        }
        tables.push((subject, kept.with_numbers("period_s", periods)));
    }
    // Where dots overlap, the larger coefficient lies on top.
    modes.sort_by(|a, b| a[2].total_cmp(&b[2]));
    let (low, high) = extent(modes.iter().chain(&rest).map(|dot| &dot[2]));
    let colors = || ColorBar::sequential("Coefficient").limits(low.min(0.0), high);
    let dots = |dots: &[[f64; 3]]| {
        Points::new(dots.iter().map(|d| d[0]), dots.iter().map(|d| d[1]))
            .values(dots.iter().map(|d| d[2]))
            .size(7.0)
    };
    let rows = || Axis::categories("", subjects).reversed();
    let x = if by_period {
        Axis::period("Period of the mode")
    } else {
        Axis::linear("Mode, from fast to slow").integer()
    };
    let left = Panel::new("Selected modes")
        .x(x)
        .y(rows())
        .colors(if rest.is_empty() {
            colors()
        } else {
            colors().hide()
        })
        .mark(dots(&modes))
        .width(5.0)
        .if_empty("None");
    let right = Panel::new("Others")
        .x(Axis::categories("", others))
        .y(rows().hide())
        .colors(colors())
        .mark(dots(&rest))
        .if_empty("None");
    Ok(([left, right], by_subject(&tables)))
}
