//! What the commands that build hardware have in common.

use clap::Args;
use itertools::Itertools;

use super::words::{Format, WordStyle, Words, name_or_file};
use crate::circuit::Core;
use crate::error::{Context, Result, bail};
use crate::field::{Field, Symbol};
use crate::outline::{CoreKind, Options, Outline};
use crate::verify::{Answer, Word};

/// Names a core.
#[derive(Args)]
pub(super) struct CoreArgs {
    /// The code, such as bch:15,5 or dvb-t (see `fecgen list`), or @FILE; for a multiplier, a field such as gf:16
    #[arg(value_parser = name_or_file)]
    pub code: String,

    #[command(flatten)]
    pub options: Options,

    /// Multiplier core: the constant, such as a^3
    #[arg(long, value_name = "ELEMENT", help_heading = "Hardware")]
    pub by: Option<String>,
}

impl CoreArgs {
    pub fn build(&self) -> Result<Core> {
        let is_field = self.code.trim().to_lowercase().starts_with("gf:");
        match (self.options.core, &self.by) {
            (CoreKind::Multiplier, Some(constant)) => {
                let field: Field = self.code.parse()?;
                Core::multiplier(
                    &field,
                    field.parse_symbol(constant).context(|| "--by")?,
                    &self.options,
                )
            }
            (CoreKind::Multiplier, None) => {
                bail!("--core multiplier needs its constant, as in --by a^3")
            }
            _ if is_field => bail!(
                "{} is a field, and its only core is --core multiplier --by ELEMENT",
                self.code
            ),
            (core, Some(_)) => {
                bail!("--by does not apply to the {core} core; it goes with --core multiplier")
            }
            (_, None) => Core::new(&self.code.parse()?, &self.options),
        }
    }
}

/// The words as a core takes them, from blocks of `depth`. An erasure needs a core with an input for it.
pub(super) fn core_words(
    outline: &Outline,
    mut blocks: Words,
    depth: usize,
) -> impl Iterator<Item = Result<Word>> {
    let blocks = std::iter::from_fn(move || {
        Some(blocks.next()?.and_then(|block| {
            if block.erased.contains(&true) && !outline.options.erasures {
                bail!("{} has an erasure, which only a Reed-Solomon decoder built with --erasures takes", blocks.location());
            }
            Ok(block.deinterleaved(depth))
        }))
    });
    blocks.flatten_ok().map_ok(|word| Word {
        erased: word.erased.iter().positions(|&erased| erased).collect(),
        symbols: word.symbols,
    })
}

/// A word as it would be typed, with the value under an erasure in front of its `?`.
pub(super) fn word_text(alphabet: &Field, word: &Word) -> String {
    if word.erased.is_empty() {
        return symbols_text(alphabet, &word.symbols);
    }
    let symbol = |(index, symbol): (usize, &Symbol)| {
        if word.erased.contains(&index) { format!("{symbol}?") } else { symbol.to_string() }
    };
    word.symbols.iter().enumerate().map(symbol).join(" ")
}

fn symbols_text(alphabet: &Field, symbols: &[Symbol]) -> String {
    WordStyle::new(alphabet, Format::Text, false).text(symbols)
}

pub(super) fn answer_text(outline: &Outline, answer: &Answer) -> String {
    let symbols = symbols_text(outline.output_field(), &answer.symbols);
    match outline.options.core {
        CoreKind::Decoder if answer.status.failed => format!("{symbols} (failed)"),
        CoreKind::Decoder => format!("{symbols} ({} corrected)", answer.status.corrected),
        _ => symbols,
    }
}

/// An argument as a POSIX shell needs it, for a command that the user can paste.
pub(super) fn quoted(argument: &str) -> String {
    shlex::try_quote(argument).map_or_else(|_| format!("{argument:?}"), Into::into)
}
