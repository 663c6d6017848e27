//! A whole core of any kind as a part of a link.

use std::sync::Arc;

use itertools::Itertools;

use super::Kind;
use super::check::{Answer, Model, Word};
use super::link::{LinkSignals, Part, PartLogic};
use crate::circuit::axi_stream::{AxiStream, FrameBeat};
use crate::codec::{Chain, Codec, Emit, Packet, WordStatus};
use crate::error::Result;
use crate::interface::{CoreKind, Format, Options, Shape};
use crate::netlist::{Builder, Net};
use crate::reference::{interleaved, substream};
use crate::simd::Simd;

/// The statuses of so many frames can wait beside a core.
pub(crate) const FRAMES_INSIDE: usize = 4;

impl Part {
    /// `options` made the core, whose ports must have their first symbol on top.
    pub fn of_core(kind: Arc<dyn Kind>, options: Options) -> Self {
        let (interface, shape) = (kind.interface(), kind.interface().shape);
        let [input, output] = used_lanes(&shape);
        let formats =
            if options.core == CoreKind::Decoder { [output, input] } else { [input, output] };
        let name = interface.name.rsplit('_').next().unwrap_or_default();
        Self {
            facts: kind.facts_in_link(),
            most_corrected: ((1 << shape.status_bits.saturating_sub(1)) - 1) * shape.depth,
            core: Some((kind.clone(), options)),
            ..Self::new(name, kind.summary(), formats, CoreLogic(kind.clone()))
        }
    }
}

/// A core that takes a whole word at a time has its message in the top lanes of a port as wide as the codeword.
fn used_lanes(shape: &Shape) -> [Format; 2] {
    [(shape.input, shape.symbols_in), (shape.output, shape.symbols_out)].map(|(format, symbols)| {
        Format { lanes: format.lanes.min(symbols * shape.depth), ..format }
    })
}

struct CoreLogic(Arc<dyn Kind>);

impl PartLogic for CoreLogic {
    fn build(&self, m: &mut Builder, input: AxiStream, _: &mut LinkSignals) -> (AxiStream, usize) {
        let (shape, mut latency) = (&self.0.interface().shape, 0);
        let spare = Net::zero(shape.input.data_bits() - input.beat.data.width());
        let data = Net::concat([spare, input.beat.data]);
        let input = AxiStream { beat: FrameBeat { data, ..input.beat }, ..input };
        let (stream, status) = input.around(m, input.beat.status, FRAMES_INSIDE, |m, input| {
            let (stream, clocks) = self.0.connect(m, input);
            latency = clocks;
            stream
        });
        let status = stream.beat.status.plus(m, status);
        let top = shape.output.data_bits();
        let data = stream.beat.data.slice(top - used_lanes(shape)[1].data_bits()..top);
        (stream.with_beat(m, FrameBeat { data, status, ..stream.beat }), latency + FRAMES_INSIDE)
    }

    fn model(&self, simd: Simd, later: Chain) -> Result<Chain> {
        Ok(later.after("", CoreModel::new(&self.0, simd)?))
    }
}

impl dyn Kind {
    /// Builds the core on a stream. Returns its output, which has its own status alone, and a bound on its latency.
    pub fn connect(&self, m: &mut Builder, input: AxiStream) -> (AxiStream, usize) {
        let (stream, timing) =
            input.through(m, ("core", &self.summary()), self.interface(), |m| self.build(m));
        (stream, timing.latency + timing.fewest_clocks)
    }
}

/// A core's model as a codec. A packet is what goes in up to a `tlast`.
pub(crate) struct CoreModel {
    kind: Arc<dyn Kind>,
    model: Box<dyn Model>,
    pieces: Packet,
}

impl CoreModel {
    pub fn new(kind: &Arc<dyn Kind>, simd: Simd) -> Result<Self> {
        Ok(Self { kind: kind.clone(), model: kind.model(simd)?, pieces: Packet::default() })
    }
}

impl Clone for CoreModel {
    fn clone(&self) -> Self {
        Self { kind: self.kind.clone(), model: self.model.after_reset(), pieces: Packet::default() }
    }
}

impl Codec for CoreModel {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if !packet.gather(&mut self.pieces) {
            return Ok(());
        }
        let (interface, shape) = (self.kind.interface(), &self.kind.interface().shape);
        let sent = &packet.symbols[..packet.symbols.len() - interface.padding_in(0)];
        let answer = |index| {
            let mut answers = Vec::new();
            self.model.push(&Word::from(substream(sent, index, shape.depth)), &mut answers);
            answers.remove(0)
        };
        let answers: Vec<Answer> = (0..shape.depth).map(answer).collect_vec();
        packet.symbols = interleaved(answers.iter().map(|answer| &answer.symbols)).into_owned();
        if shape.output.has_bytes_of_bits() {
            packet.symbols.resize(
                packet.symbols.len().next_multiple_of(8),
                interface.pads_with_ones(0).into(),
            );
        }
        packet.statuses.extend(answers.iter().map(|Answer { status, .. }| WordStatus {
            corrected: status.corrected,
            ..WordStatus::failing_if(status.failed, "uncorrectable")
        }));
        emit(packet)
    }
}
