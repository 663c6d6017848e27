//! An encoder or a decoder whose options have been accepted.

use super::modes::{check_min_length, check_ports, has_any_length, modes_of};
use super::options::BlockOptions;
use super::plan::{Plan, only_detects};
use super::{architecture, combinational, decoder, encoder, limits, ports, positions, turns};
use crate::code::{Code, Family};
use crate::error::{Result, bail};
use crate::field::Field;
use crate::interface::{Architecture, Coding, Interface, Lengths, Options, Shape};
use crate::kind::{Given, Kind, Origin, Timing};
use crate::netlist::Builder;

pub(crate) struct BlockCore {
    /// The name of its stage.
    pub name: String,
    /// The code as it was named, which may stand for several modes.
    pub code: Code,
    /// The code of each mode. A plain core has one.
    pub modes: Vec<Code>,

    pub options: BlockOptions,
    pub interface: Interface,
    /// It means nothing except in a decoder that we build.
    pub architecture: Architecture,
}

impl BlockCore {
    pub fn new(name: String, code: &Code, public: &Options, origin: Origin) -> Result<Self> {
        let mut given = Given::new(public, origin)?;
        let options = BlockOptions::take(&mut given, public.core)?;
        let (modes, is_ours) = (modes_of(code, &options)?, origin == Origin::Generated);
        if let Some(mode) =
            modes.iter().find(|mode| options.erasures && mode.family() != Family::ReedSolomon)
        {
            bail!("--erasures is for Reed-Solomon codes, and {mode} is not one");
        }
        let lanes = limits::lanes(&modes, &options, origin)?;
        let error_beat = positions::error_beat(&modes, &options)?;
        let shape =
            ports::shape(&modes, &options, lanes, has_any_length(code, &options), error_beat);
        check_syndrome(code, &options, &shape)?;
        let architecture = match is_ours && options.is_decoder {
            true if options.variable_length || modes.len() > 1 => {
                architecture::for_any_word(&options)?
            }
            true => architecture::choose(code, &options, lanes.div_ceil(options.interleave))?,
            false => Architecture::Table,
        };
        check_ports(&modes, &options, &shape)?;
        check_min_length(&modes, &options, &shape)?;
        check_backpressure(&options, &shape)?;
        turns::check(code, &options, &shape)?;
        if is_ours {
            check_order_of_bytes([code].into_iter().chain(&modes), &options, &shape)?;
        }

        // `--low-latency` gives up a failed word's data, unless the decoder changes none of it
        // anyway: some find errors only in a word that they can correct, and some codes only detect.
        let knows_first = matches!(
            architecture,
            Architecture::Table | Architecture::ClosedForm | Architecture::Trapping
        );
        let keeps_failed_words =
            !options.low_latency || (is_ours && (knows_first || only_detects(&modes, &options)));
        // Codewords that take turns in a lane always have their status on every beat. A decoder
        // that sends its corrections as it finds them knows the status only at the end.
        let has_early_status =
            shape.turns() > 1 || ((is_ours || shape.depth > 1) && !options.low_latency);
        let parity_slots = if options.is_decoder {
            0
        } else {
            shape.symbols_in - modes.iter().map(Code::k).max().unwrap_or(0)
        };
        let lengths = |mode: &Code| Lengths {
            longest_in: Some(if options.is_decoder { mode.n() } else { mode.k() + parity_slots }),
            parity: mode.parity(),
            pads_with_ones: shape.output.has_bytes_of_bits()
                && mode.has_erased_mask()
                && !options.positions,
        };
        let module = given.name(format!("{}_{}", module_stem(code), public.core));
        let ports = ports::table(code, &options, &shape, keeps_failed_words, has_early_status);
        let interface = Interface {
            coding: match options.is_decoder {
                true => Coding::Decodes { corrects: true, strips: options.strip_parity },
                false => Coding::Encodes,
            },
            lengths: modes.iter().map(lengths).collect(),
            keeps_failed_words,
            resyncs: origin.resyncs() && !options.combinational,
            has_early_status,
            parity_slots,
            error_beat,
            fields: [
                code.alphabet().clone(),
                error_beat.map_or(code.alphabet().clone(), |_| Field::binary(1)),
            ],
            ..Interface::new(module, shape, ports, code.alphabet())
        };
        Ok(Self { name, code: code.clone(), modes, options, interface, architecture })
    }

    pub(super) fn plan(&self) -> Plan<'_> {
        let Self { code, modes, options, interface, architecture, .. } = self;
        Plan {
            code,
            modes,
            options,
            shape: Shape {
                symbols_in: interface.shape.symbols_in - interface.parity_slots,
                ..interface.shape
            },
            interface,
            architecture: *architecture,
            apart: None,
        }
    }
}

impl Kind for BlockCore {
    fn interface(&self) -> &Interface {
        &self.interface
    }

    fn build(&self, m: &mut Builder) -> Timing {
        build(m, &self.plan())
    }
}

pub(super) fn build(m: &mut Builder, plan: &Plan) -> Timing {
    match (plan.options.is_decoder, plan.options.combinational) {
        (true, true) => combinational::decoder(m, plan),
        (false, true) => combinational::encoder(m, plan),
        (true, false) if plan.options.positions => return decoder::build_for_positions(m, plan),
        (true, false) => {
            let (output, fewest_clocks) = decoder::build(m, plan);
            return Timing::at(output, fewest_clocks);
        }
        (false, false) => return Timing::at(encoder::build(m, plan), 1),
    }
    Timing::of(0)
}

/// The start of the name of a code's module.
pub(crate) fn module_stem(code: &Code) -> String {
    match code.preset() {
        Some(preset) => {
            // A name in Verilog cannot start with a digit.
            let prefix = if preset.name.starts_with(char::is_numeric) { "fec_" } else { "" };
            prefix.to_owned() + &preset.name.replace(",rate=", "_").replace(['-', '/'], "_")
        }
        None => {
            let family = code.family_name().split(':').next().unwrap_or_default();
            format!("{family}_{}_{}", code.n(), code.k())
        }
    }
}

fn check_syndrome(code: &Code, options: &BlockOptions, shape: &Shape) -> Result<()> {
    if options.syndrome && (shape.beats_in() > 1 || shape.depth > 1 || shape.is_flexible()) {
        bail!(
            "--syndrome is for a decoder that takes one whole word of one code at a time; give --parallel {} or --combinational alone, or use --core syndrome",
            code.n()
        );
    }
    if options.syndrome && !code.is_binary() && code.family() != Family::ReedSolomon {
        bail!("--syndrome is for binary and Reed-Solomon codes, and {code} is neither");
    }
    Ok(())
}

fn check_backpressure(options: &BlockOptions, shape: &Shape) -> Result<()> {
    let (beats_in, beats_out) = (shape.beats_in(), shape.beats_out());
    if options.no_backpressure && beats_out > beats_in {
        bail!(
            "--no-backpressure: this decoder sends up to {beats_out} beats for every {beats_in} that it takes, so it must hold its input off; leave it out"
        );
    }
    Ok(())
}

/// A beat's first bit is its lowest, and these standards send a byte's top bit first. Either order
/// may be in use already, so neither is taken unasked.
fn check_order_of_bytes<'a>(
    mut codes: impl Iterator<Item = &'a Code>,
    options: &BlockOptions,
    shape: &Shape,
) -> Result<()> {
    let is_named = options.whole_bytes || options.lsb_first || options.msb_first;
    match codes.find(|code| code.has_bytes_top_bit_first()) {
        Some(code) if shape.input.is_bus_of_bytes() && !is_named && !options.combinational => {
            bail!(
                "{} has bytes whose top bit comes first, so name the order on this bus: --whole-bytes for \
             that order, or --lsb-first for the first bit in bit 0, as fecgen 0.1.0 had it",
                code.name_with_standard()
            )
        }
        _ => Ok(()),
    }
}
