//! `blocks:CODE` as a stage of a link.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;
use serde_json::Value;

use super::circuit::BlocksCircuit;
use super::cut::BlockCut;
use super::reference::BlocksCodec;
use crate::circuit::axi_stream::WIDEST_COUNT;
use crate::codec::{Chain, Codec, Emit, Packet};
use crate::error::{Context, Result, bail};
use crate::field::{Symbol, syntax};
use crate::interface::{Format, Options};
use crate::kind::Origin;
use crate::kind::link::{LinkStage, Nature, Part, PartOptions, Place};
use crate::kind::stage::{
    AnyLength, CodecOption, CodecOptions, Detail, Facts, FixedFormat, LinkStageKind, PacketFormats,
    ParseStage, Stage,
};
use crate::netlist::bits_for;

pub(crate) const KIND: LinkStageKind = LinkStageKind {
    claims: |name| name.starts_with("block"),
    parse,
    listed: &[[
        "blocks:g709",
        "Cuts a frame into codewords. The last is shortened, or padded with fill=BYTE.",
    ]],
};

struct BlocksStage {
    code: Arc<dyn Stage>,
    fill: Option<Symbol>,
    /// The bytes of a message. What is sent for it is filled up to whole bytes.
    message: usize,
    sent: FixedFormat,
}

fn parse(name: &str, parse_code: ParseStage) -> Result<Arc<dyn LinkStage>> {
    let Some(keys) = name.strip_prefix("blocks:") else {
        bail!("write it like blocks:g709, with any block code")
    };
    let (fills, rest): (Vec<_>, Vec<_>) =
        keys.split(',').partition(|item| item.trim().starts_with("fill"));
    let fill = match fills[..] {
        [] => None,
        [fill] => match syntax::Arguments::parse(fill, &["fill"])?.number("fill")? {
            Some(byte @ 0..256) => Some(byte as Symbol),
            _ => bail!("fill is a byte, as in fill=0x55"),
        },
        _ => bail!("fill is given twice"),
    };
    let code = parse_code(&rest.iter().join(","))?;
    let formats = code.formats(&CodecOptions::default())?;
    let (PacketFormats::Fixed { message, sent }, true) = (formats, code.corrects()) else {
        bail!("{code} is no block code; name one, as in blocks:g709");
    };
    if code.counts_packets() {
        bail!("{code} has masks in turn, and a frame need not hold whole turns; name one mask");
    }
    let bits = message.length * message.alphabet.symbol_bits();
    if ![2, 256].contains(&message.alphabet.size()) || bits % 8 != 0 {
        bail!(
            "a frame is cut into bytes, so the code needs symbols of 8 bits, or to be binary with a k that is a multiple of 8"
        );
    }
    if fill.is_none() {
        let shortened =
            code.encoder(&CodecOptions { variable_length: true, ..CodecOptions::default() });
        shortened.context(|| "give fill=BYTE, since the last codeword cannot be shortened")?;
    }
    Ok(Arc::new(BlocksStage { code, fill, message: bits / 8, sent }))
}

#[derive(Serialize)]
struct BlocksJson {
    code: String,
    family: &'static str,
    message_bytes: usize,
    sent_bytes: usize,
    fill: Option<Symbol>,
    inner: Value,
}

impl BlocksStage {
    fn symbol_bits(&self) -> usize {
        self.sent.alphabet.symbol_bits()
    }

    fn sent_bytes(&self) -> usize {
        (self.sent.length * self.symbol_bits()).div_ceil(8)
    }

    /// Whether every frame is whole messages.
    fn divides(&self, place: &Place) -> bool {
        place.bits.is_some_and(|[bits, _]| bits % (8 * self.message) == 0)
    }

    fn cut(&self, place: &Place, is_receiver: bool) -> BlockCut {
        let fill = self.fill.or(self.divides(place).then_some(0));
        BlockCut {
            bytes: if is_receiver { self.sent_bytes() } else { self.message },
            fill,
            is_receiver,
        }
    }

    fn codec(&self, cut: BlockCut, options: &CodecOptions) -> Result<BlocksCodec> {
        let (options, bits) = (
            CodecOptions { variable_length: cut.fill.is_none(), ..options.clone() },
            self.symbol_bits(),
        );
        let spare = SpareBits {
            count: 8 * self.sent_bytes() - self.sent.length * bits,
            bit: self.sent.padding,
            drops: cut.is_receiver,
        };
        let to_bytes = Chain::default().regrouping(bits, 8);
        let (code, shortest) = match cut.is_receiver {
            true => (
                to_bytes.after_boxed("", self.code.decoder(&options)?).after("", spare),
                self.sent_bytes() - self.message + 1,
            ),
            false => (to_bytes.after("", spare).after_boxed("", self.code.encoder(&options)?), 0),
        };
        Ok(BlocksCodec::new(cut, code.regrouping(8, bits), shortest))
    }

    fn last_block(&self) -> String {
        self.fill.map_or("The last is shortened.".into(), |fill| {
            format!("The last is filled up with {fill:02X}, which a receiver gives too.")
        })
    }
}

/// Adds the bits that fill up a codeword's last byte, or drops them.
#[derive(Clone)]
struct SpareBits {
    count: usize,
    bit: Symbol,
    drops: bool,
}

impl Codec for SpareBits {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        let length = if self.drops {
            packet.symbols.len() - self.count
        } else {
            packet.symbols.len() + self.count
        };
        packet.symbols.resize(length, self.bit);
        packet.erased.retain(|&index| index < length);
        emit(packet)
    }
}

impl LinkStage for BlocksStage {
    fn nature(&self) -> Nature {
        Nature {
            symbol_bits: Some(8),
            corrects: true,
            // A short word of the code is rarer in noise than a whole one.
            detection_bits: self.code.detection_bits(),
            word_bytes: self.message,
            block_bits: self.fill.map(|_| 8 * self.sent_bytes()),
            ..Nature::default()
        }
    }

    fn formats(&self, _: &CodecOptions) -> Result<PacketFormats> {
        Ok(PacketFormats::AnyLength(AnyLength::default()))
    }

    fn sent_bits(&self, message_bits: usize) -> Option<usize> {
        let (bytes, words) = (message_bits / 8, (message_bits / 8).div_ceil(self.message));
        Some(
            8 * (self.fill.map_or(bytes, |_| words * self.message)
                + words * (self.sent_bytes() - self.message)),
        )
    }

    fn check(&self, place: &Place) -> Result<()> {
        let minds_length = |stage: &Nature| stage.is_a_check() || stage.has_memory;
        if self.fill.is_some() && !self.divides(place) && place.before.iter().any(minds_length) {
            bail!(
                "a receiver cannot tell the fill of {self} from the frame, so the stages before it would fail; leave out fill="
            );
        }
        Ok(())
    }

    fn facts(&self, _: &Place, detail: Detail) -> Result<Facts> {
        let (inner, sent_bytes) = (self.code.facts(detail)?, self.sent_bytes());
        let text = format!(
            "{self}\nEach {} bytes of a frame are sent as {sent_bytes}. {}\n\n{}",
            self.message,
            self.last_block(),
            inner.text
        );
        let json = BlocksJson {
            code: self.to_string(),
            family: "blocks",
            message_bytes: self.message,
            sent_bytes,
            fill: self.fill,
            inner: inner.json,
        };
        Ok(Facts::new(text, json))
    }

    fn encoder(&self, place: &Place, options: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later.after(self, self.codec(self.cut(place, false), options)?))
    }

    fn decoder(&self, place: &Place, options: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later.after(self, self.codec(self.cut(place, true), options)?))
    }

    fn parts(&self, place: &Place, wanted: &mut PartOptions) -> Result<Vec<Part>> {
        let (cut, is_binary) = (self.cut(place, wanted.is_receiver), self.symbol_bits() == 1);
        let options = Options {
            parallel: Some(8 / self.symbol_bits()),
            whole_bytes: is_binary,
            variable_length: cut.fill.is_none(),
            ..wanted.of_a_block_core()
        };
        let whole = Options { variable_length: false, ..options.clone() };
        self.code.core(&whole, Origin::Generated)?;
        let Ok(core) = self.code.core(&options, Origin::Generated) else {
            bail!(
                "no core shortens a codeword of {}; give fill=BYTE, or frames of whole messages",
                self.code
            )
        };
        let mut part = Part::of_core(core.clone(), options);
        let words = place.bits.map(|[bits, _]| (bits / 8).div_ceil(self.message));
        let most = (1 << WIDEST_COUNT) - 1;
        part.most_corrected = (part.most_corrected * words.unwrap_or(most)).min(most);
        part.facts.insert(
            0,
            format!(
                "A frame is cut into messages of {} bytes. {}",
                self.message,
                self.last_block()
            ),
        );
        let logic =
            Box::new(BlocksCircuit { cut, core, count_bits: bits_for(part.most_corrected).max(1) });
        Ok(vec![Part {
            name: format!("block_{}", part.name),
            formats: [Format::plain(1, 8); 2],
            logic,
            ..part
        }])
    }

    fn takes(&self, _: &Place, option: CodecOption) -> bool {
        self.code.takes(option)
    }
}

impl fmt::Display for BlocksStage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "blocks:{}", self.code)?;
        self.fill.map_or(Ok(()), |fill| write!(f, ",fill={fill:#04X}"))
    }
}
