//! Turning the bytes of a user's file into text.

use std::io::Read;

use encoding_rs_io::DecodeReaderBytesBuilder;

/// The bytes of `input` in UTF-8, if it starts with a byte-order mark, and otherwise as they are.
pub(crate) fn decoded(input: impl Read) -> impl Read {
    DecodeReaderBytesBuilder::new().strip_bom(true).build(input)
}

/// The text of a whole file. Bytes that are not UTF-8 become the replacement character.
#[cfg(feature = "cli")]
pub(crate) fn from_bytes(bytes: &[u8]) -> String {
    let mut text = Vec::new();
    decoded(bytes).read_to_end(&mut text).expect("a slice can be read");
    String::from_utf8_lossy(&text).into_owned()
}
