//! The parameters of `swadtf`, which other ops need too.

use std::sync::{Mutex, PoisonError};

use epicycle_connectivity::{Covariances, KalmanForm, frequency_grid, standardised};
use epicycle_op::{Check, Context, Fault, Params, Result, Seconds, params};
use ndarray::{Array2, ArrayView2};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::link_test::LinkTest;
use crate::model::{Order, OrderRule, check_band, require_band};

/// More filters than this never run at one time.
const MOST_SLOTS: usize = 1024;

params! {
    pub(crate) struct Swadtf {
        /// The model's order. By default, the one with the least BIC in a stationary fit of each epoch.
        pub(crate) order: Option<usize> = None,
        /// The highest order that BIC may choose.
        max_order: usize = 10,
        /// The share by which each channel's variance is raised in the stationary fit, for channels that are nearly combinations of others.
        ridge: f64 = 0.0,
        /// The Kalman filter. `shared` has one noise variance for all channels. `full` has their covariance, and suits a dozen channels at most.
        kalman: Form = Form::Shared,
        /// The filter's update coefficient: how fast the model may change.
        update: f64 = 0.001,
        /// The lowest and highest frequency in Hz.
        band: [f64; 2] = [3.0, 40.0],
        /// The distance between the frequencies that are summed.
        step_hz: f64 = 1.0,
        /// The start of each epoch in which the filter settles, and which is left out. By default, all that lies before the onset.
        pub(crate) warm_up: Option<Seconds> = None,
        /// The time from one evaluation to the next.
        pub(crate) step: Seconds = Seconds(0.05),
        /// The number of surrogates of each seizure. With 0, every link is kept.
        surrogates: usize = 1000,
        /// The largest p of a link that is kept.
        alpha: f64 = 0.05,
        /// The share of an epoch, half at each end, that is faded before its surrogates are made. Without it, too many links of a low-passed signal pass. The thesis has none.
        taper_share: f64 = 0.1,
        /// The memory in GB that the filters' covariances may take, on all threads together.
        memory_gb: f64 = 2.0,
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Form {
    Shared,
    Full,
}

impl Params for Swadtf {
    fn check(&self, check: &mut Check) {
        self.rule().check(check);
        self.test().check(check);
        check_band(Some(self.band), self.step_hz, check);
        check.within("update", self.update, 0.0..=0.5);
        check.positive("step", self.step.0);
        check.positive("memory_gb", self.memory_gb);
    }
}

/// Locks that limit how many Kalman filters run at once, so that they fit in memory.
pub(crate) struct Slots(pub(crate) Vec<Mutex<()>>);

impl Slots {
    pub(crate) fn mean(
        &self,
        method: &epicycle_connectivity::Swadtf,
        signal: ArrayView2<'_, f64>,
    ) -> epicycle_connectivity::Result<Array2<f64>> {
        let slot = &self.0[rayon::current_thread_index().unwrap_or(0) % self.0.len()];
        let _held = slot.lock().unwrap_or_else(PoisonError::into_inner);
        method.mean(signal)
    }
}

impl Swadtf {
    pub(crate) fn rule(&self) -> OrderRule {
        OrderRule {
            order: self.order,
            max_order: self.max_order,
            ridge: self.ridge,
        }
    }

    pub(crate) fn test(&self) -> LinkTest {
        LinkTest {
            surrogates: self.surrogates,
            alpha: self.alpha,
            taper: self.taper_share,
        }
    }

    pub(crate) fn slots(&self, channels: usize, order: usize) -> Slots {
        let fitting = (self.memory_gb * 1e9 / self.form().bytes(channels, order)) as usize;
        Slots(
            (0..fitting.clamp(1, MOST_SLOTS))
                .map(|_| Mutex::new(()))
                .collect(),
        )
    }

    /// Z-scores an epoch, chooses its order, and makes sure that the long work can be done.
    pub(crate) fn prepare(
        &self,
        context: &Context<'_>,
        signal: &mut Array2<f64>,
        rate: f64,
        start_s: f64,
        channels: &[String],
    ) -> Result<(epicycle_connectivity::Swadtf, Order)> {
        require_band(self.band, rate)?;
        let settling = self.warm_up.unwrap_or(Seconds(start_s.abs()));
        let warm_up = (settling.0 * rate).round() as usize;
        if warm_up == 0 {
            context.warn("the Kalman filter has no time to settle, so the first flows are too weak; begin the epochs before the onset, or set `warm_up`");
        }
        if warm_up >= signal.ncols() {
            return Err(Fault::new(
                format!(
                    "a warm-up of {} leaves nothing of an epoch of {}",
                    settling,
                    Seconds(signal.ncols() as f64 / rate)
                ),
                "shorten `warm_up`, or lengthen the epochs",
            ));
        }
        *signal = standardised(signal.view())?;
        let covariances = Covariances::of(signal.view(), self.rule().max_lag())?;
        let chosen = self.rule().choose(context, &covariances, channels)?;
        self.require_memory(channels.len(), chosen.order)?;
        let method = epicycle_connectivity::Swadtf {
            order: chosen.order,
            form: self.form(),
            update: self.update,
            rate_hz: rate,
            frequencies_hz: frequency_grid(self.band, self.step_hz),
            warm_up,
            step: ((self.step.0 * rate).round() as usize).clamp(1, signal.ncols()),
        };
        Ok((method, chosen))
    }

    pub(crate) fn form(&self) -> KalmanForm {
        match self.kalman {
            Form::Shared => KalmanForm::Shared,
            Form::Full => KalmanForm::Full,
        }
    }

    fn require_memory(&self, channels: usize, order: usize) -> Result<()> {
        let needed_gb = self.form().bytes(channels, order) / 1e9;
        let (name, remedy) = match self.kalman {
            Form::Shared => (
                "shared",
                "use fewer channels or a lower order, or raise `memory_gb`",
            ),
            Form::Full => (
                "full",
                "set `kalman: shared`, use fewer channels or a lower order, or raise `memory_gb`",
            ),
        };
        if needed_gb > self.memory_gb {
            return Err(Fault::new(
                format!(
                    "the `{name}` Kalman filter needs {needed_gb:.2} GB of memory for {channels} channels at order {order}, and `memory_gb` is {}",
                    self.memory_gb
                ),
                remedy,
            ));
        }
        Ok(())
    }
}
