//! Reading and writing words.

mod args;
mod capture;
mod columns;
mod for_cores;
mod foreign;
mod heading;
mod hex;
mod input_file;
mod lines;
mod name_file;
mod output;
mod parser;
mod preamble;
mod raw;
mod reader;
mod sink;
mod source;
mod style;
mod text;
mod unknown;
mod word;

pub(super) use args::WordArgs;
pub(super) use capture::CaptureArgs;
pub(super) use for_cores::{WordModes, answer_text, number_of, word_text};
pub(super) use name_file::{CodeName, name_or_file, stage_named};
pub(super) use output::OutputArgs;
pub(super) use reader::Words;
pub(super) use sink::WordOutput;
pub(super) use style::WordStyle;
pub(super) use text::parse_vector;
pub(super) use unknown::Capture;
pub(super) use word::WordFormat;
use word::{WordLengths, WordShape};
