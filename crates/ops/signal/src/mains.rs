//! The notch filters that remove mains hum.

use epicycle_data::Layout;
use epicycle_op::{Check, Context};
use epicycle_signal::Notch;

/// Checks the parameters `mains_hz`, `notches` and `notch_q`.
pub(crate) fn check_notches(mains_hz: f64, count: usize, q: f64, check: &mut Check) {
    check.positive("mains_hz", mains_hz);
    check.within("notches", count, 0..=50);
    check.positive("notch_q", q);
}

/// Notches at the first `count` multiples of `mains_hz`, up to the Nyquist frequency.
pub(crate) fn mains_notches(
    context: &Context<'_>,
    layout: &Layout,
    mains_hz: f64,
    count: usize,
    q: f64,
) -> Vec<Notch> {
    if let Some(stated) = layout
        .mains_hz
        .filter(|&stated| stated != mains_hz && count > 0)
    {
        context.warn(format!(
            "`mains_hz` is {mains_hz}, but the recording's sidecar gives the mains as {stated} Hz; set it to that"
        ));
    }
    let frequencies = (1..=count).map(|multiple| multiple as f64 * mains_hz);
    frequencies
        .filter(|&hz| hz < layout.rate / 2.0)
        .map(|frequency_hz| Notch { frequency_hz, q })
        .collect()
}
