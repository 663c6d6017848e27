//! Flash pages, with a codeword for each sector.

use std::ops::Range;

use serde::Serialize;

use crate::code::Code;
use crate::codec::{Codec, Emit, Packet, WordStatus};
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::kind::stage::CodecOptions;
use crate::reference::bytes::{byte_count, fill_spare_bits};
use crate::reference::{SectorMap, differences};
use crate::text::json_line;

/// It turns a page's data into the page, or corrects a page.
#[derive(Clone)]
pub(super) struct PageCodec {
    /// It takes a sector, and gives the whole codeword.
    inner: Box<dyn Codec>,
    is_encoder: bool,
    map: SectorMap,
    code: Code,
    options: CodecOptions,
    sector: Packet,
    pages: usize,
}

#[derive(Serialize)]
struct SectorJson<'a> {
    page: usize,
    sector: usize,
    codeword: &'a [Symbol],
    message: &'a [Symbol],
    erased: bool,
    failed: bool,
    corrected: usize,
    positions: &'a [usize],
}

/// Gives the places of the sectors, if the options ask for pages.
pub(super) fn sector_map(
    code: &Code,
    depth: usize,
    options: &CodecOptions,
) -> Result<Option<SectorMap>> {
    let Some(page) = options.page else { return Ok(None) };
    let clashes = [
        (depth > 1, "interleaving"),
        (code.has_masks_in_turn(), "masks in turn"),
        (options.variable_length, "--variable-length"),
        (options.low_first, "--low-first"),
        (options.explain, "--explain"),
    ];
    if let Some((_, other)) = clashes.iter().find(|(is_given, _)| *is_given) {
        bail!(Options: "--page does not go with {other}; leave one of them out");
    }
    SectorMap::new(code, page, options.parity_at).map(Some)
}

/// Gives the options of the codec for one sector.
pub(super) fn for_a_sector(options: &CodecOptions) -> CodecOptions {
    let positions = options.positions || options.json;
    CodecOptions { page: None, keep_parity: true, json: false, positions, ..options.clone() }
}

/// An erased sector is seldom a codeword, and might be miscorrected, so it is looked for first.
/// `zeros` counts the bits of each of its parts that are 0.
fn is_erased(mut zeros: impl Iterator<Item = usize>, code: &Code) -> bool {
    zeros.try_fold(code.t(), usize::checked_sub).is_some()
}

impl PageCodec {
    pub fn new(
        inner: Box<dyn Codec>,
        is_encoder: bool,
        map: SectorMap,
        code: &Code,
        options: &CodecOptions,
    ) -> Self {
        Self {
            inner,
            is_encoder,
            map,
            code: code.clone(),
            options: options.clone(),
            sector: Packet::default(),
            pages: 0,
        }
    }

    fn ones(&self) -> Symbol {
        (self.code.alphabet().size() - 1) as Symbol
    }

    /// Passes the sector through the inner codec, which works in place.
    fn code_sector(&mut self) -> Result<()> {
        self.inner.push(&mut self.sector, &mut |_| Ok(()))
    }

    fn encode(&mut self, page: &mut Vec<Symbol>) -> Result<()> {
        page.resize(self.map.page_length, self.ones());
        for [message, parity] in self.map.sectors.clone() {
            self.sector.symbols.splice(.., page[message].iter().copied());
            self.code_sector()?;
            // The spare bits of a parity's last byte are as they are in a file of words.
            if self.code.is_binary() {
                page[parity.end..parity.end.next_multiple_of(8)]
                    .fill(self.code.has_erased_mask().into());
            }
            page[parity].copy_from_slice(&self.sector.symbols[self.code.k()..]);
        }
        Ok(())
    }

    fn decode_sector(&mut self) -> Result<WordStatus> {
        let (ones, word) = (self.ones(), &mut self.sector.symbols);
        if !is_erased(word.iter().map(|symbol| (symbol ^ ones).count_ones() as usize), &self.code) {
            self.code_sector()?;
            return Ok(self.sector.statuses.pop().unwrap_or_default());
        }
        let received = std::mem::replace(word, vec![ones; self.code.n()]);
        let corrected = received.iter().filter(|&&symbol| symbol != ones).count();
        let positions = differences(&received, word, corrected);
        Ok(WordStatus { corrected, positions, failure: None, is_erased: true })
    }

    /// Does what [`decode`](Self::decode) does, on the bytes of a page.
    fn decode_run(&mut self, Packet { run: page, statuses, .. }: &mut Packet) -> Result<()> {
        let (alphabet, n) = (self.code.alphabet(), self.code.n());
        let bytes = |symbols: &Range<usize>| {
            byte_count(symbols.start, alphabet)..byte_count(symbols.end, alphabet)
        };
        for [message, parity] in &self.map.sectors {
            let (message, parity, word) = (bytes(message), bytes(parity), &mut self.sector.run);
            word.clear();
            word.extend(&page[message.clone()]);
            word.extend(&page[parity.clone()]);
            fill_spare_bits(word, n, alphabet, 1);
            let zeros = word.iter().map(|byte| byte.count_zeros() as usize);
            if is_erased(zeros.clone(), &self.code) {
                let corrected = match self.code.is_binary() {
                    true => zeros.sum(),
                    false => zeros.filter(|&zeros| zeros > 0).count(),
                };
                statuses.push(WordStatus { corrected, is_erased: true, ..WordStatus::default() });
                word.fill(0xFF);
            } else {
                self.inner.push(&mut self.sector, &mut |_| Ok(()))?;
                statuses.append(&mut self.sector.statuses);
            }
            // The spare bits of the parity's last byte stay as they were read.
            let spare =
                if self.code.is_binary() { (1 << (n.next_multiple_of(8) - n)) - 1 } else { 0 };
            let (last, (data, checks)) =
                (page[parity.end - 1], self.sector.run.split_at(message.len()));
            page[message].copy_from_slice(data);
            page[parity.clone()].copy_from_slice(checks);
            page[parity.end - 1] ^= (page[parity.end - 1] ^ last) & spare;
        }
        self.sector.run.clear();
        if !self.options.keep_parity {
            page.truncate(byte_count(self.map.data_length, alphabet));
        }
        Ok(())
    }

    fn decode(&mut self, packet: &mut Packet) -> Result<()> {
        let mut lines = Vec::new();
        for (sector, [message, parity]) in self.map.sectors.clone().into_iter().enumerate() {
            let page = &mut packet.symbols;
            self.sector
                .symbols
                .splice(.., page[message.clone()].iter().chain(&page[parity.clone()]).copied());
            let status = self.decode_sector()?;
            let codeword = &self.sector.symbols;
            let (data, checks) = codeword.split_at(self.code.k());
            page[message].copy_from_slice(data);
            page[parity].copy_from_slice(checks);
            lines.extend(self.options.json.then(|| {
                json_line(&SectorJson {
                    page: self.pages,
                    sector,
                    codeword,
                    message: data,
                    erased: status.is_erased,
                    failed: status.has_failed(),
                    corrected: status.corrected,
                    positions: &status.positions,
                })
            }));
            packet.statuses.push(status);
        }
        packet.json = self.options.json.then(|| lines.join("\n"));
        if !self.options.keep_parity {
            packet.symbols.truncate(self.map.data_length);
        }
        Ok(())
    }
}

impl Codec for PageCodec {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if self.is_encoder {
            self.encode(&mut packet.symbols)?
        } else if packet.is_run() {
            self.decode_run(packet)?
        } else {
            self.decode(packet)?
        }
        self.pages += 1;
        emit(packet)
    }

    fn takes_runs(&self) -> bool {
        self.inner.takes_runs()
    }

    fn writes_json(&self) -> bool {
        !self.is_encoder
    }

    fn advice(&self, all_failed: bool) -> Vec<String> {
        let layout = "No sector that is written decodes. `fecgen identify` can find a dump's code and where its parity is.";
        self.inner.advice(false).into_iter().chain(all_failed.then(|| layout.into())).collect()
    }
}
