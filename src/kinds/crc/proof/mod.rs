//! What is claimed of a CRC's cores: that they do what the one-bit shift register does.

use super::CrcCore;
use super::core::Job;
use crate::error::Result;
use crate::flow::prove::instance;
use crate::flow::template::{context, declarations, render};
use crate::interface::Role;
use crate::kind::proof::{Property, Provable, UnderProof};
use crate::text::plural;

const OUTPUTS: [&str; 2] = ["wrong_crc", "all_done"];

impl Provable for CrcCore {
    fn properties(&self, target: &UnderProof) -> Result<Vec<Property>> {
        let (interface, crc) = (target.interface, &self.symbols.crc);
        let (format, width) = (&interface.shape.input, crc.width);
        let (bits, core) = (format.data_bits(), instance(interface));
        let bit = render(
            include_str!("bit.v"),
            context! {
                width,
                bits,
                refout => crc.refout,
                poly => crc.literal(crc.poly),
                msb_first => format.msb_first,
                turns_bytes => bits.is_multiple_of(8) && !crc.refin,
            },
        );
        let (name, does) = match self.job {
            Job::Append => ("appends", "the encoder appends the CRC that steps of one bit give"),
            Job::Check { .. } if crc.layout.skip > 0 => (
                "checks",
                "the decoder passes the CRC that steps of one bit give, and flags any one wrong bit after the header",
            ),
            Job::Check { .. } => (
                "checks",
                "the decoder passes the CRC that steps of one bit give, and flags any one wrong bit",
            ),
            Job::Compute => ("steps", "the result is the CRC that steps of one bit give"),
            Job::Step => {
                let step = plural(bits, "bit");
                let claim = format!(
                    "From every state, a step of {step} equals that many steps of one bit."
                );
                let verilog = render(include_str!("step.v"), context! { width, bits, bit, core });
                return Ok(vec![
                    Property::bounded("step", claim, verilog, OUTPUTS, 1).combinational(),
                ]);
            }
        };

        // The beats before the last cover at least as many bits as the register has, and so reach all its states.
        let longest = ((crc.header_bits() + width).div_ceil(bits) + 1) * bits;
        let last_clock =
            2 + target.timing.latency + format.lanes * (longest + width).div_ceil(bits);
        let tags = [Role::InTag, Role::OutTag].into_iter().filter_map(|role| interface.port(role));
        let verilog = render(
            include_str!("packets.v"),
            context! {
                bits,
                bit,
                core,
                longest,
                last_clock,
                position_bits => (longest + width).ilog2() + 1,
                refin => crc.refin,
                header => crc.header_bits(),
                swap => crc.layout.swap,
                init => crc.literal(crc.init),
                xorout => crc.literal(crc.xorout),
                lane => format.symbol_bits,
                is_encoder => self.job == Job::Append,
                is_decoder => matches!(self.job, Job::Check { .. }),
                strip_parity => self.job == Job::Check { strips: true },
                other_ports => declarations("    wire", tags, ";"),
            },
        );
        let shortest = longest - bits + format.symbol_bits;
        let lengths = match format.lanes {
            1 => format!("{longest} bits"),
            _ => format!("{shortest} to {longest} bits, which end in every lane"),
        };
        let claim = format!("For every message of {lengths}, {does}. Nothing pauses.");
        Ok(vec![Property::bounded(name, claim, verilog, OUTPUTS, last_clock + 1)])
    }
}

impl crate::crc::Crc {
    /// A value as a Verilog literal.
    fn literal(&self, value: u128) -> String {
        format!("{}'h{value:x}", self.width)
    }
}
