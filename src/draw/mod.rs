//! Drawings of a core, made from its netlist.
//!
//! A generator only names the registers of a figure. `equations.rs` reads their logic off the gates, and
//! each form of figure draws the equations that have its shape. So no drawing knows any code.

mod affine;
mod canvas;
mod columns;
mod crossbar;
mod detector;
mod divider;
mod document;
mod equations;
mod notes;
mod sections;
mod shift_register;
mod stages;
mod system;
mod waveform;

pub(crate) use document::drawing;
pub(crate) use waveform::timing_diagram;
#[cfg(feature = "cli")]
pub(crate) use {
    canvas::{STYLE, escaped},
    equations::{Gain, GateLogic, LinearSum},
    sections::{Panel, sections},
    stages::top_stage,
    system::label,
};
