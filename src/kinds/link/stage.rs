//! A link as a stage: the frames between its stages, its facts and its codecs.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;
use serde_json::Value;

use super::core::LinkCore;
use super::frames::{Placed, place};
use crate::codec::{Chain, Codec, Regroup};
use crate::error::{Result, bail};
use crate::interface::Options;
use crate::kind::stage::{
    AnyLength, CodecOption, CodecOptions, Detail, Facts, FixedFormat, PacketFormats, Stage,
};

use crate::kind::{Kind, Origin};
use crate::text::{Page, Table, plural};

#[cfg(feature = "cli")]
pub(crate) const LISTED: &str =
    "Stages that are joined by `then` make a link, as in 'crc-32 then rs:255,223'.\n";

/// Stages in the order of sending. Each takes one frame for each that it sends.
#[derive(Clone)]
pub(crate) struct Link {
    pub stages: Vec<Placed>,
}

#[derive(Serialize)]
struct LinkJson {
    code: String,
    family: &'static str,
    message_bits: Option<usize>,
    sent_bits: Option<usize>,
    stages: Vec<Value>,
}

impl Link {
    pub fn new(stages: Vec<Arc<dyn Stage>>) -> Result<Self> {
        for stage in &stages {
            if let PacketFormats::AnyLength(AnyLength { is_bit_stream: true, .. }) =
                stage.formats(&CodecOptions::default())?
            {
                bail!(
                    "{stage} cannot be part of a link; run it as a command of its own, through a pipe"
                );
            }
        }
        Ok(Self { stages: place(&stages)? })
    }

    fn ends(&self) -> [&Placed; 2] {
        [&self.stages[0], &self.stages[self.stages.len() - 1]]
    }

    /// Joins a codec of each of the `stages`, with a change of width wherever one is needed.
    fn chain<'a>(
        &self,
        stages: impl Iterator<Item = &'a Placed>,
        options: &CodecOptions,
        codec_of: impl Fn(&dyn Stage, &CodecOptions) -> Result<Box<dyn Codec>>,
    ) -> Result<Box<dyn Codec>> {
        // The user's words decide the symbols at the ends of a link that has no block code.
        let outside = self.stages[0].lengths.is_none().then_some(options.symbol_bits);
        let takes_any = matches!(
            self.formats(options)?,
            PacketFormats::AnyLength(AnyLength { needs_bytes_or_bits: false, .. })
        );
        let (mut chain, mut width) = (Chain::default(), outside);
        let mut regroup = |chain: &mut Chain, to: usize| {
            if let Some(from) = width.replace(to).filter(|&from| from != to) {
                chain.append("", Box::new(Regroup::new(from, to)));
            }
        };
        for placed in stages {
            let symbol_bits = outside.filter(|_| takes_any).unwrap_or(placed.symbol_bits());
            regroup(&mut chain, symbol_bits);
            let options = CodecOptions {
                symbol_bits,
                keep_parity: false,
                positions: false,
                json: false,
                checks_form: false,
                ..options.clone()
            };
            chain.append(&placed.stage, codec_of(&*placed.stage, &options)?);
        }
        outside.into_iter().for_each(|to| regroup(&mut chain, to));
        Ok(Box::new(chain))
    }

    fn frames_table(&self) -> Table {
        let mut table = Table::new(["stage", "takes", "sends"]);
        for placed in &self.stages {
            let size = |length: Option<usize>| match (length, placed.symbol_bits()) {
                (None, _) => "any length".into(),
                (Some(length), 1) => plural(length, "bit"),
                (Some(length), 8) => plural(length, "byte"),
                (Some(length), bits) => format!("{} of {bits} bits", plural(length, "symbol")),
            };
            let [takes, sends] = [0, 1].map(|side| size(placed.lengths.map(|both| both[side])));
            table.row([placed.stage.to_string(), takes, sends]);
        }
        table
    }
}

impl Stage for Link {
    fn formats(&self, options: &CodecOptions) -> Result<PacketFormats> {
        for Placed { stage, .. } in self.stages.iter().filter(|_| options.variable_length) {
            if let PacketFormats::Fixed { message, .. } = stage.formats(options)?
                && !message.may_be_shorter
            {
                bail!(Options: "--variable-length does not apply to {stage}, whose frames have one length; leave it out");
            }
        }
        let [first, last] = self.ends();
        if let (Some([message, _]), Some([_, sent])) = (first.lengths, last.lengths) {
            let format = |placed: &Placed, length| FixedFormat {
                may_be_shorter: options.variable_length,
                ..FixedFormat::new(&placed.alphabet, length)
            };
            return Ok(PacketFormats::Fixed {
                message: format(first, message),
                sent: format(last, sent),
            });
        }
        let mut whole = AnyLength::default();
        for placed in &self.stages {
            if let PacketFormats::AnyLength(packets) = placed.stage.formats(options)? {
                whole.added_bits += packets.added_bits;
                whole.needs_bytes_or_bits |= packets.needs_bytes_or_bits;
            }
        }
        Ok(PacketFormats::AnyLength(whole))
    }

    fn encoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        self.chain(self.stages.iter(), options, |stage, options| stage.encoder(options))
    }

    fn decoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        self.chain(self.stages.iter().rev(), options, |stage, options| stage.decoder(options))
    }

    fn facts(&self, detail: Detail) -> Result<Facts> {
        let mut page = Page::default();
        page.section(self);
        page.table(self.frames_table());
        let parts: Vec<_> =
            self.stages.iter().map(|placed| placed.stage.facts(detail)).try_collect()?;
        let text =
            format!("{}\n{}", String::from(page), parts.iter().map(|facts| &facts.text).join("\n"));
        let bits = |side: usize| {
            let placed = self.ends()[side];
            placed.lengths.map(|both| both[side] * placed.symbol_bits())
        };
        let json = LinkJson {
            code: self.to_string(),
            family: "link",
            message_bits: bits(0),
            sent_bits: bits(1),
            stages: parts.into_iter().map(|facts| facts.json).collect(),
        };
        Ok(Facts::new(text, json))
    }

    fn core(&self, options: &Options, origin: Origin) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(LinkCore::new(&self.stages, options, origin)?))
    }

    /// `--interleave` could be meant for any stage, so each code takes it as a key.
    fn takes(&self, option: CodecOption) -> bool {
        option != CodecOption::Interleave
            && self.stages.iter().any(|placed| placed.stage.takes(option))
    }

    fn corrects(&self) -> bool {
        self.stages.iter().any(|placed| placed.stage.corrects())
    }

    fn drops_failed(&self) -> bool {
        true
    }

    fn cautions(&self) -> Vec<String> {
        self.stages.iter().flat_map(|placed| placed.stage.cautions()).collect()
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.stages.iter().map(|placed| &placed.stage).format(" then ").fmt(f)
    }
}
