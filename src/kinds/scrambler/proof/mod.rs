//! What is claimed of a scrambler's core: that it does what the one-bit shift register does.

use itertools::Itertools;

use super::core::ScramblerCore;
use crate::error::Result;
use crate::field::Symbol;
use crate::flow::prove::{beat_for_beat, instance, literal};
use crate::flow::template::{context, declarations, render};
use crate::interface::{Format, Group, Role};
use crate::kind::proof::{Property, Provable, UnderProof};

impl Provable for ScramblerCore {
    fn properties(&self, target: &UnderProof) -> Result<Vec<Property>> {
        let (interface, shape) = (target.interface, &self.interface.shape);
        let model = self.model_in_verilog();
        let claim = "each beat comes out with the sequence added";
        if shape.is_endless {
            return Ok(vec![beat_for_beat(target, "scrambles", claim, &model)]);
        }

        // One packet more than a group shows that the sequence starts again.
        let (packets, format) = (self.scrambler.starts().len() + 1, &shape.input);
        let (all_beats, latency) = (packets * shape.beats_in(), target.timing.latency);
        let is_used = |lane| format.lane(lane) < format.last_lanes(shape.symbols_in);
        let in_last_beat =
            (0..format.lanes).map(|lane| if is_used(lane) { Symbol::MAX } else { 0 });
        let inputs = interface.payload(Group::InputStream).filter(|port| port.role == Role::InTag);
        let values = context! {
                    inputs => declarations("    input wire", inputs, ","),
                    outputs => declarations("    wire", interface.payload(Group::OutputStream), ";"),
                    bits => format.port_bits(),
                    beats => shape.beats_in(),
                    in_last_beat => literal(&in_last_beat.collect_vec(), format.symbol_bits),
                    core => instance(interface),
                    is_decoder => self.is_decoder,
        flag => [Role::OutStatus, Role::Failed].into_iter().find(|&role| interface.has(role)).map_or("1'b0", Role::name),
                    sync_bits => (0..8).map(|bit| (bit / format.data_bits(), place(format, bit % format.data_bits()))).collect_vec(),
                    all_beats,
                    latency,
                    model,
                };
        let claim = format!(
            "In any {packets} transport packets after reset, {claim}, and none is flagged. Nothing pauses."
        );
        let verilog = render(include_str!("packets.v"), values);
        Ok(vec![Property::bounded(
            "scrambles",
            claim,
            verilog,
            ["wrong_beat", "all_done"],
            all_beats + latency + 3,
        )])
    }
}

impl ScramblerCore {
    fn model_in_verilog(&self) -> String {
        let (scrambler, shape, format) =
            (&self.scrambler, &self.interface.shape, &self.interface.shape.input);
        let (bits, width) = (format.data_bits(), format.symbol_bits);
        let is_kept = |bit: usize| match self.interface.has(Role::InKeep) {
            true => format!("s_axis_tkeep[{}]", format.lane(bit / width)),
            false => "1'b1".into(),
        };
        let values = context! {
            bits,
            width => bits.max(scrambler.degree()),
            degree => scrambler.degree(),
            lags => scrambler.lags().collect_vec(),
            seed => scrambler.seed,
            frames => scrambler.starts().len(),
            frame_bits => if shape.is_endless { 0 } else { shape.symbols_in * width },
            sync_bits => scrambler.sync_bits(),
            places => literal(&(0..bits).map(|bit| place(format, bit) as Symbol).collect_vec(), 16),
            is_kept => format!("{{{}}}", (0..bits).rev().map(is_kept).join(", ")),
        };
        render(include_str!("model.v"), values)
    }
}

/// Returns the bit of the port that carries a beat's bit number `bit`. A symbol is sent top bit first.
fn place(format: &Format, bit: usize) -> usize {
    let width = format.symbol_bits;
    format.lane(bit / width) * width + width - 1 - bit % width
}
