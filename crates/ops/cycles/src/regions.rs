//! `regions`: channels grouped into brain regions.

use epicycle_data::{Array, Table, natural_order};
use epicycle_op::kinds::{SERIES, TABLE};
use epicycle_op::{
    Check, Columns, Context, Fault, Op, Params, Port, Result, Values, listed, params, yes_no,
};
use epicycle_ops_common::banded::Banded;
use epicycle_ops_common::channel_table::{
    AXES, BAD, NAME, NOT_EEG, ONSET_ZONE, REGION, RESECTED, STATUS, UNPLACED, cells_or_empty,
    channel_names, coordinates, place_of,
};
use epicycle_ops_common::columns::{find_column, flags, groups, present, refuse_repeats};

params! {
    pub(crate) struct Regions {
        /// A region is resected if more than this share of its channels are.
        resected_share: f64 = 0.25,
        /// A region is in the onset zone if more than this share of its channels are.
        soz_share: f64 = 0.0,
        /// Whether channels that only the table, or only the recording, has are left out rather than an error.
        partial: bool = false,
    }
}

impl Params for Regions {
    fn check(&self, check: &mut Check) {
        for (name, share) in [
            ("resected_share", self.resected_share),
            ("soz_share", self.soz_share),
        ] {
            check.that(
                name,
                (0.0..1.0).contains(&share),
                "be at least 0 and below 1",
            );
        }
    }
}

impl Op for Regions {
    const NAME: &str = "regions";
    const ABOUT: &str = "Groups a recording's channels into regions, and says which are in the onset zone or resected. A channel with an empty region, or with the status `bad`, is left out. Without a column `region`, each channel is a region of its own.";
    const INPUTS: &[Port] = &[
        Port::new(
            "channels",
            TABLE,
            "`name`, and any of `region`, `soz`, `resected`, `status`, `type`, `x`, `y`, `z`.",
        ),
        Port::new(
            "power",
            SERIES,
            "Band power, for the names of the channels.",
        ),
    ];
    const OUTPUTS: &[Port] = &[
        Port::new(
            "regions",
            TABLE,
            "`region`, its number of `channels`, and as far as known `soz`, `resected` and the mean `x`, `y`, `z`.",
        ),
        Port::new(
            "channels",
            TABLE,
            "`channel` and `region` of each channel that is used.",
        ),
    ];

    fn columns(&self, columns: &mut Columns) {
        columns.needs("channels").one_of(NAME);
        columns
            .gives("regions")
            .text(["region"])
            .numbers(["channels"])
            .flags([ONSET_ZONE[0], RESECTED[0]])
            .sometimes()
            .numbers(AXES)
            .unit("mm")
            .sometimes();
        columns.gives("channels").text(["channel", "region"]);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (table, power): (Table, Array) = (context.get("channels")?, context.get("power")?);
        let recorded = Banded::of(&power)?.channels.text();
        let matched = self.match_names(context, &table, &recorded)?;
        let all_regions = match find_column(&table, REGION) {
            Some(column) => Some(groups(&table, column)?),
            None => {
                context.warn(
                    "the channel table has no `region`, so each channel is a region of its own",
                );
                None
            }
        };
        let region_of = |&(row, channel): &(usize, usize)| {
            all_regions
                .as_ref()
                .map_or(&recorded[channel], |regions| &regions[row])
        };
        let status = cells_or_empty(&table, STATUS)?;
        let (used, unused): (Vec<_>, Vec<_>) = matched.into_iter().partition(|pair| {
            !region_of(pair).is_empty() && ![BAD, UNPLACED].contains(&status[pair.0].as_str())
        });
        if !unused.is_empty() {
            context.warn(format!(
                "left out, as bad, without coordinates or in no region: channel {}",
                listed(unused.iter().map(|pair| &recorded[pair.1]))
            ));
        }
        let mut names: Vec<&String> = used.iter().map(region_of).collect();
        names.sort_by(|a, b| natural_order(a, b));
        names.dedup();
        if names.is_empty() {
            return Err(Fault::Skipped("no channel is in a region".into()));
        }

        let members: Vec<Vec<usize>> = names
            .iter()
            .map(|&name| {
                used.iter()
                    .filter(|pair| region_of(pair) == name)
                    .map(|pair| pair.0)
                    .collect()
            })
            .collect();
        let mut regions = Table::new()
            .with_text("region", &names)
            .with_numbers("channels", members.iter().map(|rows| rows.len() as f64));
        for (headings, share) in [
            (ONSET_ZONE, self.soz_share),
            (RESECTED, self.resected_share),
        ] {
            if let Some(column) = find_column(&table, headings) {
                let (flags, cells) = (flags(&table, column)?, table.text(column)?);
                // An empty cell deserves a warning only if other cells spell out "no".
                let spells_out_no = used
                    .iter()
                    .any(|pair| !flags[pair.0] && !cells[pair.0].is_empty());
                let unknown = listed(
                    used.iter()
                        .filter(|pair| cells[pair.0].is_empty())
                        .map(|pair| &recorded[pair.1]),
                );
                if spells_out_no && !unknown.is_empty() {
                    context.warn(format!("`{column}` is not given for {unknown}, and is taken as no; empty their region to leave them out"));
                }
                let is = |rows: &Vec<usize>| {
                    rows.iter().filter(|&&row| flags[row]).count() as f64
                        > share * rows.len() as f64
                };
                regions =
                    regions.with_text(headings[0], members.iter().map(|rows| yes_no(is(rows))));
            }
        }
        for (axis, points) in coordinates(&table)?
            .iter()
            .flat_map(|points| (0..3).map(move |axis| (axis, points)))
        {
            let mean = |rows: &Vec<usize>| {
                ndarray::aview1(&present(rows.iter().map(|&row| &points[row][axis])))
                    .mean()
                    .unwrap_or(f64::NAN)
            };
            regions = regions.with_numbers(AXES[axis], members.iter().map(mean));
        }
        context.put("regions", regions);
        context.put(
            "channels",
            Table::new()
                .with_text("channel", used.iter().map(|pair| &recorded[pair.1]))
                .with_text("region", used.iter().map(region_of)),
        );
        Ok(())
    }
}

impl Regions {
    /// Pairs each row of `table` with the index of its channel in `recorded`.
    fn match_names(
        &self,
        context: &Context<'_>,
        table: &Table,
        recorded: &[String],
    ) -> Result<Vec<(usize, usize)>> {
        let names = channel_names(table)?;
        refuse_repeats(&names, "channel")?;
        let find = |name: &String| place_of(name, recorded);
        let matched: Vec<(usize, usize)> = names
            .iter()
            .enumerate()
            .filter_map(|(row, name)| Some((row, find(name)?)))
            .collect();
        // Tables rightly list channels that are never analysed, such as the ECG.
        let (kinds, status) = (
            cells_or_empty(table, &["type"])?,
            cells_or_empty(table, STATUS)?,
        );
        let is_signal = |row: usize| !NOT_EEG.contains(&kinds[row].as_str()) && status[row] != BAD;
        let unrecorded = listed(
            (0..names.len())
                .filter(|&row| is_signal(row) && find(&names[row]).is_none())
                .map(|row| &names[row]),
        );
        let unlisted = listed(
            (0..recorded.len())
                .filter(|&channel| matched.iter().all(|pair| pair.1 != channel))
                .map(|channel| &recorded[channel]),
        );
        let sides = [
            ("only the table has", unrecorded),
            ("only the recording has", unlisted),
        ];
        let sides: Vec<String> = sides
            .iter()
            .filter(|(_, names)| !names.is_empty())
            .map(|(side, names)| format!("{side} {names}"))
            .collect();
        if !sides.is_empty() {
            let message = format!(
                "the channel table does not match the recording: {}",
                sides.join("; ")
            );
            if !self.partial || matched.is_empty() {
                return Err(Fault::new(
                    message,
                    "correct the names, or set `partial: true` to use the channels that both have",
                ));
            }
            context.warn(message);
        }
        Ok(matched)
    }
}
