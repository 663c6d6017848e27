//! Types, as GHDL's `--dump-rti` describes them once a design has been elaborated.

use std::collections::HashMap;

use itertools::Itertools;
use regex::Regex;

use super::source::LIBRARY;

/// No real type nests so deep, but two types with one name may seem to.
const DEEPEST_TYPE: usize = 32;

/// The type of each subtype in the sources. The dump lacks that for a subtype of `bit` or `boolean`.
pub(super) type Bases = HashMap<String, String>;

#[derive(Clone)]
pub(super) enum VhdlType {
    /// `std_ulogic`, or a subtype of it.
    Logic,
    Discrete(Discrete),
    /// One dimension's range, unless that is left open. Another dimension is an inner array.
    Array {
        range: Option<Bounds>,
        is_inner_dimension: bool,
        element: Box<VhdlType>,
    },
    Record(Vec<(String, VhdlType)>),
    Real,
    Time,
    Unknown,
}

/// An integer or an enumeration, such as `bit` and `boolean`.
#[derive(Clone)]
pub(super) struct Discrete {
    /// The base type, with its library and package.
    pub name: String,
    /// An integer has none.
    pub literals: Vec<String>,
    /// An enumeration's bounds are positions among its literals.
    pub range: Bounds,
}

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub left: i64,
    pub right: i64,
    pub rises: bool,
}

impl Bounds {
    /// Reads `3 downto 0`, with `value` for each bound.
    fn parse(text: &str, value: impl Fn(&str) -> Option<i64>) -> Option<Self> {
        let (left, direction, right) = text.split(' ').collect_tuple()?;
        Some(Self { left: value(left)?, right: value(right)?, rises: direction == "to" })
    }

    fn of_integers(text: &str) -> Option<Self> {
        Self::parse(text, |bound| bound.parse().ok())
    }

    /// Lists the values from the lowest to the highest. A null range has none.
    pub fn values(self) -> std::ops::RangeInclusive<i64> {
        if self.rises { self.left..=self.right } else { self.right..=self.left }
    }

    pub fn fits_an_integer(self) -> bool {
        [self.left, self.right].iter().all(|&bound| i32::try_from(bound).is_ok())
    }

    pub fn rightmost_first(self) -> Vec<i64> {
        if self.rises { self.values().rev().collect() } else { self.values().collect() }
    }
}

/// A line of the dump that declares a type or a subtype.
struct Declared<'a> {
    /// The package's whole name, such as `work.types`.
    package: String,
    name: &'a str,
    definition: &'a str,
    /// The names and types of a record's elements.
    elements: Vec<(&'a str, &'a str)>,
}

pub(super) struct VhdlPort {
    pub name: String,
    pub is_input: bool,
    /// The subtype, as GHDL writes it.
    pub subtype: String,
    pub kind: VhdlType,
}

/// What GHDL prints with `--disp-tree=port --dump-rti`.
pub(super) struct RtiDump<'a> {
    text: &'a str,
    declared: Vec<Declared<'a>>,
}

impl<'a> RtiDump<'a> {
    /// Where two types have one name, it takes the one from a package that `context` names.
    pub fn new(text: &'a str, context: &str, bases: &'a Bases) -> Self {
        let declaration = Regex::new(r"^ ghdl_rtik_(?:sub)?type_[^:]*: (\w+) is (.*)");
        let declaration = declaration.expect("it is valid");
        let (mut package, mut declared) = (String::new(), Vec::<Declared>::new());
        for line in text.lines() {
            if line.starts_with("ghdl_rtik_package,") {
                let name = line.rsplit(' ').next().unwrap_or_default();
                let libraries = text.lines().filter_map(|line| {
                    line.strip_suffix(" [package]")?.strip_suffix(name)?.strip_suffix('.')
                });
                let library = libraries.into_iter().next().unwrap_or(LIBRARY);
                package = format!("{}.{name}", library.replace(LIBRARY, "work"));
            } else if let Some(found) = declaration.captures(line) {
                let (_, [name, definition]) = found.extract();
                let base = bases.get(name).filter(|_| definition == name);
                let definition = base.map_or(definition, String::as_str);
                let (package, elements) = (package.clone(), Vec::new());
                declared.push(Declared { package, name, definition, elements });
            } else if let Some(element) = line.strip_prefix("  ghdl_rtik_element: ")
                && let Some(record) = declared.last_mut()
            {
                record.elements.extend(element.split_once(": "));
            }
        }
        let context = context.to_lowercase();
        let used = context.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        let is_used =
            |package: &str| used.clone().any(|word| package.rsplit('.').next() == Some(word));
        declared.sort_by_cached_key(|found| !is_used(&found.package));
        Self { text, declared }
    }

    /// Lists the ports of the top entity, which has no instances.
    pub fn ports(&self) -> Vec<VhdlPort> {
        let pattern = Regex::new(r"(?m)^ *ghdl_rtik_port, .*?; (\w+|\\.*?\\): (.*?) := ?(.*)");
        let port = |found: regex::Captures| {
            let (_, [name, subtype, value]) = found.extract();
            let in_tree = format!("{name} [port in]");
            VhdlPort {
                name: name.into(),
                is_input: self.text.lines().any(|line| line.get(2..) == Some(&in_tree)),
                subtype: subtype.into(),
                kind: match (self.type_of(subtype), subtype.split_once(' ')) {
                    // The dump lacks the types of a generic package such as `fixed_pkg`.
                    (VhdlType::Unknown, Some((_, range))) if value.starts_with("\"U") => {
                        self.type_of(&format!("std_ulogic_vector {range}"))
                    }
                    (kind, _) => kind,
                },
            }
        };
        pattern.expect("it is valid").captures_iter(self.text).map(port).collect()
    }

    /// Finds the type that a subtype indication stands for, as in `natural` or `bytes (0 to 3)`.
    pub fn type_of(&self, subtype: &str) -> VhdlType {
        self.resolve(subtype, 0)
    }

    fn resolve(&self, subtype: &str, depth: usize) -> VhdlType {
        let (name, constraint) = subtype.split_once(' ').unwrap_or((subtype, ""));
        let kind = match (name, self.declared.iter().find(|found| found.name == name)) {
            _ if depth > DEEPEST_TYPE => None,
            ("std_ulogic", _) => return VhdlType::Logic,
            ("real", _) => return VhdlType::Real,
            ("time", _) => return VhdlType::Time,
            (_, found) => found.and_then(|found| self.define(found, depth + 1)),
        };
        kind.and_then(|kind| constrained(kind, constraint)).unwrap_or(VhdlType::Unknown)
    }

    fn define(&self, declared: &Declared, depth: usize) -> Option<VhdlType> {
        let Declared { package, name, definition, elements } = declared;
        let discrete = |literals, range| {
            Some(VhdlType::Discrete(Discrete {
                name: format!("{package}.{name}"),
                literals,
                range,
            }))
        };
        if let Some(range) = Bounds::of_integers(definition) {
            return discrete(Vec::new(), range);
        }
        if let Some(list) = definition.strip_prefix('(') {
            let literals = list.trim_end().strip_suffix(')')?.split(", ").map_into().collect_vec();
            let range = Bounds { left: 0, right: literals.len() as i64 - 1, rises: true };
            return discrete(literals, range);
        }
        if *definition == "record" {
            let element =
                |&(name, subtype): &(&str, &str)| (name.into(), self.resolve(subtype, depth));
            return Some(VhdlType::Record(elements.iter().map(element).collect()));
        }
        // An array type is `array (natural range <>) of bit`, or `NAME (0 to 3, 0 to 1) of bit`.
        let Some((indices, element)) = definition.split_once(") of ") else {
            return Some(self.resolve(definition, depth));
        };
        let dimensions = indices.split_once('(')?.1.split(", ").enumerate().collect_vec();
        dimensions.into_iter().try_rfold(
            self.resolve(element, depth),
            |element, (number, index)| {
                let range =
                    if index.ends_with("<>") { None } else { Some(Bounds::of_integers(index)?) };
                Some(VhdlType::Array {
                    range,
                    is_inner_dimension: number > 0,
                    element: element.into(),
                })
            },
        )
    }
}

/// Applies `range 0 to 3`, `(0 to 1) (7 downto 0)`, or a record's `(data (7 downto 0))`.
fn constrained(kind: VhdlType, constraint: &str) -> Option<VhdlType> {
    if constraint.is_empty() {
        return Some(kind);
    }
    if let VhdlType::Discrete(base) = kind {
        let position = |bound: &str| match base.literals.iter().position(|own| own == bound) {
            Some(position) => Some(position as i64),
            None => bound.parse().ok(),
        };
        let range = Bounds::parse(constraint.strip_prefix("range ")?, position)?;
        return Some(VhdlType::Discrete(Discrete { range, ..base }));
    }
    let (items, rest) = first_list(constraint)?;
    match kind {
        VhdlType::Array { is_inner_dimension, element, .. } => {
            let inner = match &items[1..] {
                [] => rest.into(),
                dimensions => format!("({}) {rest}", dimensions.join(", ")),
            };
            let element = constrained(*element, &inner)?.into();
            let range = Some(Bounds::of_integers(items[0])?);
            Some(VhdlType::Array { range, is_inner_dimension, element })
        }
        VhdlType::Record(elements) => {
            let element = |(name, kind): (String, VhdlType)| {
                let own = items.iter().find_map(|item| item.strip_prefix(&name)?.strip_prefix(' '));
                Some((name, constrained(kind, own.unwrap_or_default())?))
            };
            elements.into_iter().map(element).collect::<Option<_>>().map(VhdlType::Record)
        }
        _ => None,
    }
}

/// Returns the items between the first pair of brackets, and what follows them.
fn first_list(text: &str) -> Option<(Vec<&str>, &str)> {
    let (text, mut items, mut start, mut depth) = (text.strip_prefix('(')?, Vec::new(), 0, 0);
    for (at, letter) in text.char_indices() {
        match (letter, depth) {
            (',' | ')', 0) => {
                items.push(text[start..at].trim());
                start = at + 1;
                if letter == ')' {
                    return Some((items, text[start..].trim()));
                }
            }
            ('(', _) => depth += 1,
            (')', _) => depth -= 1,
            _ => {}
        }
    }
    None
}
