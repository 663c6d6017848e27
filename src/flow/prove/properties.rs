//! What is claimed of each kind of core. Nothing here comes from the circuit but its
//! port names and its latency, which sets how long a word may take.

use std::fmt::Display;
use std::rc::Rc;

use itertools::Itertools;

use super::solver::Problem;
use crate::code::{Code, Family};
use crate::error::{Result, bail};
use crate::field::{Field, Symbol};
use crate::flow::fill;
use crate::flow::template::{declarations, side_by_side, total_width};
use crate::outline::{CoreKind, Group, Outline, Port, Role, Subject};
use crate::reference::Reference;
use crate::text::plural;
use crate::verify::{Frame, hex, to_bits};

const MULTIPLIER: &str = include_str!("templates/multiplier.v");
const WORD: &str = include_str!("templates/word.v");
const HANDSHAKE: &str = include_str!("templates/handshake.v");
const COMBINATIONAL: &str = include_str!("templates/combinational.v");
const FRAMING: &str = include_str!("templates/framing.v");
const TIMES: &str = include_str!("templates/times.v");
const DIVISION: &str = include_str!("templates/division.v");
const MATRIX: &str = include_str!("templates/matrix.v");

pub(crate) struct Property {
    pub name: String,
    /// Exactly what is claimed.
    pub claim: String,
    pub method: Method,
    /// Absent for a claim about the wiring alone.
    pub(super) monitor: Option<Monitor>,
}

/// A module named `properties` that holds the core and watches it.
pub(super) struct Monitor {
    pub verilog: Rc<str>,
    /// The output that must never be high.
    pub violation: Goal,
    /// An output that must be able to go high, or the claim would be empty.
    pub witness: Goal,
}

/// An output of a monitor, and what it takes to solve for it.
pub(super) type Goal = (&'static str, Problem);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Method {
    /// For all inputs of a core with no state.
    Combinational,
    /// For this many clocks, the first being a reset from any state.
    Bounded(usize),
    /// For all time.
    Induction,
    Structural,
}

/// The properties of the module with this outline, whose latency is at most `latency` and whose
/// output takes `output_clocks`. Only one that `is_generated` must hold `s_axis_tready` low during
/// reset: AXI4-Stream does not ask it.
pub(crate) fn properties(
    outline: &Outline,
    latency: usize,
    output_clocks: usize,
    is_generated: bool,
) -> Result<Vec<Property>> {
    let top = &flattened_name(&outline.name);
    let code = match &outline.subject {
        Subject::Multiplier { field, constant } => return Ok(vec![product(field, *constant, top)]),
        Subject::Code(code) => code,
    };
    let kind = outline.options.core;
    if !matches!(kind, CoreKind::Decoder | CoreKind::Encoder) {
        bail!(
            "there are no proofs for --core {kind}, only for a decoder, an encoder or a multiplier; use `fecgen verify`"
        );
    }
    let claims = Claims {
        outline,
        code,
        top,
        latency,
        output_clocks,
        is_decoder: kind == CoreKind::Decoder,
        encode: if outline.shape.is_flexible() { String::new() } else { encode_function(code)? },
    };
    let detects = claims.is_decoder && code.burst().is_none() && most_flagged(code) > code.t();
    let words = [false, true]
        .into_iter()
        .filter(|&must_fail| (detects || !must_fail) && !outline.shape.is_flexible())
        .cartesian_product(0..outline.options.interleave)
        .map(|(must_fail, slot)| claims.word(must_fail, slot));
    let handshake = outline.has_streams().then(|| claims.handshake(is_generated));
    Ok(words.chain(handshake.into_iter().flatten()).collect())
}

/// A word with this many errors is never within t of another codeword.
fn most_flagged(code: &Code) -> usize {
    code.distance() - 1 - code.t()
}

/// The core's name once it is one module, which is never that of a monitor.
pub(super) fn flattened_name(top: &str) -> String {
    format!("{top}_flat")
}

fn product(field: &Field, constant: Symbol, top: &str) -> Property {
    let verilog = fill(
        MULTIPLIER,
        &[
            ("TOP", &top),
            ("BITS", &field.degree()),
            ("POLYNOMIAL", &reduction(field)),
            ("CONSTANT", &constant),
            ("TIMES", &TIMES),
        ],
    );
    Property {
        name: "product".into(),
        claim: format!(
            "For every element of GF({}), data_out is data_in times {}.",
            field.size(),
            field.power_name(constant)
        ),
        method: Method::Combinational,
        monitor: Some(Monitor {
            verilog: verilog.into(),
            violation: ("wrong_product", Problem::Unrolled(1)),
            witness: ("nonzero_element", Problem::Unrolled(1)),
        }),
    }
}

struct Claims<'a> {
    outline: &'a Outline,
    code: &'a Code,
    top: &'a str,
    latency: usize,
    output_clocks: usize,
    is_decoder: bool,
    encode: String,
}

impl Claims<'_> {
    /// The claim about codeword number `slot` of the first block after reset.
    fn word(&self, must_fail: bool, slot: usize) -> Property {
        let (code, options, shape) = (self.code, &self.outline.options, &self.outline.shape);
        let has_streams = self.outline.has_streams();
        // An encoder's word has no errors, and the distance may be costly to find.
        let (distance, t) = if self.is_decoder { (code.distance(), code.t()) } else { (1, 0) };
        let erasures = options.erasures && !must_fail;
        let hits = match code.burst() {
            Some(bits) if self.is_decoder => bits,
            _ if erasures => distance - 1,
            _ if must_fail => most_flagged(code),
            _ => t,
        };
        // Taking the message out of a word that is no codeword is defined only where it is in plain sight.
        let hides_message = options.strip_parity && code.family() == Family::Linear;
        let data_matters = !(must_fail && (!self.outline.keeps_failed_words || hides_message));
        let last_clock = 1 + self.latency + self.output_clocks;
        let verilog = fill(
            WORD,
            &[
                ("N", &code.n()),
                ("K", &code.k()),
                ("BITS", &code.symbol_bits()),
                ("DISTANCE", &distance),
                ("T", &t),
                ("IS_BURST", &u8::from(self.is_decoder && code.burst().is_some())),
                ("LANES", &shape.lanes),
                ("MSB_FIRST", &u8::from(options.msb_first)),
                ("TURNS_BYTES", &u8::from(!shape.has_lanes_in_order() && !shape.msb_first)),
                ("PORT_BITS", &shape.port_bits()),
                (
                    "ONES_AFTER",
                    &Frame { symbols: shape.symbols_in, ..Frame::default() }
                        .ones_after(self.outline),
                ),
                ("OTHER_PORTS", &self.other_ports()),
                ("DEPTH", &options.interleave),
                ("SLOT", &slot),
                ("IS_DECODER", &u8::from(self.is_decoder)),
                ("ERASURES", &u8::from(erasures)),
                ("STRIP_PARITY", &u8::from(options.strip_parity)),
                ("HITS", &hits.max(1)),
                ("POSITION_BITS", &(code.n().ilog2() + 1)),
                ("STATUS_BITS", &shape.status_bits.max(1)),
                ("MUST_FAIL", &u8::from(must_fail)),
                ("DATA_MATTERS", &u8::from(data_matters)),
                ("LAST_CLOCK", &last_clock),
                ("ENCODE", &self.encode),
                ("CORE", &self.instance()),
            ],
        );
        let (name, claim) = self.word_claim(must_fail, data_matters);
        Property {
            name: match options.interleave {
                1 => name.into(),
                _ => format!("{name}-{slot}"),
            },
            claim: match (has_streams, options.interleave) {
                (false, _) => claim,
                (_, 1) => format!("{claim} The word is the first after reset, and nothing pauses."),
                _ => format!(
                    "{claim} The word is number {slot} of the first block after reset, and nothing pauses."
                ),
            },
            method: if has_streams {
                Method::Bounded(last_clock + 1)
            } else {
                Method::Combinational
            },
            monitor: Some(Monitor {
                verilog: verilog.into(),
                violation: ("wrong_word", Problem::Unrolled(last_clock + 1)),
                witness: ("hardest_word_done", Problem::Unrolled(last_clock + 1)),
            }),
        }
    }

    /// Those that the claims about a word say nothing of. A tag may be anything, since nothing drives it.
    fn other_ports(&self) -> String {
        let roles = [Role::InTag, Role::OutKeep, Role::OutTag, Role::OutErrors];
        declarations("    wire", roles.into_iter().filter_map(|role| self.outline.port(role)), ";")
    }

    /// The wires `ends_in` and `breaks_framing`, for the beat on offer.
    fn framing(&self) -> String {
        let (outline, shape) = (self.outline, &self.outline.shape);
        let by_mode = |value: &dyn Fn(usize) -> usize| {
            let choices =
                (1..shape.modes).map(|mode| format!("mode == {mode} ? {} : ", value(mode)));
            format!("{}{}", choices.format(""), value(0))
        };
        let or =
            |role: Role, absent: &'static str| outline.port(role).map_or(absent, |port| port.name);
        let parity = |mode: usize| {
            if self.is_decoder && shape.is_variable { outline.modes[mode].parity() } else { 0 }
        };
        let longest = |mode: usize| outline.most_symbols_in(mode) * shape.depth;
        let keep_bits = outline.port(Role::InKeep).map_or(1, |port| port.width);
        fill(
            FRAMING,
            &[
                ("MODES", &shape.modes),
                ("TID", &or(Role::InMode, "1'b0")),
                ("TKEEP", &or(Role::InKeep, "1'b1")),
                ("KEEP_BITS", &keep_bits),
                ("MSB_FIRST", &u8::from(shape.msb_first)),
                ("LANES", &shape.lanes),
                ("IS_VARIABLE", &u8::from(shape.is_variable)),
                ("LONGEST", &by_mode(&longest)),
                ("LAST_BEAT", &by_mode(&|mode| shape.beats(longest(mode)) - 1)),
                ("PARITY", &by_mode(&parity)),
                ("PADDING", &by_mode(&|mode| outline.padding_in(mode))),
            ],
        )
    }

    fn word_claim(&self, must_fail: bool, data_matters: bool) -> (&'static str, String) {
        let (code, options) = (self.code, &self.outline.options);
        if !self.is_decoder {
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
            true => "message",
            false => "codeword",
        };
        let claim =
            format!("{every} {pattern}, the decoder returns the {result} and the right count.");
        ("corrects", claim)
    }

    fn handshake(&self, is_generated: bool) -> Vec<Property> {
        let (outline, shape) = (self.outline, &self.outline.shape);
        let stalls = outline.has(Role::OutReady);
        let waits_out_reset = is_generated && stalls;
        let [going_in, coming_out] =
            [Group::InputStream, Group::OutputStream].map(|stream| outline.payload(stream));
        let while_it_matters = |&Port { name, width, matters_with, .. }: &Port| {
            let conditions = matters_with.iter().map(|&role| outline[role].name).join(" && ");
            format!("{conditions} ? {name} : {width}'d0")
        };
        // Where words vary, one may wait for the whole of the one before it.
        let patience =
            self.latency + shape.beats_out() + usize::from(shape.is_flexible()) * shape.beats_in();
        let verilog: Rc<str> = fill(
            HANDSHAKE,
            &[
                ("INPUTS", &declarations("    input wire", going_in, ",")),
                ("OUTPUTS", &declarations("    wire", coming_out.clone(), ";")),
                ("OFFER_BITS", &total_width(coming_out.clone())),
                ("OFFER", &side_by_side(coming_out.map(while_it_matters))),
                ("BEATS_IN", &shape.beats_in()),
                ("BEATS_OUT", &shape.beats_out()),
                ("BACKPRESSURE", &u8::from(stalls)),
                ("IS_DECODER", &u8::from(self.is_decoder)),
                ("WAITS_OUT_RESET", &u8::from(waits_out_reset)),
                ("IS_FLEXIBLE", &u8::from(shape.is_flexible())),
                ("FRAMING", &self.framing()),
                ("PATIENCE", &patience),
                ("CORE", &self.instance()),
            ],
        )
        .into();
        let rule = |name: &str, violation, witness, claim: &str| Property {
            name: name.into(),
            claim: format!("Under any pauses and resets, {claim}."),
            method: Method::Induction,
            monitor: Some(Monitor {
                verilog: verilog.clone(),
                violation,
                witness: (witness, Problem::Control),
            }),
        };
        let counts = format!(
            "{}no beat comes out but for a word that went in, and m_axis_tlast ends every {}",
            if waits_out_reset { "s_axis_tready is low during reset, " } else { "" },
            plural(shape.beats_out(), "beat")
                + if shape.is_flexible() { " at the most" } else { "" }
        );
        let progress = format!(
            "within {patience} clocks the core offers a beat of any word that is wholly in, {}",
            match stalls {
                true => "or else takes input, whatever m_axis_tready and s_axis_tvalid do",
                false => "whatever s_axis_tvalid does",
            }
        );
        let holds = rule(
            "holds",
            ("output_moved", Problem::Datapath(2 * patience)),
            "output_was_stalled",
            "a waiting output holds still",
        );
        let others = [
            rule("counts", ("miscounted", Problem::Control), "word_done", &counts),
            rule("progress", ("stuck", Problem::Control), "word_waits", &progress),
            rule(
                "framing",
                ("wrong_framing_error", Problem::Control),
                "misframed",
                match shape.is_flexible() {
                    true => {
                        "framing_error is high on just the clocks after a beat that breaks the framing"
                    }
                    false => "framing_error is high on just the clocks after a wrong s_axis_tlast",
                },
            ),
            Property {
                name: "registered".into(),
                claim: "No combinational path joins the two sides.".into(),
                method: Method::Structural,
                monitor: None,
            },
        ];
        stalls.then_some(holds).into_iter().chain(others).collect()
    }

    /// The core, joined to stream signals. A combinational one answers each beat at once.
    fn instance(&self) -> String {
        let (top, outline, shape) = (self.top, self.outline, &self.outline.shape);
        let instance = format!("    {top} core (\n{}\n    );", outline.connections("        "));
        if !outline.has_streams() {
            let lowest_lane = |symbols| usize::from(shape.msb_first) * (shape.lanes - symbols);
            let values: [(_, &dyn Display); 4] = [
                ("WIRES", &declarations("    wire", outline.ports.iter(), ";")),
                ("CORE", &instance),
                ("FIRST_IN", &lowest_lane(shape.symbols_in)),
                ("FIRST_OUT", &lowest_lane(shape.symbols_out)),
            ];
            return fill(COMBINATIONAL, &values);
        }
        match outline.has(Role::InReady) {
            true => instance,
            false => format!("{instance}\n    assign {} = !rst;", Role::InReady.name()),
        }
    }
}

/// The Verilog function `encode`, which defines the code.
fn encode_function(code: &Code) -> Result<String> {
    let literal = |symbols: &[Symbol]| {
        let bits = to_bits(symbols, code.symbol_bits());
        format!("{}'h{}", bits.len(), hex(&bits))
    };
    if let Some(generator) =
        code.generator().filter(|_| !code.has_dual_basis() && !code.layers().changes_words())
    {
        let highest_first = generator.coefficients().iter().rev().copied().collect_vec();
        return Ok(fill(
            DIVISION,
            &[
                ("POLYNOMIAL", &reduction(code.alphabet())),
                ("GENERATOR", &literal(&highest_first)),
                ("TIMES", &TIMES),
            ],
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
    Ok(fill(MATRIX, &[("MASK", &literal(&code.whole_mask())), ("ROWS", &rows)]))
}

/// What x^m is in the field.
fn reduction(field: &Field) -> u32 {
    field.polynomial() % field.size() as u32
}
