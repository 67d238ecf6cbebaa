//! `swadtf`.

use std::sync::{Mutex, PoisonError};

use epicycle_connectivity::{Covariances, Flows, KalmanForm, frequency_grid, standardised};
use epicycle_data::{Array, Axis, Time};
use epicycle_op::{Check, Context, Fault, Op, Params, Port, Result, Seconds, params};
use ndarray::{Array2, Array3, ArrayView2};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::ops::sources::epochs::{EPOCHS, Epochs, in_seizure};
use crate::ops::sources::link_test::{LINKS, LinkTest, Tested, links_table};
use crate::ops::sources::model::{Order, OrderRule, THESIS, check_band, require_band};
use crate::ops::sources::seizure_dtf::{ORDERS, orders_table};
use epicycle_op::Values;
use epicycle_op::kinds::{SERIES, SETTINGS};
use epicycle_op::settings::describe;

/// More filters than this never run at one time.
const MOST_SLOTS: usize = 1024;

params! {
    pub(crate) struct Swadtf {
        /// The model's order. By default, the one with the least BIC in a stationary fit of each epoch.
        order: Option<usize> = None,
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
        warm_up: Option<Seconds> = None,
        /// The time from one evaluation to the next.
        step: Seconds = Seconds(0.05),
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
enum Form {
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

impl Op for Swadtf {
    const NAME: &str = "swadtf";
    const ABOUT: &str = "Gives each seizure's spectrum-weighted adaptive directed transfer function, and tests its links. Each channel is z-scored, and a Kalman filter follows an autoregressive model through the epoch. At each step, the transfer from one channel to another is weighted by the sender's spectrum, summed over a band, and scaled so that all that a channel receives sums to 1. Its mean over time is tested against surrogates with random Fourier phases, with no correction for the number of links.";
    const CITES: &[&str] = &[THESIS];
    const INPUTS: &[Port] = &[Port::new(
        "epochs",
        EPOCHS,
        "From `seizure-epochs` or `nine-nodes`.",
    )];
    const OUTPUTS: &[Port] = &[
        LINKS,
        ORDERS,
        Port::new(
            "course",
            SERIES,
            "The outflow along the links that are kept, as `time_s` from the onset × `seizure` × `channel`.",
        ),
        Port::new("settings", SETTINGS, "Its parameters, for `noise-sweep`."),
    ];
    const SEEDED: bool = true;
    const SPREAD: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let mut epochs = Epochs::get(context, "epochs")?;
        let (mut methods, mut orders) = (Vec::new(), Vec::new());
        for (number, signal) in &mut epochs.seizures {
            let (method, order) = self
                .prepare(
                    context,
                    signal,
                    epochs.rate,
                    epochs.start_s,
                    &epochs.channels,
                )
                .map_err(|fault| in_seizure(*number, fault))?;
            methods.push(method);
            orders.push(order);
        }
        let highest = orders.iter().map(|each| each.order).max().unwrap_or(1);
        let slots = self.slots(epochs.channels.len(), highest);
        // Each thread has a surrogate, its filter and the transfer matrices of the band.
        let (channels, threads) = (epochs.channels.len(), rayon::current_num_threads());
        let filters = self.form().bytes(channels, highest) as usize * slots.0.len().min(threads);
        let samples: usize = epochs.seizures.iter().map(|(_, signal)| signal.len()).sum();
        let frequencies = methods
            .first()
            .map_or(0, |method| method.frequencies_hz.len());
        let each =
            16 * channels * channels * frequencies + 32 * samples / epochs.seizures.len().max(1);
        context.needs(16 * samples + filters + threads * each)?;
        let tested = self
            .test()
            .run(context, &epochs.seizures, |index, signal| {
                slots.mean(&methods[index], signal)
            })?;
        context.put("course", course(&epochs, &methods, &tested)?);
        context.put("links", links_table(&epochs.channels, &tested));
        context.put("orders", orders_table(&tested, &orders));
        context.put("settings", describe(self)?);
        Ok(())
    }
}

/// Keeps more filters from running than fit in memory.
pub(crate) struct Slots(Vec<Mutex<()>>);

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

    fn form(&self) -> KalmanForm {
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

/// Which links are kept is known only now, so each epoch is filtered once more.
fn course(
    epochs: &Epochs,
    methods: &[epicycle_connectivity::Swadtf],
    tested: &[Tested],
) -> Result<Array> {
    let mut outflows = Vec::new();
    for (((_, signal), method), tested) in epochs.seizures.iter().zip(methods).zip(tested) {
        method.each(signal.view(), &mut |_, matrix| {
            outflows.extend(Flows::of(tested.mask(matrix).view()).outflow);
        })?;
    }
    let (seizures, channels, method) = (tested.len(), epochs.channels.len(), &methods[0]);
    let time = Time {
        start_s: epochs.start_s + method.warm_up as f64 / epochs.rate,
        ..Time::new(
            method.step as f64 / epochs.rate,
            outflows.len() / (seizures * channels),
        )
    };
    let values = Array3::from_shape_vec((seizures, time.len, channels), outflows)?;
    let axes = vec![
        Axis::time(time),
        Axis::numbers("seizure", tested.iter().map(|each| each.seizure)),
        Axis::labels("channel", &epochs.channels),
    ];
    Ok(Array::new("outflow", axes, values.permuted_axes([1, 0, 2])))
}
