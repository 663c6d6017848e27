//! `PORT=SIGNAL`, as it is written.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::error::{Error, Result, bail};

const NONE: &str = "none";
const LONGEST_SHIFT: i64 = 4096;

/// The value of one `--map`.
#[derive(Clone)]
pub(crate) struct Mappings(pub Vec<Mapping>);

#[derive(Clone, PartialEq)]
pub(crate) struct Mapping {
    pub port: String,
    /// It is absent for `none`.
    pub signal: Option<PinExpression>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct PinExpression {
    /// Each is some slices side by side, the leftmost highest.
    pub(super) terms: Vec<Vec<Slice>>,
    /// They stand between the terms, and are applied from the left.
    pub(super) operators: Vec<Operator>,
    /// The clocks by which it comes after its port would.
    pub shift: i64,
}

#[derive(Clone, PartialEq)]
pub(super) struct Slice {
    /// It is absent for bits that the core lacks.
    pub name: Option<String>,
    /// These are the leftmost and the rightmost.
    pub bits: Option<(usize, usize)>,
    pub inverted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Plus,
    Minus,
    And,
    Or,
}

impl Operator {
    const ALL: [Self; 4] = [Self::Plus, Self::Minus, Self::And, Self::Or];

    pub fn sign(self) -> char {
        match self {
            Self::Plus => '+',
            Self::Minus => '-',
            Self::And => '&',
            Self::Or => '|',
        }
    }

    fn of(sign: char) -> Option<Self> {
        Self::ALL.into_iter().find(|operator| operator.sign() == sign)
    }

    /// In Verilog a lower one binds more tightly.
    fn rank(self) -> usize {
        (self as usize).max(Self::Minus as usize)
    }
}

impl PinExpression {
    /// Makes the signal that is the whole of one pin.
    pub fn named(name: &str) -> Self {
        let slice = Slice { name: Some(name.into()), bits: None, inverted: false };
        Self { terms: vec![vec![slice]], operators: Vec::new(), shift: 0 }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.terms.iter().flatten().filter_map(|slice| slice.name.as_deref())
    }
}

#[cfg(feature = "cli")]
impl PinExpression {
    pub fn shifted(&self, clocks: i64) -> Self {
        Self { shift: self.shift + clocks, ..self.clone() }
    }

    /// An expression cannot be inverted.
    pub fn inverted(&self) -> Option<Self> {
        self.changed(|slice| Some(Slice { inverted: !slice.inverted, ..slice.clone() }))
    }

    pub fn is_inverted(&self) -> bool {
        self.terms.iter().flatten().all(|slice| slice.inverted)
    }

    /// Puts its elements of so many bits in the other order, if it is the whole of one pin that has several.
    pub fn elements_reversed(&self, bits: usize, width: usize) -> Option<Self> {
        let [slice @ Slice { bits: None, .. }] = &self.terms.concat()[..] else { return None };
        let element = |low| Slice { bits: Some((low + bits - 1, low)), ..slice.clone() };
        let elements = (0..width).step_by(bits).map(element).collect();
        (width > bits && width.is_multiple_of(bits))
            .then(|| Self { terms: vec![elements], ..self.clone() })
    }

    /// Puts its bits the other way round, unless it is an expression.
    pub fn reversed(&self, width_of: impl Fn(&str) -> Option<usize>) -> Option<Self> {
        let mut signal = self.changed(|slice| {
            let whole = (width_of(slice.name.as_ref()?)? - 1, 0);
            let (left, right) = slice.bits.unwrap_or(whole);
            Some(Slice { bits: Some((right, left)).filter(|&bits| bits != whole), ..slice.clone() })
        })?;
        signal.terms[0].reverse();
        Some(signal)
    }

    fn changed(&self, change: impl Fn(&Slice) -> Option<Slice>) -> Option<Self> {
        let [term] = &self.terms[..] else { return None };
        Some(Self { terms: vec![term.iter().map(change).collect::<Option<_>>()?], ..self.clone() })
    }
}

impl FromStr for Mappings {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut depth = 0;
        let splits = |c: char| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            c == ',' && depth == 0
        };
        text.split(splits).map(str::parse).try_collect().map(Self)
    }
}

impl FromStr for Mapping {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((port, signal)) = text.split_once('=').filter(|(_, signal)| !signal.is_empty())
        else {
            bail!(
                "write PORT=SIGNAL, as in s_axis_tdata=din, rst=~rst_n, failed=status[3] or s_axis_tlast=none; \
                 put {{a,b}} in quotes, or the shell splits it"
            );
        };
        let signal = (signal.trim() != NONE).then(|| signal.parse()).transpose()?;
        Ok(Self { port: port.trim().into(), signal })
    }
}

impl FromStr for PinExpression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (text, shift) = text.rsplit_once('@').unwrap_or((text, "0"));
        let shift = match shift.trim().parse::<i64>() {
            Ok(shift) if (-LONGEST_SHIFT..=LONGEST_SHIFT).contains(&shift) => shift,
            _ => bail!(
                "end the signal with @+1 if it is a clock late, or @-1 if it is early; the limit is {LONGEST_SHIFT}"
            ),
        };
        // A declared range in round brackets may have a negative index.
        let (mut depth, mut operators) = (0, Vec::new());
        let splits = |c: char| {
            depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
            let operator = Operator::of(c).filter(|_| depth == 0);
            operators.extend(operator);
            operator.is_some()
        };
        let terms: Vec<_> = text.split(splits).map(term).try_collect()?;
        if let Some((a, b)) = operators.iter().tuple_windows().find(|(a, b)| a.rank() > b.rank()) {
            bail!(
                "a signal is read from the left, so put its {} before its {}",
                b.sign(),
                a.sign()
            );
        }
        Ok(Self { terms, operators, shift })
    }
}

/// Gives the text after any `~`, and whether it is inverted.
fn without_signs(text: &str) -> (&str, bool) {
    let plain = text.trim().trim_start_matches(['~', '!']);
    (plain, (text.trim().len() - plain.len()) % 2 == 1)
}

fn term(text: &str) -> Result<Vec<Slice>> {
    let (plain, inverted) = without_signs(text);
    let inside = plain.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    inside.unwrap_or(plain).split(',').map(|part| slice(part, inverted)).collect()
}

fn slice(text: &str, is_in_inverted: bool) -> Result<Slice> {
    let (plain, inverted) = without_signs(text);
    let (name, bits) = match plain.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')) {
        None => (plain, None),
        Some((name, range)) => {
            let (left, right) = range.split_once(':').unwrap_or((range, range));
            match (left.parse::<u16>(), right.parse::<u16>()) {
                (Ok(left), Ok(right)) => (name, Some((left.into(), right.into()))),
                _ => bail!("write bits as [3] or [7:4], with 0 for the rightmost"),
            }
        }
    };
    if name.is_empty() || name.contains(['{', '}', '@']) {
        bail!(
            "write a signal as a, ~a, a[7:4], {{a,b}}, a&b, a|b, a+b or a-b, with any @ at its end"
        );
    }
    Ok(Slice {
        name: (name != NONE).then(|| name.into()),
        bits,
        inverted: inverted != is_in_inverted,
    })
}

impl fmt::Display for Mapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}={}",
            self.port,
            self.signal.as_ref().map_or(NONE.into(), PinExpression::to_string)
        )
    }
}

impl fmt::Display for PinExpression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.terms.iter().map(|term| match &term[..] {
            [slice] => slice.to_string(),
            _ => format!("{{{}}}", term.iter().join(",")),
        });
        let signs = self.operators.iter().map(|operator| operator.sign().to_string());
        write!(f, "{}", terms.interleave(signs).join(""))?;
        if self.shift != 0 { write!(f, "@{:+}", self.shift) } else { Ok(()) }
    }
}

impl fmt::Display for Slice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.inverted { "~" } else { "" };
        write!(f, "{sign}{}", self.name.as_deref().unwrap_or(NONE))?;
        match self.bits {
            Some((left, right)) if left == right => write!(f, "[{left}]"),
            Some((left, right)) => write!(f, "[{left}:{right}]"),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::Mappings;

    #[test]
    fn a_list_reads_back_as_it_was_written() {
        let text = "a=~b[0:7]@+1,c={d,none,~e[3]},f=g&~h|i@-2,j=k-l,m=none,n=bus(3:-1)";
        let Mappings(mappings) = text.parse().unwrap();
        assert_eq!((mappings.len(), mappings.iter().join(",")), (6, text.into()));
        for wrong in ["a", "a=b@", "a=b@1e9", "a={b", "a=b|c&d", "a=b+", "a=b@1&c", "a=b[x]"] {
            assert!(wrong.parse::<Mappings>().is_err(), "{wrong}");
        }
    }
}
