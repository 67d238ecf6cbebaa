//! Explains a panic during an op, and says whose bug it is.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::fault::Problem;
use crate::spec::OpSpec;

/// The payload of a panic that began in a callback. It holds the panic's message.
struct CallbackPanic(String);

/// Calls a `callback` of the calling program while an op is running. If the callback panics,
/// [`OpSpec::explain_panic`] names the callback and not the op.
pub fn call_back(callback: impl FnOnce()) {
    if let Err(payload) = catch_unwind(AssertUnwindSafe(callback)) {
        resume_unwind(Box::new(CallbackPanic(message_of(&*payload).into())));
    }
}

impl OpSpec {
    /// The error for a panic with this `payload` while the op ran. `built_in_hint` is the
    /// remedy if the panic came from Epicycle's own code.
    pub fn explain_panic(&self, payload: &(dyn Any + Send), built_in_hint: &str) -> Problem {
        let name = self.name;
        if let Some(CallbackPanic(message)) = payload.downcast_ref() {
            return Problem::new(
                format!("the event callback crashed while `{name}` ran: {message}"),
                "this is a bug in the program that gave the callback; report it to its authors",
            );
        }
        let hint = if self.is_external {
            "this op is not part of Epicycle; report the bug to the op's authors"
        } else {
            built_in_hint
        };
        Problem::new(format!("`{name}` crashed: {}", message_of(payload)), hint)
    }
}

fn message_of(payload: &(dyn Any + Send)) -> &str {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let text = text.or(payload.downcast_ref::<&str>().copied());
    text.unwrap_or("no message")
}
