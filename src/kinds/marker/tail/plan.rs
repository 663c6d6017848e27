//! The numbers that such a synchroniser goes by, which are all that its circuit and its model share.

use super::super::pattern::Pattern;
use crate::kind::link::Place;
use crate::text::plural;

/// A pattern of so many bits is not found exactly by accident.
pub(super) const CONVINCING_BITS: usize = 32;

#[derive(Clone, Copy)]
pub(crate) struct TailPlan {
    pub marker: Pattern,
    pub tail: Pattern,
    /// A frame is whole units of so many bytes.
    pub unit: usize,
    /// Each unit is a codeword, which the next stage decodes.
    pub has_blocks: bool,
}

impl TailPlan {
    pub fn new(marker: Pattern, tail: Pattern, place: &Place) -> Self {
        let block = place.before.last().and_then(|stage| stage.block_bits);
        Self { marker, tail, unit: block.map_or(1, |bits| bits / 8), has_blocks: block.is_some() }
    }

    /// A tail is looked for inside every frame, so it must be matched more closely than a marker.
    pub(super) fn tail_tolerance(self) -> usize {
        usize::from(self.tail.length >= 48)
    }

    pub(super) fn ends_on_a_stray_tail(self) -> bool {
        self.tail.length >= CONVINCING_BITS
    }

    pub fn facts(self) -> Vec<String> {
        let Self { marker, tail, unit, has_blocks } = self;
        let causes = [
            has_blocks.then_some("a codeword fails"),
            self.ends_on_a_stray_tail().then_some("the tail comes out of step"),
            Some("an exact marker follows one that had wrong bits"),
        ];
        vec![
            format!(
                "The marker {marker} is found at any bit, in either polarity, with up to {}.",
                plural(marker.tolerance(), "wrong bit")
            ),
            format!(
                "A frame passes only if the tail {tail} follows it after a multiple of {}, with up to {}. So a frame must not hold the tail at such a place.",
                plural(unit, "byte"),
                plural(self.tail_tolerance(), "wrong bit")
            ),
            format!(
                "A frame ends early, as failed, if {}.",
                itertools::join(causes.into_iter().flatten(), ", or ")
            ),
            format!(
                "Locking: each frame is found by its own marker. `locked` rises {} bits after that, and falls with the frame's end.",
                tail.length
            ),
        ]
    }
}
