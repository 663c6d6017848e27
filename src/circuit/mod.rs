//! The circuit generators, and [`Core`], which is what they make.

mod blocks;
mod chien;
mod core;
mod decoder;
mod descriptor;
mod encoder;
mod flow;
mod gf;
mod matrix;
mod patterns;
mod plan;
mod ports;
mod remainder;
mod solver;
mod stream;
mod syndrome;

pub use self::core::Core;
