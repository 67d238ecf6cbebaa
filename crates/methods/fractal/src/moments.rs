//! Sums of the powers of box values, for every order at once.
//!
//! The orders are evenly spaced, so each power is the last one times a ratio.
//! Values are first divided by their greatest (for negative q, their least),
//! so that no power overflows and every sum is at least 1.

use pulp::Simd;

use crate::lanes::{Lanes, extent, sum};
use crate::spectrum::Orders;

/// Boxes that are taken together, so that their multiplications overlap.
const ABREAST: usize = 4;

/// The moments of one scale, by rising q. With r = value/reference:
pub(crate) struct PowerSums<S: Simd> {
    orders: Orders,
    /// ln reference.
    pub(crate) log_reference: Vec<Lanes<S>>,
    /// Σ rᵠ.
    pub(crate) plain: Vec<Lanes<S>>,
    /// Σ rᵠ ln r. Unless asked for, only at q = 0.
    pub(crate) weighted: Vec<Lanes<S>>,
    logs: Vec<Lanes<S>>,
}

impl<S: Simd> PowerSums<S> {
    #[inline(always)]
    pub(crate) fn new(orders: Orders, like: Lanes<S>, most_boxes: usize) -> Self {
        Self {
            orders,
            log_reference: vec![like; orders.count()],
            plain: vec![like; orders.count()],
            weighted: vec![like; orders.count()],
            logs: vec![like; most_boxes],
        }
    }

    /// Takes the sums of positive `values`.
    #[inline(always)]
    pub(crate) fn take<const WEIGHTED: bool>(&mut self, values: &[Lanes<S>]) {
        let (middle, step) = (self.orders.each_side(), self.orders.step);
        let (zero, logs) = (values[0].like(0.0), &mut self.logs[..values.len()]);
        for (log, value) in logs.iter_mut().zip(values) {
            *log = value.ln();
        }
        let (low, high) = extent(values);
        let (log_low, log_high, inverse) = (low.ln(), high.ln(), zero.like(1.0) / high);
        self.log_reference[..middle].fill(log_low);
        self.log_reference[middle..].fill(log_high);
        self.plain.fill(zero);
        self.weighted.fill(zero);
        self.plain[middle] = zero.like(values.len() as f64);
        self.weighted[middle] = sum(logs) - log_high * values.len() as f64;

        let (plain_below, plain_above) = self.plain.split_at_mut(middle);
        let (weighted_below, weighted_above) = self.weighted.split_at_mut(middle);
        for (values, logs) in values.chunks(ABREAST).zip(logs.chunks(ABREAST)) {
            let (mut below, mut above) = (Powers::none(zero), Powers::none(zero));
            for k in 0..ABREAST {
                if let (Some(&value), Some(&log)) = (values.get(k), logs.get(k)) {
                    (below.log[k], above.log[k]) = (log - log_low, log - log_high);
                    (below.ratio[k], above.ratio[k]) = if step == 1.0 {
                        (low / value, value * inverse)
                    } else {
                        ((below.log[k] * -step).exp(), (above.log[k] * step).exp())
                    };
                }
            }
            for (plain, weighted) in plain_below.iter_mut().zip(&mut *weighted_below).rev() {
                below.add_next::<WEIGHTED>(plain, weighted);
            }
            for (plain, weighted) in plain_above[1..].iter_mut().zip(&mut weighted_above[1..]) {
                above.add_next::<WEIGHTED>(plain, weighted);
            }
        }
    }
}

/// A few boxes on their way through the orders of one sign.
struct Powers<S: Simd> {
    ratio: [Lanes<S>; ABREAST],
    log: [Lanes<S>; ABREAST],
    power: [Lanes<S>; ABREAST],
}

impl<S: Simd> Powers<S> {
    /// Boxes that add nothing.
    #[inline(always)]
    fn none(zero: Lanes<S>) -> Self {
        Self {
            ratio: [zero; ABREAST],
            log: [zero; ABREAST],
            power: [zero.like(1.0); ABREAST],
        }
    }

    #[inline(always)]
    fn add_next<const WEIGHTED: bool>(&mut self, plain: &mut Lanes<S>, weighted: &mut Lanes<S>) {
        let (p, r, l) = (self.power, self.ratio, self.log);
        let p = [p[0] * r[0], p[1] * r[1], p[2] * r[2], p[3] * r[3]];
        *plain += (p[0] + p[1]) + (p[2] + p[3]);
        if WEIGHTED {
            let half = p[0].mul_add(l[0], p[1].mul_add(l[1], *weighted));
            *weighted = p[2].mul_add(l[2], p[3].mul_add(l[3], half));
        }
        self.power = p;
    }
}
