//! Following a CRC's `remainder` core, which has no handshake.

use super::Sample;
use super::block::symbols;
use crate::crc::CrcSymbols;
use crate::field::Symbol;
use crate::outline::Role;
use crate::verify::crc_words::bits_of_crc;
use crate::verify::frame::{Marks, Reader};
use crate::verify::{Answer, Mismatch, Observed, Oracle, Report, Symptom, Word};

/// A longer packet is still judged, but not shown.
const MOST_SYMBOLS_SHOWN: usize = 1 << 16;

/// The packet since the last `first`.
pub(super) struct Packet {
    /// The reference's register.
    register: u128,
    shown: Option<Vec<Symbol>>,
    /// Nothing more can be said of it: it has been found wrong, or has gone on after a partial beat.
    is_closed: bool,
    has_ended: bool,
}

/// The output is judged whenever it could be read: on a clock that does not go on with the packet.
pub(super) fn clock(
    packet: &mut Option<Packet>,
    (oracle, crc): (&Oracle, &CrcSymbols),
    (time, sample): (u64, &Sample),
    report: &mut Report,
) -> Option<Mismatch> {
    let is_high = |role| sample[role] == [Some(true)];
    let (takes, starts) = (is_high(Role::Enable), is_high(Role::Enable) && is_high(Role::First));
    let is_read = |packet: &&mut Packet| !packet.is_closed && (starts || !takes);
    let mismatch =
        packet.as_mut().filter(is_read).and_then(|packet| packet.judge(crc, time, sample, report));
    report.coverage.input_pauses += u64::from(!takes && packet.is_some());
    if starts {
        report.words += 1;
        report.coverage.back_to_back += u64::from(packet.is_some());
        let shown = Some(Vec::new());
        *packet =
            Some(Packet { register: crc.crc.init, shown, is_closed: false, has_ended: false });
    }
    let Some(packet) = packet.as_mut().filter(|packet| takes && !packet.is_closed) else {
        return mismatch;
    };
    let (outline, keep) =
        (oracle.outline, sample[Role::InKeep].iter().copied().collect::<Option<_>>());
    let taken = keep.and_then(|keep| {
        let marks = Marks { last: true, keep, ..Marks::default() };
        let count = Reader::default().take(outline, &marks, &mut report.coverage).symbols;
        symbols(&outline.shape, &sample[Role::InData]).take(count).collect::<Option<Vec<_>>>()
    });
    let Some(taken) = taken else {
        packet.is_closed = true;
        let (symptom, problem) = (Symptom::Unknown, "X or Z in the word that went in".into());
        return mismatch.or(Some(Mismatch {
            symptom,
            problem,
            time,
            word: report.words - 1,
            case: None,
            got: None,
        }));
    };
    packet.is_closed = std::mem::replace(&mut packet.has_ended, taken.len() < outline.shape.lanes);
    report.skipped_clocks += u64::from(packet.is_closed);
    packet.register = crc.crc.divide(packet.register, crc.bits_of(&taken));
    packet.shown = packet.shown.take().filter(|shown| shown.len() < MOST_SYMBOLS_SHOWN);
    packet.shown.iter_mut().for_each(|shown| shown.extend(&taken));
    mismatch
}

impl Packet {
    fn judge(
        &mut self,
        crc: &CrcSymbols,
        time: u64,
        sample: &Sample,
        report: &Report,
    ) -> Option<Mismatch> {
        let due = bits_of_crc(crc, crc.crc.finish(self.register));
        let got =
            Vec::from_iter(sample[Role::OutData].iter().rev().map(|bit| bit.map(Symbol::from)));
        let (symptom, problem) = match () {
            () if got.contains(&None) => (Symptom::Unknown, "X or Z in the CRC"),
            () if !got.iter().flatten().eq(&due) => (Symptom::WrongWord, "the CRC is wrong"),
            () => return None,
        };
        self.is_closed = true;
        Some(Mismatch {
            symptom,
            problem: problem.into(),
            time,
            word: report.words - 1,
            case: self
                .shown
                .take()
                .map(|shown| (Word::from(shown), Answer { symbols: due, ..Answer::default() })),
            got: Some(Observed { symbols: got, failed: None, corrected: None }),
        })
    }
}
