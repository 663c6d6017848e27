//! The ports of a RAM.

use crate::code::Code;
use crate::interface::ports::{clock, group, input, output};
use crate::interface::{Group, Port, Role, Shape};
use crate::netlist::bits_for;

/// `shape` is that of the code's decoder.
pub(super) fn table(
    code: &Code,
    shape: &Shape,
    depth: usize,
    has_strobes: bool,
    scrubs: bool,
) -> Vec<Port> {
    use Role::*;
    let (address, bits) = (bits_for(depth - 1), code.symbol_bits());
    let (data, word) = (code.k() * bits, code.n() * bits);
    let ready = match has_strobes {
        true => {
            "Requests are taken on this clock. It is low while the words are cleared, and after a partial write."
        }
        false => "Requests are taken on this clock. It is low only while the words are cleared.",
    };
    let reset = input(
        Reset,
        1,
        "Synchronous, active high. One clock is enough, at any moment. Every word is then cleared to zero.",
    );
    let control = [
        output(InReady, 1, ready).named("ready"),
        input(Scrub, 1, "Idle clocks are spent on finding and repairing errors.").only_if(scrubs),
    ];
    let writes = [
        input(Write, 1, "A write is offered."),
        input(WriteAddress, address, "The word to write. It must be below the depth.")
            .with(&[Write])
            .labelled("write_at"),
        input(InData, data, "The message.").named("write_data").with(&[Write]),
        input(WriteStrobe, data / 8, "A bit for each byte of `write_data` that is to be written.")
            .with(&[Write])
            .only_if(has_strobes),
        input(
            Inject,
            word,
            "It is added to this write's codeword, for tests. Tie it to zero otherwise.",
        )
        .with(&[Write]),
    ];
    let reads = [
        input(
            Read,
            1,
            "A read is offered. It sees every write of an earlier clock, and none of this one.",
        ),
        input(ReadAddress, address, "The word to read. It must be below the depth.")
            .with(&[Read])
            .labelled("read_at"),
        output(OutValid, 1, "A read's answer is here.").named("read_valid"),
        output(
            OutData,
            data,
            "The corrected message; on failure, that of the word as it is stored.",
        )
        .named("read_data")
        .with(&[OutValid]),
        output(
            Corrected,
            shape.status_bits - 1,
            "How many symbols this read corrected. It is zero without `read_valid`.",
        ),
        output(Failed, 1, "This read's word cannot be corrected. It is low without `read_valid`."),
    ];
    let reports = [
        output(
            ErrorValid,
            1,
            "A read, a partial write or the scrubber has met a word with errors.",
        ),
        output(ErrorAddress, address, "That word's address.").with(&[ErrorValid]),
        output(ErrorSyndrome, word - data, "Its syndrome.").with(&[ErrorValid]),
        output(ErrorFailed, 1, "It cannot be corrected. This is low without `error_valid`."),
    ];
    [
        group(Group::ClockAndReset, [clock(), reset]),
        group(Group::Status, control),
        group(Group::WritePort, writes),
        group(Group::ReadPort, reads),
        group(Group::ErrorReports, reports),
    ]
    .concat()
}
