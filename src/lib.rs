//! Generator and cycle-accurate simulator of error-correction hardware.
//!
//! A [`Code`] is parsed from its name. [`Reference`] encodes and decodes it in software, and [`Core`]
//! is its hardware, as Verilog or VHDL. [`verify`] simulates a core, and [`blocks`] puts one in a rust_hdl design.
//!
//! The default feature, `cli`, is the `fecgen` command. A library needs none of it.

// A module uses only those listed above it.
mod error;

#[cfg(feature = "cli")]
mod interrupt;

mod parallel;

mod shell;

mod simd;

mod text;

mod field;

mod crc;

mod code;

mod reference;

mod codec;

mod interface;

mod netlist;

mod circuit;

mod sim;

mod kind;

pub mod blocks;

pub mod verify;

mod draw;

mod flow;

mod identify;

#[cfg(feature = "cli")]
mod diagnose;

mod kinds;

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{run_command, run_command_line};
pub use code::Code;
pub use crc::Crc;
pub use error::{Error, ErrorKind, Result};
pub use field::{Field, Symbol, Transform};
pub use flow::{File, Language};
pub use identify::{Candidate, identify_words as identify};
pub use interface::{Architecture, CoreKind, Optimize, Options, Port};
pub use kind::Core;
pub use kinds::coder::{Coded, Coder, Info, info};
pub use reference::{Algorithm, Decoded, Reference, Values};
/// The version of rust_hdl that the [`blocks`] are built on.
#[doc(no_inline)]
pub use rust_hdl;
#[doc(hidden)]
pub use verify::simulator_speed;

// The manual's Rust blocks are tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct RustPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/reference.md")]
struct ReferencePage;
