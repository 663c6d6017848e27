//! Reading and writing words.

mod blocks;
mod capture;
mod heading;
mod hex;
mod input_file;
mod lines;
mod name_file;
mod output;
mod parser;
mod raw;
mod reader;
mod style;
mod text;
mod unknown;
mod word;

pub(super) use blocks::interleaved;
pub(super) use capture::CaptureArgs;
pub(super) use name_file::name_or_file;
pub(super) use output::OutputArgs;
pub(super) use reader::{WordArgs, Words};
pub(super) use style::WordStyle;
pub(super) use text::parse_vector;
pub(super) use word::{Format, Lengths, Word};
use word::{Place, Shape};
