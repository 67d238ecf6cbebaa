//! The built-in chapters, which the build script embeds from `stages/`.

use epicycle_data::nearest;
use epicycle_op::Problem;

use crate::error::{Error, Result};

/// The name and YAML text of each built-in chapter, sorted by name.
pub fn chapters() -> &'static [(&'static str, &'static str)] {
    include!(concat!(env!("OUT_DIR"), "/chapters.rs"))
}

pub(crate) fn require_built_in(chapter: &str) -> Result<()> {
    let names = || chapters().iter().map(|chapter| chapter.0);
    if names().any(|name| name == chapter) {
        return Ok(());
    }
    let mut likely: Vec<String> = names()
        .filter(|name| name.contains(chapter))
        .map(Into::into)
        .collect();
    if likely.is_empty() {
        likely.extend(nearest(chapter, names()));
    }
    let hint = match &likely[..] {
        [] => format!("use one of {}", names().collect::<Vec<_>>().join(", ")),
        [only] => format!("did you mean `{only}`?"),
        several => format!("use one of {}", several.join(", ")),
    };
    let cause = format!("there is no built-in chapter `{chapter}`");
    Err(Error::usage(Problem::new(cause, hint)))
}
