//! What a link asks of each of its stages.

use std::fmt::Display;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::Kind;
use super::codec_options::{CodecOption, CodecOptions};
use super::facts::{Detail, Facts};
use super::packets::PacketFormats;
use crate::circuit::axi_stream::AxiStream;
use crate::codec::Chain;
use crate::error::Result;
use crate::field::Symbol;
use crate::interface::{Format, Options};
use crate::netlist::{Builder, Net};
use crate::simd::Simd;

/// A stage as a member of a link. It displays as a name that parses back to it.
///
/// Each codec is put in front of the `later` ones, which it may also keep to itself. A synchroniser
/// does that, to try a frame on them.
pub(crate) trait LinkStage: Display + Send + Sync + RefUnwindSafe {
    fn nature(&self) -> Nature;

    /// The frames that it takes, before anything is known of its neighbours.
    fn formats(&self, options: &CodecOptions) -> Result<PacketFormats>;

    /// The bits that it sends for a frame of so many, if `formats` does not tell.
    fn sent_bits(&self, _message_bits: usize) -> Option<usize> {
        None
    }

    /// Refuses a place in which it makes no sense.
    fn check(&self, _place: &Place) -> Result<()> {
        Ok(())
    }

    fn facts(&self, place: &Place, detail: Detail) -> Result<Facts>;

    fn encoder(&self, place: &Place, options: &CodecOptions, later: Chain) -> Result<Chain>;

    fn decoder(&self, place: &Place, options: &CodecOptions, later: Chain) -> Result<Chain>;

    /// Gives its circuits, in the order of sending. It may need none.
    fn parts(&self, place: &Place, wanted: &mut PartOptions) -> Result<Vec<Part>>;

    /// Whether its codecs heed an option.
    fn takes(&self, _place: &Place, _option: CodecOption) -> bool {
        false
    }

    /// Warnings that the name may not mean what the user thinks.
    fn cautions(&self) -> Vec<String> {
        Vec::new()
    }
}

/// Where in a link a stage may stand. They come in this order, but a `Level` code may also come early.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) enum Layer {
    /// It needs to know where each frame starts.
    #[default]
    Frame,
    /// Its receiver finds the frames in a stream that has no ends.
    Marker,
    /// It changes each bit by the ones before it, and can start anywhere.
    Level,
    /// Its receiver takes soft values, so nothing follows it.
    Channel,
}

/// What the other stages of a link must know of one.
#[derive(Clone, Default)]
pub(crate) struct Nature {
    pub layer: Layer,
    /// It takes symbols of just this width.
    pub symbol_bits: Option<usize>,
    pub corrects: bool,
    /// Noise passes its decoder as a good frame about once in two to this power.
    pub detection_bits: f64,
    /// What it makes of a frame depends on those before it.
    pub has_memory: bool,
    /// An additive scrambler has its taps here. Bit i - 1 stands for the lag i.
    pub sequence: Option<u64>,
    /// It and its inverse together delay the stream by so many bits.
    pub delay_bits: usize,
    /// It takes only transport packets, and this is one that says nothing.
    pub null_packet: Option<Vec<Symbol>>,
    /// Every frame must start with this byte.
    pub first_byte: Option<Symbol>,
    /// It cuts frames into pieces of so many bytes.
    pub word_bytes: usize,
    /// It sends whole blocks of so many bits.
    pub block_bits: Option<usize>,
    /// The bits of the marker that each frame starts with.
    pub marker_bits: usize,
    /// It ends each frame in its own way, and so carries nothing over to the next.
    pub ends_frames: bool,
}

impl Nature {
    /// Whether its receiver searches for the frames.
    pub fn has_marker(&self) -> bool {
        self.marker_bits > 0 || self.first_byte.is_some()
    }

    /// Whether it is a block code or a CRC.
    pub fn is_a_check(&self) -> bool {
        self.layer == Layer::Frame && (self.corrects || self.detection_bits > 0.0)
    }
}

/// Where a stage stands in its link. It follows from the name alone.
#[derive(Clone)]
pub(crate) struct Place {
    /// The width of the symbols that its encoder takes. A marker and what follows it send bits.
    pub symbol_bits: usize,
    /// The bits of a frame that it takes and sends, unless frames have any length.
    pub bits: Option<[usize; 2]>,
    /// The stages before it in the order of sending, and after it.
    pub before: Vec<Nature>,
    pub after: Vec<Nature>,
    /// Its state goes on from one frame to the next.
    pub runs_on: bool,
    /// The bits of the link's own frames, unless they have any length.
    pub message_bits: Option<usize>,
}

impl Place {
    pub fn is_alone(&self) -> bool {
        self.before.is_empty() && self.after.is_empty()
    }

    /// Sums up the checks of the stages before it, if a frame can be tried on those by itself.
    pub fn detection_bits(&self) -> f64 {
        match self.before.iter().any(|stage| stage.has_memory) {
            true => 0.0,
            false => self.before.iter().map(|stage| stage.detection_bits).sum(),
        }
    }

    /// Gives the taps of the additive scrambler that is nearest before it.
    pub fn sequence(&self) -> Option<u64> {
        self.before.iter().rev().find_map(|stage| stage.sequence)
    }
}

/// What a stage's circuits are asked for.
pub(crate) struct PartOptions<'a> {
    pub is_receiver: bool,
    /// The bits of a beat on the frame's side of it. A stage that can have any width takes this.
    pub beat_bits: usize,
    /// The sent bits of a beat at the link's port, and behind any convolutional code.
    pub parallel: usize,
    pub marker_lanes: usize,
    /// A stage takes the options that it uses, and the link refuses the rest.
    pub given: &'a Options,
    pub unused: &'a mut super::Given,
}

impl PartOptions<'_> {
    /// Gives an option, which then counts as used. Several stages may take the same one.
    pub fn take<T: Clone>(&mut self, option: fn(&mut Options) -> &mut T) -> T {
        self.unused.take(option);
        option(&mut self.given.clone()).clone()
    }

    /// Starts the options of a whole core that is to be a part.
    pub fn of_a_core(&mut self) -> Options {
        Options {
            core: self.given.core,
            optimize: self.take(|o| &mut o.optimize),
            logic_levels: self.take(|o| &mut o.logic_levels),
            lut_inputs: self.given.lut_inputs,
            ..Options::default()
        }
    }

    /// Starts those of a block code's.
    pub fn of_a_block_core(&mut self) -> Options {
        let options = Options { strip_parity: self.is_receiver, ..self.of_a_core() };
        if !self.is_receiver {
            return options;
        }
        let (architecture, low_latency) =
            (self.take(|o| &mut o.architecture), self.take(|o| &mut o.low_latency));
        Options { architecture, low_latency, ..options }
    }
}

/// One circuit of a link's core.
pub(crate) struct Part {
    /// The name of its module.
    pub name: String,
    pub summary: String,
    /// Its beats on the frame's side, and on the line's. Its model has their symbols.
    pub formats: [Format; 2],
    /// The bullets that it adds to the data sheet.
    pub facts: Vec<String>,
    /// The most symbols that it corrects in a frame.
    pub most_corrected: usize,
    /// The clocks that it takes for each beat on the frame's side.
    pub clocks_a_beat: usize,
    /// The sent bits that must follow a frame to bring it all out.
    pub flush_bits: usize,
    /// It may be a whole core of some kind, which was made with these options.
    pub core: Option<(Arc<dyn Kind>, Options)>,
    pub logic: Box<dyn PartLogic>,
}

impl Part {
    pub fn new(
        name: &str,
        summary: String,
        formats: [Format; 2],
        logic: impl PartLogic + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            summary,
            formats,
            facts: Vec::new(),
            most_corrected: 0,
            clocks_a_beat: 1,
            flush_bits: 0,
            core: None,
            logic: Box::new(logic),
        }
    }
}

/// A part's circuit and its model, which share no logic.
pub(crate) trait PartLogic: Send + Sync + RefUnwindSafe {
    /// Returns its output, and a bound on the clocks from a beat in to the first that it brings out.
    fn build(
        &self,
        m: &mut Builder,
        input: AxiStream,
        signals: &mut LinkSignals,
    ) -> (AxiStream, usize);

    /// Gives just what the circuit gives for the same beats, however they are paced.
    fn model(&self, simd: Simd, later: Chain) -> Result<Chain>;
}

/// The signals that run between a link's parts, beside the stream.
#[derive(Default)]
pub(crate) struct LinkSignals {
    pub locked: Option<Net>,
    /// A synchroniser declares one of these, for the link's end or for the next block decoder to drive.
    pub frame_verdict: Option<VerdictWires>,
    pub block_verdict: Option<VerdictWires>,
}

#[derive(Clone, Copy)]
pub(crate) struct VerdictWires {
    pub valid: Net,
    pub failed: Net,
}

impl VerdictWires {
    /// Reports each frame of a stream as its last beat passes.
    pub fn drive(self, m: &mut Builder, stream: AxiStream) {
        m.next_from_zero(self.valid, stream.passes() & stream.beat.last);
        m.next(self.failed, stream.beat.status.failed);
    }
}
