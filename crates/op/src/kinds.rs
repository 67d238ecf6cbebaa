//! The kinds of value that ops exchange, and what each is stored as.

/// A handle on a `Recording`.
pub const RECORDING: &str = "recording";
/// A `Table`.
pub const TABLE: &str = "table";
/// A `Table` with `onset_s` and `offset_s`, in time order.
pub const SEIZURES: &str = "seizures";
/// A `Table` with `onset_s`, `duration_s` and `stage`, in time order.
pub const HYPNOGRAM: &str = "hypnogram";
/// An `Array` of time × anything.
pub const SERIES: &str = "series";
/// An `Array` of a series' other axes × component.
pub const WEIGHTS: &str = "weights";
/// An `Array` of time × mode × variable; the last mode is the residue.
pub const MODES: &str = "modes";
/// An `Array` of mode × frequency; the last mode is the residue.
pub const SPECTRA: &str = "spectra";
/// An `Array<f32>` of window × feature.
pub const NETWORKS: &str = "networks";
/// An `Array` of name × seizure × seizure. A seizure that is left out is NaN.
pub const MATRICES: &str = "matrices";
/// A `Table` of an op's parameters, for later ops that must repeat its work.
pub const SETTINGS: &str = "settings";
/// A handle on a `Volume`.
pub const VOLUME: &str = "volume";
/// A `Table` of a volume's `label` and `name`.
pub const LABELS: &str = "labels";
/// A `Rendered` figure.
pub const FIGURE: &str = "figure";

/// The tag of modes that this pipeline did not compute.
pub const FROM_FILE: &str = "from a file";
