//! `denoise`: networks replaced by their stable NMF.

use epicycle_data::{Array, Table};
use epicycle_modes::nmf::denoise::{Settings, denoise};
use epicycle_op::kinds::{NETWORKS, TABLE};
use epicycle_op::{Check, Columns, Context, Op, Params, Port, Result, Values, params, yes_no};
use epicycle_ops_common::networks::SCHROEDER;

params! {
    pub(crate) struct Denoise {
        /// `false` passes the networks on as they are.
        enabled: bool = true,
        /// A fixed rank. `null` searches.
        rank: Option<usize> = None,
        /// The greatest rank of the search.
        max_rank: usize = Settings::default().max_rank,
        /// Random starts at each rank.
        starts: usize = Settings::default().starts,
        /// The search takes the largest rank whose instability is at most this.
        max_instability: f64 = Settings::default().max_instability,
        /// The most rounds of one start.
        max_rounds: usize = Settings::default().max_rounds,
    }
}

impl Params for Denoise {
    fn check(&self, check: &mut Check) {
        self.rank
            .iter()
            .for_each(|&rank| check.within("rank", rank, 1..=200));
        check.within("max_rank", self.max_rank, 1..=200);
        check.within("starts", self.starts, 2..=1000);
        check.within("max_instability", self.max_instability, 0.0..=1.0);
        check.within("max_rounds", self.max_rounds, 10..=1_000_000);
    }
}

impl Op for Denoise {
    const NAME: &str = "denoise";
    const ABOUT: &str = "Replaces a subject's seizure networks by their non-negative factorisation. The rank is the largest at which random starts agree on the basis networks. Each start is fitted to a truncated SVD of the networks. This step follows a recollection of Schroeder et al., and could not be checked against their paper or code.";
    const CITES: &[&str] = &[SCHROEDER, "Wu et al. (2016), PNAS 113:4290."];
    const INPUTS: &[Port] = &[Port::new("networks", NETWORKS, "From `coherence`.")];
    const OUTPUTS: &[Port] = &[
        Port::new("networks", NETWORKS, "The product WH."),
        Port::new(
            "ranks",
            TABLE,
            "`rank`, `instability`, `unconverged_starts` and `chosen`, for each rank tried.",
        ),
    ];
    const SEEDED: bool = true;
    const MEMORY: f64 = 2.0;

    fn columns(&self, columns: &mut Columns) {
        columns
            .gives("ranks")
            .numbers(["rank", "instability", "unconverged_starts"])
            .flags(["chosen"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let mut networks: Array<f32> = context.get("networks")?;
        let (mut ranks, mut chosen) = (Vec::new(), 0);
        if self.enabled {
            let Self {
                rank,
                max_rank,
                starts,
                max_instability,
                max_rounds,
                ..
            } = *self;
            // Each start holds its factors three times, in double precision.
            let (windows, features) = networks.two()?.dim();
            let factors = 8 * (windows + features) * rank.unwrap_or(max_rank);
            context.needs(8 * windows * features + (3 * starts + 20) * factors)?;
            let settings = Settings {
                fixed_rank: rank,
                max_rank,
                starts,
                max_instability,
                max_rounds,
                ..Settings::default()
            };
            let found = denoise(networks.two()?, &settings, context.seed(), &|done| {
                context.progress(done)
            })?;
            networks = Array::new(
                &networks.name,
                networks.axes().to_vec(),
                found.reconstruction,
            );
            (ranks, chosen) = (found.ranks, found.rank);
            if !found.stable {
                context.warn(format!(
                    "rank {chosen} is used, though its instability is above {max_instability}"
                ));
            } else if chosen == 1 && rank.is_none() {
                context.warn("only rank 1 is stable, which makes all networks alike; set a `rank`, or `enabled: false`");
            }
            for tried in ranks
                .iter()
                .filter(|tried| tried.rank == chosen && tried.unconverged_starts > 0)
            {
                context.warn(format!(
                    "{} of {starts} starts at rank {chosen} reached the limit of rounds",
                    tried.unconverged_starts
                ));
            }
        }
        let table = Table::new()
            .with_numbers("rank", ranks.iter().map(|tried| tried.rank as f64))
            .with_numbers("instability", ranks.iter().map(|tried| tried.instability))
            .with_numbers(
                "unconverged_starts",
                ranks.iter().map(|tried| tried.unconverged_starts as f64),
            )
            .with_text(
                "chosen",
                ranks.iter().map(|tried| yes_no(tried.rank == chosen)),
            );
        context.put("ranks", table);
        context.put("networks", networks);
        Ok(())
    }
}
