//! The plain array that a RAM is held to.

use std::cell::Cell;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::request::WriteRequest;
use crate::interface::Role;
use crate::kind::check::{BareWiring, Status};
use crate::kinds::ram::Ram;
use crate::kinds::ram::reference::ReadResult;

/// What one write has left at an address.
pub(super) struct StoredWord {
    pub result: ReadResult,
    /// Nothing is known of it but that it fails.
    pub is_vague: bool,
    /// It failed before a partial write, too.
    pub is_merged: bool,
    pub written_at: usize,
    /// A read has shown that someone else's scrubber has repaired it.
    pub is_repaired: Cell<bool>,
    pub was_reported: Cell<bool>,
}

/// Nothing at all is known of a word that is `None`.
pub(super) type Stored = Option<Rc<StoredWord>>;

impl StoredWord {
    fn new(result: ReadResult, is_vague: bool, written_at: usize) -> Self {
        let (is_repaired, was_reported) = Default::default();
        Self { result, is_vague, is_merged: false, written_at, is_repaired, was_reported }
    }

    pub fn has_errors(&self) -> bool {
        self.result.status != Status::default()
    }

    pub fn can_be_repaired(&self) -> bool {
        self.result.status.corrected > 0
    }
}

pub(super) struct ArrayModel<'a> {
    ram: &'a Ram,
    is_generated: bool,
    guaranteed_only: bool,
    /// What every word holds that has not been written since reset.
    cleared: Stored,
    words: FxHashMap<usize, Stored>,
}

impl<'a> ArrayModel<'a> {
    pub fn new(ram: &'a Ram, wiring: &BareWiring, is_cleared: bool) -> Self {
        let zero = ram.codec.read_back(&vec![false; ram.interface[Role::InData].width], &[]);
        let &BareWiring { is_generated, guaranteed_only, .. } = wiring;
        let cleared = is_cleared.then(|| StoredWord::new(zero, false, 0).into());
        Self { ram, is_generated, guaranteed_only, cleared, words: FxHashMap::default() }
    }

    pub fn get(&self, address: usize) -> Stored {
        let is_inside = address < self.ram.depth;
        self.words.get(&address).unwrap_or(&self.cleared).clone().filter(|_| is_inside)
    }

    /// Says whether a word has been cleared or written since reset.
    pub fn is_filled(&self, address: usize) -> bool {
        self.cleared.is_some() || self.words.contains_key(&address)
    }

    pub fn with_errors(&self) -> Vec<(usize, Rc<StoredWord>)> {
        let known = self.words.iter().filter_map(|(&address, word)| Some((address, word.clone()?)));
        known.filter(|(_, word)| word.has_errors()).sorted_by_key(|&(address, _)| address).collect()
    }

    pub fn write(&mut self, write: &WriteRequest, now: usize) {
        let word = match self.get(write.address) {
            _ if !write.is_partial() => self.store(&write.data, &write.inject, now),
            None => None,
            // Ours drops the write. Another may keep the word flagged in any way.
            Some(old) if old.result.status.failed && self.is_generated => Some(old),
            Some(old) if old.result.status.failed => Some(
                StoredWord { is_merged: true, ..StoredWord::new(old.result.clone(), true, now) }
                    .into(),
            ),
            Some(old) => {
                let bit = |index: usize| {
                    if write.strobes[index / 8] {
                        write.data[index]
                    } else {
                        old.result.data[index]
                    }
                };
                self.store(&(0..write.data.len()).map(bit).collect_vec(), &write.inject, now)
            }
        };
        self.words.insert(write.address, word);
    }

    fn store(&self, data: &[bool], inject: &[bool], now: usize) -> Stored {
        let (code, result) = (&self.ram.decoder.code, self.ram.codec.read_back(data, inject));
        let errors =
            inject.chunks(code.symbol_bits()).filter(|symbol| symbol.contains(&true)).count();
        let is_promised = !self.guaranteed_only || errors < code.distance() - code.t();
        let is_vague = self.guaranteed_only && result.status.failed;
        is_promised.then(|| StoredWord::new(result, is_vague, now).into())
    }

    pub fn repair(&mut self, address: usize, word: &StoredWord) {
        self.words.insert(address, self.store(&word.result.data, &[], word.written_at));
    }
}
