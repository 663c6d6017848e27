//! The cores that the flows are tried on, and a way to run Cargo.

use std::process::Command;

use crate::common::support::project;

/// The arguments of `generate` for every kind of core, and for every option that shapes a port.
pub const CORES: &[&str] = &[
    "bch:15,5",
    "bch:63,39 --parallel 8 --msb-first --low-latency --optimize speed",
    "cyclic:7,4,g=0xB",
    "hamming:7,4",
    "rs:15,9 --erasures --parallel 2 --strip-parity",
    "rs:15,11 --interleave 3",
    "rs:14,10,m=8 --mode rs:12,10,m=8 --variable-length --parallel 2 --tag-bits 2 --error-mask --whole-bytes",
    "wimax --core encoder",
    "dvb-t",
    "crc-32 --parallel 64 --core encoder --tag-bits 2",
    "crc-5/usb --parallel 3 --strip-parity --no-backpressure",
    "crc-16 --parallel 32 --core remainder",
    "crc-8 --parallel 8 --core remainder --combinational",
    "conv:15/17,puncture=11/10,tail=zero --traceback 8 --clocks-per-bit 2 --error-mask",
    "wifi-conv,rate=3/4 --core encoder --parallel 1",
    "ccsds-223 --core encoder",
    "secded:13,8 --combinational",
    "linear:101010/010101 --core encoder --combinational --msb-first",
    "bch:15,5 --core remainder --premultiplied",
    "rs:15,9 --core syndrome",
    "rs:15,9 --core syndrome --parallel 4",
    "bch:15,5 --core chien",
    "gf:16 --core multiplier --by a^3",
];

/// The Cargo that is running the tests, in the project's folder.
pub fn cargo(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(project("")).args(arguments);
    command
}
