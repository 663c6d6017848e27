//! Cuts a run of a netlist into batches. The cut depends on the core and the number of words alone,
//! so the result does too, whichever threads take the batches.

use rand::Rng;

use super::batch::Batch;
use super::driver::{LastPattern, Pacing, Pauses, Wait};
use super::value::WIDE;
use crate::kind::Core;
use crate::kind::check::random_for;
use crate::sim::Instances;

/// What all threads together may use for the words in flight.
const MEMORY_BUDGET: usize = 120 << 20;

/// The long waits would be most of a run of a generated core that had fewer words.
pub(crate) const WORDS_FOR_LONG_WAITS: u64 = 500;

/// A run opens with a reset for each so many of its words, up to a limit.
const WORDS_AN_OPENING_RESET: u64 = WORDS_FOR_LONG_WAITS;
const MOST_OPENING_RESETS: u64 = 100;

/// Each stream costs the time to fill the pipeline. So a long, wide run has streams up to so many times
/// as long, while that leaves it so many batches for threads to share.
const MOST_STRETCH: u64 = 8;
const FEWEST_STRETCHED_BATCHES: u64 = 32;

/// A misframed packet takes as long as a word, so after this many words a run has few.
const WORDS_WITH_MANY_SLIPS: u64 = 100_000;

/// The long waits send their words again if they run out, so a few blocks do for them.
const ROUNDS_FOR_LONG_WAITS: u64 = 4;

/// Some batches in a row that are alike.
#[derive(Clone, Copy)]
struct BatchSeries {
    batches: u64,
    instances: usize,
    rounds: u64,
    pauses: Pauses,
    waits: &'static [Wait],
}

/// How a number of words is cut into batches.
pub(super) struct Split {
    words: u64,
    depth: usize,
    /// The batches that a run opens with.
    opening: Vec<BatchSeries>,
    /// These take the rest of the words, so their count is left open.
    rest: BatchSeries,
    /// The memory that one thread needs, roughly.
    bytes: usize,
}

impl Split {
    /// Cuts a run into batches of one size.
    pub fn even(core: &Core, words: u64) -> Self {
        let (shape, clocks) = (&core.interface.shape, core.interface.clocks_per_block());
        // A stream is long enough to fill the pipeline many times, and to meet every kind of pause.
        let rounds = (4096 / clocks).clamp(if clocks > 2048 { 8 } else { 32 }, 256) as u64;
        let start_up = core.kind.bare().map_or(0, |circuit| circuit.start_up_clocks());
        let rounds = rounds.max(2 * start_up as u64);
        let beat_bits = shape.input.data_bits().max(shape.output.data_bits());
        let (bytes_an_instance, widest) = match core.kind.bare() {
            Some(_) => (clocks * (200 + beat_bits), Instances::<1>::COUNT),
            // This allows for the blocks in flight, their packing, and the core's own buffers.
            None => {
                let bits = (core.latency() / clocks + 8) * clocks * beat_bits;
                match core.kind.has_data_dependent_handshake() {
                    true => (4 * bits, Instances::<WIDE>::COUNT),
                    // Instances in lockstep share their lengths and modes, so fewer of them try more.
                    false if shape.is_flexible() => (bits / 4, Instances::<1>::COUNT),
                    false => (bits / 4, Instances::<WIDE>::COUNT),
                }
            }
        };
        let fitting = MEMORY_BUDGET / 2 / bytes_an_instance.max(1);
        let most = if fitting >= widest { widest } else { fitting.clamp(1, 64) };
        let instances = words.div_ceil(rounds * shape.depth as u64).clamp(1, most as u64) as usize;
        let rest = BatchSeries {
            batches: u64::MAX,
            instances,
            rounds,
            pauses: Pauses::Random,
            waits: &[],
        };
        let bytes = bytes_an_instance * if instances > 64 { widest } else { 64 };
        Self { words, depth: shape.depth, opening: Vec::new(), rest, bytes }
    }

    /// Cuts a run of a link's frames, of which each stream spends so many more on locking and flushing.
    pub fn of_frames(frames: u64, spare: usize, bytes_a_frame: usize) -> Self {
        let rounds = 8 * spare.max(2) as u64;
        let most =
            (MEMORY_BUDGET / 2 / (bytes_a_frame * (spare + 4))).clamp(1, Instances::<WIDE>::COUNT);
        let instances = frames.div_ceil(rounds).clamp(1, most as u64) as usize;
        let rest =
            BatchSeries { batches: u64::MAX, instances, rounds, pauses: Pauses::None, waits: &[] };
        Self {
            words: frames,
            depth: 1,
            opening: Vec::new(),
            rest,
            bytes: instances * bytes_a_frame * (spare + 4),
        }
    }

    /// Instances share their resets, so wide batches have few. And each reset costs the time to fill the
    /// pipeline again. So a run opens with a few narrow batches that have many, and then one with the long waits.
    pub fn with_opening(core: &Core, words: u64) -> Self {
        let even = Self::even(core, words);
        let resets = (words / WORDS_AN_OPENING_RESET).min(MOST_OPENING_RESETS);
        if !core.interface.has_streams() || resets == 0 {
            return even;
        }
        let (rest, narrow) = (even.rest, Instances::<1>::COUNT);
        let batches = resets.div_ceil(rest.rounds - 1);
        let rounds = resets.div_ceil(batches) + 1;
        // Deep interleaving may leave too few blocks for them all, and the long waits must get theirs.
        let batches = batches.min(words.saturating_sub(1) / (rounds * even.depth as u64));
        // Most of the words are left for streams that run on undisturbed.
        let affordable = words / 4 / ((batches + 1) * rounds * even.depth as u64);
        let instances = affordable.clamp(1, rest.instances.min(narrow) as u64) as usize;
        let resetting =
            BatchSeries { batches, instances, rounds, pauses: Pauses::ManyResets, ..rest };
        let rounds = rounds.min(ROUNDS_FOR_LONG_WAITS);
        let waiting = BatchSeries { batches: 1, instances, rounds, waits: Wait::ALL, ..rest };
        let stretch = match rest.instances > narrow {
            true => (words / even.words_a_batch(&rest) / FEWEST_STRETCHED_BATCHES)
                .clamp(1, MOST_STRETCH),
            false => 1,
        };
        let rest = BatchSeries { rounds: rest.rounds * stretch, ..rest };
        Self { opening: vec![resetting, waiting], rest, ..even }
    }

    fn words_a_batch(&self, series: &BatchSeries) -> u64 {
        series.rounds * (series.instances * self.depth) as u64
    }

    /// Lists each series with the numbers of its first batch and its first word.
    fn series(&self) -> impl Iterator<Item = (&BatchSeries, u64, u64)> {
        let mut next = (0_u64, 0_u64);
        self.opening.iter().chain([&self.rest]).map(move |series| {
            let (batch, word) = next;
            let words = series.batches.saturating_mul(self.words_a_batch(series));
            next = (batch.saturating_add(series.batches), word.saturating_add(words));
            (series, batch, word)
        })
    }

    fn series_of(&self, number: u64) -> (&BatchSeries, u64, u64) {
        self.series().filter(|&(_, first, _)| first <= number).last().expect("one starts at 0")
    }

    pub fn batches(&self) -> u64 {
        self.words.checked_sub(1).map_or(0, |last| self.batch_with(last).number + 1)
    }

    pub fn batch(&self, number: u64) -> Batch {
        let (series, first_batch, first_word) = self.series_of(number);
        let start = first_word + (number - first_batch) * self.words_a_batch(series);
        let end = start + self.words_a_batch(series).min(self.words - start);
        Batch { number, start, end, instances: series.instances, depth: self.depth }
    }

    /// Gives the batch that word number `index` is in.
    pub fn batch_with(&self, index: u64) -> Batch {
        let (series, first_batch, first_word) =
            self.series().filter(|&(.., first)| first <= index).last().expect("one starts at 0");
        self.batch(first_batch + (index - first_word) / self.words_a_batch(series))
    }

    pub fn pacing(&self, batch: Batch, seed: u64) -> Pacing {
        let &BatchSeries { pauses, waits, .. } = self.series_of(batch.number).0;
        let one_in = if batch.start < WORDS_WITH_MANY_SLIPS { 8 } else { 128 };
        Pacing {
            seed: random_for(!seed, batch.number).random(),
            pauses,
            halts_first: batch.number == 0,
            waits,
            framing: LastPattern::Slips { one_in },
            is_quiet: false,
        }
    }

    /// Counts the threads, of those asked for, that have work and fit the memory budget.
    pub fn threads(&self, wanted: usize) -> usize {
        wanted.min(MEMORY_BUDGET / self.bytes.max(1)).min(self.batches().min(4096) as usize).max(1)
    }
}
