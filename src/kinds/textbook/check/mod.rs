//! How the textbook's circuits are checked.

mod checker;
pub(crate) mod equations;

use super::Textbook;
use super::core::Circuit;
use crate::code::{Code, Family};
use crate::error::Result;
use crate::field::Symbol;
use crate::interface::Role;
use crate::kind::check::{
    Answer, BareCircuit, BareInputs, BareWiring, Checked, CircuitChecker, Model, Sample, Word,
    WordMaker, data_port_bits, only_answer, to_bits,
};
use crate::kinds::block::check::ReceivedWords;
use crate::reference;
use crate::simd::Simd;
use checker::{EquationChecker, elements};
use equations::{chien_sums, code_of, remainder};

impl Checked for Textbook {
    fn model(&self, _: Simd) -> Result<Box<dyn Model>> {
        Ok(self.after_reset())
    }

    fn word_maker(&self, simd: Simd) -> Result<Option<Box<dyn WordMaker>>> {
        let Some(code) = code_of(&self.circuit) else { return Ok(None) };
        let mut words = ReceivedWords::new(std::slice::from_ref(code), simd)?;
        words.uses_distance = !matches!(code.family(), Family::Cyclic | Family::Linear);
        Ok(Some(Box::new(words)))
    }

    fn check_bits(&self) -> usize {
        code_of(&self.circuit).map_or(1, |code| code.parity() * code.symbol_bits())
    }

    fn bare(&self) -> Option<&dyn BareCircuit> {
        Some(self)
    }
}

impl Textbook {
    /// Gives the coefficients that a Chien search is loaded with for a word, lowest first.
    fn locator_for(&self, code: &Code, word: &Word) -> Vec<Symbol> {
        let of_the_word = || reference::locator(code, &reference::syndromes(code, &word.symbols));
        let locator = self.locator.clone().unwrap_or_else(of_the_word);
        (0..=code.t()).map(|degree| locator.coefficient(degree)).collect()
    }
}

impl Model for Textbook {
    fn push(&mut self, word: &Word, answers: &mut Vec<Answer>) {
        only_answer(answers, word).symbols = match &self.circuit {
            Circuit::Divider { code, premultiplied } => {
                remainder(code, &word.symbols, *premultiplied)
            }
            Circuit::Syndromes(code) => reference::syndromes(code, &word.symbols),
            Circuit::Chien(code) => chien_sums(code, self.locator_for(code, word)),
            Circuit::Multiplier { field, constant } => vec![field.mul(word.symbols[0], *constant)],
        };
    }

    fn after_reset(&self) -> Box<dyn Model> {
        Box::new(self.clone())
    }

    fn has_state(&self) -> bool {
        false
    }
}

impl BareCircuit for Textbook {
    fn inputs(&self, word: &Word, may_vary: bool) -> BareInputs {
        let Circuit::Chien(code) = &self.circuit else {
            let format = &self.interface.shape.input;
            let ports = vec![(Role::InData, data_port_bits(format, &word.symbols))];
            return BareInputs { beats: format.beats(word.symbols.len()), ports };
        };
        // Any multiple of a locator has its roots, and the circuit must take one if it has the input.
        let weight: i64 = word.symbols.iter().map(|&symbol| i64::from(symbol)).sum();
        let field = code.field();
        let factor = field.alpha_pow(if may_vary && weight % 2 == 1 { weight } else { 0 });
        let terms: Vec<Symbol> =
            self.locator_for(code, word).iter().map(|&term| field.mul(term, factor)).collect();
        BareInputs { beats: 1, ports: vec![(Role::InData, to_bits(&terms, field.degree()))] }
    }

    /// A Chien search whose `is_root` belies its sum is reported as failing.
    fn answer(&self, readings: &[Sample]) -> Answer {
        let (field, mut answer) = (self.interface.output_field(), Answer::default());
        for reading in readings {
            let values = elements(field, &reading[Role::OutData]);
            answer.status.failed |=
                reading.has(Role::IsRoot) && reading.is_high(Role::IsRoot) != (values == [Some(0)]);
            answer.symbols.extend(values.into_iter().flatten());
        }
        if let Circuit::Divider { .. } = self.circuit {
            answer.symbols.reverse();
        }
        answer
    }

    fn checker(&self, wiring: BareWiring) -> Box<dyn CircuitChecker + '_> {
        Box::new(EquationChecker::new(self, wiring))
    }

    /// A binary code's even syndromes may be left out, and so may a locator's constant term.
    fn optional_bits(&self, port: Role) -> usize {
        match (&self.circuit, port) {
            (Circuit::Syndromes(_), Role::OutData) => self.interface[port].width,
            (Circuit::Chien(code), Role::InData) => code.field().degree(),
            _ => 0,
        }
    }
}
