//! An entity's ports as pins, and the VHDL that joins them to the player's two buses.

use std::ops::RangeInclusive;

use super::types::{Discrete, Port, Type};
use crate::verify::monitor::Pin;

/// A port, or an element of a record port.
pub(super) struct VhdlPin {
    /// An element's is `port_element`.
    pub name: String,
    pub is_input: bool,
    /// The rightmost first, in the lowest bits.
    scalars: Vec<Scalar>,
}

struct Scalar {
    /// How a port map names it, as in `data(3)`.
    formal: String,
    /// It is absent for a `std_ulogic`, which needs no conversion.
    discrete: Option<Discrete>,
}

/// The parts of the player that depend on the ports.
#[derive(Default)]
pub(super) struct Joints {
    pub signals: Vec<String>,
    pub statements: Vec<String>,
    pub associations: Vec<String>,
}

/// `None` if some part of the port cannot be written as bits.
pub(super) fn pins_of(port: &Port) -> Option<Vec<VhdlPin>> {
    let mut pins = Vec::<VhdlPin>::new();
    for (name, scalar) in scalars(&port.kind, &port.name, &port.name)? {
        match pins.iter_mut().find(|pin| pin.name == name) {
            Some(pin) => pin.scalars.push(scalar),
            None => pins.push(VhdlPin { name, is_input: port.is_input, scalars: vec![scalar] }),
        }
    }
    Some(pins)
}

/// Each with the name of its pin. In an array of records, each element of the record is a pin.
fn scalars(kind: &Type, pin: &str, formal: &str) -> Option<Vec<(String, Scalar)>> {
    let one = |discrete| Some(vec![(pin.into(), Scalar { formal: formal.into(), discrete })]);
    let parts: Option<Vec<_>> = match kind {
        Type::Logic => return one(None),
        // The player converts through `integer`.
        Type::Discrete(kind)
            if [kind.range.left, kind.range.right]
                .iter()
                .all(|&bound| i32::try_from(bound).is_ok()) =>
        {
            return one(Some(kind.clone()));
        }
        Type::Array { range: Some(range), is_inner_dimension, element } => {
            let start = match formal.strip_suffix(')').filter(|_| *is_inner_dimension) {
                Some(outer) => format!("{outer}, "),
                None => format!("{formal}("),
            };
            let part = |index| scalars(element, pin, &format!("{start}{index})"));
            range.rightmost_first().into_iter().map(part).collect()
        }
        Type::Record(elements) => {
            let part = |(name, kind): &(String, Type)| {
                scalars(kind, &format!("{pin}_{name}"), &format!("{formal}.{name}"))
            };
            elements.iter().map(part).collect()
        }
        _ => None,
    };
    Some(parts?.into_iter().flatten().collect())
}

impl Scalar {
    /// A range with a negative bound is in two's complement.
    fn width(&self) -> usize {
        let Some(kind) = &self.discrete else { return 1 };
        let (low, high) = kind.range.values().into_inner();
        let bits = |value: i64| (i64::BITS - value.max(0).leading_zeros()) as usize;
        if low < 0 { bits(high).max(bits(!low)) + 1 } else { bits(high).max(1) }
    }
}

impl VhdlPin {
    /// It stands for an output that has no bits, such as a real, and is always unknown.
    pub fn unreadable(name: &str) -> Self {
        Self { name: name.into(), is_input: false, scalars: Vec::new() }
    }

    pub fn pin(&self) -> Pin {
        let width = self.scalars.iter().map(Scalar::width).sum::<usize>().max(1);
        Pin { name: self.name.clone(), width, is_input: self.is_input }
    }

    /// The values that it can take, if it is one integer or enumeration with none below 0.
    pub fn values(&self) -> Option<RangeInclusive<i64>> {
        let [Scalar { discrete: Some(kind), .. }] = &self.scalars[..] else { return None };
        Some(kind.range.values()).filter(|values| *values.start() >= 0)
    }

    /// `first` is its lowest bit on its bus.
    pub fn join(&self, mut first: usize, joints: &mut Joints) {
        let bus = if self.is_input { "inputs" } else { "outputs" };
        for scalar in &self.scalars {
            let (formal, width) = (&scalar.formal, scalar.width());
            let (signal, bits) =
                (format!("{bus}_{first}"), format!("{bus}({} downto {first})", first + width - 1));
            if let Some(Discrete { name, range, .. }) = &scalar.discrete {
                let (low, high) = range.values().into_inner();
                let direction = if range.rises { "to" } else { "downto" };
                let number = if low < 0 { "signed" } else { "unsigned" };
                joints.signals.push(format!(
                    "    signal {signal} : {name} range {name}'val({}) {direction} {name}'val({});",
                    range.left, range.right
                ));
                joints.statements.push(if self.is_input {
                    format!("    {signal} <= {name}'val(within(to_integer({number}({bits})), {low}, {high}));")
                } else {
                    format!("    {bits} <= std_ulogic_vector(to_{number}({name}'pos({signal}), {width}));")
                });
                joints.associations.push(format!("{formal} => {signal}"));
            } else {
                joints.associations.push(format!("{formal} => {bus}({first})"));
            }
            first += width;
        }
    }
}
