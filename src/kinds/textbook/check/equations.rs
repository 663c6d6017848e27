//! What each circuit computes, as a textbook writes it.

use crate::code::Code;
use crate::field::{Poly, Symbol};
use crate::kinds::textbook::core::Circuit;

/// A multiplier has no code.
pub(crate) fn code_of(circuit: &Circuit) -> Option<&Code> {
    match circuit {
        Circuit::Divider { code, .. } | Circuit::Syndromes(code) | Circuit::Chien(code) => {
            Some(code)
        }
        Circuit::Multiplier { .. } => None,
    }
}

/// Runs one clock of a syndrome circuit, or of a divider whose constant term comes first.
pub(crate) fn shift_in(circuit: &Circuit, registers: &mut [Symbol], sent: Symbol) {
    match circuit {
        Circuit::Syndromes(code) => {
            let roots = code.roots().expect("a syndrome circuit has roots");
            let (symbol, base, mut root) = (code.from_wire(sent), roots.base(), roots.root(0));
            for syndrome in registers {
                *syndrome = roots.field.mul(*syndrome, root) ^ symbol;
                root = roots.field.mul(root, base);
            }
        }
        Circuit::Divider { code, premultiplied } => {
            let symbol = code.from_wire(sent);
            let (high, low) = if *premultiplied { (symbol, 0) } else { (0, symbol) };
            registers.rotate_right(1);
            let feedback = std::mem::replace(&mut registers[0], low) ^ high;
            let generator = code.generator().expect("a divider has a generator");
            code.alphabet().add_multiple(registers, feedback, generator.coefficients());
        }
        Circuit::Chien(_) | Circuit::Multiplier { .. } => unreachable!("it takes no word"),
    }
}

pub(super) fn remainder(code: &Code, word: &[Symbol], premultiplied: bool) -> Vec<Symbol> {
    let parity = code.n() - code.k();
    let word = Poly::new(word.iter().rev().map(|&symbol| code.from_wire(symbol)).collect());
    let generator = code.generator().expect("a remainder core has a generator");
    let (_, remainder) =
        word.shifted(if premultiplied { parity } else { 0 }).div_rem(generator, code.alphabet());
    remainder.padded(parity).into_iter().rev().collect()
}

/// Evaluates the locator at the inverse of each position's locator, the highest position first.
pub(super) fn chien_sums(code: &Code, locator: Vec<Symbol>) -> Vec<Symbol> {
    let roots = code.roots().expect("a Chien core has roots");
    let (field, locator) = (&roots.field, Poly::new(locator));
    (0..code.n())
        .rev()
        .map(|position| locator.eval(field.inv(field.pow(roots.base(), position)), field))
        .collect()
}
