//! Values that stay JSON text until they are needed.

use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

/// A `T` as it was written. To write another and compare the texts takes a fraction
/// of the time that reading takes.
#[derive(Clone, Serialize, Deserialize)]
#[serde(transparent, bound = "")]
pub(super) struct Written<T>(Box<RawValue>, #[serde(skip)] PhantomData<T>);

impl<T: Serialize + DeserializeOwned> Written<T> {
    pub(super) fn of(value: &T) -> Self {
        Self(to_raw_value(value).unwrap_or_default(), PhantomData)
    }

    /// None, if another version wrote something else.
    pub(super) fn read(&self) -> Option<T> {
        serde_json::from_str(self.0.get()).ok()
    }
}

impl<T> PartialEq for Written<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.get() == other.0.get()
    }
}
