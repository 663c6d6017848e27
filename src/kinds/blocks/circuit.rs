//! A counter cuts the frame for the code's own core, and a queue tells which of its words ends the frame.

use std::sync::Arc;

use super::cut::BlockCut;
use super::reference::BlocksCodec;
use crate::circuit::axi_stream::{AxiStream, FrameBeat, FrameStatus};
use crate::codec::Chain;
use crate::error::Result;
use crate::kind::Kind;
use crate::kind::core_part::{CoreModel, FRAMES_INSIDE};
use crate::kind::link::{LinkSignals, PartLogic};
use crate::netlist::{Builder, Cycle, Net, wires};
use crate::simd::Simd;

pub(super) struct BlocksCircuit {
    pub cut: BlockCut,
    pub core: Arc<dyn Kind>,
    /// The width of a frame's count of corrections.
    pub count_bits: usize,
}

#[derive(Clone, Copy)]
struct BlockEnd {
    ends_frame: Net,
    status: FrameStatus,
}
wires!(BlockEnd { ends_frame, status });

impl PartLogic for BlocksCircuit {
    fn build(
        &self,
        m: &mut Builder,
        input: AxiStream,
        signals: &mut LinkSignals,
    ) -> (AxiStream, usize) {
        let (blocks, end) = cut(m, self.cut, input);
        let mut latency = 0;
        let (words, end) = blocks.around(m, end, FRAMES_INSIDE, |m, blocks| {
            let (words, clocks) = self.core.connect(m, blocks);
            latency = clocks;
            words
        });
        signals.block_verdict.take().into_iter().for_each(|verdict| verdict.drive(m, words));
        let stream = AxiStream::buffered(m, |m, advance| {
            words.take_when(m, advance);
            let mut beat = FrameBeat::plain(words.beat.data, words.beat.last & end.ends_frame);
            if self.cut.is_receiver {
                m.comment("The statuses of a frame's codewords add up to its own.");
                let so_far = FrameStatus {
                    failed: m.declare("any_failed", 1),
                    corrected: m.declare("count", self.count_bits),
                };
                let own = words.beat.status.plus(m, end.status);
                beat.status = so_far.plus(m, own);
                m.when(words.valid & words.beat.last, |m| {
                    let kept = beat.status.only_if(!end.ends_frame);
                    m.next_from_zero(so_far.failed, kept.failed);
                    m.next_from_zero(so_far.corrected, kept.corrected.resize(self.count_bits));
                });
            }
            (words.valid, beat)
        });
        (stream, latency + FRAMES_INSIDE + self.cut.bytes + 1)
    }

    fn model(&self, simd: Simd, later: Chain) -> Result<Chain> {
        let bits = self.core.interface().shape.input.symbol_bits;
        let code = Chain::default()
            .regrouping(bits, 8)
            .after("", CoreModel::new(&self.core, simd)?)
            .regrouping(8, bits);
        Ok(later.after("", BlocksCodec::new(self.cut, code, 0)))
    }
}

fn cut(
    m: &mut Builder,
    BlockCut { bytes, fill, is_receiver }: BlockCut,
    input: AxiStream,
) -> (AxiStream, BlockEnd) {
    let is_padding = fill.map_or(Net::low(), |_| m.declare("is_padding", 1));
    let (last, ends_frame) =
        (m.declare("ends_block", 1), m.wire("ends_frame", is_padding | input.beat.last));
    let data = is_padding.select(Net::constant(8, fill.unwrap_or(0).into()), input.beat.data);
    let blocks = AxiStream::new(m, input.valid | is_padding, FrameBeat::plain(data, last));
    input.take_when(m, blocks.ready & !is_padding);
    m.when(blocks.passes(), |m| {
        let is_shortened = fill.map_or(input.beat.last, |_| Net::low());
        let is_whole = Cycle::restarted(m, "byte_in_block", bytes, is_shortened).last;
        m.assign(last, is_whole | is_shortened);
        if fill.is_some() {
            m.comment("The input waits while the last block is filled up.");
            m.next_from_zero(is_padding, ends_frame & !is_whole);
        }
    });
    let mut status = input.beat.status.only_if(input.beat.last & !is_padding);
    status.failed = status.failed | if is_receiver { is_padding } else { Net::low() };
    (blocks, BlockEnd { ends_frame, status })
}
