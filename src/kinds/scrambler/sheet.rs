//! What a data sheet says of a scrambler's core.

use super::core::ScramblerCore;
use crate::interface::Role;
use crate::kind::Timing;
use crate::kind::sheet::Documented;
use crate::shell::shell_word;
use crate::text::plural;

impl Documented for ScramblerCore {
    fn subject(&self) -> String {
        shell_word(&self.scrambler.to_string())
    }

    fn summary(&self) -> String {
        let (does, way) = if self.is_decoder { ("Takes", "off") } else { ("Adds", "to") };
        let bits = plural(self.interface.shape.input.data_bits(), "bit");
        format!("{does} the sequence of {} {way} each frame, {bits} at a time.", self.scrambler)
    }

    fn facts(&self) -> (&'static str, Vec<String>) {
        let scrambler = &self.scrambler;
        let restart = match scrambler.is_dvb {
            true => {
                "It starts again with every eighth packet, counted from reset, after a sync byte that is inverted. \
                 It runs on through the other sync bytes, and leaves them as they are."
            }
            false => "It starts again with each frame.",
        };
        let recovery = (scrambler.is_dvb && self.is_decoder).then(|| {
            "A sync byte of B8 corrects that count from the next packet on. A packet is flagged as failed if it has B8 where none \
             is due, and so is each from one that has 47 where B8 is due until the next B8. The sync byte of a packet that \
             has slipped or failed is not believed."
                .into()
        });
        let sequence = format!(
            "`{scrambler}`: {}, which starts {}.",
            scrambler.recurrence(),
            scrambler.first_bytes()
        );
        ("Scrambler", [sequence, restart.into()].into_iter().chain(recovery).collect())
    }

    fn bit_order(&self) -> Vec<String> {
        let shape = &self.interface.shape;
        let end = if shape.input.msb_first { "highest" } else { "lowest" };
        let order = match shape.input.symbol_bits {
            1 => format!("A beat's first bit is its {end}."),
            _ => format!(
                "A beat's first byte is its {end}, and each byte meets the sequence top bit first."
            ),
        };
        let length = match shape.is_endless {
            true => "A packet is a frame. `s_axis_tlast` ends it, at any length.".into(),
            false => format!("A packet is 188 bytes, in {}.", plural(shape.beats_in(), "beat")),
        };
        let keep = self.interface.has(Role::InKeep).then(|| {
            "Only a last beat may be partial. It has its first lane, and all up to the first that is not kept.".into()
        });
        let spare = (shape.input.lanes > 1)
            .then(|| "Spare lanes are ignored on input and zero on output.".into());
        [order, length].into_iter().chain(keep).chain(spare).collect()
    }

    fn timing(&self, timing: &Timing) -> Vec<String> {
        let bits = plural(self.interface.shape.input.data_bits(), "bit");
        vec![
            timing.latency_of_a_packet(),
            format!("Throughput: {bits} a clock, with no idle beat between packets."),
        ]
    }
}
