//! The numbers that such a synchroniser goes by, which are all that its circuit and its model share.

use super::super::pattern::Pattern;
use crate::kind::link::Place;
use crate::text::plural;

/// One marker is enough to trust a frame on if noise passes it and the checks so seldom, in bits,
/// and the checks alone are so strong.
const RARITY_OF_A_GOOD_FRAME: f64 = 30.0;
const WEAKEST_CHECK: f64 = 8.0;

/// A lock lasts through so many missing markers in a row.
pub(super) const MOST_MISSES: usize = 2;

#[derive(Clone, Copy)]
pub(crate) struct FixedPlan {
    pub marker: Pattern,
    pub frame_bits: usize,
    /// The bits of a beat in.
    pub lanes: usize,
    /// The later stages can tell a frame from noise.
    pub is_checked: bool,
    /// The taps of the scrambler, if the link has one.
    pub sequence: Option<u64>,
}

impl FixedPlan {
    pub fn new(marker: Pattern, frame_bits: usize, place: &Place, lanes: usize) -> Self {
        let check = place.detection_bits();
        let is_checked = check >= WEAKEST_CHECK
            && check + marker.rarity(marker.tolerance()) >= RARITY_OF_A_GOOD_FRAME;
        Self { marker, frame_bits, lanes, is_checked, sequence: place.sequence() }
    }

    pub fn period(self) -> usize {
        self.marker.length + self.frame_bits
    }

    /// The wrong bits of a marker that takes over from a frame in hand. At the full tolerance, one long
    /// frame in 40 holds a marker by chance, and would be lost whenever its own marker was.
    pub(super) fn tolerance_to_take_over(self) -> usize {
        self.marker.tolerance() / 3
    }

    /// The bits of a beat out.
    pub fn symbol_bits(self) -> usize {
        1 << self.frame_bits.trailing_zeros().min(3)
    }

    /// The frames that may be with the decoders while the next is sent. Wide beats leave them less time for each.
    pub(super) fn lag(self) -> usize {
        1 + self.lanes / 2
    }

    /// The bits at these lags sum to zero in silence and in the scrambler's sequence, in either polarity. They are
    /// the terms of its polynomial times 1 + x. Such fill is a codeword of some codes, so no decoder would notice it.
    pub(super) fn fill_lags(self) -> u128 {
        let polynomial = u128::from(self.sequence.unwrap_or(0)) << 1 | 1;
        polynomial ^ polynomial << 1
    }

    /// A frame is taken for fill unless two to this power of its beats break the rule.
    pub(super) fn fill_count_bits(self) -> usize {
        (self.frame_bits / self.lanes / 16).max(1).ilog2() as usize
    }

    pub fn facts(self) -> Vec<String> {
        let (marker, period) = (self.marker, self.period());
        let first = match self.is_checked {
            true => {
                "A frame comes out after the first marker that is found, and the decoders judge it."
            }
            false => {
                "The link's checks are too weak to tell a frame from noise, so the first frame comes out only once the next marker is in its place."
            }
        };
        let mut facts = vec![
            format!(
                "The marker {marker} is found at any bit, in either polarity, with up to {}.",
                plural(marker.tolerance(), "wrong bit")
            ),
            format!(
                "Locking: `locked` rises with the second marker, which is within {} bits of any start. {first}",
                2 * period + marker.length
            ),
            format!(
                "The lock lasts through {MOST_MISSES} missing markers in a row. A frame with no marker is dropped if it is silence or the \
                 scrambler's own sequence, or if a marker turns up elsewhere with up to {}. So a slip costs its own frame, and at most the next.",
                plural(self.tolerance_to_take_over(), "wrong bit")
            ),
        ];
        facts.extend(self.is_checked.then(|| {
            format!(
                "After two frames in a row have failed, a marker elsewhere takes over, so one inside the data holds no lock. \
                 The input waits if the decoders are more than {} behind.",
                plural(self.lag(), "frame")
            )
        }));
        facts
    }
}
