//! The circuits that a course draws, each as a core by itself.

pub(crate) mod check;
mod circuit;
mod core;
#[cfg(feature = "cli")]
mod diagnosis;
mod ports;
#[cfg(feature = "cli")]
mod presented;
#[cfg(feature = "cli")]
mod proof;
mod sheet;
pub(crate) mod stage;

pub(crate) use self::core::Textbook;
