//! `mds`: seizures as pathways in a plane.

use epicycle_connectivity::{MdsSettings, embed};
use epicycle_data::{Array, Table};
use epicycle_op::kinds::{NETWORKS, TABLE};
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::networks::rows_by_seizure;

params! {
    pub(crate) struct Mds {
        /// The most windows that are scaled exactly. Any others are placed by their distances to these.
        landmarks: usize = MdsSettings::default().max_landmarks,
    }
}

impl Params for Mds {
    fn check(&self, check: &mut Check) {
        check.within("landmarks", self.landmarks, 3..=10_000);
    }
}

impl Op for Mds {
    const NAME: &str = "mds";
    const ABOUT: &str = "Places every seizure window in a plane, by classical scaling of the networks' L1 distances. The pathways are for display; no statistic uses them.";
    const INPUTS: &[Port] = &[
        Port::new("networks", NETWORKS, "From `coherence` or `denoise`."),
        Port::new("windows", TABLE, "From `coherence`."),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "pathways",
        TABLE,
        "`seizure`, `time_s` from its first window, `x`, `y`.",
    )];

    const MEMORY: f64 = 1.3;

    fn columns(&self, columns: &mut Columns) {
        columns.needs("windows").numbers(["windows", "step_s"]);
        columns
            .gives("pathways")
            .numbers(["seizure"])
            .numbers(["time_s"])
            .unit("s")
            .numbers(["x", "y"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (networks, windows): (Array<f32>, Table) =
            (context.get("networks")?, context.get("windows")?);
        let rows = rows_by_seizure(&windows, &networks)?;
        let settings = MdsSettings {
            max_landmarks: self.landmarks,
            ..MdsSettings::default()
        };
        let found = embed(networks.two()?, &settings, &|done| context.progress(done))?;
        if !found.converged {
            context.warn(
                "the search for the plane reached its limit, so the pathways are approximate",
            );
        }
        let each = || {
            rows.iter()
                .enumerate()
                .flat_map(|(seizure, rows)| (0..rows.len()).map(move |window| (seizure, window)))
        };
        let steps = windows.numbers("step_s")?;
        let pathways = Table::new()
            .with_numbers("seizure", each().map(|(seizure, _)| seizure as f64 + 1.0))
            .with_numbers(
                "time_s",
                each().map(|(seizure, window)| window as f64 * steps[seizure]),
            )
            .with_numbers("x", found.points.column(0).iter().copied())
            .with_numbers("y", found.points.column(1).iter().copied());
        context.put("pathways", pathways);
        Ok(())
    }
}
