//! `filter`: a view of a recording through notches and Butterworth filters.

use epicycle_op::{Check, Context, Op, Params, Port, Result, Values, handle, params};
use epicycle_ops_common::filtering::{below_nyquist, keeping};
use epicycle_ops_common::grid::{SOURCE, VIEW, narrowed};
use epicycle_signal::Direction;

params! {
    pub(crate) struct Filter {
        /// The edges of a band-pass, which has twice `order` poles.
        band_hz: Option<[f64; 2]> = None,
        /// The edge of a low-pass.
        low_pass_hz: Option<f64> = None,
        /// The edge of a high-pass.
        high_pass_hz: Option<f64> = None,
        /// The design order, as given to `butter` in SciPy or MATLAB.
        order: usize = 2,
        /// The frequencies to notch out.
        notch_hz: Vec<f64> = Vec::new(),
        /// A notch's frequency over its width.
        notch_q: f64 = 30.0,
        /// Whether to run forward only, so that no sample depends on a later one.
        causal: bool = false,
        /// The samples reflected at each end of a stretch, unless causal. `null` is SciPy's 3 × (poles + 1); MATLAB takes 3 × poles.
        padding_samples: Option<usize> = None,
    }
}

impl Params for Filter {
    fn check(&self, check: &mut Check) {
        check.that(
            "band_hz",
            self.band_hz
                .is_none_or(|[low, high]| 0.0 < low && low < high),
            "be two rising frequencies above 0",
        );
        self.low_pass_hz
            .iter()
            .for_each(|&hz| check.positive("low_pass_hz", hz));
        self.high_pass_hz
            .iter()
            .for_each(|&hz| check.positive("high_pass_hz", hz));
        check.that(
            "high_pass_hz",
            self.high_pass_hz
                .zip(self.low_pass_hz)
                .is_none_or(|(low, high)| low < high),
            "be below `low_pass_hz`, or no frequency passes",
        );
        check.within("order", self.order, 1..=10);
        check.that(
            "notch_hz",
            self.notch_hz.iter().all(|&hz| hz > 0.0),
            "list frequencies above 0",
        );
        check.positive("notch_q", self.notch_q);
        self.padding_samples
            .iter()
            .for_each(|&samples| check.within("padding_samples", samples, 0..=1_000_000));
    }
}

impl Op for Filter {
    const NAME: &str = "filter";
    const ABOUT: &str = "Filters each gap-free stretch of a recording. Second-order notches, then a Butterworth band-pass, low-pass and high-pass, each where given, run forward and backward with odd padding; a stretch no longer than the padding becomes missing. Causal filters run forward only, from the steady state for the stretch's first sample. A channel that stays at one value for a second or more is missing there; if causal, only once that second has passed.";
    const CITES: &[&str] =
        &["Butterworth (1930), Experimental Wireless and the Wireless Engineer 7:536."];
    const INPUTS: &[Port] = &[SOURCE];
    const OUTPUTS: &[Port] = &[VIEW];
    const VIEW: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        use epicycle_signal::Filter as Design;

        let source = context.recording("recording")?;
        let rate = source.layout().rate;
        let held = |name: &str, hz: f64| {
            let held = hz < rate / 2.0;
            if !held {
                context.warn(format!(
                    "the {name} at {hz} Hz is left out, since the recording has {rate} samples a second"
                ));
            }
            held
        };
        let notches = self.notch_hz.iter().filter(|&&hz| held("notch", hz));
        let mut designs: Vec<_> = notches
            .map(|&hz| Design::notch(hz, self.notch_q, rate))
            .collect();
        let band_hz = self.band_hz.map(|band| below_nyquist(context, band, rate));
        let low_pass_hz = self.low_pass_hz.filter(|&hz| held("low-pass", hz));
        designs.extend(band_hz.map(|[low, high]| Design::band_pass(self.order, low, high, rate)));
        designs.extend(low_pass_hz.map(|hz| Design::low_pass(self.order, hz, rate)));
        designs.extend(
            self.high_pass_hz
                .map(|hz| Design::high_pass(self.order, hz, rate)),
        );
        let padded = |filter: Design| {
            let padding = self.padding_samples.unwrap_or(filter.padding());
            filter.with_padding(padding)
        };
        let filters = designs.into_iter().map(|design| design.map(padded));
        let filters = filters.collect::<epicycle_signal::Result<_>>()?;
        let bands = [
            band_hz,
            low_pass_hz.map(|hz| [0.0, hz]),
            self.high_pass_hz.map(|hz| [hz, rate / 2.0]),
        ];
        let direction = if self.causal {
            Direction::Causal
        } else {
            Direction::ZeroPhase
        };
        let view = keeping(
            source,
            filters,
            direction,
            bands.into_iter().fold(None, narrowed),
        )?;
        context.output("recording", handle(view));
        Ok(())
    }
}
