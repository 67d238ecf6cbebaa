//! What colours mean, in every chapter.

use epicycle_plot::Color;

/// Seizures, and the tissue that starts them. Nothing else is given this colour by name.
pub const SEIZURE: Color = Color::RED;
/// Tissue that starts seizures and was resected, where a figure shows it apart from the rest.
pub const SEIZURE_RESECTED: Color = Color(0x7a, 0x30, 0x00);
/// The time before a seizure.
pub const PREICTAL: Color = Color::ORANGE;
/// Time far from seizures, and tissue outside their zone.
pub const ORDINARY: Color = Color::BLUE;
/// What was measured, fitted or kept.
pub const RESULT: Color = Color::BLUE;
/// What a result is checked against: held-out data, a stricter test or a control.
pub const CHECK: Color = Color::ORANGE;
/// What chance gives, and whatever was dropped or is not significant.
pub const CHANCE: Color = Color::GREY;
/// Single values behind their trend.
pub const FAINT: Color = Color::LIGHT_GREY;

const BANDS: [&str; 5] = ["delta", "theta", "alpha", "beta", "gamma"];

/// The colour of the band at `index`. The five classical bands have fixed colours, and a single
/// other band beside them, such as the clock, is black.
pub fn band_color(bands: &[String], index: usize) -> Color {
    let place = |band: &String| BANDS.iter().position(|usual| usual == band);
    let others = bands.iter().filter(|band| place(band).is_none()).count();
    match place(&bands[index]) {
        _ if others > 1 || others == bands.len() => Color::series(index, bands.len()),
        Some(place) => Color::series(place, BANDS.len()),
        None => Color::BLACK,
    }
}

/// The colour of a group of subjects. With up to two groups, the colours differ from those of
/// the first families of seizures.
pub fn group_color(index: usize, count: usize) -> Color {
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
