//! The analysed contacts, with their regions and the zones that clinicians marked.

use epicycle_connectivity::Flows;
use epicycle_data::Table;
use epicycle_op::{Context, Fault, Result, Values, listed, yes_no};
use epicycle_ops_common::channel_table::{ONSET_ZONE, REGION, RESECTED, channel_names, place_of};
use epicycle_ops_common::columns::{find_column, flags, groups};
use epicycle_ops_common::rows::table;

/// Each zone's name, and the headings that can mark its contacts. Outputs use the first.
pub(crate) const ZONES: [(&str, &[&str]); 2] =
    [("onset zone", ONSET_ZONE), ("resection", RESECTED)];

/// The analysed contacts, and what the table of channels says of them.
pub(crate) struct Contacts {
    pub(crate) names: Vec<String>,
    pub(crate) regions: Vec<(String, Vec<usize>)>,
    pub(crate) zones: Vec<Zone>,
}

pub(crate) struct Zone {
    name: &'static str,
    pub(crate) column: &'static str,
    /// Whether each contact is in the zone. It is `None` for a contact that the table lacks.
    pub(crate) inside: Vec<Option<bool>>,
}

impl Contacts {
    pub(crate) fn new(context: &Context<'_>, names: Vec<String>) -> Result<Self> {
        let mut contacts = Self {
            names,
            regions: Vec::new(),
            zones: Vec::new(),
        };
        let Some(table) = context.maybe::<Table>("channels")? else {
            return Ok(contacts);
        };
        let listed_names = channel_names(&table)?;
        let rows: Vec<Option<usize>> = contacts
            .names
            .iter()
            .map(|name| place_of(name, &listed_names))
            .collect();
        for &row in rows.iter().flatten() {
            if let Some(again) =
                (row + 1..table.rows()).find(|&other| listed_names[other] == listed_names[row])
            {
                return Err(Fault::new(
                    format!(
                        "the channels have `{}` again in row {}",
                        listed_names[row],
                        again + 1
                    ),
                    "give each channel one row",
                ));
            }
        }
        let unlisted = listed(
            contacts
                .names
                .iter()
                .zip(&rows)
                .filter(|(_, row)| row.is_none())
                .map(|(name, _)| name),
        );
        if !unlisted.is_empty() {
            context.warn(format!(
                "not in the table of channels, and so in no region or zone: channel {unlisted}"
            ));
        }
        if let Some(column) = find_column(&table, REGION) {
            let cells = groups(&table, column)?;
            let placed = rows
                .iter()
                .enumerate()
                .filter_map(|(contact, row)| Some((contact, &cells[(*row)?])));
            for (contact, region) in placed.filter(|(_, region)| !region.is_empty()) {
                match contacts.regions.iter_mut().find(|(name, _)| name == region) {
                    Some((_, members)) => members.push(contact),
                    None => contacts.regions.push((region.clone(), vec![contact])),
                }
            }
        }
        for (name, headings) in ZONES {
            let Some(column) = find_column(&table, headings) else {
                continue;
            };
            let marks = flags(&table, column)?;
            let missed = (0..table.rows()).filter(|&row| marks[row] && !rows.contains(&Some(row)));
            let missed = listed(missed.map(|row| &listed_names[row]));
            if !missed.is_empty() {
                context.warn(format!(
                    "in the {name}, but not among the channels analysed: {missed}"
                ));
            }
            let inside = rows.iter().map(|row| row.map(|row| marks[row])).collect();
            contacts.zones.push(Zone {
                name,
                column: headings[0],
                inside,
            });
        }
        Ok(contacts)
    }

    pub(crate) fn by_region(&self, flows: &Flows) -> Flows {
        let means = |values: &[f64]| {
            self.regions
                .iter()
                .map(|(_, members)| mean(members.iter().map(|&contact| values[contact])))
                .collect()
        };
        Flows {
            outflow: means(&flows.outflow),
            inflow: means(&flows.inflow),
        }
    }

    pub(crate) fn table(&self) -> Table {
        let mut table = Table::new().with_text("channel", &self.names);
        if !self.regions.is_empty() {
            let region = |contact| {
                self.regions
                    .iter()
                    .find(|(_, members)| members.contains(&contact))
            };
            table = table.with_text(
                "region",
                (0..self.names.len()).map(|contact| region(contact).map_or("", |(name, _)| name)),
            );
        }
        self.zones.iter().fold(table, |table, zone| {
            table.with_text(
                zone.column,
                zone.inside.iter().map(|inside| inside.map_or("", yes_no)),
            )
        })
    }

    pub(crate) fn ranking(
        &self,
        context: &Context<'_>,
        outflow: &[f64],
        ranks: &[f64],
    ) -> Result<Table> {
        let mut rows = Vec::new();
        for zone in &self.zones {
            let of = |values: &[f64], side: bool| -> Vec<f64> {
                let marked = values
                    .iter()
                    .zip(&zone.inside)
                    .filter(|(_, inside)| **inside == Some(side));
                marked.map(|(value, _)| *value).collect()
            };
            let (inside, outside, mut ranks) =
                (of(outflow, true), of(outflow, false), of(ranks, true));
            let Some(auc) = epicycle_stats::auc(&inside, &outside)? else {
                let how_many = if inside.is_empty() { "no" } else { "every" };
                context.warn(format!(
                    "the {} is not ranked: {how_many} contact is marked as in it",
                    zone.name
                ));
                continue;
            };
            ranks.sort_by(f64::total_cmp);
            let median = (ranks[(ranks.len() - 1) / 2] + ranks[ranks.len() / 2]) / 2.0;
            let p = epicycle_stats::rank_sum(&inside, &outside)?.map_or(f64::NAN, |test| test.p);
            let numbers = [
                inside.len() as f64,
                outside.len() as f64,
                ranks[0],
                median,
                auc,
                p,
            ];
            rows.push(([zone.name.to_string()], numbers));
        }
        let columns = ["contacts", "others", "best_rank", "median_rank", "auc", "p"];
        Ok(table(["zone"], columns, &rows))
    }
}

pub(crate) fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}
