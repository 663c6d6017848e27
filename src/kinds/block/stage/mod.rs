//! A block code as a stage: its name, its facts and its codecs.

mod decoder;
mod encoder;
mod explain;
mod facts;
mod list;
mod sent_form;

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

pub(crate) use self::facts::field_facts;
pub(crate) use self::list::list;

use self::decoder::BlockDecoder;
use self::encoder::BlockEncoder;

use crate::code::{Code, SentForm};
use crate::codec::Codec;
use crate::error::{Context, Result, bail};

use crate::field::syntax::{self, quoted};
use crate::interface::Options;
use crate::kind::stage::{
    CodecOption, CodecOptions, Detail, Facts, FixedFormat, PacketFormats, Stage,
};

use crate::kind::{Kind, Origin};
use crate::reference::{Algorithm, Reference, check_depth};

/// Chooses a code's core. The textbook circuits are among the choices, and stand above this folder.
type CoreOfCode = fn(String, &Code, &Options, Origin) -> Result<Arc<dyn Kind>>;

pub(crate) struct CodeStage {
    code: Code,
    /// The value of the key `interleave`.
    depth: usize,
    core_of: CoreOfCode,
}

impl CodeStage {
    /// Parses a code's name, which may also have the key `interleave`.
    pub fn parse(name: &str, core_of: CoreOfCode) -> Result<Self> {
        let depth_in = |item: &str| {
            let (key, value) = item.split_once('=')?;
            key.trim().eq_ignore_ascii_case("interleave").then(|| syntax::number(value.trim()))
        };
        let code = name.split(',').filter(|item| depth_in(item).is_none()).join(",").parse()?;
        let Ok(depth) = name.split(',').filter_map(depth_in).at_most_one() else {
            bail!("{}: interleave is given twice", quoted(name));
        };
        let depth = depth.unwrap_or(Ok(1)).context(|| format!("{}: interleave", quoted(name)))?;
        check_depth(&code, depth, "interleave=")?;
        Ok(Self { code, depth, core_of })
    }

    /// The codewords in a block, by the key or by the option `--interleave`.
    fn depth_with(&self, option: usize) -> Result<usize> {
        match (self.depth, option) {
            (1, depth) | (depth, 1) => Ok(depth),
            (key, option) if key == option => Ok(key),
            _ => bail!(Options: "{self} is interleaved already; leave out --interleave"),
        }
    }

    /// The codewords in a codec's packet. This refuses a name or options that no codec can have.
    fn codec_depth(&self, options: &CodecOptions) -> Result<usize> {
        let (code, depth) = (&self.code, self.depth_with(options.interleave)?);
        if code.mode_set().is_some() {
            let last = code.modes().len() - 1;
            bail!(Name: "{code} has modes 0 to {last}; name one, as in {code},mode=1");
        }
        check_depth(code, depth, "--interleave ")?;
        if depth > 1 && options.variable_length {
            bail!(
                "--variable-length does not go with --interleave; shorten the code with the key n instead"
            );
        }
        Ok(depth)
    }

    /// Has a reference take the packets that the options describe.
    fn fitted(&self, reference: Reference, options: &CodecOptions) -> Result<Arc<Reference>> {
        let reference = reference.interleaved(self.codec_depth(options)?)?;
        Ok(Arc::new(if options.variable_length { reference.variable_length()? } else { reference }))
    }

    /// The textbook decoder that the options ask for, or else the fastest.
    fn decoding_reference(&self, options: &CodecOptions) -> Result<Reference> {
        let code = &self.code;
        let algorithm = match (options.algorithm, options.values) {
            (Some(algorithm), Some(_)) if !algorithm.uses_key_equation() => bail!(
                "--values goes with peterson, euclid or berlekamp-massey, not with {algorithm}"
            ),
            (Some(algorithm), _) => algorithm,
            (None, Some(_)) if !code.has_locators() => {
                bail!("--values needs a bch, rs or rs-eval code, which {code} is not")
            }
            (None, Some(_)) => Algorithm::BerlekampMassey,
            (None, None) if options.explain => Algorithm::default_for(code),
            (None, None) => return Reference::new(code),
        };
        if options.explain {
            explain::check_size(code, algorithm)?;
        }
        Reference::with_algorithm(code, algorithm, options.values.unwrap_or_default())
    }

    /// What a word that is a few bits too long may be, by the code's standard.
    fn advice_on_spare_bits(&self) -> Option<String> {
        let has = |form| self.code.sent_forms().any(|sent| sent == form);
        if has(SentForm::Key("extend=1")) && !self.code.layers().is_extended {
            let name = self.code.name_with_standard();
            return Some(format!(
                "; for words with their parity bit, name the code {name},extend=1"
            ));
        }
        has(SentForm::Padded).then(|| FixedFormat::SPARE_BITS.into())
    }
}

impl Stage for CodeStage {
    fn formats(&self, options: &CodecOptions) -> Result<PacketFormats> {
        let depth = self.codec_depth(options)?;
        let format = |symbols: usize| FixedFormat {
            may_be_shorter: options.variable_length,
            // An erased page is all ones, its padding too.
            padding: self.code.has_erased_mask().into(),
            ..FixedFormat::new(self.code.alphabet(), symbols * depth)
        };
        let sent = FixedFormat { advice: self.advice_on_spare_bits(), ..format(self.code.n()) };
        Ok(PacketFormats::Fixed { message: format(self.code.k()), sent })
    }

    fn encoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        if options.explain {
            bail!(
                "--explain shows the division of a CRC; for another code, use `fecgen decode --explain`"
            );
        }
        Ok(Box::new(BlockEncoder::new(self.fitted(Reference::new(&self.code)?, options)?)))
    }

    fn decoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        Ok(Box::new(BlockDecoder::new(
            self.fitted(self.decoding_reference(options)?, options)?,
            options,
        )))
    }

    fn facts(&self, detail: Detail) -> Result<Facts> {
        Ok(facts::code_facts(&self.code, self.depth, detail))
    }

    fn core(&self, options: &Options, origin: Origin) -> Result<Arc<dyn Kind>> {
        let options =
            Options { interleave: self.depth_with(options.interleave)?, ..options.clone() };
        (self.core_of)(self.to_string(), &self.code, &options, origin)
    }

    fn takes(&self, option: CodecOption) -> bool {
        !matches!(option, CodecOption::SoftBits | CodecOption::Traceback)
    }

    /// Of all words, those within the decoder's radius of a codeword pass.
    fn detection_bits(&self) -> f64 {
        let (code, symbol_bits) = (&self.code, (self.code.alphabet().size() as f64).log2());
        let one_more =
            |errors| ((code.n() - errors) as f64 / (errors + 1) as f64).log2() + symbol_bits;
        let patterns = match code.burst() {
            Some(bits) => (code.n() as f64).log2() + bits as f64,
            None if code.is_binary() => (0..code.t()).map(|errors| one_more(errors) - 1.0).sum(),
            None => (0..code.t()).map(one_more).sum(),
        };
        self.depth as f64 * (code.parity() as f64 * symbol_bits - patterns).max(0.0)
    }

    fn corrects(&self) -> bool {
        true
    }
}

impl fmt::Display for CodeStage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.code.name_with_standard())?;
        if self.depth > 1 {
            write!(f, ",interleave={}", self.depth)?;
        }
        Ok(())
    }
}
