//! Ops: computations with typed parameters, inputs and outputs.

use crate::columns::Columns;
use crate::context::Context;
use crate::fault::Result;
use crate::params::Params;
use crate::port::{Port, Ports};

/// A computation that a stage can name. Its parameter type implements this.
pub trait Op: Params {
    /// Its name in a pipeline.
    const NAME: &'static str;
    /// What it computes: a one-sentence summary, then the method. Reports
    /// print this in their methods section.
    const ABOUT: &'static str;
    /// The publications to cite for it.
    const CITES: &'static [&'static str] = &[];
    /// Its inputs.
    const INPUTS: &'static [Port];
    /// Its outputs, the main one first.
    const OUTPUTS: &'static [Port];
    /// Whether it draws random numbers, which puts the seed in its key.
    const SEEDED: bool = false;
    /// Whether it prints the subject's name and whether the data is simulated,
    /// which puts both in its key.
    const LABELLED: bool = false;
    /// Whether it reads its files through [`Context::piece`]. New files are then hashed while
    /// the op reads them, rather than before it starts.
    const PIECEWISE: bool = false;
    /// Whether most of its work is in blocks that it hands to [`Context::spread`].
    const SPREAD: bool = false;
    /// Whether its one output is a [`crate::Handle`]. Such a *view* stores nothing, and
    /// runs inside each task that reads it.
    const VIEW: bool = false;
    /// The memory that it needs, as a multiple of the size of its inputs. Recordings do not
    /// count, because they are streamed. See also [`Context::needs`].
    const MEMORY: f64 = 4.0;

    /// Reads the inputs from `context`, and gives it every output.
    fn run(&self, context: &Context<'_>) -> Result<()>;

    /// Declares the columns that its input tables need and its output tables have.
    /// The reference calls this with the default parameters, which may be invalid.
    fn columns(&self, _columns: &mut Columns) {}

    /// The inputs and outputs that these parameters declare. This is called only if the op's
    /// first output is named [`Port::ANY`].
    fn ports(&self) -> (&'static [Port], &'static [Port]) {
        (Self::INPUTS, Self::OUTPUTS)
    }

    /// The same as [`Self::ports`], for an op whose parameters give the ports their names.
    fn stage_ports(&self) -> Ports {
        let (inputs, outputs) = self.ports();
        Ports::of(inputs, outputs)
    }

    /// What else its result depends on, such as the version of a program that
    /// it calls. The answer goes into its key.
    fn probe(&self) -> Result<Option<String>> {
        Ok(None)
    }
}
