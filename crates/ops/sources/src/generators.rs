//! `generators`: where seizures come from and go to, against what clinicians marked.

use epicycle_connectivity::Flows;
use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Values, listed, params, yes_no,
};
use epicycle_ops_common::columns::{distinct, rows_where};

use crate::contacts::{Contacts, ZONES, mean};
use crate::model::THESIS;

const NONE_FOUND: &str = "none found";

params! {
    pub(crate) struct Generators {
        /// The share of the largest inflow that a sink exceeds.
        sink_share: f64 = 0.8,
    }
}

impl Params for Generators {
    fn check(&self, check: &mut Check) {
        check.that(
            "sink_share",
            (0.0..1.0).contains(&self.sink_share),
            "be at least 0 and below 1",
        );
    }
}

impl Op for Generators {
    const NAME: &str = "generators";
    const ABOUT: &str = "Names the generator and the sinks of each seizure, and of their mean. The generator has the largest outflow, and sinks have nearly the largest inflow. A region's flow is the mean of its contacts'. Where the onset zone or the resection is marked, its contacts' mean outflow is ranked against the others': the AUC is the chance that one of them sends more than one outside.";
    const CITES: &[&str] = &[THESIS];
    const INPUTS: &[Port] = &[
        Port::new(
            "flows",
            TABLE,
            "`seizure`, `channel`, `outflow` and `inflow`, from `flows`.",
        ),
        Port::new(
            "channels",
            TABLE,
            "`name`, with any of `region`, `soz` and `resected`.",
        )
        .optional(),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "summary",
            TABLE,
            "One row, from the mean flows: the `generator`, whether it is in the `soz` or `resected`, the `sinks`, the `generator_region` and `sink_regions`, and how many of the `seizures` have the `same_generator`.",
        ),
        Port::new(
            "seizures",
            TABLE,
            "The generator and sinks of each `seizure`.",
        ),
        Port::new(
            "contacts",
            TABLE,
            "Each `channel` with its mean `outflow`, that outflow's `rank`, its mean `inflow`, its `role`, and what the table of channels says of it.",
        ),
        Port::new(
            "regions",
            TABLE,
            "Each `region` with its number of `contacts`, its mean `outflow` and `inflow`, and its `role`.",
        ),
        Port::new(
            "ranking",
            TABLE,
            "For each `zone`: its `contacts` and the `others`, their `best_rank` and `median_rank` in outflow, the `auc`, and the two-sided rank-sum `p`, which takes contacts for independent.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        let zones = ZONES.map(|(_, headings)| headings[0]);
        columns
            .needs("flows")
            .columns(["seizure", "channel"])
            .numbers(["outflow", "inflow"]);
        columns.gives("seizures").text(["seizure"]);
        for port in ["summary", "seizures"] {
            columns
                .gives(port)
                .text(["generator"])
                .flags(zones)
                .sometimes()
                .text(["sinks"])
                .text(["generator_region", "sink_regions"])
                .sometimes();
        }
        columns
            .gives("summary")
            .numbers(["seizures", "same_generator"]);
        columns
            .gives("contacts")
            .text(["channel"])
            .text(["region"])
            .sometimes()
            .flags(zones)
            .sometimes()
            .numbers(["outflow", "inflow"])
            .text(["role"])
            .numbers(["rank"]);
        columns
            .gives("regions")
            .text(["region"])
            .numbers(["contacts", "outflow", "inflow"])
            .text(["role"]);
        columns
            .gives("ranking")
            .text(["zone"])
            .numbers(["contacts", "others", "best_rank", "median_rank", "auc"])
            .p_values(["p"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let table: Table = context.get("flows")?;
        let (names, seizures) = (distinct(&table, "channel")?, distinct(&table, "seizure")?);
        let each = seizures
            .iter()
            .map(|seizure| read_flows(&table, seizure, &names))
            .collect::<Result<Vec<_>>>()?;
        if each.is_empty() {
            return Err(Fault::Skipped("it has no flows".into()));
        }
        let average = |side: fn(&Flows) -> &Vec<f64>| {
            (0..names.len())
                .map(|contact| mean(each.iter().map(|flows| side(flows)[contact])))
                .collect()
        };
        let overall = Flows {
            outflow: average(|flows| &flows.outflow),
            inflow: average(|flows| &flows.inflow),
        };
        let contacts = Contacts::new(context, names)?;

        let rows: Vec<Table> = each
            .iter()
            .map(|flows| self.findings(&contacts, flows))
            .collect();
        context.put(
            "seizures",
            Table::stack("seizure", seizures.iter().map(String::as_str).zip(&rows)),
        );
        let agrees = |flows: &&Flows| {
            flows.generator().is_some() && flows.generator() == overall.generator()
        };
        context.put(
            "summary",
            self.findings(&contacts, &overall)
                .with_numbers("seizures", [each.len() as f64])
                .with_numbers(
                    "same_generator",
                    [each.iter().filter(agrees).count() as f64],
                ),
        );
        // Equal outflows share their mean rank, so that ties give no contact a better rank.
        let ranks = overall.outflow.iter().map(|own| {
            let count = |holds: fn(&f64, &f64) -> bool| {
                overall
                    .outflow
                    .iter()
                    .filter(|other| holds(other, own))
                    .count() as f64
            };
            count(f64::gt) + (count(f64::eq) + 1.0) / 2.0
        });
        let ranks: Vec<f64> = ranks.collect();
        context.put(
            "ranking",
            contacts.ranking(context, &overall.outflow, &ranks)?,
        );
        let regions = Table::new()
            .with_text("region", contacts.regions.iter().map(|(name, _)| name))
            .with_numbers(
                "contacts",
                contacts
                    .regions
                    .iter()
                    .map(|(_, members)| members.len() as f64),
            );
        context.put(
            "regions",
            self.with_flows(regions, &contacts.by_region(&overall)),
        );
        context.put(
            "contacts",
            self.with_flows(contacts.table(), &overall)
                .with_numbers("rank", ranks),
        );
        Ok(())
    }
}

impl Generators {
    /// The generator and the sinks of these flows, as a table of one row.
    fn findings(&self, contacts: &Contacts, flows: &Flows) -> Table {
        let named = |flows: &Flows, names: &[&String]| {
            let sinks = names
                .iter()
                .zip(flows.sinks(self.sink_share))
                .filter(|(_, sink)| *sink);
            let sinks = Some(listed(sinks.map(|(name, _)| name))).filter(|list| !list.is_empty());
            [flows.generator().map(|index| names[index].clone()), sinks]
                .map(|text| [text.unwrap_or(NONE_FOUND.into())])
        };
        let [generator, sinks] = named(flows, &contacts.names.iter().collect::<Vec<_>>());
        let mut row = Table::new().with_text("generator", generator);
        for zone in &contacts.zones {
            let inside = flows.generator().and_then(|contact| zone.inside[contact]);
            row = row.with_text(zone.column, [inside.map_or("", yes_no)]);
        }
        row = row.with_text("sinks", sinks);
        if contacts.regions.is_empty() {
            return row;
        }
        let names: Vec<&String> = contacts.regions.iter().map(|(name, _)| name).collect();
        let [generator, sinks] = named(&contacts.by_region(flows), &names);
        row.with_text("generator_region", generator)
            .with_text("sink_regions", sinks)
    }

    fn with_flows(&self, table: Table, flows: &Flows) -> Table {
        let roles =
            flows
                .sinks(self.sink_share)
                .into_iter()
                .enumerate()
                .map(
                    |(index, sink)| match (Some(index) == flows.generator(), sink) {
                        (true, true) => "generator and sink",
                        (true, false) => "generator",
                        (false, true) => "sink",
                        (false, false) => "",
                    },
                );
        table
            .with_numbers("outflow", flows.outflow.clone())
            .with_numbers("inflow", flows.inflow.clone())
            .with_text("role", roles)
    }
}

fn read_flows(table: &Table, seizure: &str, names: &[String]) -> Result<Flows> {
    let rows = rows_where(table, "seizure", seizure)?;
    let (channels, outflow, inflow) = (
        rows.text("channel")?,
        rows.numbers("outflow")?,
        rows.numbers("inflow")?,
    );
    let order: Vec<usize> = names
        .iter()
        .filter_map(|name| channels.iter().position(|own| own == name))
        .collect();
    let sound = outflow
        .iter()
        .chain(inflow)
        .all(|flow| flow.is_finite() && *flow >= 0.0);
    if !sound || order.len() != names.len() || channels.len() != names.len() {
        return Err(Fault::new(
            format!(
                "the flows of seizure {seizure} lack or repeat a channel, or have a missing or negative value"
            ),
            "give every channel one row for each seizure",
        ));
    }
    let ordered = |values: &[f64]| order.iter().map(|&row| values[row]).collect();
    Ok(Flows {
        outflow: ordered(outflow),
        inflow: ordered(inflow),
    })
}
