//! What each port of a core means, for the Verilog and the data sheet.

use super::{CoreKind, Options};
use crate::netlist::CLOCK_GROUP;

/// The heading that a port is listed under, and its meaning.
pub(super) fn explain(
    options: &Options,
    keeps_failed_words: bool,
    port: &str,
) -> (&'static str, &'static str) {
    let group = match port {
        "rst" => CLOCK_GROUP,
        "framing_error" => "Status",
        "enable" | "first" | "load" | "data_in" | "locator" => "Inputs",
        _ if port.starts_with("s_axis") => "Input stream",
        _ if port.starts_with("m_axis") => "Output stream",
        _ => "Outputs",
    };
    (group, meaning(options, keeps_failed_words, port))
}

fn meaning(options: &Options, keeps_failed_words: bool, port: &str) -> &'static str {
    use CoreKind::{Chien, Decoder, Encoder, Multiplier};
    match (port, options.core) {
        ("rst", _) => "Synchronous, active high. One clock is enough, at any moment.",
        ("s_axis_tdata", Encoder) => "The message. Lanes past its end are ignored.",
        ("data_in", Encoder) => "The message.",
        ("m_axis_tdata" | "data_out", Encoder) => "The codeword.",
        ("s_axis_tdata" | "data_in", Decoder) => "The received word.",
        ("m_axis_tdata" | "data_out", Decoder) => {
            match (options.strip_parity, !keeps_failed_words) {
                (false, false) => "The corrected word; on failure, the word as received.",
                (true, false) => "The corrected message; on failure, that of the word as received.",
                (false, true) => "The corrected word; on failure, unspecified.",
                (true, true) => "The corrected message; on failure, unspecified.",
            }
        }
        ("s_axis_tvalid" | "m_axis_tvalid", _) => "A beat is offered.",
        ("s_axis_tready", _) => "An offered beat is taken on this clock. Low during reset.",
        ("m_axis_tready", _) => "An offered beat is taken on this clock.",
        ("s_axis_tlast" | "m_axis_tlast", _) => "The last beat of a packet.",
        ("s_axis_tuser", _) => {
            "A bit a lane: its symbol is erased, whatever its data. A word is corrected if 2 * errors + erasures is below the distance."
        }
        ("m_axis_tuser", _) if options.interleave > 1 => {
            "On every beat, the status of its codeword. \
             Bit 0: it failed. The bits above: how many symbols were changed, or 0 on failure."
        }
        ("m_axis_tuser", _) => {
            "Valid with `m_axis_tlast`, and zero before. \
             Bit 0: the word failed. The bits above: how many symbols were changed, or 0 on failure."
        }
        ("framing_error", _) => {
            "High on the clock after a beat whose `s_axis_tlast` disagreed with the core's count. \
             Only the count decides where a word ends, so `s_axis_tlast` may be tied low if this is ignored."
        }
        ("corrected", _) => "How many bits were changed.",
        ("failed", _) => {
            "No codeword is within t errors. With an even distance, any t + 1 errors raise it."
        }
        ("data_in", Multiplier) => "An element of the field.",
        ("data_out", _) => "That element times the constant.",
        ("enable", Chien) => "Steps to the next position.",
        ("load", _) => "Takes `locator`, whatever `enable` is.",
        ("locator", _) => "The t + 1 coefficients of the error locator.",
        ("sum", _) => "The locator's value at this position.",
        ("is_root", _) => "`sum` is zero: this position is in error.",
        ("enable", _) => "Takes a symbol.",
        ("first", _) => "With `enable`: this symbol starts a word. There is no other reset.",
        ("data_in", _) => "A symbol of the word.",
        ("remainder", _) if options.premultiplied => {
            "The symbols taken so far, times x^(n-k), modulo g(x)."
        }
        ("remainder", _) => "The symbols taken so far, modulo g(x).",
        ("syndromes", _) => "The symbols taken so far, evaluated at each root.",
        _ => unreachable!("no core has a port {port}"),
    }
}
