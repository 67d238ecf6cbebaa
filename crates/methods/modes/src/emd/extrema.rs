//! The extrema of one variable, by the rule of MEMD's projections.

use crate::memd::extrema::{WORD, turns};

/// Lists the extrema, which alternate in kind, and says whether the first is a maximum.
#[inline(always)]
pub(super) fn find(signal: &[f64], extrema: &mut Vec<u32>) -> bool {
    let (before, after) = (&signal[..signal.len() - 1], &signal[1..]);
    let steps = before.chunks(WORD).zip(after.chunks(WORD));
    turns(
        steps.map(
            #[inline(always)]
            |(before, after)| {
                let (mut rises, mut falls) = (0, 0);
                for (bit, (before, after)) in before.iter().zip(after).enumerate() {
                    rises |= u64::from(after > before).wrapping_shl(bit as u32);
                    falls |= u64::from(after < before).wrapping_shl(bit as u32);
                }
                (rises, falls)
            },
        ),
        extrema,
    )
}
