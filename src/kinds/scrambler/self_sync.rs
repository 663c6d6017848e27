//! The self-synchronising scrambler, y[n] = x[n] + the sum of y[n - i] over its lags. NRZ-M is the one with the lag 1.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use super::core::WIDEST_BEAT;
use super::sequence::{PREFIX, Scrambler};
use crate::circuit::axi_stream::{AxiStream, FrameBeat};
use crate::codec::{Chain, Codec, Emit, Packet};
use crate::error::{Result, bail};
use crate::field::{Field, Symbol};
use crate::interface::Format;
use crate::kind::link::{
    Layer, LinkSignals, LinkStage, Nature, Part, PartLogic, PartOptions, Place,
};
use crate::kind::stage::{AnyLength, CodecOptions, Detail, Facts, LinkStageKind, PacketFormats};
use crate::netlist::{Builder, Linear, Net, Radix};
use crate::simd::Simd;
use crate::text::plural;

const NRZM: &str = "nrzm";

pub(crate) const KIND: LinkStageKind = LinkStageKind {
    claims: |name| {
        name.starts_with("nrz")
            || (name.starts_with("scrambl")
                && Scrambler::with_keys(name).is_ok_and(|(_, is_so)| is_so))
    },
    parse: |name, _| {
        Ok(Arc::new(SelfSync(match name.replace('-', "").as_str() {
            NRZM => Scrambler { taps: 1, seed: 0, is_dvb: false },
            _ if name.starts_with("nrz") => bail!("write it as nrzm, with no keys"),
            _ => Scrambler::with_keys(name)?.0,
        })))
    },
    listed: &[
        ["scramble:poly=x^17+x^12+1,self-sync=1", "A scrambler that is fed by its own output"],
        [NRZM, "Differential coding: a 1 changes the level"],
    ],
};

/// The seed is what was sent before the first bit.
struct SelfSync(Scrambler);

#[derive(Serialize)]
struct SelfSyncJson {
    code: String,
    family: &'static str,
    poly: String,
    seed: String,
}

impl SelfSync {
    fn register(&self, place: &Place, undoes: bool, symbol_bits: usize) -> LineRegister {
        let (lags, restarts) = (self.0.lags().collect(), !place.runs_on);
        LineRegister { lags, seed: self.0.seed, undoes, restarts, symbol_bits, sent: self.0.seed }
    }

    fn facts_at(&self, place: &Place) -> Vec<String> {
        let terms = self.0.lags().map(|lag| format!(" + y[n-{lag}]")).join("");
        vec![
            format!(
                "For the bits x it sends y[n] = x[n]{terms}, from the seed {:#X}, whose bit 0 is y[-1].",
                self.0.seed
            ),
            format!(
                "It {}. A receiver is right after {}, and turns each error into {}.",
                if place.runs_on {
                    "runs on across frames"
                } else {
                    "starts again with each frame"
                },
                plural(self.0.degree(), "bit"),
                self.0.lags().count() + 1
            ),
        ]
    }
}

impl LinkStage for SelfSync {
    fn nature(&self) -> Nature {
        Nature { layer: Layer::Level, ..Nature::default() }
    }

    fn formats(&self, _: &CodecOptions) -> Result<PacketFormats> {
        Ok(PacketFormats::AnyLength(AnyLength::default()))
    }

    fn facts(&self, place: &Place, _: Detail) -> Result<Facts> {
        let (poly, seed) = (self.0.polynomial().to_hex(), format!("{:#X}", self.0.seed));
        let json = SelfSyncJson { code: self.to_string(), family: "self-sync", poly, seed };
        Ok(Facts::new(format!("{self}\n{}\n", self.facts_at(place).join("\n")), json))
    }

    fn encoder(&self, place: &Place, options: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later.after("", self.register(place, false, options.symbol_bits)))
    }

    fn decoder(&self, place: &Place, options: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later.after("", self.register(place, true, options.symbol_bits)))
    }

    fn parts(&self, place: &Place, wanted: &mut PartOptions) -> Result<Vec<Part>> {
        let bits = if place.is_alone() { wanted.parallel } else { wanted.beat_bits };
        if bits > WIDEST_BEAT {
            bail!("--parallel {bits} is out of range for {self}: give 1 to {WIDEST_BEAT} bits");
        }
        let symbol_bits = if place.is_alone() && bits % 8 == 0 { 8 } else { 1 };
        let name = match (self.0.taps, wanted.is_receiver) {
            (1, _) => NRZM,
            (_, true) => "descrambler",
            (_, false) => "scrambler",
        };
        let summary = format!(
            "{} {self}, {} at a time.",
            if wanted.is_receiver { "Undoes" } else { "Applies" },
            plural(bits, "bit")
        );
        let register = self.register(place, wanted.is_receiver, symbol_bits);
        let part =
            Part::new(name, summary, [Format::plain(bits / symbol_bits, symbol_bits); 2], register);
        Ok(vec![Part { facts: self.facts_at(place), ..part }])
    }
}

impl fmt::Display for SelfSync {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.taps {
            1 => f.write_str(NRZM),
            _ => write!(
                f,
                "{PREFIX}poly={},seed={:#X},self-sync=1",
                self.0.polynomial().to_hex(),
                self.0.seed
            ),
        }
    }
}

#[derive(Clone)]
struct LineRegister {
    lags: Vec<usize>,
    seed: u64,
    undoes: bool,
    restarts: bool,
    symbol_bits: usize,
    /// The latest bits on the line, the newest lowest.
    sent: u64,
}

impl Codec for LineRegister {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if !packet.erased.is_empty() {
            bail!(Input: "a self-synchronising stage would spread an erasure; write a value in its place");
        }
        let mut sent = self.sent;
        for symbol in &mut packet.symbols {
            let given = *symbol;
            for shift in (0..self.symbol_bits).rev() {
                let key =
                    self.lags.iter().fold(0, |sum, lag| sum ^ sent >> (lag - 1)) as Symbol & 1;
                *symbol ^= key << shift;
                sent =
                    sent << 1 | u64::from(if self.undoes { given } else { *symbol } >> shift & 1);
            }
        }
        self.sent = if self.restarts && !packet.continues { self.seed } else { sent };
        emit(packet)
    }
}

impl PartLogic for LineRegister {
    fn build(&self, m: &mut Builder, input: AxiStream, _: &mut LinkSignals) -> (AxiStream, usize) {
        let degree = self.lags[self.lags.len() - 1];
        let stream = AxiStream::buffered(m, |m, advance| {
            input.take_when(m, advance);
            m.comment("The latest bits on the line, with the newest lowest.");
            let sent = m.declare("line", degree);
            m.show(sent, Radix::Stages);
            let in_order =
                |bits: Net| bits.split(1).into_iter().rev().map(Linear::from).collect_vec();
            let (mut line, mut bits) = (in_order(sent), Vec::new());
            for given in in_order(input.beat.data) {
                let bit = self
                    .lags
                    .iter()
                    .fold(given.clone(), |sum, lag| sum + line[line.len() - lag].clone());
                line.push(if self.undoes { given } else { bit.clone() });
                bits.push(bit);
            }
            let data = m.xors("changed", Linear::concat(bits.into_iter().rev()));
            let data = m.wire(if self.undoes { "descrambled" } else { "scrambled" }, data);
            m.figure("The latest bits on the line", "s", &Field::binary(1), &[sent]);
            m.figure_output(data);
            let next = Net::concat([if self.undoes { input.beat.data } else { data }, sent])
                .slice(0..degree);
            let seed = Net::from_bits((0..degree).map(|bit| self.seed >> bit & 1 == 1).collect());
            let restarts = if self.restarts { input.beat.last } else { Net::low() };
            m.when(input.valid, |m| m.next_from(sent, seed, restarts.select(seed, next)));
            (input.valid, FrameBeat { data, ..input.beat })
        });
        (stream, 1)
    }

    fn model(&self, _: Simd, later: Chain) -> Result<Chain> {
        Ok(later.after("", self.clone()))
    }
}
