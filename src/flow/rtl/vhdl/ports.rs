//! An entity's ports as pins, and the VHDL that joins them to the player's two buses.

use std::ops::RangeInclusive;

use num_bigint::BigUint;

use super::types::{Discrete, VhdlPort, VhdlType};
use crate::error::{Result, bail};
use crate::verify::foreign::Pin;

/// A port, or an element of a record port.
pub(super) struct VhdlPin {
    /// An element of a record is named `port_element`.
    pub name: String,
    pub is_input: bool,
    /// The rightmost comes first, and has the lowest bits.
    scalars: Vec<Scalar>,
}

struct Scalar {
    /// A port map names it so, as in `data(3)`.
    formal: String,
    /// It is absent for a `std_ulogic`, which needs no conversion.
    discrete: Option<Discrete>,
}

/// The parts of the player that depend on the ports.
#[derive(Default)]
pub(super) struct PlayerWiring {
    pub signals: Vec<String>,
    pub statements: Vec<String>,
    pub associations: Vec<String>,
}

/// The pins of a port, and the associations of its parts that have no bits.
#[derive(Default)]
pub(super) struct PortParts {
    pub pins: Vec<VhdlPin>,
    pub empty: Vec<String>,
}

/// An extended identifier may have any character, and `--map` takes only those of a plain name.
fn pin_name(port: &str) -> String {
    port.trim_matches('\\').replace(|letter: char| !letter.is_alphanumeric(), "_")
}

impl PortParts {
    /// An output that cannot be written as bits, such as a real, is one bit that is always unknown.
    pub fn of(top: &str, port: &VhdlPort) -> Result<Self> {
        let (mut parts, name) = (Self::default(), pin_name(&port.name));
        if parts.add(port, &port.kind, &name, &port.name).is_some() {
            return Ok(parts);
        }
        if port.is_input {
            bail!(
                "{top}'s input {} is {}, and ports must be bits, integers, enumerations, or arrays and records of them; wrap it in an entity with such ports",
                port.name,
                port.subtype
            );
        }
        Ok(Self {
            pins: vec![VhdlPin { name, is_input: false, scalars: Vec::new() }],
            empty: Vec::new(),
        })
    }

    /// Adds the part of a port that a port map names `formal`. In an array of records, each element
    /// of the record is a pin. Returns `None` if it cannot be written as bits.
    fn add(&mut self, port: &VhdlPort, kind: &VhdlType, pin: &str, formal: &str) -> Option<()> {
        let discrete = match kind {
            VhdlType::Logic => None,
            // The player converts through `integer`.
            VhdlType::Discrete(kind) if kind.range.fits_an_integer() => Some(kind.clone()),
            VhdlType::Array { range: Some(range), .. } if range.values().is_empty() => {
                // Once a part of a port is associated, GHDL wants every part to be.
                if port.is_input {
                    self.empty.push(format!("{formal} => {}", any_value(kind)?));
                } else if formal != port.name {
                    self.empty.push(format!("std_ulogic_vector({formal}) => no_bits"));
                }
                return Some(());
            }
            VhdlType::Array { range: Some(range), is_inner_dimension, element } => {
                let start = match formal.strip_suffix(')').filter(|_| *is_inner_dimension) {
                    Some(outer) => format!("{outer}, "),
                    None => format!("{formal}("),
                };
                let add = |index| self.add(port, element, pin, &format!("{start}{index})"));
                return range.rightmost_first().into_iter().try_for_each(add);
            }
            VhdlType::Record(elements) => {
                return elements.iter().try_for_each(|(name, kind)| {
                    let pin = format!("{pin}_{}", pin_name(name));
                    self.add(port, kind, &pin, &format!("{formal}.{name}"))
                });
            }
            _ => return None,
        };
        let (scalar, is_input) = (Scalar { formal: formal.into(), discrete }, port.is_input);
        match self.pins.iter_mut().find(|known| known.name == pin) {
            Some(known) => known.scalars.push(scalar),
            None => self.pins.push(VhdlPin { name: pin.into(), is_input, scalars: vec![scalar] }),
        }
        Some(())
    }
}

/// Writes some value of a type.
fn any_value(kind: &VhdlType) -> Option<String> {
    Some(match kind {
        VhdlType::Logic => "'0'".into(),
        VhdlType::Discrete(Discrete { name, range, .. }) => format!("{name}'val({})", range.left),
        VhdlType::Array { element, .. } => format!("(others => {})", any_value(element)?),
        VhdlType::Record(elements) => {
            let named =
                |(name, kind): &(String, VhdlType)| Some(format!("{name} => {}", any_value(kind)?));
            format!("({})", elements.iter().map(named).collect::<Option<Vec<_>>>()?.join(", "))
        }
        _ => return None,
    })
}

/// Reads bits, the lowest first, as a number.
fn number_of(bits: &[bool], is_signed: bool) -> i64 {
    let sign = -i64::from(is_signed && bits.last() == Some(&true));
    bits.iter().rfold(sign, |value, &bit| value << 1 | i64::from(bit))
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
    pub fn pin(&self) -> Pin {
        let width = self.scalars.iter().map(Scalar::width).sum::<usize>().max(1);
        Pin { name: self.name.clone(), width, is_input: self.is_input }
    }

    /// Returns the range of the first integer or enumeration in the pin that cannot take its bits of `value`.
    pub fn range_broken_by(&self, value: &BigUint) -> Option<RangeInclusive<i64>> {
        let mut bits = (0..).map(|bit| value.bit(bit));
        self.scalars.iter().find_map(|scalar| {
            let own: Vec<_> = bits.by_ref().take(scalar.width()).collect();
            let values = scalar.discrete.as_ref()?.range.values();
            // A value that is too wide for a lone integer must not be cut to one that fits.
            let is_cut = self.scalars.len() == 1 && value.bits() > own.len() as u64;
            (is_cut || !values.contains(&number_of(&own, *values.start() < 0))).then_some(values)
        })
    }

    /// Joins the pin to the player. `first` is its lowest bit on its bus.
    pub fn join(&self, mut first: usize, wiring: &mut PlayerWiring) {
        let bus = if self.is_input { "inputs" } else { "outputs" };
        for scalar in &self.scalars {
            let (formal, width) = (&scalar.formal, scalar.width());
            let (signal, bits) =
                (format!("{bus}_{first}"), format!("{bus}({} downto {first})", first + width - 1));
            if let Some(Discrete { name, range, .. }) = &scalar.discrete {
                let (low, high) = range.values().into_inner();
                let direction = if range.rises { "to" } else { "downto" };
                let number = if low < 0 { "signed" } else { "unsigned" };
                // The bus starts as all ones, and any other start would be an edge at time 0.
                let ones = number_of(&vec![true; width], low < 0);
                let start = if range.values().contains(&ones) { ones } else { low };
                let start =
                    if self.is_input { format!(" := {name}'val({start})") } else { String::new() };
                wiring.signals.push(format!(
                    "    signal {signal} : {name} range {name}'val({}) {direction} {name}'val({}){start};",
                    range.left, range.right
                ));
                wiring.statements.push(if self.is_input {
                    format!("    {signal} <= {name}'val(within(to_integer({number}({bits})), {low}, {high}));")
                } else {
                    format!("    {bits} <= std_ulogic_vector(to_{number}({name}'pos({signal}), {width}));")
                });
                wiring.associations.push(format!("{formal} => {signal}"));
            } else {
                wiring.associations.push(format!("{formal} => {bus}({first})"));
            }
            first += width;
        }
    }
}
