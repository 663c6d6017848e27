//! fecgen in users' flows: rust_hdl, build scripts, FuseSoC, cocotb, slang, shells and a board.

#[path = "../common/mod.rs"]
mod common;

mod blocks;
mod board;
mod clients;
mod command_line;
mod data_sheet;
mod examples;
mod files;
mod layout;
mod library;
mod package;
mod support;
mod textbook;
mod vhdl;
