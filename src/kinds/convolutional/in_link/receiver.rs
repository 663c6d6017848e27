//! Decoding a stream that has no end, in software and as the core does.

use std::collections::VecDeque;

use super::super::circuit::ViterbiPlan;
use super::super::code::Convolutional;
use super::super::reference::{Decided, Viterbi};
use super::phase_search::PhaseSearch;
use crate::codec::{Chain, Codec, Emit, Packet, SoftBits};
use crate::error::Result;
use crate::field::Symbol;
use crate::interface::Rate;
use crate::simd::{Simd, append_mapped};

/// It keeps the later stages, to say where in the recording each of their frames was.
#[derive(Clone)]
pub(super) struct StreamDecoder {
    search: Option<PhaseSearch>,
    viterbi: Viterbi,
    rate: Rate,
    soft: SoftBits,
    simd: Simd,
    later: Chain,
    values: Vec<i8>,
    aligned: Vec<i8>,
    decided: Decided,
}

impl StreamDecoder {
    pub fn new(
        code: &Convolutional,
        search: Option<PhaseSearch>,
        (depth, soft): (usize, SoftBits),
        later: Chain,
    ) -> Self {
        let (simd, rate) = (Simd::widest(), code.rate());
        let viterbi = Viterbi::new(code, depth, simd);
        Self {
            search,
            viterbi,
            rate,
            soft,
            simd,
            later,
            values: Vec::new(),
            aligned: Vec::new(),
            decided: Decided::default(),
        }
    }

    fn decode(&mut self, is_end: bool, emit: Emit) -> Result<()> {
        let Self { search, viterbi, rate, later, values, aligned, decided, .. } = self;
        match search {
            Some(search) if is_end => search.finish(aligned),
            Some(search) => search.push(values, aligned),
            None => std::mem::swap(values, aligned),
        }
        viterbi.push(aligned, decided);
        if is_end {
            viterbi.end(decided);
        }
        let mut placed = |frame: &mut Packet| {
            let aligned = frame.at.map(|bit| rate.sent_for(bit as usize));
            frame.at =
                aligned.map(|at| search.as_mut().map_or(at, |search| search.place_of(at)) as u64);
            emit(frame)
        };
        let mut piece = Packet { continues: true, ..std::mem::take(&mut decided.bits).into() };
        later.push(&mut piece, &mut placed)?;
        decided.bits = piece.symbols;
        decided.clear();
        values.clear();
        aligned.clear();
        if is_end { later.finish(&mut placed) } else { Ok(()) }
    }
}

impl Codec for StreamDecoder {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        let soft = self.soft;
        self.simd.run(
            #[inline(always)]
            || append_mapped(&mut self.values, &packet.symbols, |symbol| soft.value(symbol)),
        );
        packet.erased.iter().for_each(|&index| self.values[index] = 0);
        self.decode(false, emit)
    }

    fn finish(&mut self, emit: Emit) -> Result<()> {
        self.decode(true, emit)
    }
}

/// The core gives a bit for each step, once it is full.
#[derive(Clone)]
pub(super) struct EndlessModel {
    viterbi: Viterbi,
    rate: Rate,
    soft: SoftBits,
    latency: usize,
    values: usize,
    given: usize,
    bits: VecDeque<Symbol>,
}

impl EndlessModel {
    pub fn new(code: &Convolutional, plan: ViterbiPlan, simd: Simd) -> Self {
        let (viterbi, latency) = (Viterbi::new(code, plan.depth, simd), plan.latency_steps(code));
        Self {
            viterbi,
            rate: code.rate(),
            soft: plan.soft,
            latency,
            values: 0,
            given: 0,
            bits: VecDeque::new(),
        }
    }
}

impl Codec for EndlessModel {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        let mut decided = Decided::default();
        self.viterbi.push(
            &Vec::from_iter(packet.symbols.iter().map(|&symbol| self.soft.value(symbol))),
            &mut decided,
        );
        self.bits.extend(decided.bits);
        self.values += packet.symbols.len();
        // The step of the next value is the first that is not whole.
        let due = (self.rate.message_in(self.values + 1) - 1).saturating_sub(self.latency);
        packet.symbols = self.bits.drain(..due - self.given).collect();
        self.given = due;
        emit(packet)
    }
}
