//! `NAME.md`: one page with what a designer needs to connect a core.

use itertools::Itertools;

use super::language::{Language, by_name, fields};
use super::template::{context, declarations, render};
use crate::interface::{Group, Interface, Port, Role};
use crate::kind::Core;
use crate::netlist::port_clause;
use crate::text::plural;

const TEMPLATE: &str = include_str!("templates/data_sheet.md");

pub(super) fn text(core: &Core, language: Language) -> String {
    let interface = &core.interface;
    let (subject, facts) = core.kind.facts();
    let own = interface.ports.iter().filter(|port| port.group != Group::ClockAndReset);
    let row = |port: &Port| (port.name, port.is_input, port.width, port.meaning);
    let values = context! {
        header => core.header(""),
        name => core.name(),
        summary => core.summary(),
        is_clocked => core.netlist.is_clocked(),
        subject,
        facts,
        ports => interface.ports.iter().map(row).collect_vec(),
        order => core.kind.bit_order(),
        framing => framing(interface),
        timing => timing(core),
        fitting_in => fitting_in(core, language),
        is_vhdl => language == Language::Vhdl,
        port_clause => port_clause(&interface.ports.iter().map(|port| (port.name.into(), port.is_input, port.width)).collect_vec()),
        signals => fields(own.clone()),
        port_map => by_name("        ", &interface.ports),
        wires => declarations("wire", own, ";"),
        connections => interface.connections("    "),
        arguments => core.arguments(),
    };
    render(TEMPLATE, values)
}

/// Lists what to know before the core meets other people's HDL.
fn fitting_in(core: &Core, language: Language) -> Vec<String> {
    let interface = &core.interface;
    let mut lines = vec![match &core.options.timescale {
        _ if language == Language::Vhdl => {
            "The VHDL is valid as VHDL-93 and 2008, and may be compiled into any library. Declare the component, or name the entity in its place.".into()
        }
        Some(timescale) => format!("The Verilog starts with `` `timescale {timescale} ``."),
        None => "The Verilog has no `` `timescale ``. Some tools refuse that in a design whose \
                 other files have one; then add `--timescale 1ns/1ps` to the command below."
            .into(),
    }];
    if !interface.has_streams() {
        return lines;
    }
    let (shape, format) = (&interface.shape, &interface.shape.output);
    let pauses = match interface.has(Role::OutReady) {
        true => {
            "Either side may pause on any clock, for any time, and no combinational path joins the two."
        }
        false => {
            "There is no `tready`. The input may pause on any clock, for any time, but the sink must \
                  take each beat as it comes. A beat that is offered during reset is lost."
        }
    };
    lines.push(format!("The ports follow the handshake of AXI4-Stream. {pauses}"));
    let exceptions = [
        Some(
            "reset is active high and synchronous, and `m_axis_tvalid` falls on its first edge"
                .into(),
        ),
        [shape.input, shape.output]
            .iter()
            .any(|format| !format.port_bits().is_multiple_of(8))
            .then(|| match shape.input.port_bits() == format.port_bits() {
                true => format!(
                    "`tdata` has {}, which is not whole bytes",
                    plural(format.data_bits(), "bit")
                ),
                false => format!(
                    "`tdata` has {} in and {} out",
                    plural(shape.input.data_bits(), "bit"),
                    format.data_bits()
                ),
            }),
        (!shape.is_variable && !interface.takes_one_stream()).then(|| {
            "a packet ends at the core's own count of beats even without `s_axis_tlast`".into()
        }),
        (interface.has(Role::OutKeep) && !format.whole_bytes && format.symbol_bits != 8)
            .then(|| "`tkeep` has a bit for each lane, not each byte".into()),
        Some("there is no `tstrb`".into()),
    ];
    lines.push(format!(
        "They depart from AXI4-Stream in these ways: {}.",
        exceptions.into_iter().flatten().join("; ")
    ));
    lines.push(match format.whole_bytes || interface.has(Role::InKeep) {
        true => "The source and sink of cocotbext-axi drive it as they are.".into(),
        false if interface.error_beat.is_some() => format!(
            "For cocotbext-axi, give the source `byte_lanes={}` and the sink `byte_lanes=1`.",
            shape.input.lanes
        ),
        false => {
            format!(
                "For cocotbext-axi, give the source and the sink `byte_lanes={}`.",
                format.lanes
            )
        }
    });
    lines
}

/// Says what a core does when `s_axis_tlast` and its count disagree. It is empty for one that has no count.
fn framing(interface: &Interface) -> Vec<&'static str> {
    if !interface.resyncs {
        return Vec::new();
    }
    let is_decoder = interface.is_decoder();
    let can_slip = interface.can_slip();
    let lines = [
        (
            true,
            "Give `s_axis_tlast` with every word, or with the last of every few, or tie it low.",
        ),
        (
            can_slip && interface.has(Role::InReady),
            "`s_axis_tlast` inside a word is a slip, as when a beat is lost. The core holds its input off until it has \
             made that word up to its length, and the next beat starts a word.",
        ),
        (
            can_slip && !interface.has(Role::InReady),
            "`s_axis_tlast` inside a word is a slip, as when a beat is lost. The core fills that word from the next, \
             which is lost, and is back in step with the word after that.",
        ),
        (
            can_slip && is_decoder,
            "A word that slips is flagged as failed, and its data is unspecified.",
        ),
        (can_slip && !is_decoder, "What comes out for a message that slips is unspecified."),
        (
            is_decoder,
            "Once two words running have ended with `s_axis_tlast`, and until reset, a word that ends without it is \
             flagged as failed, and its data is unspecified.",
        ),
    ];
    lines.into_iter().filter_map(|(applies, line)| applies.then_some(line)).collect()
}

fn timing(core: &Core) -> Vec<String> {
    if !core.interface.has(Role::Clock) {
        return vec![
            "Latency: none. The outputs follow the inputs, with no clock.".into(),
            "Throughput: a new input on every clock of the design around it.".into(),
        ];
    }
    let mut lines = core.kind.timing(&core.timing);
    let has_budget = core.interface.has_streams() || core.interface.has_addresses();
    lines.extend(has_budget.then(|| depth(core)));
    lines
}

fn depth(core: &Core) -> String {
    format!(
        "Depth: built for at most {} of {} inputs between registers.{}",
        plural(core.netlist.budget.levels, "LUT"),
        core.netlist.budget.lut_inputs,
        core.deep_loops_text().map_or(String::new(), |text| format!(" {text}"))
    )
}
