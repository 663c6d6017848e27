//! Streaming decoders. Each architecture turns a received word into error values
//! and a verdict; the stages before and after that are common to all.
//!
//! ```text
//! s_axis -> receive -+-> architecture -> errors, verdict -+
//!                    +-> buffer --------------------------+-> correct -> m_axis
//! ```

mod algebraic;
mod interleave;
mod meggitt;
pub(super) mod patterns;
mod receive;
pub(super) mod table;
mod tally;

use super::control::{Beat, Flow, Output, Span, delay, word_buffer};
use super::stream::InputPorts;
use super::{Architecture, Plan, Timing};
use crate::netlist::{Builder, Net};

/// A value that passes through the pipeline with a word's beats.
#[derive(Clone, Copy)]
struct Timed<T> {
    value: T,
    beat: Beat,
    /// When the first beat is here, counted from the clock of `Received::done`.
    time: usize,
}

impl<T> Timed<T> {
    /// Another value at the same place.
    fn with<U>(&self, value: U) -> Timed<U> {
        Timed { value, beat: self.beat, time: self.time }
    }

    /// A value that is some registers further on.
    fn later<U>(&self, m: &mut Builder, name: &str, clocks: usize, value: U) -> Timed<U> {
        Timed { value, beat: self.beat.delayed(m, name, clocks), time: self.time + clocks }
    }
}

/// What an architecture finds.
struct Findings {
    /// To be added to the received beat.
    errors: Timed<Net>,
    /// Valid with the last beat, and never ahead of the errors.
    verdict: Timed<Verdict>,
    /// A failed word has no error values, so nothing needs taking back.
    clean_failures: bool,
}

#[derive(Clone, Copy)]
struct Verdict {
    failed: Net,
    /// Means nothing for a failed word.
    corrected: Net,
}

impl Verdict {
    fn registered(self, m: &mut Builder, name: &str) -> Self {
        let registered = Self {
            failed: m.register(format!("{name}_failed"), self.failed),
            corrected: m.register(format!("{name}_corrected"), self.corrected),
        };
        registered.explain(m);
        registered
    }

    fn explain(self, m: &mut Builder) {
        m.explain(self.failed, "With a word's last beat: it cannot be corrected.");
        m.explain(self.corrected, "With a word's last beat: how many symbols were changed.");
    }
}

pub(super) fn build(m: &mut Builder, plan: &Plan) -> Timing {
    let shape = &plan.shape;
    let ports = InputPorts::new(m, &plan.outline);
    let flow = Flow::new(m, &plan.outline, plan.is_fast());
    ports.set_ready(m, !flow.paused);
    let (output, framing_error, timing) = m.when(flow.advance, |m| {
        let (received, framing_error) = receive::receive(m, flow, shape, &ports);
        let findings = match plan.architecture {
            Architecture::Meggitt => meggitt::find_errors(m, flow, plan, &received),
            Architecture::Table => table::find_errors(m, plan, &received),
            Architecture::Peterson | Architecture::BerlekampMassey => {
                algebraic::find_errors(m, flow, plan, &received)
            }
        };
        let (output, timing) = correct(m, plan, &received, &findings);
        match shape.depth {
            1 => (output, framing_error, timing),
            _ => (
                interleave::merge(m, shape, output),
                framing_error,
                interleave::timing(shape, timing),
            ),
        }
    });
    let sending =
        flow.send(m, &plan.outline, Output { data: shape.reorder(output.data), ..output });
    m.expose(framing_error);
    Timing { latency: timing.latency + sending, ..timing }
}

/// Adds the error values to the buffered word.
fn correct(
    m: &mut Builder,
    plan: &Plan,
    received: &receive::Received,
    findings: &Findings,
) -> (Output, Timing) {
    let Plan { shape, options, .. } = plan;
    let beats = shape.beats(shape.symbols_in);
    let mut verdict = findings.verdict;
    let waits = !options.low_latency && !findings.clean_failures && beats > 1;
    let errors =
        m.module("hold", "Holds the error values back until the word's verdict is known.", |m| {
            if waits {
                let value =
                    m.when(m.enable() & verdict.beat.last, |m| verdict.value.registered(m, "word"));
                verdict = Timed {
                    value,
                    beat: Span::after(m, "word", verdict.beat.last, beats),
                    time: verdict.time + beats,
                };
            }
            let errors =
                delay(m, "errors", findings.errors.value, verdict.time - findings.errors.time);
            m.explain(errors, "The error values, in step with the verdict.")
        });
    let Verdict { failed, corrected } = verdict.value;
    let data = m.module("buffer", "Keeps the received word until its errors are known.", |m| {
        let data = word_buffer(
            m,
            received.data,
            received.take,
            received.done,
            beats,
            verdict.time,
            verdict.beat,
        );
        m.explain(data, "The received word, in step with its error values.")
    });

    m.comment("The corrected beat. The status is zero except on a word's last beat.");
    let takes_back = !findings.clean_failures && (waits || (beats == 1 && !options.low_latency));
    let data = m.wire(
        "corrected_data",
        if takes_back { failed.select(data, data ^ errors) } else { data ^ errors },
    );
    let mut output =
        Output { valid: verdict.beat.valid, last: verdict.beat.last, data, status: None };
    // The last beat spends a clock in the input register.
    let mut timing =
        Timing { latency: beats + 1 + verdict.time, output_clocks: shape.beats(shape.symbols_out) };
    if options.strip_parity {
        let verdict_is_early = waits || findings.clean_failures;
        output = strip_parity(m, plan, output, verdict.beat, verdict_is_early);
        match timing.output_clocks {
            _ if verdict_is_early => {}
            1 => timing.latency += beats - 1,
            _ => timing.output_clocks = beats,
        }
    }
    let corrected = corrected.resize(shape.status_bits - 1).only_if(output.last & !failed);
    (Output { status: Some(Net::concat([output.last & failed, corrected])), ..output }, timing)
}

/// Drops the parity. The last beat carries the status, so it waits for the verdict if it must.
fn strip_parity(
    m: &mut Builder,
    plan: &Plan,
    word: Output,
    beat: Beat,
    verdict_is_early: bool,
) -> Output {
    let shape = &plan.shape;
    let beats = shape.beats(shape.symbols_out);
    m.comment("Only the message goes out.");
    let mut output = word;
    if shape.beats(shape.symbols_in) == 1 {
        output.data = table::message(m, plan.code, word.data).resize(shape.data_bits());
    } else if beats < shape.beats(shape.symbols_in) {
        let message = Span::after(m, "message", beat.starting(), beats);
        if verdict_is_early {
            (output.valid, output.last) = (message.valid, message.last);
        } else {
            let tail = m.when(m.enable() & message.last, |m| m.register("message_tail", word.data));
            output.valid = m.wire("message_out", (message.valid & !message.last) | word.last);
            output.data = word.last.select(tail, word.data);
        }
    }
    Output { data: shape.clear_spare_lanes(output.data, output.last, shape.symbols_out), ..output }
}
