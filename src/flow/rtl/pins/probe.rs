//! The module that a simulator elaborates, and what it finds.

/// The module that holds the user's, with nothing connected.
pub(in crate::flow::rtl) const PROBE: &str = "fecgen_probe";

/// A port of the user's module, under its own name.
pub(in crate::flow::rtl) struct Pin {
    pub name: String,
    pub width: usize,
    pub is_input: bool,
}
