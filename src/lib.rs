//! Generator and cycle-accurate simulator of error-correction hardware.

// A module uses only those listed above it.
mod error;

mod interrupt;

mod simd;

mod text;

mod field;

mod code;

mod reference;

mod outline;

mod netlist;

mod circuit;

mod sim;

pub mod blocks;

mod verify;

mod flow;

mod cli;

pub use circuit::Core;
#[doc(hidden)]
pub use cli::run_command_line;
pub use code::Code;
pub use error::{Error, Result};
pub use field::{Field, Symbol, Transform};
pub use outline::{Architecture, CoreKind, Optimize, Options};
pub use reference::{Algorithm, Decoded, Reference, Values};
/// The version of rust_hdl that the [`blocks`] are built on.
#[doc(no_inline)]
pub use rust_hdl;
#[doc(hidden)]
pub use verify::simulator_speed;
