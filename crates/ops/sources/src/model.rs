//! What the ops that fit autoregressive models share: the order, and the checks before it.

use epicycle_connectivity::{Covariances, SINGULAR};
use epicycle_op::{Check, Context, Fault, Result};

/// A channel makes the fit unstable if the other channels leave less than this share of its
/// variance unexplained.
const NEARLY_SINGULAR: f64 = 1e-6;

pub(crate) const THESIS: &str = "Bou Assi (2018), Towards Accurate Forecasting of Epileptic Seizures: Artificial Intelligence and Effective Connectivity Findings, PhD thesis, École Polytechnique de Montréal.";

/// How the order is chosen.
#[derive(Clone, Copy)]
pub(crate) struct OrderRule {
    pub(crate) order: Option<usize>,
    pub(crate) max_order: usize,
    pub(crate) ridge: f64,
}

pub(crate) struct Order {
    pub(crate) order: usize,
    /// Whether BIC was still falling at the highest order tried.
    pub(crate) at_limit: bool,
}

impl OrderRule {
    pub(crate) fn check(self, check: &mut Check) {
        check.within("order", self.order.unwrap_or(1), 1..=100);
        check.within("max_order", self.max_order, 1..=100);
        check.within("ridge", self.ridge, 0.0..=1.0);
    }

    pub(crate) fn max_lag(self) -> usize {
        self.order.unwrap_or(self.max_order)
    }

    /// The order for these covariances, once it is certain that they can be fitted.
    pub(crate) fn choose(
        self,
        context: &Context<'_>,
        covariances: &Covariances,
        channels: &[String],
    ) -> Result<Order> {
        let (samples, count) = (covariances.samples(), channels.len());
        // With fewer samples, the residuals' covariance is singular.
        let supported = (samples.saturating_sub(1) / count).saturating_sub(1);
        let highest = self.order.unwrap_or(self.max_order.min(supported).max(1));
        if samples > count * highest {
            self.refuse_singular(context, covariances, channels)?;
        }
        let model = covariances.fit(highest, self.ridge)?;
        if let Some(order) = self.order {
            return Ok(Order {
                order,
                at_limit: false,
            });
        } else if highest < self.max_order {
            context.warn(format!(
                "{samples} samples of {count} channels support no order above {highest}, so none was tried; BIC is unreliable with so few"
            ));
        }
        let order = model.best_order();
        Ok(Order {
            order,
            at_limit: order == highest && order > 1,
        })
    }

    fn refuse_singular(
        self,
        context: &Context<'_>,
        covariances: &Covariances,
        channels: &[String],
    ) -> Result<()> {
        let (channel, share) = covariances.most_redundant(self.ridge);
        let channel = &channels[channel];
        let remedy = "leave that channel out, or set a small `ridge`, such as 0.001";
        if share < SINGULAR {
            return Err(Fault::new(
                format!(
                    "the covariance of the channels is singular: {channel} is flat or a combination of others, as a copy is, or the last channel of an average reference"
                ),
                remedy,
            ));
        } else if share < NEARLY_SINGULAR {
            context.warn(format!(
                "channel {channel} is nearly a combination of others, as after an average reference, so flows may be unreliable; {remedy}"
            ));
        }
        Ok(())
    }
}

pub(crate) fn check_band(band: Option<[f64; 2]>, step_hz: f64, check: &mut Check) {
    let [low, high] = band.unwrap_or([0.0, 50.0]);
    check.that(
        "band",
        0.0 <= low && low <= high,
        "be two frequencies in Hz, the lower first",
    );
    check.that(
        "step_hz",
        step_hz > 0.0 && (high - low) / step_hz <= 10_000.0,
        "be above 0, and give at most 10000 frequencies",
    );
}

/// Refuses a band that the signal cannot hold.
pub(crate) fn require_band([low, high]: [f64; 2], rate: f64) -> Result<()> {
    if !(0.0 <= low && low <= high && high <= rate / 2.0) {
        return Err(Fault::new(
            format!(
                "the band from {low} to {high} Hz does not lie within 0 to {} Hz, which is half the sampling rate",
                rate / 2.0
            ),
            "set another `band`",
        ));
    }
    Ok(())
}
