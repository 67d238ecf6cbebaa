//! A series arranged by band and channel, whatever the order of its axes.

use epicycle_data::{Array, Axis, Time, VARIABLE};
use epicycle_op::Result;
use ndarray::Array3;

/// The band name given to a series that has no axis of bands.
pub const NO_BAND: &str = "all";

/// A series as band × channel × time.
pub struct Banded {
    /// The series' epochs.
    pub time: Time,
    /// The bands, if the series has an axis of them.
    pub bands: Option<Axis>,
    /// Channels, regions or plain variables.
    pub channels: Axis,
    /// Band × channel × time.
    pub values: Array3<f64>,
}

impl Banded {
    /// Arranges `series`. A series without an axis named `band` is taken as a single band.
    pub fn of(series: &Array) -> Result<Self> {
        let is_band = |axis: &Axis| axis.name.eq_ignore_ascii_case("band");
        let (bands, channels, values) = match series.axes() {
            [_, channels, bands] if is_band(bands) => (
                Some(bands),
                channels.clone(),
                series.three()?.permuted_axes([2, 1, 0]),
            ),
            [_, bands, channels] if is_band(bands) => (
                Some(bands),
                channels.clone(),
                series.three()?.permuted_axes([1, 2, 0]),
            ),
            _ => (
                None,
                Axis::labels(VARIABLE, series.variables()),
                series.flat().reversed_axes().insert_axis(ndarray::Axis(0)),
            ),
        };
        let bands = bands.map(|bands| Axis::labels("band", bands.text()));
        Ok(Self {
            time: series.time()?.clone(),
            bands,
            channels,
            values: values.as_standard_layout().into_owned(),
        })
    }

    /// The bands, or the single label [`NO_BAND`].
    pub fn band_axis(&self) -> Axis {
        self.bands
            .clone()
            .unwrap_or_else(|| Axis::labels("band", [NO_BAND]))
    }
}

/// Counts the epochs of band × channel × time in which any value is present.
pub fn count_recorded(values: &Array3<f64>) -> usize {
    values
        .axis_iter(ndarray::Axis(2))
        .filter(|epoch| epoch.iter().any(|value| value.is_finite()))
        .count()
}

/// Splits the channels of band × channel × time in two: those that are missing in at most
/// `share` of the recorded epochs, and the others.
pub fn split_by_missing(values: &Array3<f64>, share: f64) -> (Vec<usize>, Vec<usize>) {
    let recorded = count_recorded(values);
    (0..values.dim().1).partition(|&channel| {
        let epochs = values.index_axis(ndarray::Axis(1), channel);
        let whole = epochs
            .columns()
            .into_iter()
            .filter(|bands| bands.iter().all(|value| value.is_finite()))
            .count();
        (recorded - whole) as f64 <= share * recorded as f64
    })
}
