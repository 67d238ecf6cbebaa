//! The notch filters that remove mains hum.

use epicycle_data::Layout;
use epicycle_op::Context;
use epicycle_signal::Notch;

/// Notches at the first `count` multiples of the mains that the rate can hold.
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
