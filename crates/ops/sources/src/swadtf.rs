//! `swadtf`.

use epicycle_connectivity::Flows;
use epicycle_data::{Array, Axis, Time};
use epicycle_op::kinds::{SERIES, SETTINGS};
use epicycle_op::settings::describe;
use epicycle_op::{Columns, Context, Op, Port, Result, Values};
use ndarray::Array3;

use crate::epochs::{EPOCHS, Epochs, in_seizure};
use crate::link_test::{LINKS, Tested, gives_links, links_table};
use crate::model::THESIS;
use crate::orders::{ORDERS, gives_orders, orders_table};
use crate::settings::swadtf::Swadtf;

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

    fn columns(&self, columns: &mut Columns) {
        gives_links(columns);
        gives_orders(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let mut epochs = Epochs::get(context, "epochs")?;
        let (mut methods, mut orders) = (Vec::new(), Vec::new());
        for (number, signal) in &mut epochs.seizures {
            context.stop_if_cancelled();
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
        context.put("course", course(context, &epochs, &methods, &tested)?);
        context.put("links", links_table(&epochs.channels, &tested));
        context.put("orders", orders_table(&tested, &orders));
        context.put("settings", describe(self)?);
        Ok(())
    }
}

/// The outflow over time along the links that are kept. Those are known only after the test,
/// so each epoch goes through the Kalman filter once more.
fn course(
    context: &Context<'_>,
    epochs: &Epochs,
    methods: &[epicycle_connectivity::Swadtf],
    tested: &[Tested],
) -> Result<Array> {
    let mut outflows = Vec::new();
    for (((_, signal), method), tested) in epochs.seizures.iter().zip(methods).zip(tested) {
        context.stop_if_cancelled();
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
