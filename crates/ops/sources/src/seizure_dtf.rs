//! `seizure-dtf`.

use epicycle_connectivity::{Covariances, frequency_grid};
use epicycle_data::Table;
use epicycle_op::kinds::TABLE;
use epicycle_op::{Check, Columns, Context, Fault, Op, Params, Port, Result, Values, params};
use epicycle_ops_common::columns::first;

use crate::epochs::{EPOCHS, Epochs, in_seizure};
use crate::link_test::{LINKS, LinkTest, gives_links, links_table};
use crate::model::{OrderRule, THESIS, check_band, require_band};
use crate::orders::{ORDERS, gives_orders, orders_table};

params! {
    pub(crate) struct SeizureDtf {
        /// The model's order. By default, the one with the least BIC in each seizure.
        order: Option<usize> = None,
        /// The highest order that BIC may choose.
        max_order: usize = 10,
        /// Whether to leave out a seizure whose BIC is still falling at the highest order.
        needs_minimum: bool = true,
        /// The share by which each channel's variance is raised, for channels that are nearly combinations of others.
        ridge: f64 = 0.0,
        /// The lowest and highest frequency in Hz, in place of the input `band`.
        band: Option<[f64; 2]> = None,
        /// The distance between the frequencies that are averaged.
        step_hz: f64 = 1.0,
        /// The number of surrogates of each seizure. With 0, every link is kept.
        surrogates: usize = 1000,
        /// The largest p of a link that is kept.
        alpha: f64 = 0.01,
        /// The share of an epoch, half at each end, that is faded before its surrogates are made. Without it, too many links between rhythmic channels pass. The thesis has none.
        taper_share: f64 = 0.1,
    }
}

impl Params for SeizureDtf {
    fn check(&self, check: &mut Check) {
        self.rule().check(check);
        self.test().check(check);
        check_band(self.band, self.step_hz, check);
    }
}

impl Op for SeizureDtf {
    const NAME: &str = "seizure-dtf";
    const ABOUT: &str = "Gives each seizure's directed transfer function, and tests its links. A stationary autoregressive model is fitted to the epoch, and its normalised DTF is averaged over a band. The same is done at the same order for surrogates with random Fourier phases, and a link is kept if few of them reach it. There is no correction for the number of links.";
    const CITES: &[&str] = &[THESIS];
    const INPUTS: &[Port] = &[
        Port::new("epochs", EPOCHS, "From `seizure-epochs`."),
        Port::new(
            "band",
            TABLE,
            "`low_hz` and `high_hz`, as from `morlet-band`.",
        )
        .optional(),
    ];
    const OUTPUTS: &[Port] = &[LINKS, ORDERS];
    const SEEDED: bool = true;
    const SPREAD: bool = true;

    fn columns(&self, columns: &mut Columns) {
        if self.band.is_none() {
            columns.needs("band").numbers(["low_hz", "high_hz"]);
        }
        gives_links(columns);
        gives_orders(columns);
    }

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let (epochs, band) = (Epochs::get(context, "epochs")?, self.band(context)?);
        require_band(band, epochs.rate)?;
        let (frequencies, rule) = (frequency_grid(band, self.step_hz), self.rule());
        let (mut accepted, mut orders) = (Vec::new(), Vec::new());
        for (number, signal) in epochs.seizures {
            context.stop_if_cancelled();
            let covariances = Covariances::of(signal.view(), rule.max_lag())?;
            let chosen = rule
                .choose(context, &covariances, &epochs.channels)
                .map_err(|fault| in_seizure(number, fault))?;
            if chosen.at_limit && self.needs_minimum {
                context.warn(format!(
                    "seizure {number} is left out: its BIC has no minimum below order {}",
                    chosen.order
                ));
            } else {
                accepted.push((number, signal));
                orders.push(chosen);
            }
        }
        if accepted.is_empty() {
            return Err(Fault::new(
                "no seizure's BIC has a minimum below the highest order, as is usual for a signal that was low-passed or sampled fast",
                "use the unfiltered signal or a lower rate, raise `max_order`, or set `needs_minimum: false`",
            ));
        }
        let tested = self.test().run(context, &accepted, |index, signal| {
            let order = orders[index].order;
            Covariances::of(signal, order)?
                .fit(order, self.ridge)?
                .dtf(&frequencies, epochs.rate)
        })?;
        context.put("links", links_table(&epochs.channels, &tested));
        context.put("orders", orders_table(&tested, &orders));
        Ok(())
    }
}

impl SeizureDtf {
    fn rule(&self) -> OrderRule {
        OrderRule {
            order: self.order,
            max_order: self.max_order,
            ridge: self.ridge,
        }
    }

    fn test(&self) -> LinkTest {
        LinkTest {
            surrogates: self.surrogates,
            alpha: self.alpha,
            taper: self.taper_share,
        }
    }

    fn band(&self, context: &Context<'_>) -> Result<[f64; 2]> {
        match (self.band, context.maybe::<Table>("band")?) {
            (Some(band), _) => Ok(band),
            (None, Some(table)) if table.rows() == 1 => {
                Ok([first(&table, "low_hz")?, first(&table, "high_hz")?])
            }
            (None, _) => Err(Fault::new(
                "it needs one frequency band",
                "set `band`, or connect the input `band` to a `morlet-band` stage",
            )),
        }
    }
}
