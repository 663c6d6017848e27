//! Which bits of a core's pins play each port.

use std::ops::Range;

use itertools::Itertools;

#[cfg(feature = "cli")]
use super::pins::Pins;
use super::signal::{Operator, PinExpression, Slice};
use crate::error::{Result, bail};
use crate::interface::{Port, Role};
use crate::sim::Instances;
use crate::verify::value::PinValue;

/// One bit among a core's pins.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Tap {
    pub bit: usize,
    pub inverted: bool,
}

/// A port, and the signal that plays it.
#[derive(Clone)]
pub(crate) struct Connection {
    pub port: Port,
    pub signal: PinExpression,
    /// Each term of the signal has its bits here, the lowest first. A bit that the core lacks has no tap.
    pub terms: Vec<Vec<Option<Tap>>>,
}

/// An input may have several connections. The first is the one that is read.
#[derive(Clone)]
pub(crate) struct Wiring(pub Vec<Connection>);

impl Connection {
    /// `place_of` looks a pin up by name.
    pub(super) fn new(
        port: &Port,
        signal: PinExpression,
        place_of: &impl Fn(&str) -> Option<Range<usize>>,
    ) -> Result<Self> {
        let taps = |slice: &Slice| -> Result<Vec<Option<Tap>>> {
            let Some(name) = &slice.name else { return Ok(Vec::new()) };
            let Some(place) = place_of(name) else {
                bail!("--map {}: there is no signal {name:?}", port.name);
            };
            let (left, right) = slice.bits.unwrap_or((place.len() - 1, 0));
            if left.max(right) >= place.len() {
                bail!("--map {}: {name} has no bit {}", port.name, left.max(right));
            }
            let bits = (0..=left.abs_diff(right))
                .map(|step| if left < right { right - step } else { right + step });
            Ok(bits
                .map(|bit| Some(Tap { bit: place.start + bit, inverted: slice.inverted }))
                .collect())
        };
        let term = |slices: &Vec<Slice>| -> Result<Vec<Option<Tap>>> {
            let mut parts: Vec<_> = slices.iter().rev().map(taps).try_collect()?;
            // Each `none` stands for an equal share of what the others leave.
            let left = port.width.saturating_sub(parts.iter().map(Vec::len).sum());
            let gaps = parts.iter_mut().filter(|part| part.is_empty()).collect_vec();
            let share = (left / gaps.len().max(1)).max(1);
            gaps.into_iter().for_each(|gap| gap.resize(share, None));
            Ok(parts.concat())
        };
        Ok(Self { port: *port, terms: signal.terms.iter().map(term).try_collect()?, signal })
    }

    pub fn operators(&self) -> &[Operator] {
        &self.signal.operators
    }

    pub fn width(&self) -> usize {
        let carries = self.operators().iter().filter(|&&operator| operator == Operator::Plus);
        self.terms.iter().map(Vec::len).max().unwrap_or(0) + carries.count()
    }

    pub fn taps(&self) -> impl Iterator<Item = Tap> {
        self.terms.iter().flatten().flatten().copied()
    }

    pub fn has_gaps(&self) -> bool {
        self.terms.iter().flatten().any(Option::is_none)
    }

    /// Reads its value off the pins of a clock, whatever its shift. A bit that the core lacks is unknown.
    #[inline(always)]
    pub fn read<V: PinValue<W>, const W: usize>(&self, pins: &[V], value: &mut [V]) {
        let bit = |term: &[Option<Tap>], index: usize| match term.get(index) {
            Some(Some(tap)) => pins[tap.bit].inverted_if(tap.inverted),
            Some(None) => V::from_parts(Instances::ZERO, Instances::ONES),
            None => V::splat(false),
        };
        for (index, own) in value.iter_mut().enumerate() {
            *own = bit(&self.terms[0], index);
        }
        for (&operator, term) in self.operators().iter().zip(&self.terms[1..]) {
            // a - b = a + ~b + 1
            let subtracts = operator == Operator::Minus;
            let mut carry = V::splat(subtracts);
            for (index, own) in value.iter_mut().enumerate() {
                let other = bit(term, index).inverted_if(subtracts);
                *own = match operator {
                    Operator::And => own.and(other),
                    Operator::Or => own.or(other),
                    Operator::Plus | Operator::Minus => {
                        let sum = own.xor(other).xor(carry);
                        carry = own.and(other).or(carry.and(own.xor(other)));
                        sum
                    }
                };
            }
        }
    }

    /// Says whether a port of one bit is high for certain, in the first instance.
    #[inline(always)]
    pub fn is_high<V: PinValue<W>, const W: usize>(&self, pins: &[V]) -> bool {
        let mut value = [V::splat(false)];
        self.read(pins, &mut value);
        value[0].in_instance(0) == Some(true)
    }
}

impl Wiring {
    /// Joins each port to the pin of its own name.
    #[cfg(feature = "cli")]
    pub(super) fn by_name(ports: &[Port], pins: &Pins) -> Result<Self> {
        let join = |port: &Port| {
            Connection::new(port, PinExpression::named(port.name), &|name| pins.place(name))
        };
        ports.iter().map(join).try_collect().map(Self)
    }

    pub fn of(&self, port: Role) -> Option<&Connection> {
        self.0.iter().find(|found| found.port.role == port)
    }

    pub fn has(&self, port: Role) -> bool {
        self.of(port).is_some()
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Connection> + Clone {
        self.0.iter().filter(|found| found.port.is_input)
    }

    /// Lists the names of the pins that it uses.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().flat_map(|found| found.signal.names()).unique()
    }

    /// Gives the clocks by which the earliest signal comes before its port.
    pub fn lead(&self) -> usize {
        self.0.iter().map(|found| -found.signal.shift).fold(0, i64::max) as usize
    }

    /// Says for each element of a port, of so many bits, whether the core has all of it.
    #[cfg(feature = "cli")]
    pub fn wired_elements(&self, port: Role, bits: usize) -> Vec<bool> {
        let taps = self.of(port).map_or(&[][..], |found| &found.terms[0]);
        taps.chunks(bits).map(|taps| taps.iter().all(Option::is_some)).collect()
    }

    /// Says whether nothing tells the core which clocks carry a beat, so that all do.
    #[cfg(feature = "cli")]
    pub fn takes_every_clock(&self) -> bool {
        ![Role::InValid, Role::InStart, Role::Enable].into_iter().any(|port| self.has(port))
    }
}
