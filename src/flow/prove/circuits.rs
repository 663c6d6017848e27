//! What is claimed of the textbook circuits: that each clock does what their equations say.

use std::fmt::Display;

use itertools::Itertools;

use super::claim::{Method, Monitor, Property, TIMES, flattened_name, literal, reduction};
use super::solver::Problem;
use crate::code::Code;
use crate::field::Symbol;
use crate::flow::fill;
use crate::outline::{CoreKind, Outline, Role};

const SERIAL: &str = include_str!("templates/serial.v");
const CHIEN: &str = include_str!("templates/chien.v");

/// `wired` has a flag for each element of the data that the core may lack a part of, or none if it has all.
pub(super) fn property(outline: &Outline, code: &Code, wired: &[bool]) -> Property {
    let (field, has) = (outline.output_field(), |port| u8::from(outline.has(port)));
    let instance = format!(
        "    {} core (\n{}\n    );",
        flattened_name(&outline.name),
        outline.connections("        ")
    );
    let common: [(_, &dyn Display); 5] = [
        ("BITS", &field.degree()),
        ("POLYNOMIAL", &reduction(field)),
        ("HAS_ENABLE", &has(Role::Enable)),
        ("TIMES", &TIMES),
        ("CORE", &instance),
    ];
    let elements = |elements: &mut dyn Iterator<Item = Symbol>| {
        literal(&elements.collect_vec(), field.degree())
    };
    if let Some(roots) = code.roots().filter(|_| outline.options.core == CoreKind::Chien) {
        let powers = |factor: i64| {
            elements(
                &mut (0..=code.t() as i64).map(|j| field.alpha_pow(j * factor * roots.step as i64)),
            )
        };
        let own: [(_, &dyn Display); 6] = [
            ("COUNT", &(code.t() + 1)),
            ("STEPS", &powers(1)),
            ("STARTS", &powers(-(code.n() as i64))),
            ("HAS_SUM", &has(Role::OutData)),
            ("HAS_IS_ROOT", &has(Role::IsRoot)),
            ("HAS_UNIT_TERM", &u8::from(wired.first() == Some(&false))),
        ];
        return Property {
            name: "searches".into(),
            claim: "For every locator, k steps after its load the outputs are those of its value at position n - k, with any pauses.".into(),
            method: Method::Induction,
            monitor: Some(Monitor {
                verilog: fill(CHIEN, &[&common[..], &own].concat()).into(),
                stronger: None,
                violation: ("wrong_value", Problem::Twins(code.t() + 4)),
                witness: ("has_value", Problem::Unrolled(2)),
            }),
        };
    }

    let (shape, roots) =
        (&outline.shape, code.roots().filter(|_| outline.options.core == CoreKind::Syndrome));
    let (count, last_lanes) = (shape.symbols_out, shape.last_lanes(shape.symbols_in));
    let constant = |index| {
        roots.map_or_else(
            || code.generator().map_or(0, |g| g.coefficient(index)),
            |roots| roots.root(index),
        )
    };
    let own: [(_, &dyn Display); 14] = [
        ("LANES", &shape.lanes),
        ("SYMBOL", &shape.symbol_bits),
        ("MSB_FIRST", &u8::from(shape.msb_first)),
        ("COUNT", &count),
        (
            "WIRED",
            &elements(
                &mut (0..count).map(|index| if wired.get(index) == Some(&false) { 0 } else { !0 }),
            ),
        ),
        ("IS_SYNDROME", &u8::from(roots.is_some())),
        ("PREMULTIPLIED", &u8::from(outline.options.premultiplied)),
        ("CONSTANTS", &elements(&mut (0..count).map(constant))),
        ("BASIS", &elements(&mut (0..shape.symbol_bits).map(|bit| code.from_wire(1 << bit)))),
        ("HAS_RESET", &has(Role::Reset)),
        ("HAS_FIRST", &has(Role::First)),
        ("BEATS", &shape.beats_in()),
        ("LAST_LANES", &last_lanes),
        ("RESULT", &outline[Role::OutData].name),
    ];
    let (name, result) = match (roots, outline.options.premultiplied) {
        (Some(_), _) => ("evaluates", "syndromes are the word so far at each root of g(x)"),
        (None, true) => ("divides", "remainder is the word so far, times x^(n-k), modulo g(x)"),
        (None, false) => ("divides", "remainder is the word so far modulo g(x)"),
    };
    let (verilog, clocks) =
        (fill(SERIAL, &[&common[..], &own].concat()).into(), shape.beats_in() + 2);
    if last_lanes < shape.lanes {
        let goal = |output| (output, Problem::Unrolled(clocks));
        return Property {
            name: name.into(),
            claim: format!(
                "For every word, once it is whole the {}. Nothing pauses.",
                result.replace(" so far", "")
            ),
            method: Method::Bounded(clocks),
            monitor: Some(Monitor {
                verilog,
                stronger: None,
                violation: goal("wrong_value"),
                witness: goal("has_value"),
            }),
        };
    }
    Property {
        name: name.into(),
        claim: format!("For every word, on every clock the {result}, with any pauses."),
        method: Method::Induction,
        monitor: Some(Monitor {
            verilog,
            // It holds from any state, unless the core has registers that its output does not show.
            stronger: Some(("wrong_step", Problem::Unrolled(2))),
            violation: ("wrong_value", Problem::Datapath(count + 4)),
            witness: ("has_value", Problem::Unrolled(3)),
        }),
    }
}
