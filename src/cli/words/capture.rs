//! How the words of `encode` and `decode` were captured. A core has these as options of its own.

use clap::Args;

use super::{Format, Lengths, WordArgs, Words};
use crate::code::{Code, SentForm};
use crate::error::{Result, bail};
use crate::reference::Reference;

const MOST_SYMBOLS_A_BLOCK: usize = 1 << 20;

#[derive(Args)]
pub(in crate::cli) struct CaptureArgs {
    /// A word is a block of so many codewords, interleaved symbol by symbol
    #[arg(long, value_name = "I", default_value_t = 1)]
    pub interleave: usize,

    /// In hex and raw, each byte of a binary code gives its lowest bit first
    #[arg(long)]
    pub lsb_first: bool,

    /// A word with fewer symbols is one of the shortened code
    #[arg(long)]
    variable_length: bool,
}

impl CaptureArgs {
    /// The one code that a name stands for.
    pub fn code(&self, name: &str) -> Result<Code> {
        let code: Code = name.parse()?;
        if code.mode_set().is_some() {
            bail!(
                "{code} has modes 0 to {}; name one, as in {code},mode=1",
                code.modes().len() - 1
            );
        }
        let (depth, deepest) = (self.interleave, MOST_SYMBOLS_A_BLOCK / code.n());
        if !(1..=deepest).contains(&depth) {
            bail!("--interleave {depth} is out of range for {code}: give 1 to {deepest}");
        }
        if depth > 1 && self.variable_length {
            bail!(
                "--variable-length does not go with --interleave; shorten the code with the key n instead"
            );
        }
        Ok(code)
    }

    /// A CRC's words have any length anyway.
    pub fn check_for_crc(&self) -> Result<()> {
        if self.interleave != 1 {
            bail!("--interleave does not apply to a CRC; leave it out");
        }
        if self.lsb_first {
            bail!("--lsb-first does not apply to a CRC, whose refin says that; leave it out");
        }
        Ok(())
    }

    pub fn fitted(&self, reference: Reference) -> Result<Reference> {
        if self.variable_length { reference.variable_length() } else { Ok(reference) }
    }

    /// Blocks of words of so many symbols.
    pub fn read(&self, words: &WordArgs, code: &Code, length: usize) -> Result<Words> {
        let lengths = Lengths {
            may_be_shorter: self.variable_length,
            ..Lengths::just(length * self.interleave)
        };
        let is_message = length == code.k();
        let advice = advice_on_spare_bits(code, words.format, is_message);
        let mut words = words.read(code.alphabet(), lengths, self.lsb_first)?;
        words.advise(advice);
        if is_message && (length * self.interleave).is_multiple_of(8) {
            words.take_any_bytes();
        }
        Ok(words)
    }
}

/// What may be meant by a binary word that is a few bits too long.
fn advice_on_spare_bits(code: &Code, format: Format, is_message: bool) -> String {
    let has = |form| !is_message && code.sent_forms().any(|sent| sent == form);
    if has(SentForm::Key("extend=1")) && !code.layers().is_extended {
        format!(
            "; for words with their parity bit, name the code {},extend=1",
            code.name_with_standard()
        )
    } else if code.is_binary() && (format == Format::Hex || has(SentForm::Padded)) {
        "; for bytes in hex that end with spare bits, give --format hex-bytes".into()
    } else {
        String::new()
    }
}
