//! Tests of the fields, codes and reference decoders, through the library and the command line.

#[path = "../common/mod.rs"]
mod common;

mod advice;
mod as_sent;
mod bits;
mod captures;
mod commands;
mod convolutional;
mod crc;
mod decoders;
mod distance;
mod encoding_explained;
mod fields;
mod flash;
mod headings;
mod identify;
mod identify_commands;
mod known_faults;
mod layouts;
mod lengths;
mod library;
mod links;
mod misreads;
mod names;
mod output;
mod recordings;
mod runs;
mod standards;
mod words;
mod worked_examples;

use common::{command, support};
