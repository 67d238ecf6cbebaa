//! The features of an epoch, and the ways to estimate them, as parameters.

use epicycle_fractal::{Missing, Settings};
use epicycle_op::{Check, Context, Fault};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Feature {
    Width,
    Height,
    GlobalWidth,
    GlobalHeight,
    Higuchi,
    RawHiguchi,
    Dfa,
    RawDfa,
    Mean,
    Sd,
    LineLength,
    Delta,
    Theta,
    Alpha,
    Beta,
    Gamma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    #[serde(alias = "cj", alias = "chhabra_jensen")]
    ChhabraJensen,
    #[serde(alias = "mfdfa", alias = "mf_dfa")]
    MfDfa,
    MfDfaLegacy,
    #[serde(alias = "mfdma", alias = "mf_dma")]
    MfDma,
}

impl Method {
    /// Warns of an `r2_min` that was changed for a method that ignores it.
    pub(crate) fn warn_of_r2(self, context: &Context<'_>, r2_min: f64) {
        if self != Self::ChhabraJensen && r2_min != Settings::default().r2_min {
            context.warn(format!(
                "`r2_min` has no effect on `{}`, which keeps every order q; only `chhabra-jensen` uses it",
                name(self)
            ));
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Standardise {
    Epoch,
    Global,
    None,
}

impl Feature {
    /// From the lowest band to the highest.
    pub(crate) const BANDS: [Self; 5] = [
        Self::Delta,
        Self::Theta,
        Self::Alpha,
        Self::Beta,
        Self::Gamma,
    ];
}

impl From<Method> for epicycle_fractal::Method {
    fn from(method: Method) -> Self {
        match method {
            Method::ChhabraJensen => Self::ChhabraJensen,
            Method::MfDfa => Self::MfDfa,
            Method::MfDfaLegacy => Self::MfDfaLegacy,
            Method::MfDma => Self::MfDma,
        }
    }
}

/// A choice as a pipeline spells it.
pub(crate) fn name(choice: impl Serialize) -> String {
    let value = serde_json::to_value(choice).unwrap_or_default();
    value.as_str().unwrap_or_default().into()
}

/// Whether `name` is a feature that `multifractal` can compute.
pub(crate) fn is_feature(name: &str) -> bool {
    serde_json::from_value::<Feature>(name.into()).is_ok()
}

/// Refuses a length of epoch that an estimator cannot take, with the estimator's own remedy.
pub(crate) fn check_epoch<T>(
    check: &mut Check,
    parameter: &str,
    samples: usize,
    estimator: impl FnOnce() -> epicycle_fractal::Result<T>,
) {
    if !(2..=1 << 22).contains(&samples) {
        check.that(parameter, false, "lie between 2 and 4194304, such as 1024");
    } else if let Err(error) = estimator() {
        let problem = Fault::from(error).problem();
        // An error without a hint is about another parameter, which has its own check.
        if let Some(hint) = problem.hint {
            let must = format!("fit the scales: {}; {hint}", problem.cause);
            check.that(parameter, false, must);
        }
    }
}

/// The column of `quality` that counts this reason, and the reason in words.
pub(crate) fn explained(reason: Missing) -> (&'static str, &'static str) {
    match reason {
        Missing::NotFinite => (
            "not_finite",
            "a sample is not a finite number, or was flat for a second or more before a filter",
        ),
        Missing::Flat => ("flat", "the signal is flat"),
        Missing::FlatRun => (
            "flat_run",
            "a run of equal samples leaves a box with no fluctuation; a larger first value of `scales` tolerates longer runs",
        ),
        Missing::NotPositive => (
            "not_positive",
            "without the sigmoid, Chhabra-Jensen needs positive samples",
        ),
        Missing::NoFit => ("no_fit", "no order q reaches `r2_min`"),
    }
}
