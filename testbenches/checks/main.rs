//! `verify --rtl`, `check` and `prove`: each passes sound cores and rejects subtly broken ones.
//!
//! Most need an outside tool: `cargo test --test checks -- --include-ignored`.

#[path = "../common/mod.rs"]
mod common;

mod broken;
mod builtin;
mod causes;
mod circuits;
mod crc;
mod fixtures;
mod own_core;
mod proofs;
mod protocols;
mod rams;
mod resync;
mod styles;
mod tools;
mod traces;
