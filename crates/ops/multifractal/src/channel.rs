//! `channel`: a view of one channel.

use epicycle_op::{Context, Op, Params, Port, Problem, Result, Values, handle, params};
use epicycle_ops_common::grid::{SOURCE, VIEW};
use epicycle_ops_common::subset::subset;

params! {
    pub(crate) struct Channel {
        /// The channel. By default, the first.
        name: Option<String> = None,
    }
}

impl Params for Channel {}

impl Op for Channel {
    const NAME: &str = "channel";
    const ABOUT: &str = "Takes one channel of a recording.";
    const INPUTS: &[Port] = &[SOURCE];
    const OUTPUTS: &[Port] = &[VIEW];
    const VIEW: bool = true;

    fn run(&self, context: &Context<'_>) -> Result<()> {
        let source = context.recording("recording")?;
        let names = &source.layout().channels;
        let index = match &self.name {
            None => 0,
            Some(name) => names
                .iter()
                .position(|own| own == name)
                .ok_or_else(|| Problem::unknown("there is no channel", name, names))?,
        };
        if self.name.is_none() && names.len() > 1 {
            context.warn(format!(
                "this uses only the first of {} channels, {}; `name` in the `channel` stage chooses another",
                names.len(),
                names[0]
            ));
        }
        context.output("recording", handle(subset(source, vec![index])));
        Ok(())
    }
}
