//! DVB's descrambler at the end of a link, where packets fail and go missing.
//!
//! A packet's sequence depends on its place in its group of eight, and nothing after this would notice a wrong one.

use super::check::ScramblerModel;
use super::circuit::{Key, OfferedBeat, keystream};
use super::reference::Keystream;
use super::sequence::{DVB_PACKETS, INVERTED_SYNC, SYNC, Scrambler};
use crate::circuit::axi_stream::{AxiStream, FrameBeat};
use crate::codec::{Chain, Codec, Emit, Packet, WordStatus};
use crate::error::Result;
use crate::field::Symbol;
use crate::interface::Interface;
use crate::kind::check::{Model, Word};
use crate::kind::link::{LinkSignals, PartLogic, Place};
use crate::netlist::{Builder, Net};
use crate::simd::Simd;

/// After so many failed packets in a row, some may have been lost too. A lost lock fails at least as many.
const FAILURES_TO_LOSE_COUNT: usize = 4;

/// This bit of a packet's second byte says that it has errors.
const ERROR_INDICATOR: Symbol = 0x80;

/// In software it holds each group until the next begins. So it can place the packets before a
/// recording's first B8, and can fail a group that has lost one.
#[derive(Clone)]
pub(super) struct DvbReceiver {
    keystream: Keystream,
    needs_sync_byte: bool,
    group: Vec<Packet>,
    /// The place of the first of those in its group, if that is known.
    first: Option<usize>,
    failures: usize,
    /// Where the latest packet started, and how far that was after the one before.
    latest: Option<u64>,
    spacing: Option<u64>,
    pieces: Packet,
}

impl DvbReceiver {
    pub fn new(scrambler: &Scrambler, place: &Place) -> Self {
        let needs_sync_byte = place.after.iter().any(|stage| stage.first_byte.is_some());
        let (keystream, pieces) = (Keystream::new(scrambler, 8), Packet::default());
        Self {
            keystream,
            needs_sync_byte,
            group: Vec::new(),
            first: Some(0),
            failures: 0,
            latest: None,
            spacing: None,
            pieces,
        }
    }

    /// Sends the first `count` packets that are held, of which the first has this place.
    fn release(&mut self, count: usize, first: Option<usize>, emit: Emit) -> Result<()> {
        for (index, mut packet) in self.group.drain(..count).enumerate() {
            let place = first
                .map(|first| (first + index) % DVB_PACKETS)
                .or((packet.symbols[0] == INVERTED_SYNC).then_some(0));
            self.keystream.start_frame(place.unwrap_or(0));
            self.keystream.add_to(&mut packet.symbols);
            let is_no_packet = self.needs_sync_byte && packet.symbols[0] != SYNC;
            if !packet.has_failed() && (place.is_none() || is_no_packet) {
                let reason = if place.is_none() {
                    "its place in its group of eight is unknown"
                } else {
                    "it has no sync byte"
                };
                packet.statuses = vec![WordStatus::failing_if(true, reason)];
            }
            if packet.has_failed() {
                (packet.symbols[0], packet.symbols[1]) =
                    (SYNC, packet.symbols[1] | ERROR_INDICATOR);
            }
            emit(&mut packet)?;
        }
        Ok(())
    }

    fn lose_count(&mut self, first: Option<usize>, emit: Emit) -> Result<()> {
        self.first = None;
        self.release(self.group.len(), first, emit)
    }
}

impl Codec for DvbReceiver {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if !packet.gather(&mut self.pieces) {
            return Ok(());
        }
        let spacing = packet
            .at
            .zip(std::mem::replace(&mut self.latest, packet.at))
            .map(|(now, before)| now.wrapping_sub(before));
        let has_gap = spacing.zip(self.spacing).is_some_and(|(now, usual)| now != usual);
        self.spacing = spacing.into_iter().chain(self.spacing).min();
        self.failures = if packet.has_failed() { self.failures + 1 } else { 0 };
        if has_gap || self.failures >= FAILURES_TO_LOSE_COUNT {
            self.lose_count(self.first, emit)?;
        }
        let (held, sync) =
            (self.group.len(), packet.symbols.first().filter(|_| !packet.has_failed()));
        let is_due = self.first.map(|first| (first + held) % DVB_PACKETS == 0);
        match (sync, is_due) {
            (Some(&INVERTED_SYNC), _) => {
                self.lose_count(
                    (is_due != Some(false)).then_some(DVB_PACKETS - held % DVB_PACKETS),
                    emit,
                )?;
                self.first = Some(0);
            }
            (Some(&SYNC), Some(true)) => self.lose_count(None, emit)?,
            (_, Some(true)) => self.release(held, self.first, emit)?,
            (_, None) if held + 1 == 2 * DVB_PACKETS => self.release(1, None, emit)?,
            _ => {}
        }
        self.group.push(std::mem::take(packet));
        Ok(())
    }

    fn finish(&mut self, emit: Emit) -> Result<()> {
        self.lose_count(self.first, emit)
    }
}

pub(super) struct DvbDescrambler {
    pub scrambler: Scrambler,
    pub interface: Interface,
}

impl DvbDescrambler {
    pub fn fact() -> String {
        format!(
            "The count is also lost after {FAILURES_TO_LOSE_COUNT} failed packets in a row. So after a new lock, up to {DVB_PACKETS} more are flagged."
        )
    }
}

impl PartLogic for DvbDescrambler {
    fn build(&self, m: &mut Builder, input: AxiStream, _: &mut LinkSignals) -> (AxiStream, usize) {
        let FrameBeat { data, last, mut status } = input.beat;
        let stream = AxiStream::buffered(m, |m, advance| {
            input.take_when(m, advance);
            let Key { symbols, is_out_of_step } = m.when(input.valid, |m| {
                let failures = m.declare("failures", FAILURES_TO_LOSE_COUNT - 1);
                let one_more = Net::concat([Net::high(), failures]).slice(0..failures.width());
                m.when(last, |m| m.next_from_zero(failures, one_more.only_if(status.failed)));
                let beat = OfferedBeat {
                    data,
                    ends_frame: last,
                    is_spoilt: status.failed,
                    loses_count: status.failed & failures.top_bit(),
                };
                keystream(m, &self.scrambler, &self.interface, beat)
            });
            status.failed = status.failed | is_out_of_step.expect("it counts its packets");
            (input.valid, FrameBeat { data: data ^ symbols, last, status })
        });
        (stream, 1)
    }

    fn model(&self, _: Simd, later: Chain) -> Result<Chain> {
        Ok(later.after(
            "",
            DescramblerModel {
                model: ScramblerModel::new(&self.scrambler, 8, true),
                failures: 0,
                pieces: Packet::default(),
            },
        ))
    }
}

#[derive(Clone)]
struct DescramblerModel {
    model: ScramblerModel,
    failures: usize,
    pieces: Packet,
}

impl Codec for DescramblerModel {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if !packet.gather(&mut self.pieces) {
            return Ok(());
        }
        self.failures = if packet.has_failed() { self.failures + 1 } else { 0 };
        self.model.is_lost |= self.failures >= FAILURES_TO_LOSE_COUNT;
        let mut answers = Vec::new();
        self.model.push(
            &Word { is_spoilt: packet.has_failed(), ..std::mem::take(&mut packet.symbols).into() },
            &mut answers,
        );
        let answer = answers.remove(0);
        packet.symbols = answer.symbols;
        packet.statuses.push(WordStatus::failing_if(answer.status.failed, "it is out of step"));
        emit(packet)
    }
}
