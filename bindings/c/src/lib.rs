//! The C interface. It only checks and converts arguments, and the library does the work.
//!
//! A caller in C has only pointers to give, so this crate is `unsafe` where it follows them. Every function
//! asks the same of them, which `cbindgen.toml` puts at the top of the header.
#![allow(clippy::missing_safety_doc)]

/// cbindgen:ignore
mod array;
mod boundary;
mod code;
mod coder;

pub use boundary::{FECGEN_ERROR, fecgen_error};
pub use code::*;
pub use coder::*;
