//! The transmitter's side: a marker goes before each frame, and any tail after it.

use itertools::Itertools;

use super::pattern::Pattern;
use crate::circuit::axi_stream::{AxiStream, FrameBeat};
use crate::codec::{Chain, Codec, Emit, Packet};
use crate::error::Result;
use crate::kind::link::{LinkSignals, PartLogic};
use crate::netlist::{Builder, Net, bits_for};
use crate::simd::Simd;

/// As a codec it takes bits.
#[derive(Clone)]
pub(super) struct MarkerSender {
    pub marker: Pattern,
    pub tail: Option<Pattern>,
    /// The frame's earlier pieces have been sent.
    pub has_begun: bool,
}

impl Codec for MarkerSender {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if !std::mem::replace(&mut self.has_begun, packet.continues) {
            packet.symbols.splice(..0, self.marker.sent());
        }
        packet
            .symbols
            .extend(self.tail.filter(|_| !packet.continues).into_iter().flat_map(Pattern::sent));
        emit(packet)
    }
}

impl PartLogic for MarkerSender {
    fn build(&self, m: &mut Builder, input: AxiStream, _: &mut LinkSignals) -> (AxiStream, usize) {
        let lanes = input.beat.data.width();
        let bits =
            self.marker.sent().chain(self.tail.into_iter().flat_map(Pattern::sent)).collect_vec();
        let beat = |bits: &[_]| Net::from_bits(bits.iter().rev().map(|&bit| bit == 1).collect());
        let beats = bits.chunks(lanes).map(beat).collect_vec();
        let stream = AxiStream::buffered(m, |m, advance| {
            let (count, in_frame) =
                (m.declare("beat", bits_for(beats.len() - 1).max(1)), m.declare("in_frame", 1));
            let in_tail = self.tail.map_or(Net::low(), |_| m.declare("in_tail", 1));
            m.comment("A marker starts only once its frame is on offer.");
            let offers = m.wire("has_beat", input.valid | in_tail);
            let ends_all = m.wire("ends_patterns", count.is(beats.len() - 1));
            m.when(offers, |m| {
                m.when(!in_frame, |m| m.next_from_zero(count, count.plus(1).unless(ends_all)));
                m.next_from_zero(
                    in_frame,
                    in_frame.select(!input.beat.last, count.is(self.marker.length / lanes - 1)),
                );
                if self.tail.is_some() {
                    m.next_from_zero(
                        in_tail,
                        in_frame.select(input.beat.last, in_tail & !ends_all),
                    );
                }
            });
            input.take_when(m, advance & in_frame);
            let halve = |beats: Vec<Net>, bit: Net| {
                beats.chunks(2).map(|pair| bit.select(pair[pair.len() - 1], pair[0])).collect_vec()
            };
            let pattern =
                m.wire("pattern", count.split(1).into_iter().fold(beats.clone(), halve)[0]);
            let last = self.tail.map_or(in_frame & input.beat.last, |_| in_tail & ends_all);
            (offers, FrameBeat::plain(in_frame.select(input.beat.data, pattern), last))
        });
        (stream, 1)
    }

    fn model(&self, _: Simd, later: Chain) -> Result<Chain> {
        Ok(later.after("", self.clone()))
    }
}
