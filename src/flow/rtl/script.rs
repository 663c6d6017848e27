//! The inputs of a circuit that has no handshake, which are all known beforehand.

use itertools::Itertools;
use rand::Rng;

use super::board::{Beats, Cue, Feedback, Planner};
use super::stream::{Pacing, Stream};
use crate::field::Symbol;
use crate::outline::{CoreKind, Outline, Role};
use crate::verify::monitor::{Handling, Setup, Wiring};
use crate::verify::{Beat, PortValue, Word, locator, random_for, serial_beat, to_bits};

pub(super) struct Script {
    beats: Beats,
    cues: Vec<Cue>,
    played: usize,
}

impl Script {
    /// An output is judged `lag` clocks after its time.
    pub fn new(
        outline: &Outline,
        setup: &Setup,
        wiring: &Wiring,
        stream: &Stream,
        lag: usize,
    ) -> Self {
        let (has, mut script) =
            (|port| wiring.has(port), Self { beats: Beats::new(), cues: Vec::new(), played: 0 });
        let Handling { symbol_gap, word_gap, unbroken_words, reset_clocks, .. } = setup.handling;
        let (is_search, has_register) = (outline.has(Role::Load), outline.has(Role::Clock));
        let is_cleared = outline.has(Role::First) && !has(Role::First);
        let seed = if let Pacing::Random(seed) = stream.pacing { seed } else { 0 };
        let (mut rng, pauses) =
            (random_for(seed, 0), has(Role::Enable) && stream.pacing != Pacing::Steady);
        let idle = Cue { is_junk: has(Role::Enable), ..Cue::default() };

        for (number, word) in stream.words.iter().enumerate() {
            let first = script.beats.count;
            beats(outline, wiring, word).into_iter().for_each(|beat| script.beats.push(beat));
            if has(Role::Reset) && (number == 0 || is_cleared) {
                // The last result must be seen before it goes.
                script.repeat(idle, if number == 0 { 0 } else { 1 + lag });
                script.repeat(Cue { reset: true, ..idle }, reset_clocks as usize);
            }
            let clocks =
                if is_search { 1 + outline.shape.symbols_in } else { script.beats.count - first };
            for clock in 0..clocks {
                let beat = if is_search { first } else { first + clock };
                if pauses && (clock == 0 || !unbroken_words) && rng.random_ratio(1, 6) {
                    // `first` means nothing without `enable`, but `load` acts alone.
                    script.cues.push(Cue { starts: !is_search && rng.random(), beat, ..idle });
                }
                let valid = !(is_search && clock == 0 && pauses && rng.random());
                script.cues.push(Cue {
                    valid,
                    starts: clock == 0,
                    beat,
                    is_junk: is_search && clock > 0,
                    ..idle
                });
                let gap = if clock + 1 == clocks { word_gap.max(symbol_gap) } else { symbol_gap };
                script.repeat(Cue { beat, ..idle }, gap as usize);
            }
        }
        script.repeat(idle, usize::from(has_register) + lag);
        script
    }

    fn repeat(&mut self, cue: Cue, clocks: usize) {
        self.cues.extend(std::iter::repeat_n(cue, clocks));
    }
}

fn beats(outline: &Outline, wiring: &Wiring, word: &Word) -> Vec<Beat> {
    let value = |role, bits| PortValue { role, bits, matters: true };
    if let Some(code) = outline.code().filter(|_| outline.options.core == CoreKind::Chien) {
        // Any multiple of a locator has its roots, and the circuit must take one if it has the input.
        let (field, has_unit_term) =
            (code.field(), wiring.of(Role::InData).is_some_and(|found| found.has_gaps()));
        let weight: i64 = word.symbols.iter().map(|&symbol| i64::from(symbol)).sum();
        let factor = field.alpha_pow(if has_unit_term || weight % 2 == 0 { 0 } else { weight });
        let terms: Vec<Symbol> =
            locator(code, &word.symbols).iter().map(|&term| field.mul(term, factor)).collect();
        return vec![vec![value(Role::InData, to_bits(&terms, field.degree()))]];
    }
    let beat = |symbols| {
        let mut data = serial_beat(outline, symbols);
        let keep = data.split_off(outline.shape.data_bits());
        vec![value(Role::InData, data), value(Role::InKeep, keep)]
    };
    let mut beats = word.symbols.chunks(outline.shape.lanes).map(beat).collect_vec();
    if let Some(symbols) = outline.crc().filter(|_| outline.has(Role::InState)) {
        // One step for each word, from a state that is as random as the word is.
        let state = symbols.value(&word.symbols);
        beats.truncate(1);
        beats[0].push(value(
            Role::InState,
            (0..symbols.crc.width).map(|bit| state >> bit & 1 == 1).collect(),
        ));
    }
    beats
}

impl Planner for Script {
    fn beats(&self) -> &Beats {
        &self.beats
    }

    fn watches(&self) -> Vec<Role> {
        Vec::new()
    }

    fn plan(&mut self, clocks: usize, cues: &mut Vec<Cue>) {
        cues.clear();
        cues.extend(self.cues[self.played..].iter().take(clocks));
    }

    fn commit(&mut self, clocks: usize, _: Feedback) {
        self.played += clocks;
    }
}
