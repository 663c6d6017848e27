//! Tests of the generated hardware, through the command line. Those that need an
//! outside tool are ignored by plain `cargo test`; `testbenches/run` includes them.

#[path = "../common/mod.rs"]
mod common;

mod as_sent;
mod budget;
mod choose;
mod commands;
mod convolutional;
mod coverage;
mod crc;
mod drawings;
mod error_rates;
mod framing;
mod layouts;
mod links;
mod manual;
mod memories;
mod no_backpressure;
mod other_tools;
mod pace;
mod packets;
mod page;
mod receivers;
mod scramblers;
mod standards;
mod synthesis;
mod traces;
mod verilog;
mod wide;
mod worked_examples;

use common::{command, folder, support};
