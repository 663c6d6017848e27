//! Reading a CRC's name: one of the catalogue's, with or without keys, or its parameters.

use std::str::FromStr;

use itertools::Itertools;

use super::{CATALOGUE, Crc, CrcLayout, catalogue};
use crate::error::{Context, Error, Result, bail};
use crate::field::radix;
use crate::field::syntax::{self, Arguments, quoted};

const CRC_KEYS: [&str; 8] = ["width", "poly", "init", "refin", "refout", "xorout", "skip", "swap"];

/// The widest CRC in the catalogue has so many bits.
pub(crate) const MAX_CRC_WIDTH: usize = 82;

/// Whether a name is meant as a CRC's, even if it is none.
pub(crate) fn is_crc_name(name: &str) -> bool {
    let lower = name.trim().to_lowercase();
    lower.starts_with("crc")
        || catalogue::named(lower.split(',').next().unwrap_or_default()).is_some()
}

impl FromStr for Crc {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        radix::parse_name(name, Self::named)
    }
}

impl Crc {
    fn named(name: &str) -> Result<Self> {
        let lower = name.trim().to_lowercase();
        if let Some(keys) = lower.strip_prefix("crc:") {
            return with_keys(None, keys).context(|| quoted(name));
        }
        let (first, keys) = lower.split_once(',').unwrap_or((&lower, ""));
        let Some(listed) = catalogue::named(first) else {
            // CRCs whose names are spelt alike have nothing else in common, so none is offered.
            bail!(
                "unknown CRC {}; find its parameters in `fecgen list --crc`, give them as in crc:width=16,poly=0x1021, or let `fecgen identify` work them out from some packets",
                quoted(first)
            );
        };
        let crc = with_keys(Some(listed), keys).context(|| quoted(name))?;
        let listed = listed.with_layout(crc.layout);
        Ok(if crc == listed { listed } else { crc })
    }
}

fn with_keys(base: Option<Crc>, keys: &str) -> Result<Crc> {
    let arguments = Arguments::parse(keys, &CRC_KEYS)?;
    if let Some(value) = arguments.values.first() {
        bail!("{} has no key; write it like crc:width=16,poly=0x1021", quoted(value));
    }
    let Some(width) = arguments.number("width")?.or(base.map(|base| base.width)) else {
        bail!("give the width, as in crc:width=16,poly=0x1021");
    };
    if !(1..=MAX_CRC_WIDTH).contains(&width) {
        bail!("width={width} is out of range: give 1 to {MAX_CRC_WIDTH}");
    }
    let number = |key, listed: fn(Crc) -> u128| -> Result<_> {
        let given = arguments.text(key).map(wide_number).transpose().context(|| key)?;
        Ok(given.or(base.map(listed)))
    };
    let flag = |key, listed: fn(Crc) -> bool| match arguments.text(key) {
        None => Ok(base.map(listed)),
        Some("true" | "1") => Ok(Some(true)),
        Some("false" | "0") => Ok(Some(false)),
        Some(other) => bail!("{key} is true or false, not {}", quoted(other)),
    };
    let Some(poly) = number("poly", |crc| crc.poly)? else {
        bail!("give the polynomial without its leading term, as in crc:width=16,poly=0x1021");
    };
    let refin = flag("refin", |crc| crc.refin)?.unwrap_or(false);
    let crc = Crc {
        width,
        poly,
        init: number("init", |crc| crc.init)?.unwrap_or(0),
        refin,
        refout: flag("refout", |crc| crc.refout)?.unwrap_or(refin),
        xorout: number("xorout", |crc| crc.xorout)?.unwrap_or(0),
        layout: CrcLayout {
            skip: arguments.number("skip")?.unwrap_or(0),
            swap: flag("swap", |_| false)?.unwrap_or(false),
        },
        name: None,
    };
    if crc.layout.swap && !crc.has_order_of_bytes() {
        bail!(
            "swap=1 is for a CRC of two or more whole bytes, and this has width={width}; leave it out"
        );
    }
    arguments.text("poly").map(|text| crc.check_prefix(text)).transpose()?;
    crc.check_numbers().map(|()| crc)
}

fn wide_number(text: &str) -> Result<u128> {
    match syntax::bits_of_number(text) {
        Some(bits) if bits.len() <= 128 => {
            Ok(bits.iter().rev().fold(0, |number, &bit| number << 1 | u128::from(bit)))
        }
        Some(_) => bail!("{} is too large", quoted(text)),
        None => bail!("{} is not a whole number such as 0x1021", quoted(text)),
    }
}

impl Crc {
    /// Refuses a `poly` in decimal whose digits are those of a listed polynomial in hex.
    fn check_prefix(&self, poly: &str) -> Result<()> {
        let in_hex = u128::from_str_radix(poly, 16).ok();
        let in_hex = in_hex
            .filter(|_| syntax::split_radix(poly).1 == 10 && self.user_of(self.poly).is_none());
        if let Some((meant, user)) = in_hex.and_then(|meant| Some((meant, self.user_of(meant)?))) {
            bail!(
                "poly={poly} may be hex or decimal; for the polynomial of {user}, write poly={}, or for the decimal number, poly={}",
                self.hex(meant),
                self.hex(self.poly)
            );
        }
        Ok(())
    }

    /// The shortest name of a listed CRC that has this width and this polynomial.
    fn user_of(&self, poly: u128) -> Option<&'static String> {
        let users = CATALOGUE
            .iter()
            .filter(|listing| (listing.crc.width, listing.crc.poly) == (self.width, poly));
        users
            .flat_map(|listing| &listing.names)
            .filter(|name| name.starts_with("crc-"))
            .min_by_key(|name| name.len())
    }

    fn check_numbers(&self) -> Result<()> {
        let Self { width, poly, .. } = *self;
        if poly >> width == 1 {
            bail!(
                "poly has the term x^{width}, which is left out; write poly={}",
                self.hex(poly & self.ones())
            );
        }
        for (key, value) in [("poly", poly), ("init", self.init), ("xorout", self.xorout)] {
            if value > self.ones() {
                bail!("{key}={value:#X} does not fit in width={width}; change one of the two");
            }
        }
        if poly & 1 == 0 {
            let guesses = self.other_forms().map(|(form, poly)| {
                format!("if it is in {form} form, write poly={}", self.hex(poly))
            });
            let hint = self.form_hint().map_or_else(
                || guesses.map(|guess| format!("; {guess}")).join(""),
                |hint| format!(". {hint}"),
            );
            bail!("poly is even, but in normal form its lowest bit is the constant term, 1{hint}");
        }
        Ok(())
    }

    /// What `poly` would be in normal form, if it was given in another. Both others have the top bit set.
    fn other_forms(&self) -> impl Iterator<Item = (&'static str, u128)> {
        let forms = [
            ("reversed", self.reflected(self.poly)),
            ("Koopman", (self.poly << 1 | 1) & self.ones()),
        ];
        forms.into_iter().filter(|_| self.poly >> (self.width - 1) == 1)
    }

    /// Gives a hint if no CRC of the catalogue has this polynomial, but one has it in another form.
    pub(crate) fn form_hint(&self) -> Option<String> {
        if self.user_of(self.poly).is_some() {
            return None;
        }
        let (form, poly, user) =
            self.other_forms().find_map(|(form, poly)| Some((form, poly, self.user_of(poly)?)))?;
        Some(format!(
            "{} is the {form} form of the polynomial of {user}; for that one, write poly={}",
            self.hex(self.poly),
            self.hex(poly)
        ))
    }
}
