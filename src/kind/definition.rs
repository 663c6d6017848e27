//! The trait that stands for a kind of core.

use std::any::Any;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::check::Checked;

use super::sheet::Documented;
use super::timing::Timing;
#[cfg(feature = "cli")]
use super::{diagnosis::Diagnosable, proof::Provable, words::Presented};
use crate::interface::{Interface, Options};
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

    /// Gives the same circuit with another stimulus, which loads it with a locator as a user writes it.
    #[cfg(feature = "cli")]
    fn with_locator(&self, _polynomial: &str) -> crate::Result<Arc<dyn Kind>> {
        crate::error::bail!(Options: "only a Chien search takes one; add --core chien")
    }

    /// Lists the whole cores that it holds, each with its options.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    fn members(&self) -> Vec<(Arc<dyn Kind>, Options)> {
        Vec::new()
    }
}
