//! A series arranged by band and channel, whichever way it came.

use epicycle_data::{Array, Axis, Time};
use epicycle_op::Result;
use ndarray::Array3;

/// The name of the one band of a series that has none.
pub(crate) const NO_BAND: &str = "all";

pub(crate) struct Banded {
    pub(crate) time: Time,
    pub(crate) bands: Option<Axis>,
    /// Channels, regions or plain variables.
    pub(crate) channels: Axis,
    /// Band × channel × time.
    pub(crate) values: Array3<f64>,
}

impl Banded {
    pub(crate) fn of(series: &Array) -> Result<Self> {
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
                Axis::labels("variable", series.variables()),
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

    pub(crate) fn band_axis(&self) -> Axis {
        self.bands
            .clone()
            .unwrap_or_else(|| Axis::labels("band", [NO_BAND]))
    }
}

/// Of band × channel × time: the channels that are missing in at most `share` of
/// the recorded epochs, and the others.
pub(crate) fn split_by_missing(values: &Array3<f64>, share: f64) -> (Vec<usize>, Vec<usize>) {
    let recorded = values
        .axis_iter(ndarray::Axis(2))
        .filter(|epoch| epoch.iter().any(|value| value.is_finite()))
        .count();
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
