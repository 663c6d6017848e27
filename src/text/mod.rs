//! Small helpers for the text that people read.

mod encoding;
mod page;
mod table;

pub(crate) use encoding::decoded;
#[cfg(feature = "cli")]
pub(crate) use encoding::from_bytes;
pub(crate) use page::Page;
pub(crate) use table::Table;

/// "1 word", "2 words".
pub(crate) fn plural(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// A value as JSON on one line.
pub(crate) fn json_line(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("every key is a string")
}
