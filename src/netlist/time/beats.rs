//! The flags that say where each word is.

use super::counter::{Cycle, Sequence};
use crate::netlist::builder::Builder;
use crate::netlist::expr::Net;
use crate::netlist::timeline::{Beat, StreamTiming};
use crate::netlist::wires::joined;

/// Over more clocks than this, a counter is smaller than a flag for each.
const LONGEST_CHAIN: usize = 6;

impl Builder {
    /// Starts a pipeline, which words of `beats` beats enter, perhaps with pauses. It moves
    /// under the conditions in force, and so does all that the builder later adds to it.
    pub fn stream(&mut self, valid: Net, last: Net, beats: usize) -> Beat {
        let has_pauses = beats > 1;
        let valid = if has_pauses { valid } else { last };
        let beat = Beat { valid, last, soon: None, stream: 0, time: 0, clocks: beats, has_pauses };
        self.new_stream(beat, beats)
    }

    /// Splits each block into `words` words, each of which `last` ends.
    pub fn split_into_words(&mut self, block: Beat, words: usize, last: Net) -> Beat {
        let clocks = block.clocks / words;
        self.new_stream(Beat { last, clocks, ..block }, clocks)
    }

    /// Returns the pulse at the end of each block of `words` words.
    pub fn gather_words(&mut self, word: Beat, words: usize) -> Beat {
        let (end, period) = (word.end(), self.period(word));
        let is_last = self.when(word.last, |m| Cycle::new(m, "word", words).last);
        let last = self.wire("block_ends", word.last & is_last);
        let time = end.time + (words - 1) * period;
        self.new_stream(Beat { valid: last, last, soon: None, time, ..end }, words * period)
    }

    /// The fewest clocks from one word to the next.
    pub fn period(&self, beat: Beat) -> usize {
        self.timeline.streams[beat.stream].period
    }

    /// Delays a beat by one clock.
    pub fn later(&mut self, name: &str, beat: Beat) -> Beat {
        self.after(name, beat, 1)
    }

    /// Delays a beat by `clocks` clocks.
    pub fn after(&mut self, name: &str, beat: Beat, clocks: usize) -> Beat {
        self.beat_at(name, beat, beat.time + clocks)
    }

    /// Marks a clock for each beat of the word, with no pauses, from the clock after `start`.
    pub fn each_beat(&mut self, name: &str, start: Beat) -> Beat {
        self.span(name, start, self.period(start))
    }

    /// Marks `clocks` clocks from the clock after `start`, which may come again on the last of
    /// them.
    pub fn span(&mut self, name: &str, start: Beat, clocks: usize) -> Beat {
        let start = start.end();
        if clocks == 1 {
            return self.later(name, start);
        }
        let (valid, last, soon) = self.moving(start, |m| m.count_clocks(name, start.valid, clocks));
        self.remember(Beat { valid, last, soon: Some(soon), time: start.time + 1, clocks, ..start })
    }

    /// Marks `clocks` clocks that start when `beat` does.
    pub fn starting_with(&mut self, name: &str, beat: Beat, clocks: usize) -> Beat {
        let start = match (self.known_pulse(beat, beat.time - 1), beat.soon) {
            (Some(start), _) => start,
            (None, Some(soon)) => {
                let last = soon & (!beat.valid | beat.last);
                Beat { valid: last, last, soon: None, time: beat.time - 1, ..beat.end() }
            }
            (None, None) => self.beat_at(&joined(name, "starts"), beat.end(), beat.time - 1),
        };
        self.span(name, start, clocks)
    }

    /// Runs a loop `times` times for each word, from `start` on. `lap` is given the pulse that
    /// begins each time round, and returns the beat that ends it. Returns the whole job.
    pub fn repeat<R>(
        &mut self,
        name: &str,
        start: Beat,
        times: usize,
        lap: impl FnOnce(&mut Self, Beat) -> (Beat, R),
    ) -> (Beat, R) {
        let begin = self.declare("iterate", 1);
        let pulse = Beat { valid: begin, last: begin, soon: None, time: 0, ..start.end() };
        // A lap counts its own clocks, which are not the word's.
        let clocks = self.netlist.modules[self.module].clocks.clone();
        let pulse = self.new_stream(pulse, self.period(start));
        let (end, result) = lap(self, pulse);
        self.netlist.modules[self.module].clocks = clocks;
        let job = self.span(name, start, times * end.end().time);
        assert!(job.clocks <= self.period(start), "{name} is slower than the words");
        self.assign(begin, start.last | (end.last & !job.last));
        (job, result)
    }

    /// Returns a flag that is high from the end of one word until the first clock of the next has
    /// passed.
    pub fn first(&mut self, name: &str, beat: Beat) -> Net {
        self.note_work(beat);
        let firsts = &self.timeline.streams[beat.stream].firsts;
        if let Some(&(_, first)) = firsts.iter().find(|(valid, _)| *valid == beat.valid) {
            return first;
        }
        if beat.is_pulse() {
            return Net::high();
        }
        let first = self.declare(name, 1);
        self.moving(beat, |m| m.when(beat.valid, |m| m.next_from(first, Net::high(), beat.last)));
        self.timeline.streams[beat.stream].firsts.push((beat.valid, first));
        self.explain_apart(first, "The next beat is a word's first.")
    }

    /// Returns a beat as long as `like` at another time, reusing the flags that already exist.
    pub(super) fn beat_at(&mut self, name: &str, like: Beat, time: usize) -> Beat {
        let known = self.timeline.streams[like.stream].beats.iter().copied().chain([like]);
        let alike = known
            .map(|beat| if like.is_pulse() { beat.end() } else { beat })
            .filter(|beat| (beat.clocks, beat.has_pauses) == (like.clocks, like.has_pauses));
        let from = alike.rev().filter(|beat| beat.time <= time).max_by_key(|beat| beat.time);
        let from = from.expect("a word cannot be had before it has come");
        let wait = time - from.time;
        if wait > LONGEST_CHAIN && from.is_pulse() && wait <= self.period(from) {
            return self.span(&joined(name, "wait"), from, wait).end();
        }
        if wait > LONGEST_CHAIN
            && !from.has_pauses
            && let Some(start) = self.known_pulse(from, time - 1)
        {
            return self.span(name, start, from.clocks);
        }
        (0..wait).rev().fold(from, |beat, left| {
            let suffix = if left == 0 { String::new() } else { format!("_pre{left}") };
            self.one_clock_on(name, &suffix, beat)
        })
    }

    pub(super) fn known_pulse(&self, like: Beat, time: usize) -> Option<Beat> {
        let mut ends = self.timeline.streams[like.stream].beats.iter().map(|beat| beat.end());
        ends.find(|end| end.time == time)
    }

    /// Builds `body` to move with a beat's pipeline, whatever `when` it is called from.
    pub(super) fn moving<R>(&mut self, beat: Beat, body: impl FnOnce(&mut Self) -> R) -> R {
        self.under(self.timeline.streams[beat.stream].conditions.clone(), body)
    }

    fn one_clock_on(&mut self, name: &str, suffix: &str, beat: Beat) -> Beat {
        let known_end = self.known_pulse(beat, beat.end().time + 1);
        let (valid, last) = self.moving(beat, |m| {
            let mut flag = |part, value| m.flag(joined(name, part) + suffix, value);
            let valid = (!beat.is_pulse()).then(|| flag("valid", beat.valid));
            let part = if beat.is_pulse() { "done" } else { "last" };
            let last = known_end.map_or_else(|| flag(part, beat.last), |end| end.last);
            (valid.unwrap_or(last), last)
        });
        self.remember(Beat { valid, last, soon: Some(beat.valid), time: beat.time + 1, ..beat })
    }

    /// The flags `valid`, `last` and `soon` of a span. They are registers, found a clock ahead,
    /// so that no comparison lies on the path of the logic that they steer.
    fn count_clocks(&mut self, name: &str, start: Net, clocks: usize) -> (Net, Net, Net) {
        let [valid, last] = ["valid", "last"].map(|part| self.declare(joined(name, part), 1));
        let (sequence, counter) = (Sequence::new(clocks), joined(name, "count"));
        let count = sequence.declare(self, &counter);
        let going_on = self.wire(joined(name, "continues"), valid & !last);
        let soon = self.wire(joined(name, "pre_valid"), start | going_on);
        self.next_from_zero(valid, soon);

        let before_last = sequence.value(self, &counter, "before_last", clocks - 2);
        let mut is_due = valid & count.equals(before_last);
        // Clock enables look ahead through `last`, which takes two levels more.
        if clocks > 2 && !self.has_room(is_due, 2) {
            let earlier = sequence.value(self, &counter, "two_before_last", clocks - 3);
            is_due = self.flag(joined(name, "ends_next"), valid & count.equals(earlier));
        }
        self.next_from_zero(last, is_due);
        let (first, next) =
            (sequence.value(self, &counter, "start", 0), sequence.after(self, count));
        self.next(count, going_on.select(next, first));
        (valid, last, soon)
    }

    pub(super) fn new_stream(&mut self, beat: Beat, period: usize) -> Beat {
        let conditions = self.conditions.clone();
        self.timeline.streams.push(StreamTiming {
            conditions,
            period,
            elastic: None,
            backlog: None,
            beats: Vec::new(),
            firsts: Vec::new(),
        });
        self.remember(Beat { stream: self.timeline.streams.len() - 1, ..beat })
    }

    pub(super) fn remember(&mut self, beat: Beat) -> Beat {
        if beat.is_pulse() {
            self.explain_flag(beat.last, "High for one clock when", "has its result for a word");
        }
        self.explain_flag(beat.valid, "High while", "holds a beat of a word");
        self.explain_flag(beat.last, "High on the last clock that", "spends on a word");
        if let Some(soon) = beat.soon {
            self.explain_flag(soon, "High a clock before", "holds a beat");
        }
        self.timeline.streams[beat.stream].beats.push(beat);
        self.note_work(beat);
        beat
    }

    /// Explains a flag in a sentence that names its stage, which its own name and module tell.
    fn explain_flag(&mut self, flag: Net, before: &str, after: &str) {
        let Some(id) = self.whole_signal(flag) else { return };
        let signal = &self.netlist.signals[id];
        if !signal.meaning.is_empty() {
            return;
        }
        let ends = ["_pre_valid", "_valid", "_last", "_done"];
        let step = ends.into_iter().find_map(|end| signal.name.rsplit_once(end));
        let module = Some(signal.module).filter(|&module| module != self.port_owner);
        let stage = match (step, module.map(|module| &self.netlist.modules[module].name)) {
            (Some((step, _)), Some(module)) => format!("the `{step}` stage of `{module}`"),
            (Some((step, _)), None) => format!("the `{step}` stage"),
            (None, Some(module)) => format!("`{module}`"),
            (None, None) => "the input".into(),
        };
        self.explain(flag, format!("{before} {stage} {after}."));
    }
}
