//! A link's transmitter or receiver: its options, its parts and its ports.

use std::ops::Range;

use itertools::Itertools;

use super::frames::Link;
use crate::circuit::axi_stream::WIDEST_COUNT;
use crate::codec::{Chain, SoftBits};
use crate::error::{Result, bail};
use crate::field::Field;
use crate::interface::ports::output;
use crate::interface::{
    Coding, CoreKind, Format, Group, Interface, Options, Port, Role, Shape, StreamPorts,
};
use crate::kind::link::{Layer, Part, PartOptions};
use crate::kind::stage::CodecOptions;
use crate::kind::{Given, Origin};

/// The most sent bits a beat.
const WIDEST_BEAT: usize = 64;

/// Frames of any length are tried up to so many bytes more than two codewords.
const SPARE_BYTES_TRIED: usize = 48;

pub(super) struct LinkCore {
    pub link: Link,
    pub is_receiver: bool,
    /// They are in the order of sending.
    pub parts: Vec<Part>,
    /// Its ports on the frame's side, and on the line's.
    pub formats: [Format; 2],
    /// The bits of its frames, or of the longest that it is tried on.
    pub message_bits: usize,
    /// The clocks that the slowest part takes for such a frame.
    pub clocks_a_frame: usize,
    /// Those that each part takes, in the order in which the data passes them.
    pub clocks_of_parts: Vec<usize>,
    pub interface: Interface,
}

impl LinkCore {
    pub fn new(link: &Link, options: &Options, origin: Origin) -> Result<Self> {
        let (mut given, core, first) = (Given::new(options, origin)?, options.core, link.first());
        let is_receiver = match core {
            CoreKind::Decoder | CoreKind::Encoder => core == CoreKind::Decoder,
            _ => bail!("a link has no --core {core}; its cores are encoder and decoder"),
        };
        if options.strip_parity && is_receiver {
            bail!("--strip-parity: a link's receiver always gives just the frame; leave it out");
        }
        if options.interleave != 1 {
            bail!(
                "--interleave could be meant for any stage of a link; give it to the code as a key, as in ccsds-223,interleave=5"
            );
        }
        let (asked, msb_first) =
            (given.take(|o| &mut o.parallel), given.take(|o| &mut o.msb_first));
        let (parallel, is_lone_stage) =
            (asked.unwrap_or(1), first.place.is_alone() && first.nature.layer != Layer::Marker);
        if parallel == 0 || (parallel > WIDEST_BEAT && !is_lone_stage) {
            bail!(
                "--parallel {parallel} is out of range for a link: give 1 to {WIDEST_BEAT} sent bits a beat"
            );
        }
        let has_bytes = link.message_bits().is_some_and(|bits| bits.is_multiple_of(8));
        let frame = Format::plain(1, if has_bytes { 8 } else { first.place.symbol_bits });
        let marker_lanes = if link.takes_soft_values() { 1 } else { parallel };
        check_beats(link, marker_lanes)?;

        let mut wanted = PartOptions {
            is_receiver,
            beat_bits: frame.data_bits(),
            parallel,
            marker_lanes,
            given: options,
            unused: &mut given,
        };
        let word_bytes =
            link.stages.iter().map(|placed| placed.nature.word_bytes).max().unwrap_or(0);
        let longest = (8 * (2 * word_bytes + SPARE_BYTES_TRIED))
            .max(8 * parallel)
            .next_multiple_of(if is_lone_stage { parallel } else { 8 });
        let message_bits = link.message_bits().unwrap_or(longest);
        let (mut parts, mut bits, mut clocks_of_parts) =
            (Vec::<Part>::new(), message_bits, Vec::new());
        for placed in &link.stages {
            let (own, sent) =
                (placed.stage.parts(&placed.place, &mut wanted)?, placed.sent_bits(bits));
            if let Some(Part { formats: [frame, line], clocks_a_beat, .. }) = own.first() {
                let line_bits = if placed.nature.layer == Layer::Channel {
                    line.lanes
                } else {
                    line.data_bits()
                };
                let clocks = (bits.div_ceil(frame.data_bits()) * clocks_a_beat)
                    .max(sent.div_ceil(line_bits));
                clocks_of_parts.extend(own.iter().map(|_| clocks));
            }
            parts.extend(own);
            bits = sent;
            wanted.beat_bits =
                parts.last().map_or(wanted.beat_bits, |part| part.formats[1].data_bits());
        }
        let (sent_bits, job) =
            (wanted.beat_bits, if is_receiver { "receiver" } else { "transmitter" });
        given.refuse_the_rest(&format!("{job} of {}", link.name))?;

        let [frame, line] = match parts.last() {
            part if is_lone_stage => part.map_or([frame; 2], |part| part.formats),
            Some(part) if link.takes_soft_values() => [frame, part.formats[1]],
            _ => [frame, Format::plain(parallel, 1)],
        };
        if is_lone_stage && asked.is_some_and(|bits| bits != line.data_bits()) {
            bail!("{} alone takes and gives a byte a beat; leave out --parallel", link.name);
        }
        if link.message_bits().is_none()
            && !is_lone_stage
            && !link.takes_soft_values()
            && sent_bits % parallel != 0
        {
            bail!(
                "frames of any length must be whole beats, so --parallel must divide {sent_bits}"
            );
        }
        let formats = [
            Format { msb_first: msb_first && is_lone_stage, ..frame },
            Format { msb_first, ..line },
        ];
        let line_bits = if link.takes_soft_values() { line.lanes } else { line.data_bits() };
        let clocks_a_frame = clocks_of_parts
            .iter()
            .copied()
            .fold(bits.div_ceil(line_bits).max(message_bits / frame.data_bits()), usize::max);
        if is_receiver {
            clocks_of_parts.reverse();
        }
        let mut interface = interface(link, is_receiver, &parts, formats, message_bits);
        interface.name = given.name(format!("{}_{core}", module_stem(link)));
        interface.resyncs &= origin.resyncs();
        Ok(Self {
            link: link.clone(),
            is_receiver,
            parts,
            formats,
            message_bits,
            clocks_a_frame,
            clocks_of_parts,
            interface,
        })
    }

    /// Lists its parts in the order in which the data passes them, each with its formats in and out.
    pub fn parts_in_order(&self) -> Vec<(&Part, [Format; 2])> {
        match self.is_receiver {
            true => self
                .parts
                .iter()
                .rev()
                .map(|part| (part, [part.formats[1], part.formats[0]]))
                .collect(),
            false => self.parts.iter().map(|part| (part, part.formats)).collect(),
        }
    }

    /// The width of the soft values that it takes, if it does.
    pub fn soft(&self) -> Option<SoftBits> {
        SoftBits::new(self.formats[1].symbol_bits)
            .ok()
            .filter(|_| self.is_receiver && self.link.takes_soft_values())
    }

    /// Joins the software's encoders of some stages. The first takes the symbols of the frame's port, and the last gives bits.
    pub fn encoders(&self, stages: Range<usize>) -> Result<Chain> {
        let symbol_bits = if stages.start == 0 { self.formats[0].symbol_bits } else { 1 };
        self.link.chain(
            stages,
            true,
            [symbol_bits, 1],
            &CodecOptions { symbol_bits, ..CodecOptions::default() },
            Chain::default(),
        )
    }

    /// Bounds the sent bits that must follow a frame to bring it all out. A convolutional code sends at most four for one.
    pub fn flush_bits(&self) -> usize {
        let (code, others) = self.parts.iter().partition::<Vec<_>, _>(|part| part.core.is_some());
        code.iter()
            .map(|part| part.flush_bits)
            .chain(others.iter().map(|part| 4 * part.flush_bits))
            .sum()
    }

    /// Whether its input is one stream with no ends.
    pub fn searches(&self) -> bool {
        self.interface.takes_one_stream()
    }
}

/// Frames that follow each other with no gap must each be whole beats.
fn check_beats(link: &Link, lanes: usize) -> Result<()> {
    let Some(marker) = link.marker() else { return Ok(()) };
    let bits = link.stages[marker].place.bits.map_or(8, |[bits, _]| bits);
    let fitting = [1, 2, 4, 8].into_iter().filter(|own| bits.is_multiple_of(*own)).collect_vec();
    if !fitting.contains(&lanes) {
        bail!(
            "--parallel {lanes} does not suit the frames of {}; give {}",
            link.name,
            fitting.iter().join(" or ")
        );
    }
    Ok(())
}

/// Takes the first words of each stage's name.
fn module_stem(link: &Link) -> String {
    let stem = |name: &str| {
        let words = name.split(',').take_while(|item| !item.contains('=') || item.contains(':'));
        words
            .flat_map(|item| item.split(|c: char| !c.is_ascii_alphanumeric()))
            .take_while(|word| !word.starts_with("0x") && !["poly", "width"].contains(word))
            .take(3)
            .join("_")
    };
    let stems = link.name.split(" then ").map(stem).join("_then_");
    // A name in Verilog cannot start with a digit.
    if stems.starts_with(char::is_numeric) { format!("fec_{stems}") } else { stems }
}

fn interface(
    link: &Link,
    is_receiver: bool,
    parts: &[Part],
    [frame, line]: [Format; 2],
    message_bits: usize,
) -> Interface {
    let (is_variable, searches) =
        (link.message_bits().is_none(), is_receiver && link.marker().is_some());
    let sent_symbols =
        link.sent_bits(message_bits) / if link.takes_soft_values() { 1 } else { line.symbol_bits };
    let message = message_bits / frame.symbol_bits;
    let can_fail =
        !is_variable || !link.first().place.is_alone() || searches || link.first().nature.corrects;
    let most_corrected =
        parts.iter().map(|part| part.most_corrected).sum::<usize>().min((1 << WIDEST_COUNT) - 1);
    let shape = match is_receiver {
        false => Shape { output: line, ..Shape::fixed(frame, message, sent_symbols) },
        true => Shape {
            output: frame,
            status_bits: if can_fail {
                1 + (usize::BITS - most_corrected.leading_zeros()) as usize
            } else {
                0
            },
            // A stream with no ends is tried in pieces, each long enough to bring a frame through the interleavers.
            ..Shape::fixed(
                line,
                if searches {
                    ((1 + link.delay()) * sent_symbols).next_multiple_of(line.lanes)
                } else {
                    sent_symbols
                },
                message,
            )
        },
    };
    let shape = Shape {
        is_variable: is_variable && !searches,
        is_endless: is_variable && !searches,
        ..shape
    };
    let streams = match (is_receiver, line.symbol_bits > 1 && link.takes_soft_values()) {
        (false, _) => StreamPorts::new("The frame.", "What is sent."),
        (true, false) => StreamPorts::new("What was received.", "The frame."),
        (true, true) => StreamPorts::new(
            "The received values, in two's complement: positive for 1, negative for 0, and 0 for nothing known.",
            "The frame.",
        ),
    };
    let meaning = |port: &Port| match port.role {
        Role::InLast if is_variable => "The last beat of a frame.",
        Role::InLast => {
            "The last beat of a frame, or of a few. It may be tied low. Inside a frame it is a slip, which ends that frame."
        }
        Role::OutLast if is_receiver => "The last beat of a frame.",
        Role::OutLast => "The beat has the last bit that is sent for a frame.",
        Role::OutStatus => {
            "Valid with `m_axis_tlast`, and zero before. Bit 0: a stage failed the frame, and its data is not to be trusted. \
             The bits above: how many symbols the block codes changed, or 0 on failure."
        }
        Role::FramingError if is_variable || searches => {
            "Always low, since no beat can break the framing."
        }
        _ => port.meaning,
    };
    let is_wanted = |port: &&Port| match port.role {
        Role::InKeep | Role::OutKeep => false,
        Role::InLast => !searches,
        _ => true,
    };
    let mut ports = streams
        .table(&shape)
        .iter()
        .filter(is_wanted)
        .map(|port| Port { meaning: meaning(port), ..*port })
        .collect_vec();
    let has_lock = searches && link.stages.iter().any(|placed| placed.nature.has_marker());
    let locked = output(
        Role::Locked,
        1,
        "The synchroniser is following frames. It runs ahead of the output stream.",
    );
    ports.push(Port { group: Group::Status, ..locked }.only_if(has_lock));

    let fields = [shape.input, shape.output].map(|format| Field::binary(format.symbol_bits));
    let plain = Interface::new(String::new(), shape, ports, &fields[0]);
    Interface {
        coding: if shape.status_bits > 0 {
            Coding::Decodes { corrects: most_corrected > 0, strips: true }
        } else {
            Coding::Encodes
        },
        keeps_failed_words: parts
            .iter()
            .flat_map(|part| &part.core)
            .all(|(core, _)| core.interface().keeps_failed_words),
        resyncs: !is_variable && !searches,
        fields,
        ..plain
    }
}
