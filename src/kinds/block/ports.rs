//! The outside of a block code's encoder or decoder.

use super::options::BlockOptions;
use crate::code::Code;
use crate::interface::ports::{data_in, data_out, input, output};
use crate::interface::{ErrorBeat, Format, Group, Port, Role, Shape, StreamPorts, verdict};

pub(super) fn shape(
    modes: &[Code],
    options: &BlockOptions,
    lanes: usize,
    is_variable: bool,
    error_beat: Option<ErrorBeat>,
) -> Shape {
    let most = |size: &dyn Fn(&Code) -> usize| modes.iter().map(size).max().unwrap_or(0);
    let (n, k, parity) = (most(&Code::n), most(&Code::k), most(&Code::parity));
    let beats = |symbols: usize| (symbols * options.interleave).div_ceil(lanes);
    let (symbols_in, symbols_out) = match (options.is_decoder, options.strip_parity) {
        // An encoder that cannot hold its input off must be given a beat for each that it sends.
        (false, _) if options.no_backpressure && beats(k) < beats(n) => (n, n),
        (false, _) => (k, n),
        // A word that is too short to have a message comes out whole.
        (true, true) if is_variable => (n, k.max(parity)),
        (true, true) => (n, k),
        (true, false) => (n, n),
    };
    let format = Format {
        msb_first: options.msb_first,
        whole_bytes: options.whole_bytes,
        turns_bytes: options.whole_bytes
            && modes[0].is_binary()
            && lanes.is_multiple_of(8)
            && !options.lsb_first,
        ..Format::plain(lanes, modes[0].symbol_bits())
    };
    let changes = || most(&|code| most_changes(code, options));
    let (output, symbols_out) = match error_beat.map(ErrorBeat::format) {
        Some(beat) => (beat, changes() * beat.lanes),
        None => (format, symbols_out),
    };
    Shape {
        output,
        depth: options.interleave,
        erasures: options.erasures,
        status_bits: if options.is_decoder { status_bits(changes()) } else { 0 },
        is_variable,
        modes: modes.len(),
        ..Shape::fixed(format, symbols_in, symbols_out)
    }
}

/// The most symbols that a decoder changes in one word.
pub(super) fn most_changes(code: &Code, options: &BlockOptions) -> usize {
    match options.erasures {
        true => code.distance() - 1,
        false => code.burst().unwrap_or_else(|| code.radius()),
    }
}

/// The width of a failure flag and a count of up to `most_changes`.
pub(super) fn status_bits(most_changes: usize) -> usize {
    2 + most_changes.max(1).ilog2() as usize
}

pub(super) fn table(
    code: &Code,
    options: &BlockOptions,
    shape: &Shape,
    keeps_failed_words: bool,
    has_early_status: bool,
) -> Vec<Port> {
    let taken = match (options.is_decoder, options.combinational) {
        (true, _) => "The received word.",
        (false, true) => "The message.",
        _ if shape.symbols_in == shape.symbols_out => {
            "The message, and then a slot for each symbol of parity, whose data is ignored."
        }
        (false, false) => "The message. Lanes past its end are ignored.",
    };
    let sent = match (options.is_decoder, options.strip_parity, keeps_failed_words) {
        (false, ..) => "The codeword.",
        _ if options.positions && code.is_binary() => {
            "An error's position. A clean or failed word has one beat of zeros."
        }
        _ if options.positions => {
            "An error's position, and above that its value. A clean or failed word has one beat of zeros."
        }
        (_, false, true) => "The corrected word; on failure, the word as received.",
        (_, true, true) => "The corrected message; on failure, that of the word as received.",
        (_, false, false) => "The corrected word; on failure, unspecified.",
        (_, true, false) => "The corrected message; on failure, unspecified.",
    };
    let bits = shape.input.symbol_bits;
    let syndrome = "The received word's syndrome, which is zero for a codeword.";
    let syndrome = output(Role::Syndrome, code.parity() * bits, syndrome).only_if(options.syndrome);
    if options.combinational {
        let erased = "A bit for each symbol: it is erased, whatever its data. \
            A word is corrected if 2 * errors + erasures is below the distance.";
        let erased = input(Role::InErased, shape.symbols_in, erased).named("erased");
        let errors = output(
            Role::OutErrors,
            shape.symbols_out * bits,
            "What the decoder added to make `data_out`.",
        );
        let [corrected, failed] = verdict(shape);
        return vec![
            data_in(shape.symbols_in * bits, taken),
            erased.only_if(options.erasures),
            data_out(shape.symbols_out * bits, sent),
            corrected,
            failed,
            errors.named("errors").only_if(options.error_mask),
            syndrome,
        ];
    }
    let streams = StreamPorts {
        has_ready: !options.no_backpressure,
        tag_bits: options.tag_bits,
        has_error_mask: options.error_mask,
        has_early_status,
        ..StreamPorts::new(taken, sent)
    };
    let mut ports = streams.table(shape);
    // Every beat of a list of errors is full.
    ports.retain(|port| port.role != Role::OutKeep || !options.positions || options.whole_bytes);
    let syndrome = Port { group: Group::OutputStream, ..syndrome.with(&[Role::OutValid]) };
    ports.insert(ports.partition_point(|port| port.group != Group::Status), syndrome);
    ports
}
