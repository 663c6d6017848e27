//! What a link asks of a convolutional code. One that does not run on is used as it is alone, a packet for each frame.

use std::sync::Arc;

use super::super::circuit::ViterbiPlan;
use super::super::code::Convolutional;
use super::super::codec::{ConvolutionalEncoder, ViterbiCodec};
use super::super::core::ConvolutionalCore;
use super::aligner::PhaseAligner;
use super::phase_search::PhaseSearch;
use super::phases::{LEAD_TO_TAKE_OVER, Phases};
use super::receiver::{EndlessModel, StreamDecoder};
use super::sender::{SenderCircuit, StreamEncoder};
use crate::circuit::axi_stream::AxiStream;
use crate::codec::Chain;
use crate::error::{Result, bail};
use crate::interface::{Format, Options, Role};
use crate::kind::link::{
    Layer, LinkSignals, LinkStage, Nature, Part, PartLogic, PartOptions, Place,
};
use crate::kind::stage::{
    AnyLength, CodecOption, CodecOptions, Detail, Facts, PacketFormats, Stage,
};
use crate::kind::{Kind, Origin};
use crate::netlist::Builder;
use crate::simd::Simd;
use crate::text::plural;

/// With no marker to find afterwards, a receiver could do nothing with another phase.
fn has_marker(place: &Place) -> bool {
    place.before.iter().any(Nature::has_marker)
}

impl LinkStage for Convolutional {
    fn nature(&self) -> Nature {
        Nature {
            layer: Layer::Channel,
            symbol_bits: Some(1),
            ends_frames: self.has_tail,
            ..Nature::default()
        }
    }

    fn formats(&self, _: &CodecOptions) -> Result<PacketFormats> {
        Ok(PacketFormats::AnyLength(AnyLength::default()))
    }

    fn sent_bits(&self, message_bits: usize) -> Option<usize> {
        Some(self.rate().sent_for(message_bits))
    }

    fn check(&self, place: &Place) -> Result<()> {
        if self.has_tail && has_marker(place) {
            bail!(
                "after a marker {self} runs on across frames, and so has no tail; leave out tail=zero"
            );
        }
        if self.is_qpsk && !has_marker(place) {
            bail!(
                "a receiver can undo a turn of the phase only if it has a marker to find; put sync: before {self}, or leave out qpsk=1"
            );
        }
        Ok(())
    }

    fn facts(&self, _: &Place, detail: Detail) -> Result<Facts> {
        Stage::facts(self, detail)
    }

    fn encoder(&self, place: &Place, options: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(match place.runs_on {
            true => later
                .after("", StreamEncoder::new(self, if options.pads_last_byte { 8 } else { 1 })),
            false => later.after("", ConvolutionalEncoder::new(self)),
        })
    }

    fn decoder(&self, place: &Place, options: &CodecOptions, later: Chain) -> Result<Chain> {
        if !place.runs_on {
            return Ok(later.after("", ViterbiCodec::new(self, options)?.counting_nothing()));
        }
        let search =
            has_marker(place).then(|| Phases::new(self, 1).map(PhaseSearch::new)).transpose()?;
        Ok(Chain::of(StreamDecoder::new(
            self,
            search,
            (self.block_steps(options.traceback)?, options.soft()?),
            later,
        )))
    }

    fn parts(&self, place: &Place, wanted: &mut PartOptions) -> Result<Vec<Part>> {
        let lanes = wanted.parallel;
        let mut options = Options {
            core: wanted.given.core,
            parallel: Some(lanes),
            msb_first: lanes > 1,
            ..Options::default()
        };
        if wanted.is_receiver {
            options.soft_bits = wanted.take(|o| &mut o.soft_bits);
            options.traceback = wanted.take(|o| &mut o.traceback);
            options.clocks_per_bit = wanted.take(|o| &mut o.clocks_per_bit);
        }
        let core = Arc::new(ConvolutionalCore::new(self, &options, Origin::Generated)?);
        let clocks_a_beat = options.clocks_per_bit.unwrap_or(1);
        let whole = Part::of_core(core.clone(), options);
        let mut whole = Part {
            name: if wanted.is_receiver { "viterbi" } else { "convolver" }.into(),
            clocks_a_beat,
            ..whole
        };
        if !place.runs_on {
            if [Role::InKeep, Role::OutKeep].into_iter().any(|role| core.interface.has(role)) {
                bail!(
                    "with --parallel {lanes} a frame of {self} may end inside a beat; give --parallel 1"
                );
            }
            return Ok(vec![whole]);
        }
        whole
            .facts
            .retain(|fact| !fact.starts_with("A packet") && !fact.starts_with("`fecgen decode"));
        whole.facts.push("The code runs on across frames, from state 0 at reset.".into());
        let Some(plan) = core.decoder else {
            let (summary, logic) =
                (format!("Encodes with {self}."), SenderCircuit { code: self.clone(), lanes });
            let is_ragged = place.bits.is_none_or(|[bits, _]| {
                !self
                    .rate()
                    .sent_for(bits * self.pattern.len())
                    .is_multiple_of(lanes * self.pattern.len())
            });
            let flush_bits = if is_ragged && self.rate().sent.iter().any(|sent| sent % lanes != 0) {
                lanes
            } else {
                0
            };
            whole.facts.extend((flush_bits > 0).then(|| "A beat goes out once it is full, so a frame's last bits may wait for the next frame.".into()));
            return Ok(vec![Part {
                summary,
                flush_bits,
                core: None,
                logic: Box::new(logic),
                ..whole
            }]);
        };
        let flush_bits = self.rate().sent_for(plan.latency_steps(self) + self.pattern.len());
        let format = whole.formats[1];
        let mut parts =
            vec![Part { flush_bits, logic: Box::new(EndlessDecoder { core, plan }), ..whole }];
        if has_marker(place) {
            parts.push(aligner(Phases::new(self, lanes)?, plan, format));
        }
        Ok(parts)
    }

    fn takes(&self, place: &Place, option: CodecOption) -> bool {
        Stage::takes(self, option) && !(place.runs_on && option == CodecOption::Explain)
    }
}

fn aligner(phases: Phases, plan: ViterbiPlan, format: Format) -> Part {
    let (period, terms) = (phases.period, phases.checks[0].lags.len());
    let facts = vec![
        format!(
            "It watches {} at once, each by a parity check of {terms} values in every {period}.",
            plural(phases.checks.len(), "phase")
        ),
        format!(
            "Locking: a phase takes over when it is {LEAD_TO_TAKE_OVER} checks ahead. That takes about {} values with no noise, and about fifteen times as many where the link stops working.",
            LEAD_TO_TAKE_OVER as usize * period
        ),
    ];
    let part = Part::new(
        "aligner",
        "Finds the phase of the symbols and of the pattern.".into(),
        [format; 2],
        PhaseAligner { phases, soft: plan.soft },
    );
    Part { facts, flush_bits: period, ..part }
}

/// The Viterbi decoder, on a stream whose `tlast` stays low.
struct EndlessDecoder {
    core: Arc<ConvolutionalCore>,
    plan: ViterbiPlan,
}

impl PartLogic for EndlessDecoder {
    fn build(&self, m: &mut Builder, input: AxiStream, _: &mut LinkSignals) -> (AxiStream, usize) {
        (&*self.core as &dyn Kind).connect(m, input)
    }

    fn model(&self, simd: Simd, later: Chain) -> Result<Chain> {
        Ok(later.after("", EndlessModel::new(&self.core.code, self.plan, simd)))
    }
}
