//! A block code's decoder in software.

use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use super::explain;
use super::sent_form::FormCheck;
use crate::codec::{Codec, Emit, Packet, WordStatus, ordered, ordered_in_halves};
use crate::error::Result;
use crate::field::{Symbol, SymbolNotation};
use crate::kind::stage::CodecOptions;
use crate::reference::bytes::{byte_count, fill_spare_bits};
use crate::reference::working::WorkingStep;
use crate::reference::{BlockPart, Interleaving, Reference, Turns, differences, interleaved};
use crate::text::json_line;

#[derive(Clone)]
pub(super) struct BlockDecoder {
    /// Its code has none of the masks in turn.
    reference: Arc<Reference>,
    interleaving: Interleaving,
    turns: Option<Turns>,
    options: CodecOptions,
    form: FormCheck,
    /// A packet is one word, which starts with its message, and only its count of changes is asked for.
    is_plain: bool,
    pieces: Packet,
    /// The symbols of one word of a run.
    scratch: Vec<Symbol>,
}

#[derive(Serialize)]
struct DecodedJson<'a> {
    codeword: Vec<Symbol>,
    message: Vec<Symbol>,
    #[serde(flatten)]
    status: StatusJson,
    /// An interleaved block also has the status of each codeword.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    words: Vec<StatusJson>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    working: Vec<&'a str>,
}

#[derive(Serialize)]
struct StatusJson {
    failed: bool,
    corrected: usize,
    positions: Vec<usize>,
}

impl BlockDecoder {
    pub fn new(
        reference: Arc<Reference>,
        interleaving: Interleaving,
        turns: Option<Turns>,
        options: &CodecOptions,
    ) -> Self {
        let form = FormCheck::new(reference.code(), options);
        let is_plain = reference.depth() == 1
            && turns.is_none()
            && reference.code().obstacle_to_shortening().is_none()
            && !(options.positions || options.json || options.explain);
        Self {
            reference,
            interleaving,
            turns,
            options: options.clone(),
            form,
            is_plain,
            pieces: Packet::default(),
            scratch: Vec::new(),
        }
    }

    /// Corrects a packet that is codeword `index` of its block, and adds its status and its working.
    fn correct(&mut self, word: &mut Packet, index: usize) -> Result<()> {
        let (reference, options) = (&*self.reference, &self.options);
        self.form.check(reference, word)?;
        let received = (options.positions || options.json).then(|| word.symbols.clone());
        let changed = if options.explain {
            let code = self.turns.as_ref().map_or(reference.code(), |turns| turns.code(index));
            let unmasked =
                self.turns.is_some().then(|| WorkingStep::Unmasked(word.symbols.clone()));
            let (changed, steps) = reference.explain(&mut word.symbols, &word.erased);
            let (steps, erasures) =
                (unmasked.into_iter().chain(steps).collect_vec(), word.erased.len());
            let notation = SymbolNotation::new(code.field(), options.decimal);
            word.explain(&explain::working(code, erasures, &steps, &notation, options.low_first));
            changed
        } else {
            reference.correct_in_place(&mut word.symbols, &word.erased)
        };
        let positions = received.map(|old| differences(&old, &word.symbols, changed.unwrap_or(0)));
        word.statuses.push(status(changed, positions.unwrap_or_default()));
        Ok(())
    }

    fn correct_block(&mut self, block: &mut Packet) -> Result<()> {
        let depth = self.reference.depth();
        let mut words = Vec::with_capacity(depth);
        for index in 0..depth {
            let mut word = block.word_of_block(index, depth);
            self.correct(&mut word, index)?;
            if self.options.explain {
                block.explain(&format!("Codeword {index} of the block\n{}", word.working));
            }
            block.statuses.append(&mut word.statuses);
            words.push(word.symbols);
        }
        block.symbols = interleaved(&words).into_owned();
        Ok(())
    }

    fn correct_run(&mut self, Packet { run, statuses, .. }: &mut Packet) {
        let (code, scratch) = (self.reference.code(), &mut self.scratch);
        let (alphabet, padding) = (code.alphabet(), code.has_erased_mask().into());
        let kept = if self.options.keep_parity { code.n() } else { code.k() };
        let [given_bytes, kept_bytes] =
            [code.n(), kept].map(|symbols| byte_count(symbols, alphabet));
        for word in run.chunks_exact_mut(given_bytes) {
            statuses.push(status(self.reference.correct_packed(word, scratch), Vec::new()));
            fill_spare_bits(word, kept, alphabet, padding);
        }
        if kept_bytes < given_bytes {
            for word in 1..statuses.len() {
                run.copy_within(
                    word * given_bytes..word * given_bytes + kept_bytes,
                    word * kept_bytes,
                );
            }
            run.truncate(statuses.len() * kept_bytes);
        }
    }

    /// Turns a block that has been corrected into its message.
    fn strip(&self, block: &mut Vec<Symbol>) {
        self.reference.strip_block(block);
        self.interleaving.separate(BlockPart::Message, block);
    }

    /// Turns a block that has been corrected back into the form in which it was sent.
    fn restore(&self, block: &mut Vec<Symbol>) {
        self.turns.iter().for_each(|turns| turns.toggle(block, self.interleaving.depth));
        self.interleaving.separate(BlockPart::Parity, block);
    }

    /// The degrees of the symbols that changed, in the block as it was sent.
    fn positions(&self, block: &Packet) -> Vec<usize> {
        let (depth, length) = (self.interleaving.depth, block.symbols.len());
        let mut has_changed = vec![0; length];
        for (index, word) in block.statuses.iter().enumerate() {
            let last = index + (length - 1 - index) / depth * depth;
            word.positions.iter().for_each(|position| has_changed[last - position * depth] = 1);
        }
        self.interleaving.separate(BlockPart::Parity, &mut has_changed);
        has_changed.iter().rev().positions(|&flag| flag == 1).collect()
    }

    fn json(&self, block: &Packet) -> String {
        let (depth, options) = (self.interleaving.depth, &self.options);
        let (mut codeword, mut message) = (block.symbols.clone(), block.symbols.clone());
        self.restore(&mut codeword);
        self.strip(&mut message);
        let parity = if options.message_first { depth * self.interleaving.parity } else { 0 };
        let own = |word: &WordStatus| StatusJson {
            failed: word.has_failed(),
            corrected: word.corrected,
            positions: word.positions.clone(),
        };
        json_line(&DecodedJson {
            codeword: ordered_in_halves(&codeword, options.low_first, parity),
            message: ordered(&message, options.low_first),
            status: StatusJson {
                failed: block.has_failed(),
                corrected: block.corrected(),
                positions: self.positions(block),
            },
            words: block.statuses.iter().filter(|_| depth > 1).map(own).collect(),
            working: block.working.lines().collect(),
        })
    }
}

/// `changed` is `None` for a word that failed.
#[inline]
fn status(changed: Option<usize>, positions: Vec<usize>) -> WordStatus {
    let failure = changed.is_none().then_some("uncorrectable".into());
    WordStatus { corrected: changed.unwrap_or(0), positions, failure, is_erased: false }
}

impl Codec for BlockDecoder {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if packet.is_run() {
            self.correct_run(packet);
            return emit(packet);
        }
        if !packet.gather(&mut self.pieces) {
            return Ok(());
        }
        self.reference.check_block(&packet.symbols, &packet.erased)?;
        let depth = self.interleaving.depth;
        self.interleaving.join(BlockPart::Parity, &mut packet.symbols, &mut packet.erased);
        self.turns.iter().for_each(|turns| turns.toggle(&mut packet.symbols, depth));
        if depth == 1 {
            self.correct(packet, 0)?
        } else {
            self.correct_block(packet)?
        }
        packet.erased.clear();
        if self.options.json {
            packet.json = Some(self.json(packet));
        }
        match self.options.keep_parity {
            true => self.restore(&mut packet.symbols),
            false => self.strip(&mut packet.symbols),
        }
        self.turns.iter_mut().for_each(|turns| turns.advance(depth));
        emit(packet)
    }

    fn takes_runs(&self) -> bool {
        self.is_plain && !self.form.is_watching()
    }

    fn writes_json(&self) -> bool {
        true
    }

    fn advice(&self, all_failed: bool) -> Vec<String> {
        // A file of which no word decodes is likely to be of another code.
        let lookalikes =
            all_failed.then(|| self.reference.code().lookalikes()).into_iter().flatten();
        let others = lookalikes.map(|standard| format!("Another code has these sizes. {standard}"));
        self.form.doubt().into_iter().chain(others).collect()
    }
}
