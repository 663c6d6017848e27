//! Appending and checking a CRC in software, on packets of any length.

use serde::Serialize;
use serde_json::Value;

use super::explain;
use crate::codec::{Codec, Emit, Packet, WordStatus};
use crate::crc::{Crc, CrcSymbols, Digest};
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::kind::stage::CodecOptions;
use crate::text::{json_line, plural};

#[derive(Clone)]
pub(super) struct CrcCodec {
    symbols: CrcSymbols,
    /// It checks the CRC, and otherwise appends it.
    is_check: bool,
    options: CodecOptions,
    digest: Digest,
    /// The message symbols of the packet's earlier pieces, if it comes in pieces.
    passed: Option<usize>,
    /// The last symbols of those pieces are held back, since they may be the CRC.
    held: Vec<Symbol>,
    /// The buffer in which symbols become bytes.
    bytes: Vec<u8>,
}

/// A packet that came in pieces is too long to show, so it has only its length.
#[derive(Default, Serialize)]
struct CrcPacketJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a [Symbol]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    codeword: Option<&'a [Symbol]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message_bits: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message_bytes: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    working: Vec<&'a str>,
    crc: Value,
    #[serde(flatten)]
    check: Option<CheckJson>,
}

#[derive(Serialize)]
struct CheckJson {
    carried_crc: Option<Value>,
    failed: bool,
    corrected: usize,
    positions: [usize; 0],
}

impl CrcCodec {
    pub fn new(crc: &Crc, is_check: bool, options: &CodecOptions) -> Self {
        let is_bytes = options.symbol_bits == 8;
        Self {
            symbols: if is_bytes { CrcSymbols::bytes(crc) } else { CrcSymbols::bit_string(crc) },
            is_check,
            options: options.clone(),
            digest: Digest::new(crc),
            passed: None,
            held: Vec::new(),
            bytes: Vec::new(),
        }
    }

    fn divide(&mut self, message: &[Symbol]) {
        if self.symbols.bits() == 1 {
            return self.digest.update_bits(message.iter().map(|&bit| bit == 1));
        }
        self.bytes.clear();
        self.bytes.extend(message.iter().map(|&byte| byte as u8));
        self.digest.update(&self.bytes);
    }

    /// Why a packet fails, given the CRC of its message and the one that it carries.
    fn failure(&self, computed: u128, carried: Option<u128>) -> Option<String> {
        let Some(carried) = carried else { return Some("it is shorter than a CRC".into()) };
        if !self.digest.has_header() {
            return Some("it is shorter than its header and a CRC".into());
        }
        (carried != computed).then(|| {
            let [carried, computed] = [carried, computed].map(|value| self.symbols.crc.hex(value));
            format!("it carries the CRC {carried}, but its message has {computed}")
        })
    }

    /// Appends or checks the CRC of a packet whose last `length` symbols of message have been divided.
    fn end(&mut self, packet: &mut Packet, length: usize) -> Result<()> {
        let (computed, trailer) = (self.digest.value(), &packet.symbols[length..]);
        let carried = (!trailer.is_empty()).then(|| self.symbols.carried_by(trailer));
        let is_check = self.is_check;
        if !is_check && !self.digest.has_header() {
            let skip = self.symbols.crc.layout.skip;
            self.restart();
            bail!(Input: "the message ends inside its header of {}; lower skip={skip}", plural(skip, "byte"));
        }
        let failure = is_check.then(|| self.failure(computed, carried)).flatten();
        if self.options.explain {
            let mut page = explain::division(&self.symbols, &packet.symbols[..length])?;
            match &failure {
                Some(reason) => page.line(format_args!("The word fails: {reason}.")),
                None if is_check => page.line("The word carries the same, and passes."),
                None => {}
            }
            packet.explain(&String::from(page));
        }
        if is_check {
            packet
                .statuses
                .push(WordStatus { failure: failure.map(Into::into), ..WordStatus::default() });
        } else {
            packet.symbols.extend(self.symbols.trailer(computed));
        }
        if self.options.json {
            packet.json = Some(self.json(packet, length, computed, carried));
        }
        if is_check && !self.options.keep_parity {
            packet.symbols.truncate(length);
        }
        self.restart();
        Ok(())
    }

    fn restart(&mut self) {
        self.digest.reset();
        self.passed = None;
    }

    fn json(
        &self,
        packet: &Packet,
        length: usize,
        computed: u128,
        carried: Option<u128>,
    ) -> String {
        let (crc, bits) = (self.symbols.crc, self.symbols.bits());
        let mut json = CrcPacketJson {
            working: packet.working.lines().collect(),
            crc: crc.to_json(computed),
            check: self.is_check.then(|| CheckJson {
                carried_crc: carried.map(|carried| crc.to_json(carried)),
                failed: packet.has_failed(),
                corrected: 0,
                positions: [],
            }),
            ..CrcPacketJson::default()
        };
        match self.passed {
            Some(passed) if bits == 1 => json.message_bits = Some(passed + length),
            Some(passed) => json.message_bytes = Some(passed + length),
            None => {
                // Bytes and then a CRC that is not whole bytes are no word.
                let is_word = crc.width.is_multiple_of(bits) || self.options.pads_last_byte;
                json.message = Some(&packet.symbols[..length]);
                json.codeword = is_word.then_some(&packet.symbols[..]);
            }
        }
        json_line(&json)
    }
}

impl Codec for CrcCodec {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if !packet.erased.is_empty() {
            bail!(Input: "a CRC corrects nothing, so its words cannot hold an erasure");
        }
        let tail = if self.is_check { self.symbols.tail() } else { 0 };
        if packet.is_run() {
            packet.run.splice(..0, self.held.drain(..).map(|byte| byte as u8));
            let length = packet.run.len().saturating_sub(tail);
            self.held.extend(packet.run.drain(length..).map(Symbol::from));
            self.digest.update(&packet.run);
            *self.passed.get_or_insert(0) += length;
            return emit(packet);
        }
        packet.symbols.splice(..0, self.held.drain(..));
        // A packet that is shorter than a CRC is all message.
        let if_short = if packet.continues { 0 } else { packet.symbols.len() };
        let length = packet.symbols.len().checked_sub(tail).unwrap_or(if_short);
        self.divide(&packet.symbols[..length]);
        if packet.continues {
            self.held.extend(packet.symbols.drain(length..));
            *self.passed.get_or_insert(0) += length;
        } else {
            self.end(packet, length)?;
        }
        emit(packet)
    }

    fn takes_runs(&self) -> bool {
        self.symbols.bits() == 8
    }

    fn writes_json(&self) -> bool {
        true
    }
}
