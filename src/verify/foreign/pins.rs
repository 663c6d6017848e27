//! The signals of someone else's core, under its own names.

use std::ops::Range;

#[cfg(feature = "cli")]
use itertools::Itertools;

#[derive(Clone)]
pub(crate) struct Pin {
    pub name: String,
    pub width: usize,
    /// It is always false in a trace, which gives no directions.
    pub is_input: bool,
}

/// The bits of a clock lie side by side in this order. The inputs come first.
#[derive(Clone)]
pub(crate) struct Pins(Vec<Pin>);

impl Pins {
    pub fn new(mut pins: Vec<Pin>) -> Self {
        pins.sort_by_key(|pin| !pin.is_input);
        Self(pins)
    }

    /// Lists each with its place among a clock's bits.
    pub fn iter(&self) -> impl Iterator<Item = (&Pin, Range<usize>)> + Clone {
        self.0.iter().scan(0, |end, pin| {
            *end += pin.width;
            Some((pin, *end - pin.width..*end))
        })
    }

    /// VHDL simulators lower the case of names, so an exact match is only preferred.
    pub fn find(&self, name: &str) -> Option<(&Pin, Range<usize>)> {
        let named = |name: &str| self.iter().find(|(pin, _)| pin.name == name);
        named(name).or_else(|| named(&name.to_lowercase()))
    }

    pub fn place(&self, name: &str) -> Option<Range<usize>> {
        self.find(name).map(|(_, place)| place)
    }

    pub fn bits(&self) -> usize {
        self.0.iter().map(|pin| pin.width).sum()
    }

    pub fn input_bits(&self) -> usize {
        self.0.iter().filter(|pin| pin.is_input).map(|pin| pin.width).sum()
    }

    /// Writes two indented lines, for the end of an error.
    #[cfg(feature = "cli")]
    pub fn listing(&self) -> String {
        let side = |is_input| {
            let pins = self.0.iter().filter(|pin| pin.is_input == is_input);
            let mut names = pins.map(|pin| match pin.width {
                1 => pin.name.clone(),
                width => format!("{}[{}:0]", pin.name, width - 1),
            });
            names.join(", ")
        };
        format!("  its inputs:  {}\n  its outputs: {}", side(true), side(false))
    }
}
