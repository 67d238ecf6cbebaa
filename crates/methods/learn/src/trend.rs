//! Telling a difference between two classes of periods from a trend in time.

use statrs::function::beta::checked_beta_reg;

/// Pairs of periods, less a straight line in time.
#[derive(Clone, Debug, PartialEq)]
pub struct Detrended {
    /// Each pair's second value less its first, less what the line gains between them.
    pub differences: Vec<f64>,
    /// The two-sided p of the class in a regression of the values on class and time.
    /// A drift that the line does not fit adds to the error, and so raises it.
    pub p: f64,
}

/// Fits one slope within both classes, so that a difference between them is not taken for it.
/// A pair is the `(time, value)` of each class. There is no result unless times vary in a class.
pub fn detrend(pairs: &[[(f64, f64); 2]]) -> Option<Detrended> {
    let n = pairs.len() as f64;
    let means = [0, 1].map(|class: usize| {
        let time: f64 = pairs.iter().map(|pair| pair[class].0).sum();
        let value: f64 = pairs.iter().map(|pair| pair[class].1).sum();
        (time / n, value / n)
    });
    let centred: Vec<(f64, f64)> = (pairs.iter())
        .flat_map(|pair| [0, 1].map(|c: usize| (pair[c].0 - means[c].0, pair[c].1 - means[c].1)))
        .collect();
    let spread: f64 = centred.iter().map(|(t, _)| t * t).sum();
    if spread == 0.0 || !spread.is_finite() {
        return None;
    }
    let slope = centred.iter().map(|(t, y)| t * y).sum::<f64>() / spread;
    let rise = |[a, b]: &[(f64, f64); 2]| b.1 - a.1 - slope * (b.0 - a.0);
    let squares: f64 = centred.iter().map(|(t, y)| (y - slope * t).powi(2)).sum();
    let (effect, lag) = (rise(&means), means[1].0 - means[0].0);
    let size = (pairs.iter().flatten()).fold(0.0, |size: f64, point| size.max(point.1.abs()));
    // An exact line leaves only rounding, which is no evidence.
    let p = if effect.abs() <= 1e-12 * size {
        1.0
    } else {
        // With t² = df·effect²/error, the tail is I(df/2, ½) at df/(df + t²).
        let error = squares * (2.0 / n + lag * lag / spread);
        checked_beta_reg(n - 1.5, 0.5, error / (error + effect * effect)).ok()?
    };
    Some(Detrended {
        differences: pairs.iter().map(rise).collect(),
        p,
    })
}
