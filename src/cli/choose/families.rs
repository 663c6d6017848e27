//! The families that are searched, each from its weakest code up.

use itertools::Itertools;

use crate::code::Code;

pub(super) const STRONGEST: usize = 64;

/// A longer word is no memory's, and a decoder with no clock would be large.
const WIDEST_MEMORY_WORD: usize = 256;

pub(super) struct CodeFamily {
    /// These are in the order of their strength.
    names: Vec<String>,
    pub is_combinational: bool,
}

impl CodeFamily {
    /// Lists its codes as far as they exist.
    pub fn codes(&self) -> impl Iterator<Item = (&str, Code)> {
        self.names.iter().map_while(|name| Some((name.as_str(), name.parse().ok()?)))
    }
}

pub(super) fn families(data_bits: usize) -> Vec<CodeFamily> {
    let clocked = |names| CodeFamily { names, is_combinational: false };
    let reed_solomon = |m: usize, t: usize| {
        format!("rs:{},{},m={m}", data_bits.div_ceil(m) + 2 * t, data_bits.div_ceil(m))
    };
    let fits = |&m: &usize| data_bits.div_ceil(m) + 2 < 1 << m;
    // Wider symbols only cost more, once the field is large enough. Bytes are listed since most data is in them.
    let widths = (3..=16).filter(fits).take(3).chain(Some(8).filter(fits)).unique().collect_vec();

    let mut families =
        vec![clocked((1..=STRONGEST).map(|t| format!("bch:k={data_bits},t={t}")).collect())];
    families.extend(
        widths.iter().map(|&m| clocked((1..=STRONGEST).map(|t| reed_solomon(m, t)).collect())),
    );
    if data_bits <= WIDEST_MEMORY_WORD {
        let for_two_symbols = widths.iter().find(|&&m| data_bits.div_ceil(m) + 4 < 1 << m);
        let names = [
            format!("hamming:k={data_bits}"),
            format!("secded:k={data_bits}"),
            format!("bch:k={data_bits},t=2,extend=1"),
            reed_solomon(widths[0], 1),
        ];
        let names = names.into_iter().chain(for_two_symbols.map(|&m| reed_solomon(m, 2)));
        families.extend(names.map(|name| CodeFamily { names: vec![name], is_combinational: true }));
    }
    families
}
