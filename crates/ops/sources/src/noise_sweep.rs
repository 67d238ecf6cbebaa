//! `noise-sweep`: how often the nine-node simulation's source is found.

use epicycle_connectivity::{Flows, PhaseSurrogates};
use epicycle_data::Table;
use epicycle_op::kinds::{SETTINGS, TABLE};
use epicycle_op::pass::draws;
use epicycle_op::settings::recover;
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params};
use epicycle_random::Stream;
use ndarray::{Array2, Array3, ArrayView1, ArrayView2, Axis, s};

use crate::link_test::LinkTest;
use crate::model::THESIS;
use crate::nodes::node_names;
use crate::settings::nine_nodes::NineNodes;
use crate::settings::swadtf::Swadtf;

const NODES: usize = 9;
const SOURCE: usize = epicycle_connectivity::NineNodes::SOURCE;

params! {
    pub(crate) struct NoiseSweep {
        /// The signal-to-noise ratios in dB.
        snr_db: Vec<f64> = (-12..=12).rev().map(f64::from).collect(),
        /// The number of simulations at each. They are the same signals and noises at every ratio.
        draws: usize = 20,
        /// Whether each simulation's links are tested against the method's surrogates, which takes as many times longer. If not, all links count.
        test_links: bool = false,
    }
}

impl Params for NoiseSweep {
    fn check(&self, check: &mut Check) {
        check.that(
            "snr_db",
            (1..=1000).contains(&self.snr_db.len())
                && self.snr_db.iter().all(|snr| snr.abs() <= 60.0),
            "list from 1 to 1000 ratios between -60 and 60",
        );
        check.within("draws", self.draws, 1..=10_000);
    }
}

impl Op for NoiseSweep {
    const NAME: &str = "noise-sweep";
    const ABOUT: &str = "Counts how often the swADTF finds the source of the nine-node simulation, as noise grows. A success is a simulation in which node 5 has the highest outflow.";
    const CITES: &[&str] = &[THESIS];
    const INPUTS: &[Port] = &[
        Port::new("simulation", SETTINGS, "From `nine-nodes`."),
        Port::new("method", SETTINGS, "From `swadtf`."),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "success",
            TABLE,
            "For each `snr_db`: the `draws`, the `success_rate`, the share in which node 5 has the `least_inflow`, and the `generator` by mean outflow.",
        ),
        Port::new(
            "flows",
            TABLE,
            "`snr_db`, `node`, and its `outflow` and `inflow`, averaged over the draws.",
        ),
    ];
    const SEEDED: bool = true;
    const SPREAD: bool = true;

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("success")
            .numbers(["snr_db"])
            .unit("dB")
            .numbers(["draws", "success_rate", "least_inflow", "generator"]);
        columns
            .gives("flows")
            .numbers(["snr_db"])
            .unit("dB")
            .text(["node"])
            .numbers(["outflow", "inflow"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (simulation, method): (NineNodes, Swadtf) =
            (recover(context, "simulation")?, recover(context, "method")?);
        let test = LinkTest {
            surrogates: if self.test_links {
                method.test().surrogates
            } else {
                0
            },
            ..method.test()
        };
        let (names, slots) = (node_names(), method.slots(NODES, method.rule().max_lag()));
        let trial = |index: usize| -> Result<Vec<f64>> {
            let nodes = simulation.draw(
                context.seed(),
                index % self.draws,
                self.snr_db[index / self.draws],
            );
            let mut signal = simulation.filtered(nodes)?;
            let (swadtf, _) =
                method.prepare(context, &mut signal, simulation.rate_hz, 0.0, &names)?;
            let measure = |signal: ArrayView2<'_, f64>| slots.mean(&swadtf, signal);
            let observed = measure(signal.view())?;
            let seed = Stream::new(
                context.seed(),
                "surrogates of a draw",
                (index % self.draws) as u64,
            )
            .bits();
            let reached = PhaseSurrogates::new(signal.view(), test.taper)?.count_reaching(
                observed.view(),
                seed,
                0..test.surrogates,
                measure,
            )?;
            let tested = test.judge(1.0, observed, &reached);
            let flows = Flows::of(tested.mask(tested.values.view()).view());
            Ok([flows.outflow, flows.inflow].concat())
        };
        let (levels, per_block) = (self.snr_db.len(), 50 / (1 + test.surrogates));
        let all = draws(
            context,
            "simulations",
            levels * self.draws,
            per_block,
            |block| Ok(block.map(trial).collect::<Result<Vec<_>>>()?.concat()),
        )?;
        self.report(
            context,
            &Array3::from_shape_vec((levels, self.draws, 2 * NODES), all)?,
        );
        Ok(())
    }
}

impl NoiseSweep {
    /// `all` is ratios × draws × (outflows, then inflows).
    fn report(&self, context: &Context<'_>, all: &Array3<f64>) {
        let flows = |row: ArrayView1<'_, f64>| Flows {
            outflow: row.slice(s![..NODES]).to_vec(),
            inflow: row.slice(s![NODES..]).to_vec(),
        };
        let rate = |holds: fn(&Flows) -> bool| {
            all.outer_iter().map(move |level| {
                level
                    .outer_iter()
                    .filter(|row| holds(&flows(row.view())))
                    .count() as f64
                    / self.draws as f64
            })
        };
        let least_inflow = |flows: &Flows| {
            (0..NODES).all(|node| node == SOURCE || flows.inflow[SOURCE] < flows.inflow[node])
        };
        let means: Array2<f64> = all.sum_axis(Axis(1)) / self.draws as f64;
        let generators = means.outer_iter().map(|row| {
            flows(row)
                .generator()
                .map_or(f64::NAN, |node| node as f64 + 1.0)
        });
        context.put(
            "success",
            Table::new()
                .with_numbers("snr_db", self.snr_db.clone())
                .with_numbers("draws", self.snr_db.iter().map(|_| self.draws as f64))
                .with_numbers(
                    "success_rate",
                    rate(|flows| flows.generator() == Some(SOURCE)),
                )
                .with_numbers("least_inflow", rate(least_inflow))
                .with_numbers("generator", generators),
        );
        context.put(
            "flows",
            Table::new()
                .with_numbers("snr_db", self.snr_db.iter().flat_map(|&snr| [snr; NODES]))
                .with_text("node", self.snr_db.iter().flat_map(|_| node_names()))
                .with_numbers("outflow", means.slice(s![.., ..NODES]).iter().copied())
                .with_numbers("inflow", means.slice(s![.., NODES..]).iter().copied()),
        );
    }
}
