//! What the figures of regional rhythms share.

use epicycle_data::{Array, Table};
use epicycle_op::{Fault, Problem, Result, listed};
use epicycle_ops_common::banded::NO_BAND;
use epicycle_ops_common::bands::classical;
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
    /// The names of the healthy class and of the pathological class.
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

/// Refuses a name that is neither one of `bands` nor that of a classical band. Chapters ask for
/// the classical bands by name, so in a study with other bands such a name is no misspelling.
pub(crate) fn refuse_unknown_band(bands: &[String], name: &str) -> Result<()> {
    let is_classical = classical().iter().any(|band| band.name == name);
    if is_classical || bands.iter().any(|band| band == name) {
        return Ok(());
    }
    Err(Problem::unknown("there is no band", name, bands).into())
}

/// The index of the band `wanted`. If that is a classical band which the series lacks, a
/// series' only band is taken instead, and with several bands the figure is skipped.
pub(crate) fn choose_band(bands: &[String], wanted: &str) -> Result<usize> {
    if bands != [NO_BAND] {
        refuse_unknown_band(bands, wanted)?;
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn choose(bands: &[&str], wanted: &str) -> Result<usize> {
        let bands: Vec<String> = bands.iter().map(|&band| band.into()).collect();
        choose_band(&bands, wanted)
    }

    #[test]
    fn a_misspelt_band_is_an_error_even_beside_a_single_band() {
        for bands in [&["delta", "theta"][..], &["theta"]] {
            let problem = Problem::from(choose(bands, "thta").unwrap_err());
            assert_eq!(problem.hint.as_deref(), Some("did you mean `theta`?"));
        }
    }

    #[test]
    fn a_classical_band_that_the_series_lacks_is_no_error() {
        assert!(matches!(
            choose(&["low", "high"], "delta"),
            Err(Fault::Skipped(_))
        ));
        assert_eq!(choose(&["low"], "delta").unwrap(), 0);
    }

    #[test]
    fn a_series_without_bands_ignores_the_name() {
        assert_eq!(choose(&[NO_BAND], "low").unwrap(), 0);
    }
}
