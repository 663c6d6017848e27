//! What a data sheet says of a block code's core.

use super::BlockCore;
use super::facts::{
    code_facts, mode_facts, order_of_a_word, order_of_an_element, parameters, summary,
    syndrome_layout,
};

use crate::interface::{Architecture, ErrorBeat, Interface, Role};
use crate::kind::Timing;
use crate::kind::sheet::Documented;
use crate::shell::shell_word;
use crate::text::plural;

const TURNS: &str = "The first word after reset has the first mask. Every word counts, even one that fails or that \
    `s_axis_tlast` cuts short. After a word too many or too few, only a reset puts the masks back in turn.";

impl Documented for BlockCore {
    fn subject(&self) -> String {
        shell_word(&self.name)
    }

    fn summary(&self) -> String {
        let what = match self.architecture {
            _ if !self.options.is_decoder => "Encoder",
            Architecture::Meggitt => "Meggitt decoder",
            Architecture::Peterson => "Peterson decoder",
            Architecture::BerlekampMassey => "Berlekamp-Massey decoder",
            Architecture::Table => "Syndrome-table decoder",
            Architecture::Trapping => "Error-trapping decoder",
            Architecture::ClosedForm => "Closed-form decoder",
        };
        summary(what, &self.code, &self.modes, &self.interface)
    }

    fn facts(&self) -> (&'static str, Vec<String>) {
        match self.modes.len() {
            1 => ("Code", code_facts(&self.interface, &self.code)),
            _ => ("Modes", mode_facts(&self.code, &self.modes)),
        }
    }

    fn facts_in_link(&self) -> Vec<String> {
        let notes = (!self.code.notes().is_empty()).then(|| {
            format!("`fecgen info {}` says what the standard does around the code.", self.subject())
        });
        parameters(&self.interface, &self.code).into_iter().chain(notes).collect()
    }

    fn bit_order(&self) -> Vec<String> {
        [order_of_a_word(&self.code)]
            .into_iter()
            .chain(word_layout(&self.interface))
            .chain(self.order_of_a_symbol())
            .chain(self.options.syndrome.then(|| syndrome_layout(&self.code, "syndrome")))
            .chain(self.code.has_masks_in_turn().then(|| TURNS.into()))
            .collect()
    }

    fn timing(&self, timing: &Timing) -> Vec<String> {
        let (shape, period) = (&self.interface.shape, self.interface.clocks_per_block());
        let longest = self.modes.iter().rev().max_by_key(|mode| mode.n()).unwrap_or(&self.code);
        let message_bits = (longest.k() * longest.symbol_bits() * shape.depth) as f64;
        let mut figures = vec![
            timing.latency_of_a_packet(),
            format!(
                "Throughput: a packet every {}, which is {:.2} message bits a clock.",
                plural(period, "clock"),
                message_bits / period as f64
            ),
        ];
        figures.extend(self.options.positions.then(|| {
            "That latency is of a word with errors. A clean word waits only for its syndromes, and for the words before it.".into()
        }));
        if !shape.is_flexible() {
            return figures;
        }
        let which = format!(
            "The first two figures are for the longest word, of {}.",
            plural(longest.n(), "symbol")
        );
        [vec![which], figures, self.pace(timing.fewest_clocks)].concat()
    }
}

impl BlockCore {
    pub(crate) fn order_of_a_symbol(&self) -> Option<String> {
        match self.code.has_dual_basis() {
            true => Some("Symbols are in the dual basis on both sides.".into()),
            false => (!self.code.is_binary()).then(|| order_of_an_element(self.code.field())),
        }
    }

    /// Says when a core whose words vary holds its input off.
    fn pace(&self, fewest: usize) -> Vec<String> {
        if !self.options.is_decoder {
            return vec![
                "Shorter words: every length runs at full rate, so a word takes as many clocks as it has beats coming out.".into(),
                "Unless the output stalls, `s_axis_tready` is low only while parity goes out. The next word's first beat may be \
                 taken before that, and its latency is then longer by the wait.".into(),
            ];
        }
        if self.options.positions {
            return vec![format!(
                "Shorter words: each takes at least {}, and its latency is two clocks less for each beat less. \
                 One with fewer than {} beats may also wait for the errors of the word before it to go out.",
                plural(fewest, "clock"),
                self.interface.shape.beats_out()
            )];
        }
        let searches = if self.options.low_latency { "a clock" } else { "two clocks" };
        let and_its_beats = match self.options.min_length {
            Some(_) => ". So longer words never wait, in whatever order they come",
            None => ", and at least as many as that word had beats",
        };
        let unless = self
            .options
            .min_length
            .map_or("", |_| ", but a word may wait inside for a longer one before it");
        vec![
            format!(
                "Shorter words: the shortest that runs at full rate has {}. A shorter one takes {}. \
                 The latency is {searches} less for each beat less{unless}.",
                plural((fewest - 1) * self.interface.shape.input.lanes + 1, "symbol"),
                plural(fewest, "clock"),
            ),
            format!(
                "Unless the output stalls, `s_axis_tready` is low only after a word's last beat, while that waits: until {} have passed since the last beat \
                 of the word before{and_its_beats}.",
                plural(fewest, "clock")
            ),
        ]
    }
}

/// Where the symbols of a word lie on the data ports of an encoder or decoder.
pub(super) fn word_layout(interface: &Interface) -> Vec<String> {
    let end = if interface.shape.input.msb_first { "highest" } else { "lowest" };
    if !interface.has_streams() {
        let [input, output] = [Role::InData, Role::OutData].map(|role| interface[role].name);
        let first = match interface.shape.input.symbol_bits {
            1 => format!("bit is the {end} bit"),
            bits => format!("symbol is in the {end} {bits} bits"),
        };
        return vec![format!("Its first {first} of `{input}` and of `{output}`.")];
    }
    let shape = &interface.shape;
    let packet = match shape.depth {
        1 => "one word".into(),
        depth => format!("{depth} words, with its symbol p in word p mod {depth}"),
    };
    let mut lines = vec![format!(
        "A packet is {packet}: {}{} in, {}{} out.",
        if shape.is_flexible() { "at most " } else { "" },
        plural(shape.beats_in(), "beat"),
        if interface.error_beat.is_some() { "at most " } else { "" },
        plural(shape.beats_out(), "beat")
    )];
    if interface.parity_slots > 0 {
        lines.push(format!(
            "Its last {} going in are slots for the parity. They need `s_axis_tvalid` as the message does, and their data is ignored.",
            plural(interface.parity_slots * shape.depth, "symbol")
        ));
    }
    if shape.input.is_bus_of_bytes() && !shape.input.msb_first {
        let first = if shape.input.turns_bytes { "top" } else { "lowest" };
        lines.push(format!(
            "A beat's first byte is its lowest, and each byte gives its {first} bit first."
        ));
    } else if shape.input.lanes > 1 {
        lines.push(format!(
            "A beat has {} lanes of {}, and its first symbol is in the {end} lane.",
            shape.input.lanes,
            plural(shape.input.symbol_bits, "bit")
        ));
    }
    if shape.substreams() > 1 && interface.has(Role::OutStatus) {
        let (bits, fields) = (shape.status_bits, shape.substreams());
        lines.push(format!(
            "`m_axis_tuser` is {fields} fields of {bits} bits. The status of symbol p's codeword is \
             `m_axis_tuser[{bits} * (p % {fields}) +: {bits}]`, {}.",
            match interface.has_early_status {
                true => "on the beat that carries that symbol",
                false => "on the packet's last beat",
            }
        ));
    }
    if shape.input.port_bits() > shape.input.data_bits() {
        lines.push(format!(
            "The bits of `tdata` above the lowest {} are ignored on input and zero on output.",
            shape.input.data_bits()
        ));
    }
    if (0..shape.modes).any(|mode| interface.pads_with_ones(mode)) {
        lines.push("With `mask=erased`, the rest of a word's last byte is ones on output.".into());
    }
    lines.extend(interface.error_beat.map(error_layout));
    if shape.is_flexible() {
        lines.extend(framing(interface));
        return lines;
    }
    if interface.error_beat.is_some() {
        let has_spare_lanes = shape.input.last_lanes(shape.symbols_in) < shape.input.lanes;
        lines.extend(
            has_spare_lanes.then(|| {
                "A word starts a new beat, and spare lanes of its last are ignored.".into()
            }),
        );
        return lines;
    }
    let (last_in, last_out) = [shape.symbols_in, shape.symbols_out]
        .map(|symbols| shape.input.last_lanes(symbols * shape.depth))
        .into();
    if last_in.min(last_out) < shape.input.lanes {
        lines.push(format!(
            "A packet starts a new beat. Its last beat fills {} going in and {last_out} coming out. \
             Spare lanes are ignored on input and zero on output.",
            plural(last_in, "lane")
        ));
    }
    lines
}

fn error_layout(ErrorBeat { position_bits, value_bits, .. }: ErrorBeat) -> String {
    let value = (value_bits > 0).then(|| {
        format!(
            " `m_axis_tdata[{}:{position_bits}]` is the value to add there, which is never 0.",
            position_bits + value_bits - 1
        )
    });
    format!(
        "A beat out is one error, in the order of sending. `m_axis_tdata[{}:0]` is its position, where a word's last symbol is 0 and its first is its length less 1.{}",
        position_bits - 1,
        value.unwrap_or_default()
    )
}

/// Where words that vary begin and end.
fn framing(interface: &Interface) -> Vec<String> {
    let (shape, is_decoder) = (&interface.shape, interface.is_decoder());
    let most = if is_decoder { "n" } else { "k" };
    let lines = [
        (true, "A word starts a new beat. Spare lanes of its last are ignored on input and zero on output.".into()),
        (!shape.is_variable, "A word has its mode's length, by the core's own count.".into()),
        (
            shape.is_variable,
            format!(
                "`s_axis_tlast` ends a word, which is then one of the shortened code. A word also ends at its {most}-th symbol; \
                 the rest of that beat is ignored, and the next beat starts a new word."
            ),
        ),
        (
            interface.has(Role::InKeep),
            "A beat without `s_axis_tlast` counts as full. One with it has its first lane or byte, and all up to the first that is not kept.".into(),
        ),
        (shape.is_variable && is_decoder, match interface.error_beat {
            Some(_) => "A word that is no longer than its parity is flagged as failed.".into(),
            None => "A word that is no longer than its parity comes out whole and unchanged, flagged as failed.".into(),
        }),
    ];
    lines.into_iter().filter_map(|(applies, line)| applies.then_some(line)).collect()
}
