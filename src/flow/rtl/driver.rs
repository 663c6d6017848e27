//! The source and the sink around an encoder or a decoder.

use super::board::{Beats, Cue, Feedback, Planner};
use super::stream::{Pacing, Stream};
use crate::outline::{Outline, Role};
use crate::verify::monitor::{Handling, Setup, Wiring};
use crate::verify::{Tick, input_beats};

/// After so many clocks in which nothing has moved, a halting sink no longer waits for valid.
const HALTING_PATIENCE: u64 = 16;

pub(super) struct Streamer {
    beats: Beats,
    /// The number of each block's first beat, and then the count of them all.
    starts: Vec<usize>,
    /// The blocks that are to come out. Any others only push them.
    blocks: usize,
    depth: usize,
    pacing: Pacing,
    /// Used in a ring.
    ticks: Vec<Tick>,
    handling: Handling,
    takes_every_clock: bool,
    can_stall: bool,
    /// The idle clocks after a reset that let early signals be early.
    lead: u32,
    patience: u64,
    /// The idle clocks that end a run.
    pub longest_wait: u64,
    /// After the last word, the clocks in which a beat too many would show.
    drain: u64,
    feedback: Feedback,
    /// On the next clock, and then on each later one of the plan.
    plan: Vec<Standing>,
}

/// How far the driver has got, on the clock of its `cue`.
#[derive(Clone, Copy, Default)]
struct Standing {
    cue: Cue,
    clock: usize,
    beats_sent: usize,
    blocks_sent: usize,
    /// Every block has gone in, and a core that takes every clock is given them again.
    is_repeating: bool,
    beats_given: usize,
    blocks_out: usize,
    blocks_at_reset: usize,
    gap_left: u32,
    /// The clocks of reset and of the lead after it, this one among them.
    reset_left: u32,
    stalled_clocks: usize,
    idle: u64,
    has_waited_in_vain: bool,
    drained: u64,
}

impl Streamer {
    pub fn new(outline: &Outline, setup: &Setup, wiring: &Wiring, stream: &Stream) -> Self {
        let (shape, has, habits) = (&outline.shape, |port| wiring.has(port), &setup.habits);
        let (blocks, streams) = (stream.words.chunks(shape.depth), outline.as_streams());
        let (mut beats, mut starts) = (Beats::new(), vec![0]);
        for block in blocks.clone().cycle().take(blocks.len() + habits.push_words as usize) {
            input_beats(&streams, block, !0).into_iter().for_each(|(beat, _)| beats.push(beat));
            let frame = block[0].frame();
            beats.push_zeros(habits.slots(frame.beats_in(outline), frame.beats_out(outline)));
            starts.push(beats.count);
        }

        let mut handling = setup.handling.clone();
        handling.unbroken_words |= !has(Role::InValid);
        if !has(Role::InReady) && !habits.parity_slots {
            // No encoder can take words faster than it sends them.
            let surplus = shape.beats_out().saturating_sub(shape.beats_in());
            handling.word_gap = handling.word_gap.max(surplus as u32);
        }
        let (takes_every_clock, patience) = (wiring.takes_every_clock(), habits.patience(shape));
        let resets = has(Role::Reset) && !handling.reset_once;
        let misframes = has(Role::FramingError) && has(Role::InLast) && !shape.is_variable;
        let latency = u64::from(habits.latency.unwrap_or(0));
        let mut driver = Self {
            beats,
            starts,
            blocks: blocks.len(),
            depth: shape.depth,
            pacing: stream.pacing,
            ticks: stream.pacing.ticks(shape, resets, misframes),
            takes_every_clock,
            can_stall: has(Role::OutReady),
            lead: if takes_every_clock { 0 } else { wiring.lead() as u32 },
            patience,
            longest_wait: 4 * patience + 8 * shape.beats_in() as u64 + 4096 + latency,
            drain: 2 * shape.beats_out() as u64 + 16,
            feedback: Feedback { in_ready: true, ..Feedback::default() },
            plan: Vec::new(),
            handling,
        };
        let mut start = Standing::default();
        if has(Role::Reset) || !takes_every_clock {
            start.reset_left = driver.handling.reset_clocks + driver.lead;
        }
        driver.offer(&mut start, Tick { offer: true, ..driver.ticks[0] });
        driver.plan.push(start);
        driver
    }

    fn tick(&self, now: &Standing) -> Tick {
        self.ticks[now.clock % self.ticks.len()]
    }

    /// On the clock after this one.
    fn after(&self, mut now: Standing) -> Standing {
        let (Standing { cue, .. }, tick) = (now, self.tick(&now));
        let takes = cue.valid && self.feedback.in_ready;
        let is_offered = !cue.reset && self.feedback.out_valid;
        let gives = is_offered && cue.ready;
        let blocks_out = self.feedback.words / self.depth;
        let moves = (takes && !now.is_repeating) || gives || now.gap_left > 0 || now.reset_left > 0;
        now.idle = if moves || blocks_out > now.blocks_out { 0 } else { now.idle + 1 };
        now.has_waited_in_vain |= now.idle > self.patience + 1;
        now.beats_given += usize::from(gives);
        now.stalled_clocks = if gives { 0 } else { now.stalled_clocks + usize::from(is_offered) };
        now.drained += u64::from(blocks_out >= self.blocks);
        (now.clock, now.blocks_out, now.gap_left) =
            (now.clock + 1, blocks_out, now.gap_left.saturating_sub(1));
        if takes {
            self.count_beat(&mut now);
        }

        if now.reset_left > 0 {
            // The words that a reset drops are sent again.
            now.reset_left -= 1;
            now.blocks_sent = blocks_out.min(self.blocks);
            (now.beats_sent, now.is_repeating) = (self.starts[now.blocks_sent], false);
        } else if tick.reset && now.drained == 0 && blocks_out >= now.blocks_at_reset + 2 {
            // It waits for two more words to come out, so that every run ends.
            (now.reset_left, now.blocks_at_reset) =
                (self.handling.reset_clocks + self.lead, blocks_out);
        }
        if now.reset_left > 0 || takes || !cue.valid {
            self.offer(&mut now, tick);
        }
        now.cue.ready = match self.pacing {
            Pacing::ShySink => is_offered || now.has_waited_in_vain,
            // Its beats wait for 3, 2 and 1 clocks in turn.
            Pacing::HaltingStart if blocks_out == 0 => {
                now.stalled_clocks >= 3 - now.beats_given % 3
                    || (!is_offered && (now.has_waited_in_vain || now.idle > HALTING_PATIENCE))
            }
            _ => tick.ready,
        };
        now
    }

    fn count_beat(&self, now: &mut Standing) {
        let Handling { symbol_gap, word_gap, unbroken_words, .. } = self.handling;
        let is_first_block = now.blocks_sent == 0;
        now.beats_sent += 1;
        now.blocks_sent += usize::from(now.cue.ends);
        now.gap_left = if now.cue.ends { word_gap.max(symbol_gap) } else { symbol_gap };
        // A halting block pauses between its beats, or at its end if it cannot be broken.
        let halts_here = now.cue.ends == (unbroken_words || self.starts[1] == 1);
        now.gap_left +=
            u32::from(self.pacing == Pacing::HaltingStart && is_first_block && halts_here);
        if self.takes_every_clock {
            now.gap_left = 0;
        }
    }

    /// Chooses the source's side of the cue.
    fn offer(&self, now: &mut Standing, tick: Tick) {
        if self.takes_every_clock && now.beats_sent == self.beats.count {
            (now.beats_sent, now.blocks_sent, now.is_repeating) = (0, 0, true);
        }
        let is_in_word = now.beats_sent != self.starts[now.blocks_sent];
        let must_go_on = self.takes_every_clock || (self.handling.unbroken_words && is_in_word);
        let valid = now.reset_left == 0
            && now.gap_left == 0
            && now.beats_sent < self.beats.count
            && (tick.offer || must_go_on);
        now.cue = Cue {
            reset: now.reset_left > self.lead,
            valid,
            starts: valid && !is_in_word,
            ends: valid && now.beats_sent + 1 == self.starts[now.blocks_sent + 1],
            ready: now.cue.ready,
            beat: if valid { now.beats_sent } else { now.clock % self.beats.count },
            is_junk: !valid,
            has_wrong_last: tick.misframe,
        };
    }

    fn is_over(&self, now: &Standing) -> bool {
        now.drained >= self.drain || now.idle >= self.longest_wait
    }
}

impl Planner for Streamer {
    fn beats(&self) -> &Beats {
        &self.beats
    }

    fn place_of(&self, beat: usize) -> (usize, usize) {
        let block = self.starts.partition_point(|&start| start <= beat) - 1;
        (block, beat - self.starts[block])
    }

    fn watches(&self) -> Vec<Role> {
        let waits = self.can_stall && matches!(self.pacing, Pacing::ShySink | Pacing::HaltingStart);
        [Role::InReady].into_iter().chain(waits.then_some(Role::OutValid)).collect()
    }

    fn plan(&mut self, clocks: usize, cues: &mut Vec<Cue>) {
        // A reset, and what follows it, depends on just how many words have come out. So does
        // the end of the halting.
        let needs_news = |driver: &Self, now: &Standing| {
            let is_halting =
                driver.can_stall && driver.pacing == Pacing::HaltingStart && now.blocks_out == 0;
            now.reset_left > 0
                || driver.tick(now).reset
                || (is_halting && driver.feedback.out_valid)
        };
        let mut now = self.plan[0];
        self.plan.clear();
        while !self.is_over(&now) {
            self.plan.push(now);
            if self.plan.len() == clocks || needs_news(self, &now) {
                break;
            }
            now = self.after(now);
        }
        cues.clear();
        cues.extend(self.plan.iter().map(|now| now.cue));
    }

    fn commit(&mut self, clocks: usize, feedback: Feedback) {
        self.feedback = feedback;
        self.plan[0] = self.after(self.plan[clocks - 1]);
    }
}
