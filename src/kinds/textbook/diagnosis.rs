//! The codes and constants that someone else's textbook circuit may really have.

use std::any::Any;

use itertools::{Itertools, iproduct};

use super::Textbook;
use super::check::equations::code_of;
use super::core::Circuit;

use crate::code::Code;
use crate::field::{Field, Poly, Symbol};
use crate::identify::primitive_polynomials;
use crate::kind::diagnosis::{CoreName, Diagnosable, Probe};
use crate::kinds::block::diagnosis::causes;

const MOST_POLYNOMIALS: usize = 64;

/// So many values are tried of a first root, a constant or a generator.
const MOST_VALUES: usize = 256;

impl Diagnosable for Textbook {
    fn noun(&self) -> Option<&'static str> {
        Some(match self.circuit {
            Circuit::Divider { .. } => "the register that divides by g(x)",
            Circuit::Syndromes(_) => "a syndrome circuit",
            Circuit::Chien(_) => "a Chien search",
            Circuit::Multiplier { .. } => "a multiplier",
        })
    }

    fn name_flags(&self) -> Vec<String> {
        let Circuit::Multiplier { field, constant } = &self.circuit else { return Vec::new() };
        vec![format!("--by {}", field.power_name(*constant))]
    }

    fn differences(&self, typed: &dyn Any) -> Vec<String> {
        let Some(Self { circuit: typed, .. }) = typed.downcast_ref() else { return Vec::new() };
        let (
            Circuit::Multiplier { field: own, constant: named },
            Circuit::Multiplier { field, constant },
        ) = (typed, &self.circuit)
        else {
            let codes = code_of(typed).zip(code_of(&self.circuit));
            return codes.map_or(Vec::new(), |(typed, found)| causes::differences(typed, found));
        };
        let name = field.power_name(*constant);
        let sentences = [
            (own.polynomial() != field.polynomial())
                .then(|| format!("Its field polynomial is {}.", field.polynomial_text())),
            (name != own.power_name(*named)).then(|| format!("It multiplies by {name}.")),
        ];
        sentences.into_iter().flatten().collect()
    }

    fn first_element(&self) -> usize {
        code_of(&self.circuit).and_then(Code::roots).map_or(0, |roots| roots.first)
    }

    fn neighbours(&self) -> Vec<CoreName> {
        let Circuit::Multiplier { field, constant } = &self.circuit else {
            return other_codes(&self.circuit).iter().map(of_code).collect();
        };
        let constants =
            (1..field.size().min(MOST_VALUES)).map(|other| multiplier(field, other as Symbol));
        in_other_fields(field, *constant).chain(constants).collect()
    }

    /// What comes out for a 1 followed by zeros shows a multiplier's constant, or a divider's taps.
    fn read_off(&self, core: &dyn Probe) -> Vec<CoreName> {
        let one =
            (0..self.interface.shape.symbols_in).map(|index| Symbol::from(index == 0)).collect();
        let got =
            || core.surprises(&[one])?.pop()??.symbols.into_iter().collect::<Option<Vec<_>>>();
        match (&self.circuit, got()) {
            (Circuit::Multiplier { field, .. }, Some(got)) => [multiplier(field, got[0])]
                .into_iter()
                .chain(in_other_fields(field, got[0]))
                .collect(),
            (Circuit::Divider { code, .. }, Some(got)) if code.is_binary() => {
                let generator = Poly::new(got.into_iter().rev().chain([1]).collect());
                cyclic(code, &generator.to_hex()).iter().map(of_code).collect()
            }
            _ => Vec::new(),
        }
    }
}

fn of_code(code: &Code) -> CoreName {
    code.name_with_standard().into()
}

fn multiplier(field: &Field, constant: Symbol) -> CoreName {
    CoreName { constant: Some(constant), ..field.to_string().into() }
}

/// Gives the cyclic code of the same sizes with another generator.
fn cyclic(code: &Code, generator: &str) -> Option<Code> {
    format!("cyclic:{},{},g={generator}", code.n(), code.k()).parse().ok()
}

fn polynomials(field: &Field) -> impl Iterator<Item = u32> + Clone {
    let m = Some(field.degree()).filter(|&m| m > 1);
    m.into_iter().flat_map(primitive_polynomials).take(MOST_POLYNOMIALS)
}

fn in_other_fields(field: &Field, constant: Symbol) -> impl Iterator<Item = CoreName> {
    let fields = polynomials(field)
        .filter_map(|polynomial| Field::new(2, field.degree(), Some(polynomial)).ok());
    // The constant was meant as the same power of alpha, or as the same number.
    fields.flat_map(move |other| {
        let same_power = field.log(constant).map(|power| other.alpha_pow(power as i64));
        same_power.into_iter().chain([constant]).map(move |constant| multiplier(&other, constant))
    })
}

fn other_codes(circuit: &Circuit) -> Vec<Code> {
    let Some(code) = code_of(circuit) else { return Vec::new() };
    // A trace cannot be asked for a divider's taps, so a short one's are all tried.
    let is_short = matches!(circuit, Circuit::Divider { .. })
        && code.is_binary()
        && code.parity() <= MOST_VALUES.ilog2() as usize;
    let generators = if is_short { (1 << code.parity()) + 1..2 << code.parity() } else { 0..0 };
    let dividers =
        generators.step_by(2).filter_map(|generator: usize| cyclic(code, &generator.to_string()));
    let Some(roots) = code.roots() else { return dividers.collect() };
    let (own, period) = (roots.field.polynomial(), roots.field.size() - 1);
    let firsts =
        if matches!(circuit, Circuit::Chien(_)) { 0..0 } else { 0..period.min(MOST_VALUES) };
    let with_others = iproduct!(polynomials(&roots.field), [roots.first, 0, 1], [roots.step]);
    let with_own =
        iproduct!([own], firsts, [roots.step]).chain([(own, roots.first, period - roots.step)]);
    let variant = |(polynomial, first, step): (u32, usize, usize)| {
        code.with_keys(&[
            ("poly", &format!("{polynomial:#x}")),
            ("first-root", &first.to_string()),
            ("root-step", &step.to_string()),
        ])
    };
    with_others.chain(with_own).unique().filter_map(variant).chain(dividers).collect()
}
