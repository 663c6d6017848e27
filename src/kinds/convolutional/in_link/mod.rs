//! A convolutional code at the end of a link, where it runs on across frames and a receiver must find its phase.

mod aligner;
mod aligner_model;
mod phase_search;
mod phases;
mod receiver;
mod sender;
mod stage;
