//! `NAME.md`: one page with what a designer needs to connect a core.

use itertools::Itertools;

use super::testbench::{connections, range};
use super::{File, fill};
use crate::circuit::{Core, CoreKind, Shape, Subject};
use crate::code::{Code, Family};
use crate::field::Field;
use crate::netlist::{CLOCK_MEANING, Driver};
use crate::text::plural;

const TEMPLATE: &str = include_str!("../../testbenches/templates/data_sheet.md");

/// A longer g(x) would not leave room for the rest of the page.
const MOST_PARITY_BITS_SHOWN: usize = 512;

pub(super) fn file(core: &Core) -> File {
    let (heading, facts) = match &core.subject {
        Subject::Code(code) => ("Code", code_facts(code)),
        Subject::Multiplier { field, constant } => {
            let constant = format!("Constant: {} = {constant}.", field.power_name(*constant));
            ("Field", vec![field_fact(field), constant])
        }
    };
    let text = fill(
        TEMPLATE,
        &[
            ("HEADER", &core.header("")),
            ("NAME", &core.name()),
            ("SUMMARY", &core.summary()),
            ("SUBJECT", &heading),
            ("FACTS", &bullets(facts)),
            ("PORTS", &port_rows(core)),
            ("ORDER", &bullets(bit_order(core))),
            ("TIMING", &bullets(timing(core))),
            ("FITTING_IN", &bullets(fitting_in(core))),
            ("WIRES", &wires(core)),
            ("CONNECTIONS", &connections(&core.netlist, "    ")),
            ("ARGUMENTS", &core.arguments()),
        ],
    );
    File { name: format!("{}.md", core.name()), text }
}

fn bullets(lines: Vec<String>) -> String {
    lines.iter().map(|line| format!("- {line}")).join("\n")
}

fn code_facts(code: &Code) -> Vec<String> {
    let (n, k, bits) = (code.n(), code.k(), code.symbol_bits());
    let mut facts = vec![format!(
        "`{}`: n = {n}, k = {k}, t = {}, distance at least {}, {} a symbol.",
        code.family_name(),
        code.t(),
        code.distance(),
        plural(bits, "bit")
    )];
    if let Some(full) = code.full_length().filter(|&full| full > n) {
        facts.push(format!("Shortened from n = {full}. The leading zeros are not sent."));
    }
    if let Some(roots) = code.roots() {
        let exponent = if roots.step == 1 { "j".into() } else { format!("({} j)", roots.step) };
        let (first, last) = (roots.first, roots.first + roots.count - 1);
        facts.push(field_fact(&roots.field));
        facts.push(format!("Roots: a^{exponent} for j = {first} to {last}."));
    }
    facts.push(match code.generator() {
        Some(generator) if (n - k) * bits <= MOST_PARITY_BITS_SHOWN => {
            let coefficients = if code.is_binary() {
                generator.to_hex()
            } else {
                generator.coefficients().iter().rev().join(" ")
            };
            format!("g(x), highest degree first: {coefficients}.")
        }
        Some(_) => format!("`fecgen info {code} --full` shows g(x)."),
        None => format!("`fecgen info {code} --full` shows the matrices G and H."),
    });
    if let Some(preset) = code.preset() {
        facts.push(format!("Standard: {}.", preset.used_by));
        facts.extend(preset.quirks.iter().map(|quirk| quirk.to_string()));
    }
    facts
}

fn field_fact(field: &Field) -> String {
    let (size, number) = (field.size(), field.polynomial_number());
    format!("Field: GF({size}), in which a is a root of {} ({number}).", field.polynomial_text())
}

/// The name, direction, width and meaning of each port, the clock among them.
fn ports(core: &Core) -> impl Iterator<Item = (&str, &str, usize, &str)> {
    let netlist = &core.netlist;
    let others = netlist.ports.iter().map(|&port| {
        let signal = &netlist.signals[port];
        let direction = if signal.driver == Driver::Input { "in" } else { "out" };
        (signal.name.as_str(), direction, signal.width, signal.meaning.as_str())
    });
    netlist.is_clocked().then_some(("clk", "in", 1, CLOCK_MEANING)).into_iter().chain(others)
}

fn wires(core: &Core) -> String {
    let own = ports(core).filter(|(name, ..)| !["clk", "rst"].contains(name));
    own.map(|(name, _, width, _)| format!("wire {}{name};", range(width))).join("\n")
}

fn port_rows(core: &Core) -> String {
    let row = |(name, direction, width, meaning)| {
        format!("| `{name}` | {direction} | {width} | {meaning} |")
    };
    ports(core).map(row).join("\n")
}

/// What to know before the core meets other people's Verilog.
fn fitting_in(core: &Core) -> Vec<String> {
    let mut lines = vec![match &core.options.timescale {
        Some(timescale) => format!("The Verilog starts with `` `timescale {timescale} ``."),
        None => "The Verilog has no `` `timescale ``. Some tools refuse that in a design whose \
                 other files have one; then add `--timescale 1ns/1ps` to the command below."
            .into(),
    }];
    let Some(shape) = &core.shape else { return lines };
    lines.push(
        "The ports follow the handshake of AXI4-Stream. Either side may pause on any clock, for \
         any time, and no combinational path joins the two."
            .into(),
    );
    let exceptions = [
        Some(
            "reset is active high and synchronous, and `m_axis_tvalid` falls on its first edge"
                .into(),
        ),
        (shape.data_bits() % 8 != 0).then(|| {
            format!("`tdata` has {}, which is not whole bytes", plural(shape.data_bits(), "bit"))
        }),
        Some("there is no `tkeep` or `tstrb`, and the core's own count ends a packet".into()),
    ];
    lines.push(format!(
        "They depart from AXI4-Stream in these ways: {}.",
        exceptions.into_iter().flatten().join("; ")
    ));
    lines.push(format!(
        "For cocotbext-axi, give the source and the sink `byte_lanes={}`.",
        shape.lanes
    ));
    lines
}

fn bit_order(core: &Core) -> Vec<String> {
    const ELEMENT: &str = "Bit i of a field element is the coefficient of a^i.";
    let Some(code) = core.code() else {
        return vec![ELEMENT.into()];
    };
    let bits = code.field().degree();
    let word = match code.generator() {
        Some(_) => "A word runs from its highest degree down: the message, then the parity.",
        None if code.family() == Family::Secded => "A word is the message, then the check bits.",
        None => "A word runs in the order of the columns of G.",
    };
    let mut lines = match core.options.core {
        CoreKind::Remainder => {
            vec![word.into(), "The constant term of `remainder` is in its lowest bits.".into()]
        }
        CoreKind::Syndrome => vec![
            word.into(),
            format!("`syndromes` has {} for each root, the first lowest.", plural(bits, "bit")),
        ],
        CoreKind::Chien => vec![
            format!("`locator` has {} a coefficient, the constant lowest.", plural(bits, "bit")),
            "A position is a degree: the last symbol of a word is at position 0.".into(),
        ],
        _ => [word.into()].into_iter().chain(word_layout(core)).collect(),
    };
    match (code.has_dual_basis(), core.options.core) {
        (true, CoreKind::Encoder | CoreKind::Decoder) => {
            lines.push("Symbols are in the dual basis on both sides.".into());
        }
        (true, CoreKind::Remainder | CoreKind::Syndrome) => {
            lines.push(format!("`data_in` is in the dual basis, and the output is not. {ELEMENT}"));
        }
        (_, CoreKind::Syndrome | CoreKind::Chien) => lines.push(ELEMENT.into()),
        _ if !code.is_binary() => lines.push(ELEMENT.into()),
        _ => {}
    }
    lines
}

/// Where the symbols of a word lie on the data ports of an encoder or decoder.
fn word_layout(core: &Core) -> Vec<String> {
    let end = if core.options.msb_first { "highest" } else { "lowest" };
    let Some(shape) = &core.shape else {
        return vec![format!("Its first bit is the {end} bit of `data_in` and of `data_out`.")];
    };
    let packet = match shape.depth {
        1 => "one word".into(),
        depth => format!("{depth} words, with its symbol p in word p mod {depth}"),
    };
    let mut lines = vec![format!(
        "A packet is {packet}: {} in, {} out.",
        plural(shape.beats_in(), "beat"),
        plural(shape.beats_out(), "beat")
    )];
    if shape.lanes > 1 {
        lines.push(format!(
            "A beat has {} lanes of {}, and its first symbol is in the {end} lane.",
            shape.lanes,
            plural(shape.symbol_bits, "bit")
        ));
    }
    let (last_in, last_out) =
        (shape.last_lanes(shape.symbols_in), shape.last_lanes(shape.symbols_out));
    if last_in.min(last_out) < shape.lanes {
        lines.push(format!(
            "A word starts a new beat. Its last beat fills {} going in and {last_out} coming out. \
             Spare lanes are ignored on input and zero on output.",
            plural(last_in, "lane")
        ));
    }
    lines
}

fn timing(core: &Core) -> Vec<String> {
    let latency = plural(core.latency(), "clock");
    let period = plural(core.clocks_per_word(), "clock");
    let (Some(code), true) = (core.code(), core.netlist.is_clocked()) else {
        return vec![
            "Latency: none. The outputs follow the inputs, with no clock.".into(),
            "Throughput: a new input on every clock of the design around it.".into(),
        ];
    };
    match (&core.shape, core.options.core) {
        (Some(shape), _) => stream_timing(core, code, shape),
        (None, CoreKind::Chien) => vec![
            format!(
                "Latency: {latency} from `load` to the first position. \
                 After k steps, the outputs are those of position {} - k.",
                code.n()
            ),
            format!("Throughput: a locator every {period}."),
        ],
        (None, _) => vec![
            format!("Latency: {latency} from a word's first symbol to its result."),
            format!("Throughput: a word every {period}, with no gap between words."),
        ],
    }
}

fn stream_timing(core: &Core, code: &Code, shape: &Shape) -> Vec<String> {
    let message_bits = (code.k() * code.symbol_bits()) as f64;
    vec![
        format!(
            "Latency: {} from a packet's first beat in to its first beat out, if nothing pauses.",
            plural(core.latency(), "clock")
        ),
        format!(
            "Throughput: a packet every {}, which is {:.2} message bits a clock.",
            plural(core.clocks_per_word() * shape.depth, "clock"),
            message_bits / core.clocks_per_word() as f64
        ),
    ]
}
