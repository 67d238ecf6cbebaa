//! `locate-contacts`: finds each contact's region, and whether it was resected.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use epicycle_data::{Cells, Meaning, Role, Table, same_heading};
use epicycle_op::kinds::{LABELS, TABLE, VOLUME};
use epicycle_op::{
    Check, Columns, Context, Fault, Field, Input, Op, Params, Port, Result, Values, listed, params,
    yes_no,
};
use epicycle_ops_common::atlas::Volume;
use epicycle_ops_common::channel_table::{
    BAD, REGION, RESECTED, STATUS, UNPLACED, cells_or_empty, coordinates,
};
use epicycle_ops_common::columns::{find_column, replacing};

params! {
    pub(crate) struct LocateContacts {
        /// How far from a contact a voxel's centre may be.
        radius_mm: f64 = 5.0,
        /// Labels whose name holds any of these are not grey matter, whatever the letter case and punctuation. An entry of up to three letters must be a whole word.
        not_grey: Vec<String> = [
            "unknown", "white matter", "wm", "ventricle", "ventrical", "lat vent", "csf", "choroid", "vessel",
            "cc", "corpus callosum", "optic chiasm",
        ].map(String::from).into(),
        /// Nor are the labels with these numbers.
        not_grey_labels: Vec<i64> = vec![0],
    }
}

impl Params for LocateContacts {
    fn check(&self, check: &mut Check) {
        check.within("radius_mm", self.radius_mm, 0.0..=30.0);
    }
}

impl Op for LocateContacts {
    const NAME: &str = "locate-contacts";
    const ABOUT: &str = "Gives each contact the nearest grey-matter label, and says whether it is near the resection. Coordinates must be in mm, in the space of the volumes. A contact with no such label nearby gets no region, and one with no coordinates is left out. Without volumes, the table passes through as it is.";
    const INPUTS: &[Port] = &[
        Port::new(
            "channels",
            TABLE,
            "A row for each channel, with `x`, `y` and `z`.",
        ),
        Port::new("atlas", VOLUME, "A labelled NIfTI volume.").optional(),
        Port::new(
            "labels",
            LABELS,
            "The labels' names: a FreeSurfer lookup table, or a table of index and name.",
        )
        .optional(),
        Port::new(
            "resection",
            VOLUME,
            "A NIfTI mask, in which values from 0.5 up are resected.",
        )
        .optional(),
    ];
    const OUTPUTS: &[Port] = &[Port::new(
        "channels",
        TABLE,
        "The same, with `region` and `resected` from the volumes.",
    )];

    fn columns(&self, columns: &mut Columns) {
        // Whether these columns are replaced depends on which volumes are given.
        let replaceable = [STATUS, REGION, RESECTED].concat();
        let stays = |field: &Field| {
            !replaceable
                .iter()
                .any(|name| same_heading(name, field.name()))
        };
        columns.gives("channels").those_of("channels", stays).open();
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let mut table: Table = context.get("channels")?;
        let (atlas, resection) = (volume(context, "atlas")?, volume(context, "resection")?);
        if atlas.is_some() || resection.is_some() {
            let points = coordinates(&table)?.ok_or_else(|| {
                Fault::new(
                    "the channel table has no coordinates to look up in the volumes",
                    "give it the columns x, y and z, in mm",
                )
            })?;
            // Coordinates that are all this small must be in metres.
            if points
                .iter()
                .flatten()
                .all(|mm| mm.is_nan() || mm.abs() < 0.5)
            {
                return Err(Fault::new(
                    "the contacts' coordinates are all missing or below 0.5",
                    "give them in mm, in the volumes' own space",
                ));
            }
            if points.iter().flatten().any(|mm| !mm.is_finite()) {
                let status = cells_or_empty(&table, STATUS)?.into_iter().zip(&points);
                let status = status.map(|(status, point)| {
                    if point.iter().all(|mm| mm.is_finite()) || status == BAD {
                        status
                    } else {
                        UNPLACED.into()
                    }
                });
                table = replacing(&table, STATUS, Cells::Text(status.collect()));
            }
            for (names, _) in [(REGION, &atlas), (RESECTED, &resection)]
                .iter()
                .filter(|(_, volume)| volume.is_some())
            {
                find_column(&table, names).iter().for_each(|old| {
                    context.warn(format!(
                        "the channel table's `{old}` is replaced by what the volume says"
                    ))
                });
            }
            if let Some(atlas) = atlas {
                let regions = self.regions(context, &atlas, &points)?;
                table = replacing(&table, REGION, Cells::Text(regions));
            }
            if let Some(mask) = resection {
                let near = |point: &[f64; 3]| {
                    mask.nearest(*point, self.radius_mm, |value| value >= 0.5)
                        .is_some()
                };
                let resected = points.iter().map(|point| yes_no(near(point)).into());
                table = replacing(&table, RESECTED, Cells::Text(resected.collect()))
                    .with_meaning(RESECTED[0], Meaning::of(Role::Flag));
            }
        }
        context.put("channels", table);
        Ok(())
    }
}

impl LocateContacts {
    fn is_grey(&self, name: &str) -> bool {
        let words = |text: &str| -> Vec<String> {
            let words = text.split(|letter: char| !letter.is_alphanumeric());
            words.map(str::to_lowercase).collect()
        };
        let name = words(name);
        let mut entries = self.not_grey.iter().map(|entry| words(entry).concat());
        !entries.any(|entry| match entry.len() {
            0 => false,
            // A short entry must be a whole word, or `cc` would match `ACC_pre_L`.
            1..=3 => name.contains(&entry),
            _ => name.concat().contains(&entry),
        })
    }

    fn regions(
        &self,
        context: &Context<'_>,
        atlas: &Volume,
        points: &[[f64; 3]],
    ) -> Result<Vec<String>> {
        if let Some(value) = atlas
            .voxels
            .iter()
            .find(|value| value.is_finite() && value.fract() != 0.0)
        {
            return Err(Fault::new(
                format!("the atlas holds {value}, which is no label"),
                "use a volume of whole numbers, resampled by nearest neighbour",
            ));
        }
        let names: HashMap<i64, String> = match context.maybe::<Table>("labels")? {
            Some(labels) => labels
                .numbers("label")?
                .iter()
                .map(|&label| label as i64)
                .zip(labels.text("name")?)
                .collect(),
            None => {
                context.warn(format!(
                    "without `labels`, every label but {} counts as grey matter",
                    listed(&self.not_grey_labels)
                ));
                HashMap::new()
            }
        };
        let named = names.iter().filter(|(_, name)| !self.is_grey(name));
        let others: HashSet<&i64> = named
            .map(|(label, _)| label)
            .chain(&self.not_grey_labels)
            .collect();
        let is_grey = |value: f32| value.is_finite() && !others.contains(&(value as i64));
        let label = |point: &[f64; 3]| atlas.nearest(*point, self.radius_mm, is_grey);
        let labels: Vec<Option<i64>> = points
            .iter()
            .map(|point| label(point).map(|value| value as i64))
            .collect();
        if labels.iter().all(Option::is_none) {
            return Err(Fault::new(
                "the contacts do not lie in the atlas's grey matter",
                "give their coordinates in mm, in the atlas's own space",
            ));
        }
        Ok(labels
            .iter()
            .map(|label| {
                label
                    .map(|label| {
                        names
                            .get(&label)
                            .cloned()
                            .unwrap_or(format!("label {label}"))
                    })
                    .unwrap_or_default()
            })
            .collect())
    }
}

fn volume(context: &Context<'_>, port: &str) -> Result<Option<Arc<Volume>>> {
    Ok(match context.input(port)? {
        Some(Input::Handle(handle)) => handle.downcast().ok(),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grey_matter_is_told_by_the_names_of_common_atlases() {
        let op = LocateContacts::default();
        for name in [
            "ACC_pre_L",
            "N_Acc_R",
            "7Networks_LH_Default_pCunPCC_1",
            "Left-VentralDC",
            "ctx-lh-insula",
        ] {
            assert!(op.is_grey(name), "{name}");
        }
        for name in [
            "Left Cerebral White Matter",
            "Right-Cerebral-White-Matter",
            "wm-lh-insula",
            "WM-hypointensities",
            "CC_Central",
            "Left-Inf-Lat-Vent",
            "ThirdVentricle",
            "ctx-rh-unknown",
        ] {
            assert!(!op.is_grey(name), "{name}");
        }
    }
}
