//! Inputs that come from the user's files, on disk or at a URL.

mod files;
mod listings;
mod paths;
mod reader_key;
mod remote;
mod url;

pub(crate) use files::Source;
pub(crate) use listings::Listings;
pub(crate) use paths::{Paths, SUBJECT};
pub use remote::Download;
pub use url::{percent_encoded, without_secrets};
