//! A fault after which it is not known which beat belongs to which word, and reading the control
//! signals, where any doubt is such a fault.

use crate::interface::Role;
use crate::kind::check::{Sample, Symptom};
use crate::sim::Instances;
use crate::verify::value::PinValue;

pub(crate) struct Violation {
    pub symptom: Symptom,
    pub problem: String,
    /// An instance that shows it.
    pub instance: usize,
}

pub(crate) type Followed<T = ()> = Result<T, Box<Violation>>;

#[cold]
pub(crate) fn violation<T>(symptom: Symptom, problem: String, instance: usize) -> Followed<T> {
    Err(Box::new(Violation { symptom, problem, instance }))
}

/// Reports a rule that every instance has broken.
#[cold]
pub(crate) fn broken<T>(rule: &str) -> Followed<T> {
    violation(Symptom::Handshake, rule.into(), 0)
}

/// Reports a rule if any of the instances has broken it.
#[inline(always)]
pub(super) fn broken_in<const W: usize>(
    instances: Instances<W>,
    rule: impl FnOnce() -> String,
) -> Followed {
    instances.first_high().map_or(Ok(()), |first| violation(Symptom::Handshake, rule(), first))
}

/// Reads a bit that must be known, and the same in all instances.
#[inline(always)]
pub(super) fn control<V: PinValue<W>, const W: usize>(port: Role, bit: V) -> Followed<bool> {
    bit.level().map_or_else(|| in_doubt(port, bit), Ok)
}

#[cold]
fn in_doubt<V: PinValue<W>, const W: usize>(port: Role, bit: V) -> Followed<bool> {
    if let Some(instance) = bit.unknowns().first_high() {
        return violation(Symptom::Unknown, format!("X or Z on {}", port.name()), instance);
    }
    let unlike_first = bit.highs() ^ Instances::splat(bit.highs().get(0));
    let problem = format!("{} depends on the data or on the state at power-up", port.name());
    violation(Symptom::Handshake, problem, unlike_first.first_high().unwrap_or(0))
}

/// Reads a control port of one bit. It gives `None` if the core lacks it.
#[inline(always)]
pub(super) fn level<V: PinValue<W>, const W: usize>(
    sample: &Sample<V>,
    port: Role,
) -> Followed<Option<bool>> {
    match sample[port].first() {
        Some(&bit) => control(port, bit).map(Some),
        None => Ok(None),
    }
}

/// Says whether a port of one bit is high for certain, with no complaint if it is unknown.
#[inline(always)]
pub(super) fn is_high<V: PinValue<W>, const W: usize>(sample: &Sample<V>, port: Role) -> bool {
    sample[port].first().is_some_and(|bit| bit.level() == Some(true))
}

/// Says whether a beat is offered. With no valid signal, a word's beats follow its start strobe on
/// consecutive clocks. It gives `None` if there is neither.
#[inline(always)]
pub(super) fn is_valid<V: PinValue<W>, const W: usize>(
    sample: &Sample<V>,
    [valid, start]: [Role; 2],
    is_in_word: bool,
) -> Followed<Option<bool>> {
    match level(sample, valid)? {
        Some(valid) => Ok(Some(valid)),
        None => Ok(level(sample, start)?.map(|start| start || is_in_word)),
    }
}
