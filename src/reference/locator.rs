//! What every solver of the key equation returns.

use crate::field::Poly;

/// The product of (1 - X x) over some positions.
pub(super) struct Locator {
    pub polynomial: Poly,
    /// How many positions it claims. The degree falls short of this when
    /// one of them has X = 0, or when the word is beyond the radius.
    pub length: usize,
}
