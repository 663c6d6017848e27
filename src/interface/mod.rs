//! A core as it is seen from outside: its ports, and how words lie on them.
//!
//! A kind of core builds its circuit to an [`Interface`], and all that drives, checks or describes a
//! core reads one. It says nothing of the kind. Someone else's core has an interface too.

mod error_beat;
mod foreign;
mod format;
mod options;
pub(crate) mod ports;
mod rate;
mod shape;
mod streams;
mod whole;

pub(crate) use error_beat::ErrorBeat;
pub(crate) use foreign::verdict;
pub(crate) use format::Format;
pub(crate) use options::SoftFormat;
pub use options::{Architecture, CoreKind, Optimize, Options};
pub use ports::Port;
pub(crate) use ports::{Group, Role};
pub(crate) use rate::Rate;
pub(crate) use shape::Shape;
pub(crate) use streams::StreamPorts;
pub(crate) use whole::{Coding, Interface, Lengths};
