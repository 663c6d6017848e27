//! A batch is some streams that run at once, each in an instance of the core.

use std::ops::Range;

use super::block::{Numbering, WordSource};
use super::stimulus::Stimulus;
use crate::kind::check::{Frame, Word, WordKind};

/// The words from `start` to `end` of a run, dealt to the instances a block at a time.
#[derive(Clone, Copy)]
pub(crate) struct Batch {
    pub number: u64,
    pub start: u64,
    pub end: u64,
    pub instances: usize,
    pub depth: usize,
}

impl Batch {
    /// Gives the number of the first word that an instance gets in a round. It may be past `end`.
    #[inline(always)]
    pub fn first_word(&self, round: usize, instance: usize) -> u64 {
        self.start + ((round * self.instances + instance) * self.depth) as u64
    }

    /// Numbers the words that some instances get in a round.
    pub fn numbering(&self, round: usize, instances: Range<usize>) -> Numbering {
        let (first, most) = (self.first_word(round, instances.start), instances.len() * self.depth);
        Numbering { first, count: self.end.saturating_sub(first).min(most as u64) as usize }
    }

    /// Gives the round and the instance of word number `index`.
    #[cfg(feature = "cli")]
    pub fn place_of(&self, index: u64) -> (usize, usize) {
        let block = (index - self.start) as usize / self.depth;
        (block / self.instances, block % self.instances)
    }

    /// Counts the rounds in which an instance has a word.
    pub fn rounds(&self, instance: usize) -> usize {
        let words = self.end.saturating_sub(self.first_word(0, instance));
        words.div_ceil((self.instances * self.depth) as u64) as usize
    }

    /// Counts the instances that have any word.
    pub fn busy_instances(&self) -> usize {
        ((self.end - self.start).div_ceil(self.depth as u64) as usize).min(self.instances)
    }

    /// Gives the words of some of its instances. Those of one round have one frame.
    pub fn words<'a>(&self, stimulus: &'a Stimulus, instances: Range<usize>) -> BatchWords<'a> {
        let first_frame = self.start / self.depth as u64;
        BatchWords { stimulus, batch: *self, instances, first_frame, latest: None }
    }
}

pub(crate) struct BatchWords<'a> {
    stimulus: &'a Stimulus,
    batch: Batch,
    instances: Range<usize>,
    first_frame: u64,
    /// The latest round, and its frame.
    latest: Option<(usize, Frame)>,
}

impl BatchWords<'_> {
    /// Gives one instance frames that no other has, since it shares no handshake.
    pub fn with_own_frames(mut self) -> Self {
        self.first_frame += (self.instances.start * self.batch.rounds(0)) as u64;
        self
    }
}

impl WordSource for BatchWords<'_> {
    fn instances(&self) -> usize {
        self.instances.len()
    }

    fn blocks(&self) -> usize {
        self.batch.rounds(self.instances.start)
    }

    fn numbering(&self, block: usize) -> Numbering {
        self.batch.numbering(block, self.instances.clone())
    }

    #[inline(always)]
    fn fill(&mut self, block: usize, place: usize, word: &mut Word) -> WordKind {
        let frame = match self.latest {
            Some((round, frame)) if round == block => frame,
            _ => {
                self.latest.insert((block, self.stimulus.frame(self.first_frame + block as u64))).1
            }
        };
        self.stimulus.fill(
            self.batch.first_word(block, self.instances.start) + place as u64,
            frame,
            word,
        )
    }
}
