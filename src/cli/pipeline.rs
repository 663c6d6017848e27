//! The one way from the user's words through a stage's codec to the output, for `encode` and `decode`.

use std::io::Write;

use clap::Args;
use serde::Serialize;

use super::progress::remark;
use super::words::{
    CaptureArgs, CodeName, LineWords, OutputArgs, Quantiser, WordArgs, WordOutput, WordStyle, Words,
};
use crate::codec::{Chain, Codec, Packet, SoftBits, ordered};
use crate::error::{Context, ErrorKind, Result, bail};
use crate::field::Symbol;
use crate::kind::stage::{CodecOption, CodecOptions, PacketFormats, Stage};
use crate::text::json_line;

/// The arguments that both commands have.
#[derive(Args)]
pub(super) struct PipelineArgs {
    /// The code, such as rs:204,188, dvb-t or crc-32 (see `fecgen list`), or @FILE
    #[arg(value_parser = CodeName::parse)]
    pub code: CodeName,

    #[command(flatten)]
    pub words: WordArgs,

    #[command(flatten)]
    pub capture: CaptureArgs,

    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Encode,
    Decode { drops_failed: bool, scale: Option<f32> },
}

pub(super) struct Pipeline {
    pub words: Words,
    pub codec: Box<dyn Codec>,
    writer: PacketWriter,
    has_any_length: bool,
    /// What is sent is one stream, in which a decoder looks for frames.
    pub is_continuous: bool,
}

/// The line of `--json` for a codec that writes none of its own.
#[derive(Serialize)]
struct PacketJson<'a> {
    message: Vec<Symbol>,
    #[serde(skip_serializing_if = "Option::is_none")]
    codeword: Option<Vec<Symbol>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failed: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    corrected: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<u64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    working: Vec<&'a str>,
}

impl Pipeline {
    /// `options` has the command's own options. Those that both commands have are added here.
    pub fn new(
        stage: &dyn Stage,
        direction: Direction,
        options: CodecOptions,
        PipelineArgs { words, capture, output, .. }: &PipelineArgs,
    ) -> Result<Self> {
        let is_encoder = direction == Direction::Encode;
        let mut options =
            CodecOptions { json: output.json, ..capture.codec_options(words, options) };
        if let Some(option) = options.given().find(|&option| !stage.takes(option)) {
            bail!(Options: "{option} does not apply to {stage}; leave it out");
        }
        let formats = stage.formats(&options)?;
        let (is_line, takes_soft_values) =
            (matches!(formats, PacketFormats::Line { .. }), stage.takes(CodecOption::SoftBits));
        let (drops_failed, quantiser) = match direction {
            Direction::Decode { scale: Some(_), .. } if !takes_soft_values && !is_line => {
                bail!(Options: "--scale does not apply to {stage}; leave it out")
            }
            Direction::Decode { drops_failed, scale } => {
                let soft =
                    if is_line && !takes_soft_values { SoftBits::new(1) } else { options.soft() };
                (drops_failed, Some(Quantiser::new(soft?, scale)))
            }
            Direction::Encode => (false, None),
        };
        let (mut input, mut style) = match &formats {
            PacketFormats::Fixed { message, .. }
                if options.variable_length && !message.may_be_shorter =>
            {
                bail!(Options: "--variable-length does not apply to {stage}; leave it out")
            }
            PacketFormats::Fixed { message, sent } => {
                let [from, to] = if is_encoder { [message, sent] } else { [sent, message] };
                let style = output.style(words, capture, from, to)?;
                (capture.read(words, from, is_encoder)?, style)
            }
            &PacketFormats::AnyLength(packets) => {
                let input = words.read_packets(
                    &stage.to_string(),
                    packets,
                    capture.lsb_first,
                    quantiser,
                )?;
                options.pads_last_byte |= packets.is_bit_stream && words.format().is_packed();
                let style = output.packet_style(words, &input, stage, packets, is_encoder)?;
                options.symbol_bits = input.alphabet().degree();
                (input, style)
            }
            PacketFormats::Line { message, frames, .. } => {
                let line = LineWords {
                    stage: stage.to_string(),
                    message: message.as_ref(),
                    frames: *frames,
                    is_encoder,
                };
                let input = line.read(words, capture.lsb_first, quantiser)?;
                let style = line.style(words, output.output_format, output.json)?;
                options.pads_last_byte = if is_encoder {
                    style.format.is_packed() && !output.json
                } else {
                    words.format().is_packed()
                };
                options.symbol_bits = if is_encoder {
                    input.alphabet().degree()
                } else {
                    line.frame_alphabet().degree()
                };
                (input, style)
            }
        };
        capture.arrange(stage, &options, is_encoder, &mut input, &mut style)?;
        if options.explain && style.is_raw() && !options.json {
            bail!(Options: "--explain writes text; add --output-format text or hex");
        }
        let mut codec =
            if is_encoder { stage.encoder(&options)? } else { stage.decoder(&options)? };
        if let PacketFormats::Line { message: Some(message), .. } = &formats
            && is_encoder
        {
            codec = Box::new(
                Chain::default()
                    .after_boxed("", codec)
                    .regrouping(options.symbol_bits, message.alphabet.degree()),
            );
        }

        let is_continuous = matches!(formats, PacketFormats::Line { is_continuous: true, .. });
        let has_any_length = match &formats {
            PacketFormats::Line { message, .. } => message.is_none() || !is_encoder,
            other => matches!(other, PacketFormats::AnyLength(_)),
        };
        let is_link = is_line || drops_failed;
        let needs_whole_packets =
            options.explain || (options.json && !codec.writes_json()) || is_link;
        input.is_in_pieces =
            has_any_length && (!needs_whole_packets || (is_continuous && !is_encoder));
        let writer = PacketWriter { style, is_encoder, drops_failed, options, has_started: false };
        Ok(Self {
            words: input,
            codec,
            writer,
            has_any_length: has_any_length && !is_continuous,
            is_continuous,
        })
    }

    /// Reads every word, and writes what the codec makes of it. The `observer` is then shown each whole packet.
    pub fn run(
        &mut self,
        PipelineArgs { code, words, output, .. }: &PipelineArgs,
        observer: impl FnMut(&Packet, &Words, &mut WordOutput) -> Result<()>,
    ) -> Result<()> {
        let mut out = output.open(code, words, &self.words, &self.writer.style)?;
        let count = match self.pump(&mut out, observer) {
            // The words that were written may have been misread, so they must not look like a result.
            Err(error) if error.kind() == ErrorKind::Ambiguous => {
                return out.discard().and(Err(error));
            }
            count => count?,
        };
        out.finish()?;
        if self.has_any_length && count > 1 && self.writer.style.is_raw() && !output.json {
            remark("Note: these words are now joined, and decode takes a raw file for one word.");
        }
        Ok(())
    }

    /// Returns the number of packets that came out.
    fn pump(
        &mut self,
        out: &mut WordOutput,
        mut observer: impl FnMut(&Packet, &Words, &mut WordOutput) -> Result<()>,
    ) -> Result<usize> {
        let Self { words, codec, writer, .. } = self;
        let is_encoder = writer.is_encoder;
        let keeps_message = is_encoder && writer.options.json && !codec.writes_json();
        let (mut packet, mut message, mut count) = (Packet::default(), Vec::new(), 0);
        loop {
            let has_more =
                words.read_into(&mut packet, writer.style.takes_runs() && codec.takes_runs())?;
            if is_encoder && !packet.erased.is_empty() {
                bail!(Input: "{}: a message cannot hold an erasure", words.location());
            }
            if keeps_message {
                message.clone_from(&packet.symbols);
            }
            let mut emit = |packet: &mut Packet| {
                writer.write(out, packet, &message)?;
                count += usize::from(!packet.continues);
                if packet.continues { Ok(()) } else { observer(packet, words, out) }
            };
            match if has_more {
                codec.push(&mut packet, &mut emit)
            } else {
                codec.finish(&mut emit)
            } {
                Err(error) if !matches!(error.kind(), ErrorKind::Io | ErrorKind::ClosedPipe) => {
                    return Err(error).context(|| words.location());
                }
                pushed => pushed?,
            }
            if !has_more {
                return Ok(count);
            }
        }
    }
}

struct PacketWriter {
    style: WordStyle,
    is_encoder: bool,
    drops_failed: bool,
    options: CodecOptions,
    /// Some symbols of a packet that comes in pieces have been written.
    has_started: bool,
}

impl PacketWriter {
    /// `message` is what an encoder was given, if that is needed for the JSON.
    #[inline]
    fn write(
        &mut self,
        out: &mut WordOutput,
        packet: &mut Packet,
        message: &[Symbol],
    ) -> Result<()> {
        if !packet.erased.is_empty() {
            bail!(Input: "nothing here corrects errors, so the word cannot hold an erasure");
        }
        if self.options.json {
            match &packet.json {
                _ if packet.continues => {}
                Some(line) => writeln!(out, "{line}")?,
                None => writeln!(out, "{}", self.json(packet, message))?,
            }
            return Ok(());
        }
        if self.options.explain {
            writeln!(out, "{}", packet.working)?;
        }
        if packet.is_run() {
            self.style.write_run(out, &mut packet.run)?;
        } else if packet.continues || self.has_started {
            self.style.write_piece(out, &packet.symbols, !self.has_started, !packet.continues)?;
            self.has_started = packet.continues && (self.has_started || !packet.symbols.is_empty());
        } else if !(self.drops_failed && packet.has_failed()) {
            self.style.write(out, &packet.symbols)?;
        }
        Ok(())
    }

    fn json(&self, packet: &Packet, message: &[Symbol]) -> String {
        let is_encoder = self.is_encoder;
        let shown = |symbols| ordered(symbols, self.options.low_first);
        json_line(&PacketJson {
            message: shown(if is_encoder { message } else { &packet.symbols }),
            codeword: is_encoder.then(|| self.style.ordered(&packet.symbols)),
            failed: (!is_encoder).then(|| packet.has_failed()),
            corrected: (!is_encoder).then(|| packet.corrected()),
            at: packet.at,
            working: packet.working.lines().collect(),
        })
    }
}
