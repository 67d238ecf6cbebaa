//! `plot-bispectrum`.

use epicycle_data::Table;
use epicycle_op::kinds::{RECORDING, SETTINGS};
use epicycle_op::settings::recover;
use epicycle_op::{Columns, Context, Op, Params, Port, Problem, Result, Values, params};
use epicycle_ops_common::columns::{first, rows_where};
use epicycle_ops_drawing::axes::extent;
use epicycle_ops_drawing::page::{OUTPUTS, begin, brief, finish};
use epicycle_plot::{Axis, Color, ColorBar, Heatmap, Line, Panel};
use ndarray::Array2;

use crate::settings::bispectral_features::BispectralFeatures;
use crate::window_pass::window_samples;
use crate::window_table::{WINDOWS, Windows};

params! {
    pub(crate) struct PlotBispectrum {
        /// The channel to show. By default, the first.
        channel: Option<String> = None,
    }
}

impl Params for PlotBispectrum {}

impl Op for PlotBispectrum {
    const NAME: &str = "plot-bispectrum";
    const ABOUT: &str = "Draws the magnitude of the bispectrum in the first window of each class, with the region that the features come from.";
    const INPUTS: &[Port] = &[
        Port::new("recording", RECORDING, "What `bispectral-features` read."),
        Port::new("features", SETTINGS, "That stage's `settings`."),
        WINDOWS,
    ];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .needs("windows")
            .numbers(["time_s"])
            .columns(["positive"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (recording, table) = (
            context.recording("recording")?,
            context.get::<Table>("windows")?,
        );
        let (layout, op) = (
            recording.layout(),
            recover::<BispectralFeatures>(context, "features")?,
        );
        let name = self.channel.as_ref().unwrap_or(&layout.channels[0]);
        let Some(channel) = layout.channels.iter().position(|other| other == name) else {
            return Err(Problem::unknown("there is no channel", name, &layout.channels).into());
        };
        let (mut kernel, step_hz) = (op.kernel(layout)?, layout.rate / op.segment_samples as f64);
        let region: Vec<[usize; 2]> = kernel.region().collect();
        let mut numbers = Table::new()
            .with_numbers("f1_hz", region.iter().map(|bin| bin[0] as f64 * step_hz))
            .with_numbers("f2_hz", region.iter().map(|bin| bin[1] as f64 * step_hz));
        let (low, high) = (
            region[0][0],
            region.iter().map(|bin| bin[0]).max().unwrap_or(0),
        );
        let mut maps = Vec::new();
        for (class, positive) in Windows::get(context)?
            .class_names()
            .into_iter()
            .zip(["0", "1"])
        {
            let time_s = first(&rows_where(&table, "positive", positive)?, "time_s")?;
            let start = layout.sample_at(time_s);
            let block =
                recording.stretch(start..start + window_samples(layout, op.window) as u64)?;
            let mut map = Array2::from_elem((high + 1 - low, high + 1 - low), f64::NAN);
            let magnitudes = kernel
                .magnitudes(&block.row(channel).to_vec())
                .unwrap_or_default();
            for (&[f1, f2], &value) in region.iter().zip(magnitudes) {
                (map[[f2 - low, f1 - low]], map[[f1 - low, f2 - low]]) = (value, value);
            }
            numbers = numbers.with_numbers(
                &class,
                region
                    .iter()
                    .map(|[f1, f2]| brief(map[[f2 - low, f1 - low]])),
            );
            maps.push((format!("{name}, {class}, at {:.2} h", time_s / 3600.0), map));
        }

        let top = extent(maps.iter().flat_map(|(_, map)| map)).1;
        let [from, to] = [low as f64 - 0.5, high as f64 + 0.5].map(|bin| bin * step_hz);
        let middle = from.midpoint(to);
        let panel = |(index, (title, map)): (usize, &(String, Array2<f64>))| {
            let label = if layout.microvolts {
                "|B| (µV³)"
            } else {
                "|B|"
            };
            let colors = ColorBar::along(Axis::log(label)).limits(top * 1e-5, top);
            let outline = Line::new([from, to, middle, from], [from, from, middle, from]);
            Panel::new(title)
                .x(Axis::linear("f₁ (Hz)").limits(0.0, to))
                .y(Axis::linear("f₂ (Hz)").limits(0.0, to))
                .colors(if index == 0 { colors.hide() } else { colors })
                .mark(Heatmap::new(map.view()).x(from, to).y(from, to))
                .mark(outline.color(Color::WHITE))
                .square()
        };
        let figure = begin(context, "Bispectrum")
            .row(maps.iter().enumerate().map(panel))
            .note("The features come from the white triangle; the rest is its mirror image. Grey is beyond the band.");
        finish(context, figure, vec![("magnitudes", numbers)])
    }
}
