//! When the two sides of a stream pause, and when reset strikes.

use std::ops::Range;

use rand::{Rng, RngCore};

use super::stimulus::Random;

/// What the testbench does on one clock.
#[derive(Clone, Copy)]
pub(crate) struct Tick {
    pub reset: bool,
    /// The source has a beat, if it was not already offering one.
    pub offer: bool,
    pub ready: bool,
}

/// How far the words have got.
#[derive(Clone, Copy)]
pub(crate) struct Scene {
    /// A word has begun to go in, and has not all come out.
    pub has_word_in_flight: bool,
    /// The next beat to come out ends a word.
    pub last_beat_is_next: bool,
    /// The core has a ready port for its output.
    pub can_stall: bool,
}

/// Runs through spells of steady flow, light and heavy pauses, and long stalls.
pub(crate) struct Pace {
    /// Absent for a stream that never pauses.
    rng: Option<Random>,
    /// The clocks that a word takes, which sets the length of spells.
    word_clocks: u64,
    spell_left: u64,
    /// The chance of a pause on each side, in 256ths.
    pauses: [u32; 2],
    /// Reset waits for this many more words to come out, so that every run ends.
    words_to_reset: u32,
    /// And then for this many clocks with a word in flight.
    clocks_to_reset: u64,
    words_between_resets: Range<u32>,
}

impl Pace {
    pub fn steady() -> Self {
        Self {
            rng: None,
            word_clocks: 0,
            spell_left: 0,
            pauses: [0; 2],
            words_to_reset: 0,
            clocks_to_reset: 0,
            words_between_resets: 4..48,
        }
    }

    pub fn random(mut rng: Random, word_clocks: usize) -> Self {
        let (word_clocks, words_to_reset) = (word_clocks as u64, rng.random_range(2..4));
        let clocks_to_reset = reset_delay(&mut rng, word_clocks);
        Self { rng: Some(rng), word_clocks, words_to_reset, clocks_to_reset, ..Self::steady() }
    }

    pub fn with_a_reset_after_each_word(self) -> Self {
        Self { words_to_reset: 1, words_between_resets: 1..2, ..self }
    }

    pub fn is_steady(&self) -> bool {
        self.rng.is_none()
    }

    pub fn word_done(&mut self) {
        self.words_to_reset = self.words_to_reset.saturating_sub(1);
    }

    #[inline]
    pub fn tick(&mut self, scene: Scene) -> Tick {
        let Some(rng) = &mut self.rng else {
            return Tick { reset: false, offer: true, ready: true };
        };
        if self.spell_left == 0 {
            // Steady flow gets the longest spells: words back to back are the hardest case for a solver.
            let (pauses, words) = match rng.random_range(0..10) {
                0..=2 => ([0, 0], 4),
                3 => ([32, 32], 2),
                4 => ([128, 0], 1),
                5 => ([0, 128], 1),
                6 => ([128, 128], 1),
                7 => ([8, 224], 1),
                8 => ([256, 0], 1),
                _ => ([0, 256], 1),
            };
            (self.pauses, self.spell_left) =
                (pauses, rng.random_range(1..=words * self.word_clocks + 8));
        }
        self.spell_left -= 1;

        let reset_is_near = self.words_to_reset == 0 && scene.has_word_in_flight;
        // The word that a reset is meant for must not get away first: it is held, or else struck now.
        let is_leaving = reset_is_near && scene.last_beat_is_next;
        let reset =
            (reset_is_near && self.clocks_to_reset == 0) || (is_leaving && !scene.can_stall);
        if reset {
            self.words_to_reset = rng.random_range(self.words_between_resets.clone());
            self.clocks_to_reset = reset_delay(rng, self.word_clocks);
        } else if reset_is_near {
            self.clocks_to_reset -= 1;
        }
        let holds_word = is_leaving && !reset;
        let dice = rng.next_u64();
        Tick {
            reset,
            offer: (dice & 255) as u32 >= self.pauses[0],
            ready: !scene.can_stall || ((dice >> 8 & 255) as u32 >= self.pauses[1] && !holds_word),
        }
    }
}

/// Anywhere in a word, and for the shortest words long enough for a stall to fill the spare registers.
fn reset_delay(rng: &mut Random, word_clocks: u64) -> u64 {
    rng.random_range(0..=word_clocks + 3)
}
