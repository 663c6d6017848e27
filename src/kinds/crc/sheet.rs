//! What a data sheet says of a CRC's core.

use super::core::{CrcCore, Job};
use crate::interface::Role;
use crate::kind::Timing;
use crate::kind::sheet::Documented;
use crate::text::plural;

impl Documented for CrcCore {
    fn subject(&self) -> String {
        self.symbols.crc.to_string()
    }

    fn summary(&self) -> String {
        let crc = &self.symbols.crc;
        let does = match self.job {
            Job::Append => format!("Appends {crc} to each packet"),
            Job::Check { strips: true } => {
                format!("Checks {crc} at the end of each packet, and drops it")
            }
            Job::Check { .. } => format!("Checks {crc} at the end of each packet"),
            Job::Step => format!("One step of {crc}"),
            Job::Compute => format!("Computes {crc}"),
        };
        let bits = plural(self.interface.shape.input.data_bits(), "bit");
        format!("{does}, {bits} at a time. g(x) = {}.", crc.polynomial_text())
    }

    fn facts(&self) -> (&'static str, Vec<String>) {
        let crc = &self.symbols.crc;
        let listed = crc.listing().map_or(String::new(), |listing| {
            format!(" The catalogue calls it `{}`.", listing.names[0])
        });
        let facts = vec![
            format!("`{}`.{listed}", crc.definition()),
            format!("g(x) = {}.", crc.polynomial_text()),
            format!("The CRC of the bytes `123456789` is {}.", crc.hex(crc.check_value())),
        ];
        ("CRC", [facts, crc.layout_sentences()].concat())
    }

    fn bit_order(&self) -> Vec<String> {
        let (interface, shape, crc) =
            (&self.interface, &self.interface.shape.input, &self.symbols.crc);
        let end = |is_lowest| if is_lowest { "lowest" } else { "top" };
        let unit = if shape.symbol_bits == 8 { "byte" } else { "bit" };
        let (has_bytes, has_keep) =
            (shape.data_bits().is_multiple_of(8), interface.has(Role::InKeep));
        let (is_decoder, first_bit) = (interface.is_decoder(), end(crc.refin));
        let lines = [
            (
                has_bytes,
                format!(
                    "A beat has bytes as they are, the first lowest. Each is divided from its {first_bit} bit."
                ),
            ),
            (
                !has_bytes,
                format!(
                    "A beat has bits in the order of the division, the first as its {} bit. A byte gives its {first_bit} bit first.",
                    end(!shape.msb_first)
                ),
            ),
            (
                interface.has_streams(),
                format!(
                    "A packet is the message and then the CRC, which has its {} {} first. `s_axis_tlast` ends it, at any length.",
                    end(crc.refout != crc.layout.swap),
                    if crc.width.is_multiple_of(8) { "byte" } else { "bit" }
                ),
            ),
            (
                has_keep,
                format!(
                    "Only a packet's last beat may be partial. It has its first {unit}, and all up to the first that is not kept; the rest are ignored{}.",
                    if interface.has_streams() {
                        " on input and zero on output. A beat without `s_axis_tlast` counts as full"
                    } else {
                        ""
                    }
                ),
            ),
            (
                is_decoder,
                format!(
                    "A packet that is no longer than its CRC fails, and raises `framing_error`. {} The next packet is not affected.",
                    match self.job == (Job::Check { strips: true }) {
                        true if has_keep =>
                            format!("One beat comes out for it, with one zero {unit}."),
                        true => "One beat of zeros comes out for it.".into(),
                        false => "It comes out unchanged.".into(),
                    }
                ),
            ),
            (
                crc.layout.skip > 0,
                match is_decoder {
                    true => "The header passes unchecked. A packet that is shorter than its header and a CRC fails.",
                    false => "A message that ends inside its header gets a CRC that means nothing, and fails any check.",
                }
                .into(),
            ),
            (
                self.job == Job::Step,
                format!(
                    "The state is the register{}. Start it at {}. After the last step, the CRC is the state XOR {}.",
                    if crc.refout { ", reflected" } else { "" },
                    crc.hex(crc.oriented(crc.init)),
                    crc.hex(crc.xorout)
                ),
            ),
        ];
        lines.into_iter().filter_map(|(applies, line)| applies.then_some(line)).collect()
    }

    fn timing(&self, timing: &Timing) -> Vec<String> {
        let throughput = |more: &str| {
            format!(
                "Throughput: {} a clock{more}.",
                plural(self.interface.shape.input.data_bits(), "bit")
            )
        };
        let through = timing.latency_of_a_packet();
        match self.job {
            Job::Append => vec![
                through + " A packet that follows another at once waits while that one's CRC goes out.",
                throughput(" going out, with no idle beat between packets"),
                "Unless the output stalls, `s_axis_tready` is low for one clock for each beat that a CRC runs into, and never else.".into(),
            ],
            Job::Check { strips } => vec![
                through + if strips { " A packet with no message may come out sooner." } else { "" },
                throughput(", with no idle beat between packets of any length"),
            ],
            Job::Compute | Job::Step => vec![
                "Latency: the CRC stands from the clock after a packet's last beat, until the next beat is taken.".into(),
                throughput(", and a packet may start on the clock after the last"),
            ],
        }
    }
}
