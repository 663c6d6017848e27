//! What `info` and `list` ask of a stage.

use serde::Serialize;
use serde_json::Value;

/// The options of `info`.
#[derive(Clone, Copy)]
pub(crate) struct Detail {
    /// Tables that run to many pages are shown too.
    pub full: bool,
    pub low_first: bool,
}

/// What `info` or `list` has to say, as text and as JSON.
pub(crate) struct Facts {
    pub text: String,
    /// One object for `info`, and an array of them for `list`.
    pub json: Value,
}

impl Facts {
    pub fn new(text: impl Into<String>, json: impl Serialize) -> Self {
        Self { text: text.into(), json: serde_json::to_value(json).expect("every key is a string") }
    }
}
