//! What decides the exit status of a command that met no error.

/// How a command that ran to its end turned out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Success,
    /// A mismatch, a failed proof or an uncorrectable word.
    Failure,
}
