//! Tests of the fields, codes and reference decoders, through the library and the command line.

#[path = "../common/mod.rs"]
mod common;

mod advice;
mod as_sent;
mod captures;
mod commands;
mod crc;
mod decoders;
mod distance;
mod fields;
mod headings;
mod identify;
mod known_faults;
mod lengths;
mod names;
mod standards;
mod words;
mod worked_examples;

use common::{command, support};
