//! The Meggitt decoder: shifting the syndrome register shifts the error pattern,
//! so only the patterns with an error in the highest position need to be known.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::SyndromeRegister;
use super::binary::BitDecoder;
use super::working::{FailureReason, Working, WorkingStep};
use crate::code::{Code, Syndrome, for_each_pattern};
use crate::field::Symbol;

pub(super) struct Meggitt {
    cleared: SyndromeRegister,
    /// x^(n-1) mod g, the syndrome of an error in the highest position.
    highest: Syndrome,
    /// The syndromes of that error together with up to t - 1 others.
    detector: FxHashSet<Syndrome>,
}

impl Meggitt {
    pub fn new(code: &Code) -> Self {
        let columns = code.packed_check_columns().expect("the syndrome fits");
        let highest = columns[0];
        let mut detector = FxHashSet::from_iter((code.t() > 0).then_some(highest));
        for weight in 1..code.t() {
            let _ = for_each_pattern::<()>(&columns[1..], weight, &mut |others, _| {
                detector.insert(highest ^ others);
                ControlFlow::Continue(())
            });
        }
        let cleared = SyndromeRegister {
            bits: 0,
            // The last message bit has degree n - k.
            taps: columns[code.k() - 1],
            width: code.n() - code.k(),
        };
        Self { cleared, highest, detector }
    }
}

impl BitDecoder for Meggitt {
    fn wrong_bits(&self, word: &[Symbol], working: &mut Working) -> Option<Vec<usize>> {
        let mut register = self.cleared;
        for &bit in word {
            register = register.shifted(bit);
            working.note(|| WorkingStep::MeggittIn { bit, after: register });
        }

        let mut positions = Vec::new();
        for (&bit, position) in word.iter().zip((0..word.len()).rev()) {
            let detected = self.detector.contains(&register.bits);
            working.note(|| WorkingStep::MeggittOut {
                before: register,
                detected,
                bit: bit ^ Symbol::from(detected),
            });
            if detected {
                register.bits ^= self.highest;
                positions.insert(0, position);
            }
            register = register.shifted(0);
        }
        if register.bits != 0 {
            return working.fail(FailureReason::RegisterNotCleared);
        }
        Some(positions)
    }
}
