//! The search for a textbook circuit's setup. Any input is a fair one for these, so one recording
//! serves every guess.

use itertools::{Itertools, iproduct};

use super::crc::guesses;
use super::exam::Recording;
use super::lab::{Lab, mixed_words};
use super::moves::{changed, mirrored, rewired, shifted};
use crate::code::Code;
use crate::crc::CrcSymbols;
use crate::field::{Field, Poly, Symbol};
use crate::identify::primitive_polynomials;
use crate::outline::{CoreKind, Outline, Role, Subject};
use crate::verify::Word;
use crate::verify::monitor::{Setup, Signal};

const WORDS: usize = 12;
const MOST_POLYNOMIALS: usize = 64;
/// Of a first root, a constant or a generator.
const MOST_VALUES: usize = 256;

pub(super) fn search(lab: &Lab, typed: &Setup) -> Option<Setup> {
    let outline = typed.outline("").ok()?;
    let inverted = |port| rewired(typed, lab.pins(), &[port], Signal::inverted);
    let drives =
        [Some(typed.clone()), inverted(Role::Reset), inverted(Role::Clock), inverted(Role::Enable)];
    drives.into_iter().flatten().take_while(|_| lab.can_go_on()).find_map(|setup| {
        // Idle clocks let a late output be seen.
        let waiting = changed(&setup, |setup| {
            setup.habits.latency = setup
                .habits
                .latency
                .map(|clocks| clocks.max(4))
                .or(outline.has(Role::Clock).then_some(4))
        });
        let trial = lab.run(&waiting, &mixed_words(&setup, WORDS))?;
        reread(&setup, &trial.recording(), &Vec::from_iter(read_off(lab, &setup, &outline)))
    })
}

/// What comes out for a 1 followed by zeros shows a multiplier's constant, or a divider's taps.
fn read_off(lab: &Lab, setup: &Setup, outline: &Outline) -> Option<Subject> {
    let one_at = |place: usize| {
        (0..outline.shape.symbols_in).map(|index| Symbol::from(index == place)).collect_vec()
    };
    let got = lab.examine(setup, &[Word::from(one_at(0))])?.surprise(0)??;
    match (&outline.subject, outline.options.core) {
        (Subject::Multiplier { field, .. }, _) => {
            Some(Subject::Multiplier { field: field.clone(), constant: got[0] })
        }
        (Subject::Code(code), CoreKind::Remainder) if code.is_binary() => {
            let generator = Poly::new(got.into_iter().rev().chain([1]).collect());
            format!("cyclic:{},{},g={}", code.n(), code.k(), generator.to_hex())
                .parse()
                .ok()
                .map(Subject::Code)
        }
        _ => None,
    }
}

/// `seen` are subjects that the core itself has suggested.
pub(super) fn reread(typed: &Setup, recording: &Recording, seen: &[Subject]) -> Option<Setup> {
    let (outline, pins) = (typed.outline("").ok()?, recording.pins);
    let outputs = [Role::OutData, Role::IsRoot];
    // An output that is early is on the other clock edge. A run tries that edge, and a trace cannot.
    let shifts = [1, 2, 3].into_iter().chain(recording.words.is_none().then_some(-1));
    let late = shifts.filter_map(|clocks| match typed.habits.latency {
        Some(_) => Some(changed(typed, |setup| setup.habits.latency = Some(clocks.max(0) as u32))),
        None => shifted(typed, pins, &outputs, clocks).filter(|_| outline.has(Role::Clock)),
    });
    let bits = outline.output_field().degree();
    let elements_reversed = |signal: &Signal| {
        let (name, width) = (signal.to_string(), pins.place(&signal.to_string())?.len());
        format!(
            "{{{}}}",
            (0..width)
                .step_by(bits)
                .map(|low| format!("{name}[{}:{low}]", low + bits - 1))
                .join(",")
        )
        .parse()
        .ok()
    };
    let reordered = [Role::OutData, Role::InData]
        .map(|port| rewired(typed, pins, &[port], elements_reversed).filter(|_| bits > 1));
    let other_end = changed(typed, |setup| setup.options.premultiplied ^= true);
    let is_root_inverted = rewired(typed, pins, &[Role::IsRoot], Signal::inverted);
    let readings = [typed.clone(), other_end]
        .into_iter()
        .chain(late)
        .chain(mirrored(typed, pins))
        .chain(reordered.into_iter().flatten())
        .chain(is_root_inverted);

    let subjects = other_subjects(&outline.subject, outline.options.core).into_iter();
    let subjects = subjects
        .chain(seen.iter().flat_map(|seen| [seen.clone()].into_iter().chain(other_fields(seen))));
    let setups = subjects.map(|subject| Setup { subject, ..typed.clone() });
    readings
        .chain(setups)
        .find(|setup| recording.examine(setup).is_some_and(|exam| exam.is_perfect))
}

fn polynomials(field: &Field) -> impl Iterator<Item = u32> + Clone {
    let m = Some(field.degree()).filter(|&m| m > 1);
    m.into_iter().flat_map(primitive_polynomials).take(MOST_POLYNOMIALS)
}

fn other_fields(subject: &Subject) -> Vec<Subject> {
    let Subject::Multiplier { field, constant } = subject else { return Vec::new() };
    let fields = polynomials(field)
        .filter_map(|polynomial| Field::new(2, field.degree(), Some(polynomial)).ok());
    // The constant was meant as the same power of alpha, or as the same number.
    let power = field.log(*constant);
    let constants = |field: Field| {
        let constants = power
            .map(|power| field.alpha_pow(power as i64))
            .into_iter()
            .chain([*constant])
            .collect_vec();
        constants
            .into_iter()
            .map(move |constant| Subject::Multiplier { field: field.clone(), constant })
    };
    fields.flat_map(constants).collect()
}

fn other_subjects(subject: &Subject, core: CoreKind) -> Vec<Subject> {
    let code: &Code = match subject {
        Subject::Multiplier { field, .. } => {
            let constants = (1..field.size().min(MOST_VALUES)).map(|constant| {
                Subject::Multiplier { field: field.clone(), constant: constant as Symbol }
            });
            return other_fields(subject).into_iter().chain(constants).collect();
        }
        Subject::Crc(named) => {
            return guesses(&named.crc)
                .iter()
                .map(|crc| Subject::Crc(CrcSymbols::written(crc)))
                .collect();
        }
        Subject::Code(code) => code,
    };
    // A trace cannot be asked for a divider's taps, so a short one's are all tried.
    let is_short = core == CoreKind::Remainder
        && code.is_binary()
        && code.parity() <= MOST_VALUES.ilog2() as usize;
    let generators = if is_short { (1 << code.parity()) + 1..2 << code.parity() } else { 0..0 };
    let dividers = generators
        .step_by(2)
        .filter_map(|g| format!("cyclic:{},{},g={g}", code.n(), code.k()).parse().ok());
    let Some(roots) = code.roots() else { return dividers.map(Subject::Code).collect() };
    let (own, period) = (roots.field.polynomial(), roots.field.size() - 1);
    let firsts = if core == CoreKind::Chien { 0..0 } else { 0..period.min(MOST_VALUES) };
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
    with_others
        .chain(with_own)
        .unique()
        .filter_map(variant)
        .chain(dividers)
        .map(Subject::Code)
        .collect()
}
