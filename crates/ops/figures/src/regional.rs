//! What the figures of regional rhythms share.

use epicycle_data::{Array, Table};
use epicycle_op::{Fault, Result, listed};
use epicycle_ops_common::banded::NO_BAND;
use epicycle_ops_common::columns::{distinct, first, rows_where};
use epicycle_ops_common::pathology::are_pathological;
use epicycle_ops_drawing::text::two_decimals;
use epicycle_plot::{Axis, ColorBar, Heatmap, Panel, Text};
use ndarray::Array2;

/// One band of a series of time × band × region, with the pathological regions first.
pub(crate) struct Regional {
    pub(crate) band: String,
    pub(crate) regions: Vec<String>,
    pub(crate) pathological: Vec<bool>,
    /// Time × region.
    pub(crate) values: Array2<f64>,
    /// Healthy, then pathological.
    pub(crate) class_names: [String; 2],
}

impl Regional {
    pub(crate) fn of(series: &Array, classes: &Table, band: &str) -> Result<Self> {
        let values = series.three()?;
        let (bands, regions) = (series.axes()[1].text(), series.axes()[2].text());
        let (index, flags) = (
            choose_band(&bands, band)?,
            are_pathological(classes, &regions)?,
        );
        let mut order: Vec<usize> = (0..regions.len()).collect();
        order.sort_by_key(|&region| !flags[region]);
        let class_name = |flag| {
            Ok::<_, Fault>(
                rows_where(classes, "pathological", flag)?
                    .text("class")?
                    .pop()
                    .unwrap_or_default(),
            )
        };
        Ok(Self {
            band: bands[index].clone(),
            regions: order
                .iter()
                .map(|&region| regions[region].clone())
                .collect(),
            pathological: order.iter().map(|&region| flags[region]).collect(),
            values: values
                .index_axis(ndarray::Axis(1), index)
                .select(ndarray::Axis(1), &order),
            class_names: [class_name("no")?, class_name("yes")?],
        })
    }
}

/// The place of the band that was asked for, or of the only one there is.
pub(crate) fn choose_band(bands: &[String], wanted: &str) -> Result<usize> {
    let found = bands
        .iter()
        .position(|band| band == wanted || bands.len() == 1);
    found.ok_or_else(|| {
        Fault::Skipped(format!(
            "there is no band `{wanted}`, only {}",
            listed(bands)
        ))
    })
}

/// " in delta", or nothing for a series without bands.
pub(crate) fn in_band(band: &str) -> String {
    if band == NO_BAND {
        String::new()
    } else {
        format!(" in {band}")
    }
}

/// A band × cycle map of a column of tests, with its values written in, and grey where p ≥ 0.05.
pub(crate) fn band_cycle_map(
    title: &str,
    tests: &Table,
    column: &str,
    colors: ColorBar,
) -> Result<Panel> {
    let (bands, cycles) = (distinct(tests, "band")?, distinct(tests, "cycle")?);
    let (mut shown, mut texts) = (
        Array2::from_elem((bands.len(), cycles.len()), f64::NAN),
        Vec::new(),
    );
    for ((band, cycle), cell) in shown.indexed_iter_mut() {
        let test = rows_where(
            &rows_where(tests, "band", &bands[band])?,
            "cycle",
            &cycles[cycle],
        )?;
        let value = first(&test, column)?;
        *cell = if first(&test, "p")? < 0.05 {
            value
        } else {
            f64::NAN
        };
        let number = two_decimals(value);
        texts.push(
            Text::new(
                cycle as f64,
                band as f64,
                number + if first(&test, "q")? < 0.05 { "*" } else { "" },
            )
            .centered(),
        );
    }
    let panel = Panel::new(title)
        .x(Axis::categories("Cycle", cycles))
        .y(Axis::categories("Band", bands).reversed());
    Ok(panel
        .colors(colors)
        .mark(Heatmap::new(shown.view()))
        .marks(texts))
}

pub(crate) const MAP_NOTE: &str =
    "Grey: p ≥ 0.05. *: q < 0.05, after correcting for the false discovery rate.";
