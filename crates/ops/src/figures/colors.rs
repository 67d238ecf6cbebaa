//! What colours mean, in every chapter.

use epicycle_plot::Color;

/// Seizures, and the tissue that starts them. Nothing else is given this colour by name.
pub(crate) const SEIZURE: Color = Color::RED;
/// Such tissue that was also resected, where a figure tells the two apart.
pub(crate) const SEIZURE_RESECTED: Color = Color(0x7a, 0x30, 0x00);
/// The time before a seizure.
pub(crate) const PREICTAL: Color = Color::ORANGE;
/// Time far from seizures, and tissue outside their zone.
pub(crate) const ORDINARY: Color = Color::BLUE;
/// What was measured, fitted or kept.
pub(crate) const RESULT: Color = Color::BLUE;
/// What a result is checked against: held-out data, a stricter test or a control.
pub(crate) const CHECK: Color = Color::ORANGE;
/// What chance gives, and whatever was dropped or is not significant.
pub(crate) const CHANCE: Color = Color::GREY;
/// Single values behind their trend.
pub(crate) const FAINT: Color = Color::LIGHT_GREY;

const BANDS: [&str; 5] = ["delta", "theta", "alpha", "beta", "gamma"];

/// The colour of one of `bands`. The usual five keep theirs, also beside one other, such as the clock.
pub(crate) fn band_color(bands: &[String], index: usize) -> Color {
    let place = |band: &String| BANDS.iter().position(|usual| usual == band);
    let others = bands.iter().filter(|band| place(band).is_none()).count();
    match place(&bands[index]) {
        _ if others > 1 || others == bands.len() => Color::series(index, bands.len()),
        Some(place) => Color::series(place, BANDS.len()),
        None => Color::BLACK,
    }
}

/// The colour of a group of subjects. Two groups differ from the first families of seizures.
pub(crate) fn group_color(index: usize, count: usize) -> Color {
    match (index, count) {
        (0, ..=2) => Color::PURPLE,
        (1, ..=2) => Color::SKY,
        _ => Color::series(index, count),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_band_keeps_its_colour_and_none_has_that_of_seizures() {
        let all = BANDS.map(String::from);
        assert_eq!(band_color(&all[3..], 0), band_color(&all, 3));
        assert!((0..all.len()).all(|band| band_color(&all, band) != SEIZURE));
        let own = ["clock", "delta"].map(String::from);
        assert_eq!(
            [0, 1].map(|band| band_color(&own, band)),
            [Color::BLACK, band_color(&all, 0)]
        );
    }
}
