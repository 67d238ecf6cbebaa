//! What all ops that split a series into modes share.

use epicycle_data::{Array, Axis};
use epicycle_modes::Progress;
use epicycle_modes::memd::Decomposition;
use epicycle_modes::spectrum::Spectra;
use epicycle_op::kinds::{MODES, SERIES, SETTINGS};
use epicycle_op::{Check, Context, Fault, Op, Port, Result, Values, listed};
use ndarray::{Array3, ArrayView2};
use rayon::prelude::*;

pub(crate) const INPUTS: &[Port] = &[Port::new(
    "series",
    SERIES,
    "A series with nothing missing.",
)];
pub(crate) const OUTPUTS: &[Port] = &[
    Port::new(
        "modes",
        MODES,
        "`time_s` × `mode` × `variable`. The last mode is the residue.",
    ),
    Port::new(
        "settings",
        SETTINGS,
        "These parameters, for `noise-overlap`.",
    ),
];

/// The tag of modes whose numbers mean different time scales in different variables.
const UNALIGNED: &str = "unaligned";

pub(crate) trait Decompose: Sync {
    /// Whether a mode has the same time scale in every variable.
    fn aligns(&self) -> bool;

    /// How many variables it decomposes besides those of the series.
    fn added_variables(&self) -> usize {
        0
    }

    /// The number of directions that the variables are projected on.
    fn directions(&self) -> usize {
        1
    }

    /// The bytes that the spline knots of all directions take, for a series of length `samples`.
    fn knot_bytes(&self, samples: usize) -> usize {
        12 * self.directions() * samples
    }

    /// Splits time × variables. The seed matters only to methods that add noise.
    fn decompose(
        &self,
        series: ArrayView2<'_, f64>,
        seed: u64,
        progress: Progress<'_>,
    ) -> epicycle_modes::Result<Decomposition>;
}

pub(crate) fn run<O: Op + Decompose>(op: &O, context: &Context<'_>) -> Result<()> {
    let series: Array = context.get("series")?;
    let (time, variables) = (series.time()?, series.variables());
    if let Some(((epoch, variable), _)) = series
        .flat()
        .indexed_iter()
        .find(|(_, value)| !value.is_finite())
    {
        let message = format!(
            "`{}` has no value at {} s",
            variables[variable],
            time.at(epoch)
        );
        return Err(Fault::new(
            message,
            "fill the gaps first, as the op `normalise` does",
        ));
    }
    // Room for 50 copies of the series: two of each of about 20 modes, and the working sums
    // of sifting. The variables are padded to a multiple of 8.
    let width = (variables.len() + op.added_variables()).next_multiple_of(8);
    context.needs(time.len * 50 * 8 * width + op.knot_bytes(time.len))?;
    let found = op.decompose(
        series.flat(),
        if O::SEEDED { context.seed() } else { 0 },
        &|done| context.progress(done),
    )?;
    if !found.unconverged_modes.is_empty() {
        context.warn(format!(
            "sifting reached `max_sifts` in mode {}",
            listed(found.unconverged_modes.iter().map(|index| index + 1))
        ));
    }
    if found.mode_limit_reached {
        context
            .warn("the residue still oscillates, but the limit on the number of modes was reached");
    }
    let unaligned = !op.aligns() && variables.len() > 1;
    let axes = vec![
        Axis::time(time.clone()),
        Axis::counted("mode", found.modes.dim().0),
        Axis::labels("variable", variables),
    ];
    let mut modes = Array::new("value", axes, time_first(found.modes)).in_unit(&series.unit);
    modes.tags.extend(unaligned.then(|| UNALIGNED.into()));
    context.put("modes", modes);
    context.put("settings", epicycle_op::settings::describe(op)?);
    Ok(())
}

/// Modes × time × variables, copied as time × modes × variables.
fn time_first(modes: Array3<f64>) -> Array3<f64> {
    let (modes, time) = (modes.permuted_axes([1, 0, 2]), ndarray::Axis(0));
    let mut copy = Array3::zeros(modes.dim());
    let parts = copy
        .axis_chunks_iter_mut(time, 512)
        .zip(modes.axis_chunks_iter(time, 512));
    Vec::from_iter(parts)
        .into_par_iter()
        .for_each(|(mut to, from)| to.assign(&from));
    copy
}

pub(crate) fn is_aligned(modes: &Array) -> bool {
    !modes.tags.iter().any(|tag| tag == UNALIGNED)
}

/// Warns if a mode's time scale may differ between variables. Ops that pool them call this.
pub(crate) fn warn_if_unaligned(context: &Context<'_>, modes: &Array) {
    if !is_aligned(modes) {
        context.warn("these modes were found for each variable by itself, so results that pool a mode's variables may mix time scales; `memd` and `na-memd` align them");
    }
}

/// The spectra as an array of `mode` × `cycles_per_day`.
pub(crate) fn labelled(spectra: Spectra) -> Array {
    let axes = vec![
        Axis::counted("mode", spectra.power.nrows()),
        Axis::numbers("cycles_per_day", spectra.frequency),
    ];
    Array::new("power", axes, spectra.power)
}

pub(crate) const MEMD: &str =
    "Rehman and Mandic (2010), Proceedings of the Royal Society A 466:1291.";

pub(crate) fn check_ensemble(trials: usize, noise: f64, check: &mut Check) {
    check.that(
        "trials",
        (2..=100_000).contains(&trials) && trials.is_multiple_of(2),
        "be an even number from 2 to 100000",
    );
    check.positive("noise", noise);
}
