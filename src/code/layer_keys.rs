//! Reading the keys of a name that put layers around its code, and refusing those that make no sense.

use std::sync::Arc;

use super::layers::{Layers, Reach};
use super::sizes::{MAX_LENGTH, Resizing};
use super::{Code, MotherCode, Structure, bursts};
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::field::syntax::{self, Arguments, quoted};

const ERASED: &str = "erased";
const MOST_MASKS: usize = 64;

/// The code that the keys make of a mother code, whose sizes already allow for them.
pub(super) fn wrap(mother: MotherCode, arguments: &Arguments) -> Result<Code> {
    let Resizing { is_extended, punctured } = Resizing::read(arguments)?;
    let mother = Code::bare(Arc::new(mother));
    if is_extended {
        check_extension(&mother)?;
    }
    let mut layers = Layers { is_extended, punctured, ..Layers::default() };
    let unmasked = Code { layers: Arc::new(layers.clone()), ..mother.clone() };
    layers.set_masks(&masks(&unmasked, arguments)?);
    layers.reach = reach(&unmasked, arguments)?;

    let mask = match arguments.text("mask") {
        Some(ERASED) => ERASED.into(),
        _ => layers.mask_number(mother.symbol_bits()),
    };
    Ok(named(mother, layers, &mask))
}

/// The code that some layers make of a mother code, with this text for their mask in its name.
fn named(mother: Code, layers: Layers, mask: &str) -> Code {
    let sizes = |n: usize| format!(":{n},{}", mother.k());
    let name = mother.name.replacen(&sizes(mother.n()), &sizes(layers.length(mother.n())), 1);
    Code { name: (name + &layers.keys(mask)).into(), layers: Arc::new(layers), ..mother }
}

impl Code {
    /// The code with these masks in turn on its last symbols, in place of any that it has.
    pub(crate) fn with_masks(&self, masks: &[Vec<Symbol>]) -> Self {
        let mut layers = self.layers().clone();
        layers.set_masks(masks);
        let mask = layers.mask_number(self.symbol_bits());
        named(Self::bare(self.definition.clone()), layers, &mask)
    }
}

fn check_extension(mother: &Code) -> Result<()> {
    if !mother.is_binary() {
        bail!(
            "extend=1 adds a parity bit to a binary code, and this one has symbols in GF({}); leave it out",
            mother.alphabet().size()
        );
    }
    let is_even = |bits: &[Symbol]| bits.iter().filter(|&&bit| bit == 1).count() % 2 == 0;
    let has_only_even_words = match (mother.structure(), mother.generator()) {
        (Structure::Rows(linear), _) => linear.generator.rows.iter().all(|row| is_even(row)),
        (_, Some(generator)) => is_even(generator.coefficients()),
        _ => true,
    };
    if has_only_even_words {
        bail!(
            "extend=1 would add a bit that is always 0, since every codeword has even weight already; leave it out"
        );
    }
    if mother.n() == MAX_LENGTH {
        bail!("n = {} is above the limit of {MAX_LENGTH}", MAX_LENGTH + 1);
    }
    Ok(())
}

fn masks(code: &Code, arguments: &Arguments) -> Result<Vec<Vec<Symbol>>> {
    let Some(text) = arguments.text("mask") else { return Ok(Vec::new()) };
    if code.alphabet().characteristic() != 2 {
        bail!(
            "a mask is XORed onto bits, and GF({}) is not made of bits; leave it out",
            code.alphabet().size()
        );
    }
    if text == ERASED {
        return Ok(vec![erased_mask(code)]);
    }
    let count = text.split('/').count();
    if count > MOST_MASKS {
        bail!("mask has {count} numbers, and at most {MOST_MASKS} can take turns");
    }
    text.split('/').map(|number| mask(code, number.trim())).collect()
}

fn mask(code: &Code, text: &str) -> Result<Vec<Symbol>> {
    let (n, bits) = (code.n(), code.symbol_bits());
    let Some(number) = syntax::bits_of_number(text) else {
        bail!(
            "mask is a number such as 0x5412, or erased, or numbers in turn such as 0xFC/0x198, not {}",
            quoted(text)
        );
    };
    if number.len() > n * bits {
        bail!(
            "the mask has {} bits, and is wider than the word, which has {}; \
             drop its top bits, since its lowest cover the last symbol",
            number.len(),
            n * bits
        );
    }
    let symbol = |bits: &[Symbol]| bits.iter().rfold(0, |symbol, bit| symbol << 1 | bit);
    Ok(number.chunks(bits).rev().map(symbol).collect())
}

/// The difference between the word of all ones and the codeword that has its message.
fn erased_mask(code: &Code) -> Vec<Symbol> {
    let ones = (code.alphabet().size() - 1) as Symbol;
    let mut word = vec![ones; code.n()];
    match code.structure() {
        // A constant polynomial gives that word.
        Structure::Points(_) => return Vec::new(),
        Structure::Rows(linear) => {
            let message = linear.message_of(&word, code.alphabet());
            word[..message.len()].copy_from_slice(&message);
        }
        _ => {}
    }
    code.encode_unmasked(&mut word);
    word.into_iter().map(|symbol| symbol ^ ones).collect()
}

fn reach(code: &Code, arguments: &Arguments) -> Result<Reach> {
    match (arguments.number("correct")?, arguments.number("burst")?) {
        (None, None) => Ok(Reach::Radius),
        (Some(_), Some(_)) => {
            bail!(
                "correct= counts random errors, and burst= takes their place; give only one of the two"
            )
        }
        (Some(errors), None) if errors < code.t() => Ok(Reach::Errors(errors)),
        (Some(errors), None) if errors == code.t() => Ok(Reach::Radius),
        (Some(errors), None) => bail!(
            "correct={errors} is more than the distance {} allows; give at most {}, or add parity",
            code.distance(),
            code.t()
        ),
        (None, Some(bits)) => bursts::check(code, bits).map(|()| Reach::Burst(bits)),
    }
}
