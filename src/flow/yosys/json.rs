//! The part of Yosys's `write_json` that fecgen reads.

use std::collections::BTreeMap;
use std::{fmt, fs, io};

use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde_json::{Map, Value};

use crate::error::{Error, Result};
use crate::flow::tool::Workspace;
use crate::verify::foreign::Pin;

#[derive(serde::Deserialize)]
pub(in crate::flow) struct JsonDesign {
    pub modules: BTreeMap<String, JsonModule>,
}

#[derive(serde::Deserialize)]
pub(in crate::flow) struct JsonModule {
    pub attributes: Map<String, Value>,
    /// The ports are in the order of their declaration.
    ports: Map<String, Value>,
    pub cells: BTreeMap<String, Cell>,
    pub netnames: BTreeMap<String, NetName>,
}

#[derive(serde::Deserialize)]
pub(in crate::flow) struct JsonPort {
    #[serde(skip)]
    pub name: String,
    pub direction: String,
    pub bits: Vec<JsonBit>,
}

#[derive(serde::Deserialize)]
pub(in crate::flow) struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    parameters: BTreeMap<String, Value>,
    pub attributes: Attributes,
    #[serde(default)]
    port_directions: BTreeMap<String, String>,
    connections: BTreeMap<String, Vec<JsonBit>>,
}

#[derive(serde::Deserialize)]
pub(in crate::flow) struct NetName {
    pub hide_name: u8,
    pub bits: Vec<JsonBit>,
    #[serde(default)]
    pub offset: i32,
    /// It is declared as `[low:high]`.
    #[serde(default)]
    pub upto: u8,
    pub attributes: Attributes,
}

#[derive(serde::Deserialize)]
pub(in crate::flow) struct Attributes {
    /// The initial value has its highest bit first.
    pub init: Option<String>,
    /// Places in the sources are written as `file:line.column-line.column`, with bars between.
    pub src: Option<String>,
}

/// One bit of a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::flow) enum JsonBit {
    Net(usize),
    Constant(bool),
    /// X or Z.
    Unknown,
}

fn unreadable(error: serde_json::Error) -> Error {
    Error::new(format!("cannot read the netlist that yosys wrote: {error}"))
}

impl JsonDesign {
    pub fn read(workspace: &Workspace, name: &str) -> Result<Self> {
        let file = io::BufReader::new(fs::File::open(workspace.path(name))?);
        serde_json::from_reader(file).map_err(unreadable)
    }

    pub fn module(&self, name: &str) -> Result<&JsonModule> {
        self.modules
            .get(name)
            .ok_or_else(|| Error::new(format!("yosys left out the module {name}")))
    }
}

impl JsonModule {
    pub fn ports(&self) -> Result<Vec<JsonPort>> {
        let port = |(name, port): (&String, &Value)| {
            Ok(JsonPort { name: name.clone(), ..JsonPort::deserialize(port).map_err(unreadable)? })
        };
        self.ports.iter().map(port).collect()
    }
}

impl JsonPort {
    pub fn pin(&self) -> Pin {
        Pin { name: self.name.clone(), width: self.bits.len(), is_input: self.direction == "input" }
    }
}

impl Cell {
    pub fn port(&self, name: &str) -> &[JsonBit] {
        self.connections.get(name).map_or(&[], Vec::as_slice)
    }

    /// Returns a port of one bit.
    pub fn pin(&self, name: &str) -> JsonBit {
        self.port(name).first().copied().unwrap_or(JsonBit::Unknown)
    }

    /// Lists the bits of all its inputs, or of all its other ports.
    pub fn bits(&self, are_inputs: bool) -> impl Iterator<Item = &JsonBit> {
        let ports =
            self.port_directions.iter().filter(move |&(_, way)| (way == "input") == are_inputs);
        ports.flat_map(|(name, _)| self.port(name))
    }

    /// Returns the family of a flip-flop or a latch, such as the `DFF` of `$_DFF_PN0_`.
    pub fn family(&self) -> &str {
        self.kind.split('_').nth(1).unwrap_or_default()
    }

    /// Reads one letter of a type's `PN0`, which is a polarity or a reset value.
    pub fn letter(&self, index: usize) -> JsonBit {
        let letter = self.kind.split('_').nth(2).and_then(|letters| letters.as_bytes().get(index));
        JsonBit::Constant(matches!(letter, Some(b'P' | b'1')))
    }

    /// Writes the cell's file and line in brackets, after a space, if Yosys knows them.
    pub fn place(&self) -> String {
        let innermost =
            self.attributes.src.as_deref().and_then(|src| src.rsplit('|').next()?.rsplit_once(':'));
        innermost.map_or(String::new(), |(file, span)| {
            format!(" ({file}:{})", span.split('.').next().unwrap_or(span))
        })
    }

    pub fn text(&self, parameter: &str) -> &str {
        self.parameters.get(parameter).and_then(Value::as_str).unwrap_or_default()
    }

    /// Returns a bit of a parameter, counted from the lowest.
    pub fn bit(&self, parameter: &str, index: usize) -> JsonBit {
        digit(self.text(parameter), index)
    }

    pub fn number(&self, parameter: &str) -> u64 {
        u64::from_str_radix(self.text(parameter), 2).unwrap_or(0)
    }
}

/// Picks a bit, counted from the lowest, out of digits that are written from the highest.
pub(in crate::flow) fn digit(bits: &str, index: usize) -> JsonBit {
    match bits.len().checked_sub(index + 1).map(|place| bits.as_bytes()[place]) {
        Some(b'0') => JsonBit::Constant(false),
        Some(b'1') => JsonBit::Constant(true),
        _ => JsonBit::Unknown,
    }
}

impl JsonBit {
    pub fn net(&self) -> Option<usize> {
        if let Self::Net(net) = *self { Some(net) } else { None }
    }

    pub fn level(self) -> Option<bool> {
        if let Self::Constant(level) = self { Some(level) } else { None }
    }
}

impl<'de> Deserialize<'de> for JsonBit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct NumberOrDigit;
        impl Visitor<'_> for NumberOrDigit {
            type Value = JsonBit;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a net's number, or one of 0, 1, x and z")
            }

            fn visit_u64<E: de::Error>(self, number: u64) -> Result<JsonBit, E> {
                Ok(JsonBit::Net(number as usize))
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<JsonBit, E> {
                Ok(digit(text, 0))
            }
        }
        deserializer.deserialize_any(NumberOrDigit)
    }
}
