//! `plot-outflow-course`.

use epicycle_data::{Array, number_text};
use epicycle_op::kinds::SERIES;
use epicycle_op::{Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_drawing::axes::extent;
use epicycle_ops_drawing::page::{OUTPUTS, begin, brief, finish};
use epicycle_plot::{Axis, ColorBar, Heatmap, Panel};

params! {
    pub(crate) struct PlotOutflowCourse {}
}

impl Params for PlotOutflowCourse {}

impl Op for PlotOutflowCourse {
    const NAME: &str = "plot-outflow-course";
    const ABOUT: &str = "Draws each contact's outflow over the first seconds of each seizure.";
    const INPUTS: &[Port] = &[Port::new("course", SERIES, "From `swadtf`.")];
    const OUTPUTS: &[Port] = OUTPUTS;
    const LABELLED: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let course: Array = context.get("course")?;
        let (time, values) = (course.time()?, course.three()?);
        let (seizures, channels) = (course.axes()[1].values(), course.axes()[2].text());
        let relative = (&values / extent(values).1.max(f64::MIN_POSITIVE)).mapv(brief);
        let (start, end, columns) = (time.start_s, time.at(time.len), seizures.len().min(3));
        let panels = relative
            .axis_iter(ndarray::Axis(1))
            .enumerate()
            .map(|(index, outflow)| {
                let colors = ColorBar::sequential("Relative outflow").limits(0.0, 1.0);
                let last_in_row = (index + 1) % columns == 0 || index + 1 == seizures.len();
                Panel::new(format!("Seizure {}", number_text(seizures[index])))
                    .x(Axis::linear("Time from onset (s)").limits(start, end))
                    .y(Axis::categories("Contact", &channels).reversed())
                    .colors(if last_in_row { colors } else { colors.hide() })
                    .mark(Heatmap::new(outflow.t()).x(start, end))
            });
        let figure = begin(context, "Outflow over time")
            .grid(panels)
            .columns(columns)
            .note("The swADTF along the links whose mean over time passed its test, scaled to a maximum of 1 over all seizures.");
        let numbers = Array::new("relative_outflow", course.axes().to_vec(), relative).to_table();
        finish(context, figure, vec![("outflow", numbers)])
    }
}
