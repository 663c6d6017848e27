//! A block code as a stage: its name, its facts and its codecs.

mod decoder;
mod encoder;
mod explain;
mod facts;
mod list;
mod pages;
mod sent_form;

use std::fmt;
use std::sync::Arc;

pub(crate) use self::facts::field_facts;
pub(crate) use self::list::list;

use self::decoder::BlockDecoder;
use self::encoder::BlockEncoder;
use self::pages::{PageCodec, for_a_sector, sector_map};
use super::apart::ApartCore;
use crate::code::{Code, SentForm};
use crate::codec::Codec;
use crate::error::{Context, Result, bail};

use crate::field::syntax::{Arguments, quoted};
use crate::interface::{CoreKind, Options};
use crate::kind::stage::{
    CodecOption, CodecOptions, Detail, Facts, FixedFormat, PacketFormats, Stage,
};

use crate::kind::{Kind, Origin};
use crate::reference::{
    Algorithm, BlockPart, Interleaving, Reference, SectorMap, Turns, check_can_shorten, check_depth,
};

/// Chooses a code's core. The textbook circuits are among the choices, and stand above this folder.
type CoreOfCode = fn(String, &Code, &Options, Origin) -> Result<Arc<dyn Kind>>;

pub(crate) struct CodeStage {
    code: Code,
    /// The value of the key `interleave`.
    depth: usize,
    apart: Option<BlockPart>,
    core_of: CoreOfCode,
}

/// The keys that make a block of a code's words, and are no part of the code.
const BLOCK_KEYS: [&str; 2] = ["interleave", "apart"];

fn block_keys(keys: &str) -> Result<(usize, Option<BlockPart>)> {
    let keys = Arguments::parse(keys, &BLOCK_KEYS)?;
    let part = |text: &str| match text.parse() {
        Ok(part) => Ok(part),
        Err(_) => bail!("apart is message or parity, not {}", quoted(text)),
    };
    Ok((keys.number("interleave")?.unwrap_or(1), keys.text("apart").map(part).transpose()?))
}

impl CodeStage {
    /// Parses a code's name, which may also have the keys `interleave` and `apart`.
    pub fn parse(name: &str, core_of: CoreOfCode) -> Result<Self> {
        let is_of_block = |item: &&str| {
            let key = item.split_once('=').map(|(key, _)| key.trim().to_lowercase());
            key.is_some_and(|key| BLOCK_KEYS.contains(&key.as_str()))
        };
        let (keys, of_code): (Vec<_>, Vec<_>) = name.split(',').partition(is_of_block);
        let code = of_code.join(",").parse()?;
        let (depth, apart) = block_keys(&keys.join(",").to_lowercase()).context(|| quoted(name))?;
        check_depth(&code, depth, "interleave=")?;
        Ok(Self { code, depth, apart, core_of })
    }

    /// The layout of a block, whose depth is that of the key or of the option `--interleave`.
    fn interleaving(&self, option: usize) -> Result<Interleaving> {
        let depth = match (self.depth, option) {
            (1, depth) | (depth, 1) => depth,
            (key, option) if key == option => key,
            _ => bail!(Options: "{self} is interleaved already; leave out --interleave"),
        };
        if let (Some(apart), 1) = (self.apart, depth) {
            bail!(Name: "{self}: apart={apart} is for a block of several codewords; add interleave=I");
        }
        Ok(Interleaving { depth, apart: self.apart, parity: self.code.parity() })
    }

    /// The layout of a codec's packet. This refuses a name or options that no codec can have.
    fn codec_interleaving(&self, options: &CodecOptions) -> Result<Interleaving> {
        let (code, interleaving) = (&self.code, self.interleaving(options.interleave)?);
        if code.mode_set().is_some() {
            let last = code.modes().len() - 1;
            bail!(Name: "{code} has modes 0 to {last}; name one, as in {code},mode=1");
        }
        if options.variable_length {
            check_can_shorten(code)?;
        }
        check_depth(code, interleaving.depth, "--interleave ").map(|()| interleaving)
    }

    fn sector_map(&self, options: &CodecOptions) -> Result<Option<SectorMap>> {
        sector_map(&self.code, self.codec_interleaving(options)?.depth, options)
    }

    /// Has a reference take the packets that the options describe.
    fn fitted(&self, reference: Reference, options: &CodecOptions) -> Result<Arc<Reference>> {
        let reference = reference.interleaved(self.codec_interleaving(options)?.depth)?;
        Ok(Arc::new(if options.variable_length { reference.variable_length()? } else { reference }))
    }

    /// The textbook decoder that the options ask for, or else the fastest.
    fn decoding_reference(&self, options: &CodecOptions) -> Result<Reference> {
        let code = &self.code.without_turns();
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
        let depth = self.codec_interleaving(options)?.depth;
        let format = |symbols: usize| FixedFormat {
            may_be_shorter: options.variable_length,
            // An erased page is all ones, its padding too.
            padding: self.code.has_erased_mask().into(),
            ..FixedFormat::new(self.code.alphabet(), symbols * depth)
        };
        if let Some(map) = self.sector_map(options)? {
            let [message, sent] = [map.data_length, map.page_length].map(format);
            return Ok(PacketFormats::Fixed { message, sent });
        }
        let sent = FixedFormat { advice: self.advice_on_spare_bits(), ..format(self.code.n()) };
        Ok(PacketFormats::Fixed { message: format(self.code.k()), sent })
    }

    fn encoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        if let Some(map) = self.sector_map(options)? {
            let inner = self.encoder(&for_a_sector(options))?;
            return Ok(Box::new(PageCodec::new(inner, true, map, &self.code, options)));
        }
        if options.explain {
            explain::check_encoding_size(&self.code)?;
        }
        let reference = self.fitted(Reference::new(&self.code.without_turns())?, options)?;
        let interleaving = self.codec_interleaving(options)?;
        Ok(Box::new(BlockEncoder::new(reference, interleaving, Turns::of(&self.code), options)))
    }

    fn decoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        if let Some(map) = self.sector_map(options)? {
            let inner = self.decoder(&for_a_sector(options))?;
            return Ok(Box::new(PageCodec::new(inner, false, map, &self.code, options)));
        }
        Ok(Box::new(BlockDecoder::new(
            self.fitted(self.decoding_reference(options)?, options)?,
            self.codec_interleaving(options)?,
            Turns::of(&self.code),
            options,
        )))
    }

    fn facts(&self, detail: Detail) -> Result<Facts> {
        Ok(facts::code_facts(&self.code, self.interleaving(1)?, detail))
    }

    fn core(&self, options: &Options, origin: Origin) -> Result<Arc<dyn Kind>> {
        let interleaving = self.interleaving(options.interleave)?;
        let options = Options { interleave: interleaving.depth, ..options.clone() };
        if self.apart.is_some() && matches!(options.core, CoreKind::Encoder | CoreKind::Decoder) {
            let core = ApartCore::new(self.to_string(), &self.code, interleaving, &options, origin);
            return Ok(Arc::new(core?));
        }
        (self.core_of)(self.to_string(), &self.code, &options, origin)
    }

    fn takes(&self, option: CodecOption) -> bool {
        ![CodecOption::SoftBits, CodecOption::Traceback].contains(&option)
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

    fn counts_packets(&self) -> bool {
        self.code.has_masks_in_turn()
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
        self.apart.iter().try_for_each(|apart| write!(f, ",apart={apart}"))
    }
}
