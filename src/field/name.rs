//! Fields and their elements as text.

use std::fmt;
use std::str::FromStr;

use super::radix;
use super::residues::polynomial_number;
use super::syntax::{self, Arguments, quoted};
use super::{Field, MAX_FIELD_SIZE, Poly, Symbol, prime_power};
use crate::error::{Context, Error, Result, bail};

/// What the keys `q`, `m`, `poly` and `alpha` of a name say about a field.
pub(crate) struct FieldChoice {
    pub characteristic: usize,
    /// The degree of GF(q) over GF(p), if `q` is given.
    pub q_degree: Option<usize>,
    pub m: Option<usize>,
    pub polynomial: Option<u32>,
    alpha: Option<usize>,
}

impl FieldChoice {
    pub fn read(q: Option<usize>, arguments: &Arguments) -> Result<Self> {
        let q = q.map(split_size).transpose()?;
        let characteristic = q.map_or(2, |(p, _)| p);
        let polynomial = arguments.text("poly");
        let polynomial = polynomial.map(|text| parse_field_polynomial(text, characteristic));
        arguments.text("alpha").map(radix::check_element).transpose().context(|| "alpha")?;
        Ok(Self {
            characteristic,
            q_degree: q.map(|(_, degree)| degree),
            m: arguments.number("m")?,
            polynomial: polynomial.transpose().context(|| "poly")?,
            alpha: arguments.number("alpha")?,
        })
    }

    pub fn polynomial_degree(&self) -> Option<usize> {
        Some(self.polynomial?.ilog(self.characteristic as u32) as usize)
    }

    /// The field GF(q) = GF(p^m), of `default_degree` if no key settles its size.
    pub fn field(&self, default_degree: usize) -> Result<Field> {
        let p = self.characteristic;
        if let (Some(degree), Some(m)) = (self.q_degree, self.m)
            && degree != m
        {
            let q = p.pow(degree as u32);
            bail!("GF({q}) is GF({p}^{degree}), which disagrees with m={m}; leave m out");
        }
        let degree = self.q_degree.or(self.m).or(self.polynomial_degree());
        self.field_of_degree(degree.unwrap_or(default_degree))
    }

    pub fn field_of_degree(&self, degree: usize) -> Result<Field> {
        let p = self.characteristic;
        let most = MAX_FIELD_SIZE.ilog(p) as usize;
        if !(1..=most).contains(&degree) {
            bail!(
                "GF({p}^{degree}) is out of range: a field has 2 to {MAX_FIELD_SIZE} elements, \
                 so the exponent is 1 to {most}"
            );
        }
        if let Some(given) = self.polynomial_degree().filter(|&given| given != degree) {
            bail!(
                "poly has degree {given}, but GF({}) needs one of degree {degree} over GF({p}), \
                 its x^{degree} term included",
                p.pow(degree as u32)
            );
        }
        Field::with_alpha(p, degree, self.polynomial, self.alpha)
    }
}

fn split_size(q: usize) -> Result<(usize, usize)> {
    if !(2..=MAX_FIELD_SIZE).contains(&q) {
        bail!("a field has 2 to {MAX_FIELD_SIZE} elements, not {q}");
    }
    if let Some(split) = prime_power(q) {
        return Ok(split);
    }
    let exists = |&size: &usize| prime_power(size).is_some();
    bail!(
        "no field has {q} elements, since {q} is not a power of a prime; the nearest have {} and {}",
        (2..q).rfind(exists).unwrap_or(2),
        (q..MAX_FIELD_SIZE).find(exists).unwrap_or(MAX_FIELD_SIZE),
    )
}

/// A polynomial over GF(p), written out or as the number whose base-p digits it has.
fn parse_field_polynomial(text: &str, p: usize) -> Result<u32> {
    let value = if syntax::is_polynomial(text) {
        let most = u32::MAX.ilog(p as u32) as usize;
        let polynomial = Poly::parse(text, &Field::new(p, 1, None)?, most)?;
        let digits = polynomial.coefficients().iter().rev();
        digits.fold(0, |value, &digit| value * p as u64 + u64::from(digit))
    } else {
        syntax::number(text)? as u64
    };
    match u32::try_from(value) {
        Ok(value) if value as usize >= p => Ok(value),
        Ok(_) => bail!("{} is a constant; write it like x^4+x+1", quoted(text)),
        Err(_) => bail!("{} has too high a degree for a field", quoted(text)),
    }
}

impl FromStr for Field {
    type Err = Error;

    /// Reads `gf:16`, `gf:2^4` or `gf:16,poly=0x19`.
    fn from_str(name: &str) -> Result<Self> {
        radix::parse_name(name, |name| match name.trim().to_lowercase().strip_prefix("gf:") {
            Some(rest) => parse_field(rest).context(|| quoted(name)),
            None => bail!("{} is not a field; write it like gf:16", quoted(name)),
        })
    }
}

fn parse_field(text: &str) -> Result<Field> {
    let arguments = Arguments::parse(text, &["m", "poly", "alpha"])?;
    let size = match arguments.values[..] {
        [size] => Some(match size.split_once('^') {
            Some((p, m)) => match syntax::number(p)?.checked_pow(syntax::number(m)? as u32) {
                Some(size) => size,
                None => bail!("a field has 2 to {MAX_FIELD_SIZE} elements, not {size}"),
            },
            None => syntax::number(size)?,
        }),
        [] if arguments.text("m").or(arguments.text("poly")).is_some() => None,
        _ => bail!("give one size, as in gf:16"),
    };
    FieldChoice::read(size, &arguments)?.field(1)
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("gf:{}{}", self.size(), self.keys()))
    }
}

impl Field {
    /// `,poly=0x11B,alpha=3`, without the keys that have their defaults.
    pub(crate) fn keys(&self) -> String {
        let polynomial =
            (!self.has_default_polynomial()).then(|| format!(",poly={}", self.polynomial_number()));
        let alpha = self.chosen_alpha().map(|alpha| format!(",alpha={alpha}"));
        polynomial.into_iter().chain(alpha).collect()
    }

    /// What `a` stands for: "a is a root of x^4 + x + 1".
    pub(crate) fn alpha_text(&self) -> String {
        let polynomial = self.polynomial_text();
        match self.chosen_alpha() {
            None => format!("a is a root of {polynomial}"),
            Some(alpha) => format!("a = {alpha}, and x is a root of {polynomial}"),
        }
    }

    /// How an element is laid out in bits.
    pub(crate) fn bit_order_text(&self) -> String {
        format!("is the coefficient of {}^i", if self.chosen_alpha().is_some() { 'x' } else { 'a' })
    }

    /// The field polynomial in hex, or in decimal if the characteristic is odd.
    pub(crate) fn polynomial_number(&self) -> String {
        polynomial_number(self.characteristic(), self.polynomial())
    }

    /// The field polynomial written out, as `x^4 + x + 1`.
    pub(crate) fn polynomial_text(&self) -> String {
        let p = self.characteristic() as u64;
        let digit = |i| (u64::from(self.polynomial()) / p.pow(i as u32) % p) as Symbol;
        Poly::new((0..=self.degree()).map(digit).collect()).to_string()
    }

    /// Reads an element: decimal, `0x` hex, or a power such as `a^7`, `α^-1` or `alpha`.
    pub(crate) fn parse_symbol(&self, text: &str) -> Result<Symbol> {
        let (size, largest) = (self.size(), self.size() - 1);
        let value = if text.starts_with(|first: char| first.is_ascii_digit()) {
            syntax::number(text).ok()
        } else {
            // In GF(2) every power is 1, so one that is written there is of some other field.
            let power = alpha_exponent(&text.to_lowercase()).filter(|_| size > 2);
            power.map(|power| usize::from(self.alpha_pow(power)))
        };
        let may_be_bits = || self.characteristic() == 2 && radix::has_two_readings(text);
        match value {
            Some(value) if value <= largest => {
                if text.starts_with('0') && may_be_bits() {
                    radix::check_element(text)?;
                }
                Ok(value as Symbol)
            }
            _ if size == 2 => bail!("{} is not in GF(2); write 0 or 1", quoted(text)),
            _ if may_be_bits() && text.len() <= self.degree() => bail!(
                "{} is not in GF({size}) as a decimal number; for a string of bits, write 0b{text}",
                quoted(text)
            ),
            _ => bail!(
                "{} is not in GF({size}); write a number from 0 to {largest}, or a power such as a^2",
                quoted(text)
            ),
        }
    }

    /// Whether a text is a power of alpha, and not a number.
    #[cfg(feature = "cli")]
    pub(crate) fn is_power(&self, text: &str) -> bool {
        !text.starts_with(|first: char| first.is_ascii_digit()) && self.parse_symbol(text).is_ok()
    }

    /// An element as "0", "1" or "a^7".
    pub(crate) fn power_name(&self, symbol: Symbol) -> String {
        match self.log(symbol) {
            None | Some(0) => symbol.to_string(),
            Some(log) => format!("a^{log}"),
        }
    }
}

fn alpha_exponent(text: &str) -> Option<i64> {
    let names = ["alpha", "a", "α"];
    match names.iter().find_map(|name| text.strip_prefix(name))? {
        "" => Some(1),
        power => syntax::exponent(power)?.parse().ok(),
    }
}
