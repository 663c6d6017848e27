//! A CRC's core whose options have been accepted.

use super::{circuit, ports};
use crate::crc::{Crc, CrcLayout, CrcSymbols};
use crate::error::{Result, bail};
use crate::interface::{Coding, CoreKind, Format, Interface, Options, Shape, StreamPorts};
use crate::kind::{Given, Kind, Origin, Timing};
use crate::netlist::Builder;

/// The most bits a clock of a core that we generate, and of someone else's.
const WIDEST_BEAT: usize = 1024;
const WIDEST_FOREIGN_BEAT: usize = 1 << 20;

/// Every packet that tries a core must outlast its header, which has at most so many bytes.
const LONGEST_HEADER: usize = 1024;

pub(crate) struct CrcCore {
    /// The CRC, and the symbols that this core's packets are counted in.
    pub symbols: CrcSymbols,
    pub job: Job,
    pub interface: Interface,
}

/// What a core does with its CRC.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Job {
    /// It adds the CRC to each packet of a stream.
    Append,
    /// It checks the CRC at the end of each packet, and with `strips` drops it.
    Check { strips: bool },
    /// It is the register alone, with no handshake.
    Compute,
    /// It is one step of the register, with no clock.
    Step,
}

impl CrcCore {
    pub fn new(crc: &Crc, options: &Options, origin: Origin) -> Result<Self> {
        let (mut given, core) = (Given::new(options, origin)?, options.core);
        let job = match core {
            CoreKind::Encoder if options.no_backpressure => bail!(
                "--no-backpressure: this encoder must hold its input off while a CRC goes out; leave it out"
            ),
            CoreKind::Encoder => Job::Append,
            CoreKind::Decoder => Job::Check { strips: given.take(|o| &mut o.strip_parity) },
            CoreKind::Remainder if given.take(|o| &mut o.combinational) => Job::Step,
            CoreKind::Remainder => Job::Compute,
            other => {
                bail!("a CRC has no --core {other}; its cores are encoder, decoder and remainder")
            }
        };
        let has_streams = core != CoreKind::Remainder;
        check_layout(crc.layout, has_streams)?;
        let bits = given.take(|o| &mut o.parallel).unwrap_or(1);
        let msb_first = given.take(|o| &mut o.msb_first);
        let has_ready = !given.take_if(has_streams, |o| &mut o.no_backpressure);
        let tag_bits = given.take_tag_bits_if(has_streams)?;
        given.take_budget_if(has_streams);
        given.refuse_the_rest(&format!("{core} of a CRC"))?;
        let widest = if origin == Origin::Generated { WIDEST_BEAT } else { WIDEST_FOREIGN_BEAT };
        if !(1..=widest).contains(&bits) {
            bail!("--parallel {bits} is out of range for a CRC: give 1 to {widest} bits");
        }
        if msb_first && bits.is_multiple_of(8) {
            bail!(
                "--msb-first: at a multiple of 8 bits, a CRC's bytes lie as they are, the first lowest; leave it out"
            );
        }

        // A packet's length is counted in these, and `tkeep` has a bit for each.
        let fills_bytes = crc.width.is_multiple_of(8);
        let symbols = match bits {
            _ if bits.is_multiple_of(8) && (fills_bytes || !has_streams) => CrcSymbols::bytes(crc),
            // Bytes are whole beats.
            2 | 4 if fills_bytes => CrcSymbols::new(crc, bits, !msb_first),
            _ => CrcSymbols::new(crc, 1, true),
        };
        let format = Format {
            msb_first,
            turns_bytes: symbols.bits() == 1 && bits.is_multiple_of(8) && !crc.refin,
            ..Format::plain(bits / symbols.bits(), symbols.bits())
        };
        let added = if job == Job::Append { symbols.tail() } else { 0 };
        let mut shape = Shape {
            status_bits: (core == CoreKind::Decoder).into(),
            ..Shape::endless(format, added, symbols.header() + symbols.tail())
        };
        // What someone else's core makes of a packet that ends inside its header is its own affair.
        if origin != Origin::Generated && symbols.header() > 0 {
            shape.packet_lengths.0 = symbols.header() + 1 + symbols.tail() - added;
        }
        let streams = |taken, sent| {
            ports::streams(
                &StreamPorts { has_ready, tag_bits, ..StreamPorts::new(taken, sent) },
                &shape,
            )
        };
        let (message, packet) = ("The message.", "The message and its CRC.");
        let (coding, ports) = match job {
            Job::Append => (Coding::Encodes, streams(message, packet)),
            Job::Check { strips } => (
                Coding::Decodes { corrects: false, strips },
                streams(packet, if strips { message } else { packet }),
            ),
            Job::Compute | Job::Step => {
                (Coding::None, ports::bare(crc.width, job == Job::Step, &shape))
            }
        };
        let stem =
            crc.name.map_or(format!("crc_{}", crc.width), |name| name.replace(['-', '/'], "_"));
        let name = given.name(format!("{stem}_{core}"));
        let mut interface = Interface::new(name, shape, ports, &symbols.alphabet);
        (interface.coding, interface.lengths[0].parity) = (coding, symbols.tail());
        Ok(Self { symbols, job, interface })
    }
}

fn check_layout(CrcLayout { skip, swap }: CrcLayout, has_streams: bool) -> Result<()> {
    match () {
        () if skip > LONGEST_HEADER => {
            bail!("skip={skip} is out of range for a core: give up to {LONGEST_HEADER}")
        }
        () if skip > 0 && !has_streams => bail!(
            "skip={skip}: --core remainder divides all that it is given; leave the key out, and start it after the header"
        ),
        () if swap && !has_streams => bail!(
            "swap=1: --core remainder gives the CRC as a number, and sends no bytes; leave the key out"
        ),
        () => Ok(()),
    }
}

impl Kind for CrcCore {
    fn interface(&self) -> &Interface {
        &self.interface
    }

    fn build(&self, m: &mut Builder) -> Timing {
        Timing::of(circuit::build(m, &self.interface, &self.symbols))
    }
}
