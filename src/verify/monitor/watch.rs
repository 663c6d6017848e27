//! Following the two streams clock by clock.

use std::collections::VecDeque;

use super::Sample;
use super::bare::{self, Packet};
use super::block::{Block, number};
use crate::outline::{Group, Role, Shape};
use crate::verify::frame::{Marks, Reader};
use crate::verify::{Mismatch, Oracle, Report, Symptom};

/// A fault after which it is not known which beat belongs to which word.
type Derailed = (Symptom, String);

/// No core holds so many symbols. The limit keeps the memory bounded where nothing ever comes out.
const MOST_IN_FLIGHT: usize = 1 << 22;

/// The clocks that a core may keep both sides waiting: ample for a solver that is wholly serial.
pub(crate) fn default_patience(shape: &Shape) -> u64 {
    10_000 + 64 * shape.beats_in() as u64
}

pub(crate) struct Monitor<'a> {
    oracle: &'a Oracle<'a>,
    shape: Shape,
    patience: u64,
    /// The ports that make up a beat coming out.
    payload: Vec<Role>,
    phase: Phase,
    streams: Streams,
    /// In place of those, for a core with no handshake.
    packet: Option<Packet>,
    pub report: Report,
}

#[derive(PartialEq)]
enum Phase {
    /// Before the first reset or input, a core may do anything.
    PoweringUp,
    Running,
    /// Until the next reset.
    Derailed,
}

/// All that reset clears.
#[derive(Default)]
struct Streams {
    in_flight: VecDeque<Block>,
    reader: Reader,
    /// The ports on the clock before, if a beat was offered and not taken.
    stalled: Option<Sample>,
    was_misframed: bool,
    /// The clocks with nothing on offer since a beat went in, until the next one is offered.
    gap: Option<u64>,
    /// The clocks that the core has owed an output, with the sink ready and not.
    owed_while_ready: u64,
    owed_while_unready: u64,
    /// The clocks that it has refused input with nothing to send.
    refused: u64,
}

impl<'a> Monitor<'a> {
    pub fn new(oracle: &'a Oracle<'a>, patience: u64) -> Self {
        let shape = oracle.outline.shape;
        let ports = oracle.outline.possible_ports().into_iter();
        let payload = ports.filter(|port| port.group == Group::OutputStream && port.is_payload());
        Self {
            oracle,
            shape,
            patience,
            payload: payload.map(|port| port.role).collect(),
            phase: Phase::PoweringUp,
            streams: Streams::default(),
            packet: None,
            report: Report::default(),
        }
    }

    /// The words that have begun to go in and have not all come out.
    pub fn in_flight(&self) -> usize {
        self.streams.in_flight.len() * self.shape.depth
    }

    /// Takes the ports as they stood just before the rising edge at `time`.
    pub fn clock(&mut self, time: u64, sample: &Sample) -> Vec<Mismatch> {
        self.report.clocks += 1;
        self.report.lane_clocks += 1;
        if let Some(crc) = self.oracle.outline.bare_crc() {
            let mismatch =
                bare::clock(&mut self.packet, (self.oracle, crc), (time, sample), &mut self.report);
            mismatch.iter().for_each(|mismatch| self.report.add(mismatch.clone()));
            return Vec::from_iter(mismatch);
        }
        let is_high = |port| sample[port] == [Some(true)];
        if is_high(Role::Reset) {
            self.report.coverage.resets += u64::from(self.in_flight() > 0);
            self.report.ready_in_reset += u64::from(is_high(Role::InReady));
            self.report.dropped += self.in_flight() as u64;
            (self.phase, self.streams) = (Phase::Running, Streams::default());
            return Vec::new();
        }
        let strobe = if sample[Role::InValid].is_empty() { Role::InStart } else { Role::InValid };
        if self.phase == Phase::PoweringUp && is_high(strobe) && sample[Role::Reset] != [None] {
            self.phase = Phase::Running;
        }
        if self.phase != Phase::Running {
            self.report.skipped_clocks += u64::from(self.phase == Phase::Derailed);
            return Vec::new();
        }

        let mismatches = self.follow(time, sample).unwrap_or_else(|(symptom, problem)| {
            let due = self.streams.in_flight.front().filter(|block| block.is_whole);
            let case = due.map(|block| block.case(self.oracle));
            (self.phase, self.streams) = (Phase::Derailed, Streams::default());
            let word = self.report.words;
            vec![Mismatch { symptom, problem, time, word, case, got: None }]
        });
        mismatches.iter().for_each(|mismatch| self.report.add(mismatch.clone()));
        mismatches
    }

    fn follow(&mut self, time: u64, sample: &Sample) -> Result<Vec<Mismatch>, Derailed> {
        level(sample, Role::Reset)?;
        if level(sample, Role::FramingError)?.is_some_and(|flag| flag != self.streams.was_misframed)
        {
            return broken(
                "framing_error is not high on just the clock after a wrong s_axis_tlast or other broken framing",
            );
        }
        let is_refused = self.follow_input(sample)?;

        let beat = self.streams.in_flight.front().map_or(0, |block| block.beats_out);
        let valid = is_valid(sample, Role::OutValid, Role::OutStart, beat)?;
        self.check_held(sample, valid, beat)?;
        self.check_progress(sample, valid, is_refused)?;
        if !valid {
            return Ok(Vec::new());
        }
        if self.streams.in_flight.is_empty() {
            return broken("a beat came out with no word in flight");
        }
        let is_last = beat + 1 >= self.beats_due();
        for (port, due) in [(Role::OutLast, is_last), (Role::OutStart, beat == 0)] {
            if level(sample, port)?.is_some_and(|level| level != due) {
                let (name, beats) = (port.name(), self.beats_due());
                let level = if due { "low" } else { "high" };
                return broken(&format!("{name} is {level} on beat {} of {beats}", beat + 1));
            }
        }
        if level(sample, Role::OutReady)? == Some(false) {
            self.report.coverage.output_stalls += 1;
            self.streams.stalled = Some(sample.clone());
            return Ok(Vec::new());
        }
        if is_last && !self.streams.in_flight[0].is_whole {
            return broken("a word came out whole before it had all gone in");
        }
        self.streams.in_flight[0].take_output(self.oracle.outline, sample);
        Ok(if is_last { self.finish_block(time) } else { Vec::new() })
    }

    /// Returns whether a beat was offered and refused.
    fn follow_input(&mut self, sample: &Sample) -> Result<bool, Derailed> {
        let (streams, coverage) = (&mut self.streams, &mut self.report.coverage);
        streams.was_misframed = false;
        let (outline, beats) = (self.oracle.outline, self.shape.beats_in());
        let beat = streams
            .in_flight
            .back()
            .filter(|block| !block.is_whole)
            .map_or(0, |block| block.beats_in);
        if !is_valid(sample, Role::InValid, Role::InStart, beat)? {
            streams.gap = streams.gap.map(|gap| gap + 1);
            return Ok(false);
        }
        if let Some(gap) = streams.gap.take() {
            coverage.count_gap(gap, beat > 0);
        }
        if level(sample, Role::InReady)? == Some(false) {
            return Ok(true);
        }
        if level(sample, Role::InStart)?.is_some_and(|start| start != (beat == 0)) {
            return broken(&format!(
                "s_axis_start disagrees with the count, on beat {} of {beats}",
                beat + 1
            ));
        }
        // These are read only with a word's first beat.
        let of_word = |port| if beat == 0 { known(sample, port) } else { Ok(0) };
        let (mode, tag) = (of_word(Role::InMode)? as usize, of_word(Role::InTag)?);
        let keep = sample[Role::InKeep].iter().map(|bit| bit.ok_or_else(|| unknown(Role::InKeep)));
        let last =
            level(sample, Role::InLast)?.unwrap_or_else(|| streams.reader.must_end(outline, mode));
        let marks = Marks { last, keep: keep.collect::<Result<_, _>>()?, mode, tag };
        let reading = streams.reader.take(outline, &marks, coverage);
        streams.was_misframed = reading.is_misframed;
        streams.gap = Some(0);
        if beat == 0 {
            // A short word counts as 64 symbols, for what is kept beside them.
            let words = streams.in_flight.len() * self.shape.depth;
            if words * if self.shape.is_variable { 64 } else { self.shape.symbols_in.max(64) }
                > MOST_IN_FLIGHT
            {
                return Err((
                    Symptom::Hang,
                    format!("{words} words have gone in and not come out"),
                ));
            }
            streams.in_flight.push_back(Block::new(
                &self.shape,
                streams.reader.mode,
                streams.reader.tag,
            ));
        }
        let block = streams.in_flight.back_mut().expect("a block has begun");
        block.take_input(&self.shape, reading.symbols, sample);
        block.is_whole = reading.ends;
        Ok(false)
    }

    fn check_held(&mut self, sample: &Sample, valid: bool, beat: usize) -> Result<(), Derailed> {
        let Some(before) = self.streams.stalled.take() else {
            return Ok(());
        };
        if !valid {
            return broken("m_axis_tvalid fell before m_axis_tready rose");
        }
        let has_status = beat + self.shape.depth >= self.beats_due();
        let status = [Role::OutStatus, Role::Failed, Role::Corrected];
        // Those are held to the count of beats.
        let marks = [Role::OutLast, Role::OutStart];
        let mut held = self
            .payload
            .iter()
            .filter(|port| !marks.contains(port) && (has_status || !status.contains(port)));
        match held.find(|&&port| sample[port] != before[port]) {
            Some(port) => broken(&format!("{} changed while the beat was waiting", port.name())),
            None => Ok(()),
        }
    }

    fn check_progress(
        &mut self,
        sample: &Sample,
        valid: bool,
        is_refused: bool,
    ) -> Result<(), Derailed> {
        let is_owed = self.streams.in_flight.front().is_some_and(|block| block.is_whole);
        let (streams, patience) = (&mut self.streams, self.patience);
        if valid {
            // Only an output that does come in the end shows that it was waiting, and not hung.
            let was_ready = streams.owed_while_ready > 0 || sample[Role::OutReady] == [Some(true)];
            if was_ready && streams.owed_while_unready > patience {
                return broken("m_axis_tvalid waited for m_axis_tready");
            }
            (streams.owed_while_ready, streams.owed_while_unready, streams.refused) = (0, 0, 0);
            return Ok(());
        }
        let is_unready = sample[Role::OutReady] == [Some(false)];
        streams.owed_while_unready += u64::from(is_owed && is_unready);
        streams.owed_while_ready += u64::from(is_owed && !is_unready);
        streams.refused = match is_refused && !is_owed {
            true => streams.refused + u64::from(!is_unready),
            false => 0,
        };
        let stuck = if streams.owed_while_ready > patience {
            "a word has gone in, and nothing has come out"
        } else if streams.refused > patience {
            "s_axis_tready has stayed low, with nothing to send,"
        } else {
            return Ok(());
        };
        Err((Symptom::Hang, format!("{stuck} for {patience} clocks (see --patience)")))
    }

    fn finish_block(&mut self, time: u64) -> Vec<Mismatch> {
        let block = self.streams.in_flight.pop_front().expect("a block is in flight");
        let mismatches =
            block.judge(self.oracle, time, self.report.words, &mut self.report.coverage);
        self.report.words += self.shape.depth as u64;
        mismatches
    }

    /// Of the block that is to come out next.
    fn beats_due(&self) -> usize {
        let outline = self.oracle.outline;
        self.streams
            .in_flight
            .front()
            .map_or(self.shape.beats_out(), |block| block.frame(outline).beats_out(outline))
    }
}

fn unknown(port: Role) -> Derailed {
    (Symptom::Unknown, format!("X or Z on {}", port.name()))
}

/// A port as a number; 0 if the core lacks it.
fn known(sample: &Sample, port: Role) -> Result<u64, Derailed> {
    number(&sample[port]).ok_or_else(|| unknown(port))
}

/// A one-bit port, or `None` if the core lacks it.
fn level(sample: &Sample, port: Role) -> Result<Option<bool>, Derailed> {
    match sample[port].first() {
        Some(None) => Err(unknown(port)),
        bit => Ok(bit.copied().flatten()),
    }
}

/// With no valid signal, a word's beats follow its start strobe on consecutive clocks.
fn is_valid(sample: &Sample, valid: Role, start: Role, beat: usize) -> Result<bool, Derailed> {
    match level(sample, valid)? {
        Some(valid) => Ok(valid),
        None => Ok(level(sample, start)? == Some(true) || beat > 0),
    }
}

fn broken<T>(rule: &str) -> Result<T, Derailed> {
    Err((Symptom::Handshake, rule.into()))
}
