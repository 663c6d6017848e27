//! What is claimed of a block code's encoder or decoder, for one word.

use itertools::Itertools;

use super::BlockCore;
use crate::code::{Code, Family};
use crate::error::Result;
use crate::field::Symbol;
use crate::flow::prove::{field_product, instance, literal};
use crate::flow::template::{context, declarations, render};
use crate::interface::{Interface, Role};
use crate::kind::check::Frame;
use crate::kind::proof::{Property, Provable, UnderProof};
use crate::reference::Reference;
use crate::text::plural;

const WORD: &str = include_str!("word.v");
const COMBINATIONAL: &str = include_str!("combinational.v");
const DIVISION: &str = include_str!("division.v");
const MATRIX: &str = include_str!("matrix.v");

impl Provable for BlockCore {
    /// A core whose words vary has only the rules of the handshake.
    fn properties(&self, target: &UnderProof) -> Result<Vec<Property>> {
        if target.interface.shape.is_flexible() {
            return Ok(Vec::new());
        }
        let code = &self.code;
        let turns = code.turns().into_iter().take(self.options.interleave);
        let encode = turns.map(|code| encode_function(&code)).try_collect()?;
        let claims = Claims { core: self, target, encode };
        let detects =
            self.options.is_decoder && code.burst().is_none() && most_flagged(code) > code.t();
        let cases = [false].into_iter().chain(detects.then_some(true));
        let words = cases.cartesian_product(0..self.options.interleave);
        Ok(words.map(|(must_fail, slot)| claims.word(must_fail, slot)).collect())
    }
}

/// A word with this many errors is never within t of another codeword.
fn most_flagged(code: &Code) -> usize {
    code.distance() - 1 - code.t()
}

struct Claims<'a> {
    core: &'a BlockCore,
    target: &'a UnderProof<'a>,
    /// The function of each codeword in turn.
    encode: Vec<String>,
}

impl Claims<'_> {
    /// Makes the claim about codeword number `slot` of the first block after reset.
    fn word(&self, must_fail: bool, slot: usize) -> Property {
        let (BlockCore { code, options, .. }, interface) = (self.core, self.target.interface);
        let is_decoder = options.is_decoder;
        let (shape, format, timing) =
            (&interface.shape, &interface.shape.input, self.target.timing);
        // An encoder's word has no errors, and the distance may be costly to find.
        let (distance, t) = if is_decoder { (code.distance(), code.t()) } else { (1, 0) };
        let erasures = options.erasures && !must_fail;
        let hits = match code.burst() {
            Some(bits) if is_decoder => bits,
            _ if erasures => distance - 1,
            _ if must_fail => most_flagged(code),
            _ => t,
        };
        // Taking the message out of a word that is no codeword is defined only where it is in plain sight.
        let hides_message = options.strip_parity && code.family() == Family::Linear;
        let data_matters = !(must_fail && (!interface.keeps_failed_words || hides_message));
        let last_clock = 1 + timing.latency + timing.output_clocks;
        let verilog = render(
            WORD,
            context! {
                n => code.n(),
                k => code.k(),
                beats_in => shape.beats_in(),
                bits => code.symbol_bits(),
                distance,
                t,
                is_burst => is_decoder && code.burst().is_some(),
                lanes => format.lanes,
                msb_first => options.msb_first,
                turns_bytes => format.turns_bytes,
                port_bits => format.port_bits(),
                ones_after => Frame { symbols: shape.symbols_in, ..Frame::default() }.ones_after(interface),
                other_ports => other_ports(interface),
                depth => options.interleave,
                slot,
                is_decoder,
                erasures,
                strip_parity => options.strip_parity,
                listed => interface.error_beat.map(|beat| (beat.position_bits, beat.value_bits)),
                port_bits_out => shape.output.port_bits(),
                hits => hits.max(1),
                position_bits => code.n().ilog2() + 1,
                status_bits => shape.status_bits.max(1),
                must_fail,
                data_matters,
                last_clock,
                encode => &self.encode[slot % self.encode.len()],
                core => as_stream(interface),
            },
        );
        let (name, claim) = self.word_claim(must_fail, data_matters);
        let (name, claim) = match options.interleave {
            _ if !interface.has_streams() => (name.into(), claim),
            1 => (
                name.into(),
                format!("{claim} The word is the first after reset, and nothing pauses."),
            ),
            _ => (
                format!("{name}-{slot}"),
                format!(
                    "{claim} The word is number {slot} of the first block after reset, and nothing pauses."
                ),
            ),
        };
        let outputs = ["wrong_word", "hardest_word_done"];
        let property = Property::bounded(&name, claim, verilog, outputs, last_clock + 1);
        if interface.has_streams() { property } else { property.combinational() }
    }

    fn word_claim(&self, must_fail: bool, data_matters: bool) -> (&'static str, String) {
        let (code, options) = (&self.core.code, &self.core.options);
        if !options.is_decoder {
            let claim = "For every message, the encoder returns its codeword.";
            return ("encodes", claim.into());
        }
        let every = "For every message and every pattern of";
        if must_fail {
            let errors = match most_flagged(code) {
                most if most == code.t() + 1 => format!("exactly {}", plural(most, "error")),
                most => format!("{} to {most} errors", code.t() + 1),
            };
            let data = match data_matters {
                true if options.positions => " and lists nothing",
                true => " and changes nothing",
                false => "",
            };
            let claim = format!("{every} {errors}, the decoder flags failure{data}.");
            return ("detects", claim);
        }
        let errors = format!("up to {}", plural(code.t(), "error"));
        let pattern = match (code.burst(), options.erasures) {
            (Some(bits), _) => format!("errors within a burst of {}", plural(bits, "bit")),
            (None, true) if code.t() < code.radius() => {
                format!("{errors} with 2 * errors + erasures < {}", code.distance())
            }
            (None, true) => format!("2 * errors + erasures < {}", code.distance()),
            (None, false) => errors,
        };
        let result = match options.strip_parity {
            _ if options.positions => "errors in their order,",
            true => "message",
            false => "codeword",
        };
        let claim =
            format!("{every} {pattern}, the decoder returns the {result} and the right count.");
        ("corrects", claim)
    }
}

/// Declares the ports that the claims say nothing of. A tag may be anything, since nothing drives it.
fn other_ports(interface: &Interface) -> String {
    let roles = [Role::InTag, Role::OutKeep, Role::OutTag, Role::OutErrors, Role::Syndrome];
    let ports = roles.into_iter().filter(|_| interface.has_streams());
    declarations("    wire", ports.filter_map(|role| interface.port(role)), ";")
}

/// Joins the core to the signals of two streams. A combinational one answers each beat at once.
fn as_stream(interface: &Interface) -> String {
    let (core, shape) = (instance(interface), &interface.shape);
    if interface.has_streams() {
        return core;
    }
    let lowest_lane = |symbols| usize::from(shape.input.msb_first) * (shape.input.lanes - symbols);
    let values = context! {
        wires => declarations("    wire", interface.ports.iter(), ";"),
        core,
        has_erasures => shape.erasures,
        first_in => lowest_lane(shape.symbols_in),
        first_out => lowest_lane(shape.symbols_out),
    };
    render(COMBINATIONAL, values)
}

/// Writes the Verilog function `encode`, which defines the code.
pub(crate) fn encode_function(code: &Code) -> Result<String> {
    let literal = |symbols: &[Symbol]| literal(symbols, code.symbol_bits());
    if let Some(generator) =
        code.generator().filter(|_| !code.has_dual_basis() && !code.layers().changes_words())
    {
        let highest_first = generator.coefficients().iter().rev().copied().collect_vec();
        return Ok(render(
            DIVISION,
            context! {
                generator => literal(&highest_first),
                times => field_product(code.alphabet()),
            },
        ));
    }
    let (reference, bits) = (Reference::new(code)?, code.symbol_bits());
    let row = |bit: usize| {
        let mut word = vec![0; code.n()];
        word[bit / bits] = 1 << (bit % bits);
        reference.encode_in_place(&mut word);
        code.layers().toggle_mask(&mut word);
        let row = literal(&word);
        format!("            encode = encode ^ ({{N*BITS{{message[{bit}]}}}} & {row});")
    };
    let rows = (0..code.k() * bits).map(row).join("\n");
    Ok(render(MATRIX, context! { mask => literal(&code.whole_mask()), rows }))
}
