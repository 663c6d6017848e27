//! The rules of the stream ports, which hold for all time.

use std::rc::Rc;

use itertools::Itertools;

use super::verilog::instance;
use crate::flow::template::{context, declarations, render, side_by_side, total_width};
use crate::interface::{Group, Interface, Port, Role};
use crate::kind::proof::{Cone, Method, Property, UnderProof};
use crate::text::plural;

const HANDSHAKE: &str = include_str!("templates/handshake.v");
const FRAMING: &str = include_str!("templates/framing.v");

/// Only a core that `is_generated` must hold `s_axis_tready` low during reset: AXI4-Stream does not ask it.
/// The rules that count beats hold only for a core that `is_one_for_one`.
pub(super) fn properties(
    target: &UnderProof,
    is_generated: bool,
    is_one_for_one: bool,
) -> Vec<Property> {
    let (interface, latency) = (target.interface, target.timing.latency);
    let shape = &interface.shape;
    let stalls = interface.has(Role::OutReady);
    let waits_out_reset = is_generated && stalls;
    let [going_in, coming_out] =
        [Group::InputStream, Group::OutputStream].map(|stream| interface.payload(stream));
    let while_it_matters = |&Port { name, width, matters_with, .. }: &Port| {
        let conditions = matters_with.iter().map(|&role| interface[role].name).join(" && ");
        format!("{conditions} ? {name} : {width}'d0")
    };
    let can_slip = interface.can_slip();
    let pads = can_slip && stalls;
    // Where words vary, one may wait for the whole of the one before it. So may one that slips.
    let patience = match shape.is_endless {
        true => (latency + 1).max(target.timing.fewest_clocks),
        false => {
            let waits = usize::from(shape.is_flexible()) + usize::from(pads);
            latency + shape.beats_out() + waits * shape.beats_in()
        }
    };
    let verilog: Rc<str> = render(
        HANDSHAKE,
        context! {
            inputs => declarations("    input wire", going_in.filter(|port| port.role != Role::InLast), ","),
            outputs => declarations("    wire", coming_out.clone(), ";"),
            offer_bits => total_width(coming_out.clone()),
            offer => side_by_side(coming_out.map(while_it_matters)),
            beats_in => shape.beats_in(),
            beats_out => shape.beats_out(),
            backpressure => stalls,
            is_decoder => interface.coding.corrects(),
            resyncs => interface.resyncs,
            waits_out_reset,
            is_flexible => shape.is_flexible(),
            is_endless => shape.is_endless,
            framing => framing(interface),
            patience,
            core => instance(interface),
        },
    )
    .into();
    let rule = |name: &str, violation, cover, claim: &str| {
        let claim = format!("Under any pauses and resets, {claim}.");
        Property::inductive(name, claim, verilog.clone(), [violation, (cover, Cone::Cover)])
    };
    let ends = match shape {
        _ if shape.is_endless => "comes only once that is wholly in".into(),
        _ if shape.is_flexible() => {
            format!("ends every {} at the most", plural(shape.beats_out(), "beat"))
        }
        _ => format!("ends every {}", plural(shape.beats_out(), "beat")),
    };
    let counts = format!(
        "{}no beat comes out but for a word that went in, and m_axis_tlast {ends}",
        if waits_out_reset { "s_axis_tready is low during reset, " } else { "" },
    );
    let counts = match (can_slip, pads) {
        (true, true) => counts + ". A word that s_axis_tlast cuts short is padded to that length",
        (true, false) => {
            counts + ". A word that s_axis_tlast cuts short is filled from the next, which is lost"
        }
        (false, _) => counts,
    };
    let progress = format!(
        "within {patience} clocks the core offers a beat of any word that is wholly in, {}",
        match stalls {
            true => "or else takes input, whatever m_axis_tready and s_axis_tvalid do",
            false => "whatever s_axis_tvalid does",
        }
    );
    let holds = rule(
        "holds",
        ("output_moved", Cone::Datapath(2 * patience)),
        "output_was_stalled",
        "a waiting output holds still",
    );
    let can_misframe =
        !shape.is_endless || interface.has(Role::InKeep) || interface.is_too_short(0, 1);
    let (framing_cover, framing_claim) = match (can_misframe, shape.is_flexible()) {
        (false, _) => ("word_done", "framing_error stays low"),
        (true, true) => (
            "misframed",
            "framing_error is high on just the clocks after a beat that breaks the framing",
        ),
        (true, false) => {
            ("misframed", "framing_error is high on just the clocks after a wrong s_axis_tlast")
        }
    };
    let others = [
        rule("counts", ("miscounted", Cone::Control), "word_done", &counts),
        rule("progress", ("stuck", Cone::Control), "word_waits", &progress),
        rule("framing", ("wrong_framing_error", Cone::Control), framing_cover, framing_claim),
        Property {
            name: "registered".into(),
            claim: "No combinational path joins the two sides.".into(),
            method: Method::Structural,
            checker: None,
        },
    ];
    let applies = |rule: &Property| match rule.name.as_str() {
        "counts" | "progress" => is_one_for_one,
        "framing" => is_one_for_one || interface.resyncs,
        _ => true,
    };
    stalls.then_some(holds).into_iter().chain(others.into_iter().filter(applies)).collect()
}

/// Defines the wires `ends_in` and `breaks_framing`, for the beat on offer.
fn framing(interface: &Interface) -> String {
    let (shape, format) = (&interface.shape, &interface.shape.input);
    let by_mode = |value: &dyn Fn(usize) -> usize| {
        let choices = (1..shape.modes).map(|mode| format!("mode == {mode} ? {} : ", value(mode)));
        format!("{}{}", choices.format(""), value(0))
    };
    let or =
        |role: Role, absent: &'static str| interface.port(role).map_or(absent, |port| port.name);
    let parity = |mode: usize| {
        if interface.is_decoder() && shape.is_variable { interface.parity(mode) } else { 0 }
    };
    let longest =
        |mode: usize| interface.longest_in(mode).unwrap_or(shape.symbols_in) * shape.depth;
    let keep_bits = interface.port(Role::InKeep).map_or(1, |port| port.width);
    render(
        FRAMING,
        context! {
            modes => shape.modes,
            tid => or(Role::InMode, "1'b0"),
            tkeep => or(Role::InKeep, "1'b1"),
            keep_bits,
            msb_first => format.msb_first,
            turns_keep => format.turns_bytes && !format.whole_bytes,
            lanes => format.lanes,
            is_variable => shape.is_variable,
            longest => by_mode(&longest),
            last_beat => by_mode(&|mode| format.beats(longest(mode)) - 1),
            parity => by_mode(&parity),
            padding => by_mode(&|mode| interface.padding_in(mode)),
        },
    )
}
