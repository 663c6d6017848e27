//! An interleaver's sizes, which are all that its reference and its circuit share.

/// Bytes go to the branches in turn. Branch j holds j times `step` of them, and in the deinterleaver it
/// holds the rest of the longest.
#[derive(Clone, Copy)]
pub(super) struct Forney {
    pub branches: usize,
    pub step: usize,
}

impl Forney {
    pub fn longest(self) -> usize {
        (self.branches - 1) * self.step
    }

    /// The bytes by which the two together delay a stream.
    pub fn delay(self) -> usize {
        self.branches * self.longest()
    }
}

#[derive(Clone, Copy)]
pub(super) struct ForneyJob {
    pub sizes: Forney,
    pub undoes: bool,
    /// The frames that hold only the zeros that it starts with do not come out.
    pub drops_start: bool,
}
