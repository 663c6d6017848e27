//! Sentences on what a figure leaves out: its names in the Verilog, and what each control does to it.

use itertools::Itertools;

use super::equations::LinearSum;
use super::system::{System, next_values};
use crate::netlist::BitRange;

pub(super) fn notes(system: &System) -> Vec<String> {
    let (netlist, figure) = (system.logic.netlist, system.figure);
    let mut notes = Vec::new();
    if let Some(&cell) =
        system.cells.iter().find(|cell| cell.width < netlist.signals[cell.signal].width)
    {
        let unit = if cell.width == 1 { "bit" } else { "symbol" };
        let (label, name) = (system.label(cell), &netlist.signals[cell.signal].name);
        notes.push(format!("{label} is {unit} {} of `{name}`.", cell.low / cell.width));
    }
    if figure.field.degree() > 1 {
        let field = &figure.field;
        notes.push(format!(
            "A wire holds an element of GF({}), where {}.",
            field.size(),
            field.alpha_text()
        ));
    }
    let inputs = system.inputs();
    let is_a_share =
        |sum: &LinearSum| sum.terms.keys().filter(|source| inputs.contains(source)).count() > 1;
    if figure.field.degree() > 1 && system.next.iter().any(is_a_share) {
        notes.push("A share is the sum of the beat's symbols, each times a constant.".into());
    }
    let is_flag = |control: &BitRange| netlist.signals[control.signal].width == 1;
    let flags = system.logic.controls(figure).into_iter().filter(is_flag);
    let effects = flags.filter(|flag| !system.raised.contains(flag));
    let effects = effects.filter_map(|flag| Some((effect(system, flag)?, flag))).collect_vec();
    for effect in effects.iter().map(|(effect, _)| effect).unique() {
        let flags = effects.iter().filter(|own| own.0 == *effect);
        let flags = flags.map(|&(_, flag)| format!("`{}`", system.label(flag))).join(" or ");
        notes.push(format!("While {flags} is high, {effect}."));
    }
    notes
}

/// Says what raising a control does, if it makes some cells forget the others.
fn effect(system: &System, flag: BitRange) -> Option<String> {
    let level = |control| control == flag || system.raised.contains(&control);
    let Some(next) = next_values(system.logic, system.figure, &system.cells, &level) else {
        return Some("the register is loaded by logic that is not drawn".into());
    };
    let changed = (0..next.len()).filter(|&cell| next[cell] != system.next[cell]).collect_vec();
    let sums = changed.iter().map(|&cell| &next[cell]).collect_vec();
    let sources = sums.iter().flat_map(|sum| sum.terms.keys().copied()).collect_vec();
    if changed.is_empty() || sources.iter().any(|source| system.cells.contains(source)) {
        return None;
    }
    let subject = match changed[..] {
        [cell] => system.label(system.cells[cell]),
        _ => "the register".into(),
    };
    let (is_zero, inputs) =
        (sums.iter().all(|sum: &&LinearSum| sum.constant == 0), system.inputs());
    let name = |source: &BitRange| {
        format!("`{}`", system.logic.netlist.name_in(source.signal, system.figure.module))
    };
    Some(
        match sources.iter().filter(|own| !inputs.contains(own)).map(name).unique().collect_vec()[..]
        {
            [] if sources.is_empty() && is_zero => format!("{subject} takes 0"),
            [] if sources.is_empty() => format!("{subject} takes its starting value"),
            [] if is_zero => format!("{subject} counts as 0"),
            [] => format!("{subject} counts as its starting value"),
            [ref only] => format!("{subject} is loaded from {only}"),
            [ref first, ref others @ ..] => {
                format!("{subject} is loaded from {first} and {} more", others.len())
            }
        },
    )
}
