//! The trait that stands for a kind of core.

use std::any::Any;
use std::panic::RefUnwindSafe;

use super::check::Checked;

use super::sheet::Documented;
use super::timing::Timing;
#[cfg(feature = "cli")]
use super::{diagnosis::Diagnosable, proof::Provable, words::Presented};
use crate::circuit::axi_stream::AxiStream;
use crate::interface::Interface;
use crate::netlist::Builder;

/// The questions that only the commands ask. The library alone has none of them.
#[cfg(feature = "cli")]
pub(crate) trait ForCommands: Presented + Provable + Diagnosable {}
#[cfg(feature = "cli")]
impl<T: Presented + Provable + Diagnosable> ForCommands for T {}

#[cfg(not(feature = "cli"))]
pub(crate) trait ForCommands {}
#[cfg(not(feature = "cli"))]
impl<T> ForCommands for T {}

/// One core of some kind, with its options accepted. It need not have been built.
pub(crate) trait Kind:
    Any + Documented + Checked + ForCommands + Send + Sync + RefUnwindSafe
{
    fn interface(&self) -> &Interface;

    /// Builds the circuit behind the interface's ports.
    fn build(&self, m: &mut Builder) -> Timing;

    /// A core that was made for its neighbour's stream in a link gives itself here.
    fn inline(&self) -> Option<&dyn Inline> {
        None
    }
}

/// Logic on a stream that takes no clock, so that the handshake passes it by.
pub(crate) trait Inline {
    fn apply(&self, m: &mut Builder, input: AxiStream) -> AxiStream;
}

impl dyn Kind {
    /// Builds the core as a stage of a link, in a module `name`.
    pub fn connect(&self, m: &mut Builder, name: &str, input: AxiStream) -> (AxiStream, Timing) {
        let summary = &self.summary();
        match self.inline() {
            Some(logic) => (m.module(name, summary, |m| logic.apply(m, input)), Timing::of(0)),
            None => input.through(m, (name, summary), self.interface(), |m| self.build(m)),
        }
    }
}
