//! Values that stay JSON text until they are needed.

use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

/// The JSON text of a `T`. Serialising another `T` and comparing the two texts is much
/// faster than parsing this one.
#[derive(Clone, Serialize, Deserialize)]
#[serde(transparent, bound = "")]
pub(super) struct RawJson<T>(Box<RawValue>, #[serde(skip)] PhantomData<T>);

impl<T: Serialize + DeserializeOwned> RawJson<T> {
    pub(super) fn of(value: &T) -> Self {
        Self(to_raw_value(value).unwrap_or_default(), PhantomData)
    }

    /// Parses the text. This fails if another version of Epicycle wrote it in another form.
    pub(super) fn read(&self) -> Option<T> {
        serde_json::from_str(self.0.get()).ok()
    }
}

impl<T> PartialEq for RawJson<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.get() == other.0.get()
    }
}
