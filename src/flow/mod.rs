//! The files that go with a core, and the outside tools that read them. Only the command line
//! writes files or starts tools.

#[cfg(feature = "cli")]
mod abc;
pub(crate) mod bundle;
#[cfg(feature = "cli")]
pub(crate) mod checksum;
mod data_sheet;
#[cfg(feature = "cli")]
mod elaboration;
#[cfg(feature = "cli")]
pub(crate) mod equivalence;
mod file;
#[cfg(feature = "cli")]
mod files;
#[cfg(feature = "cli")]
pub(crate) mod gtkwave;
#[cfg(feature = "cli")]
mod indices;
#[cfg(feature = "cli")]
pub(crate) mod instance;
mod language;
#[cfg(feature = "cli")]
pub(crate) mod prove;
#[cfg(feature = "cli")]
pub(crate) mod remake;
#[cfg(feature = "cli")]
pub(crate) mod rtl;
#[cfg(feature = "cli")]
mod sources;
#[cfg(feature = "cli")]
pub(crate) mod synth;
pub(crate) mod template;
pub(crate) mod testbench;
#[cfg(feature = "cli")]
mod tokens;
#[cfg(feature = "cli")]
pub(crate) mod tool;
#[cfg(feature = "cli")]
mod yosys;

#[cfg(feature = "cli")]
pub(crate) use abc::Abc;
pub use file::File;
pub(crate) use file::MARK;
#[cfg(feature = "cli")]
pub(crate) use files::{PendingFile, note_in_trace, reason_to_keep, refuse_dash, write_all};
pub use language::Language;
#[cfg(feature = "cli")]
pub(crate) use rtl::HdlSimulator;
#[cfg(feature = "cli")]
pub(crate) use sources::{Setting, Sources};
