//! The names of convolutional codes, and their presets.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::code::Convolutional;
use super::spectrum;
use crate::error::{Context, Error, Result, bail};
use crate::field::radix::is_bit_string;
use crate::field::syntax::{Arguments, quoted, suggestion};
use crate::text::plural;

const LONGEST_PATTERN: usize = 32;

/// The rows are those of the generators 171 and 133.
const PATTERNS: [(&str, [&str; 2]); 5] = [
    ("1/2", ["1", "1"]),
    ("2/3", ["10", "11"]),
    ("3/4", ["101", "110"]),
    ("5/6", ["10101", "11010"]),
    ("7/8", ["1000101", "1111010"]),
];

pub(crate) struct ConvolutionalPreset {
    pub name: &'static str,
    generators: &'static str,
    /// This holds only at rate 1/2.
    inverted: usize,
    pub used_by: &'static str,
}

pub(crate) const PRESETS: [ConvolutionalPreset; 3] = [
    ConvolutionalPreset {
        name: "ccsds-conv",
        generators: "171/133",
        inverted: 0b10,
        used_by: "CCSDS telemetry; satellites differ in the order and the inversion",
    },
    ConvolutionalPreset {
        name: "dvb-conv",
        generators: "171/133",
        inverted: 0,
        used_by: "DVB-S and DVB-T, as their inner code",
    },
    ConvolutionalPreset {
        name: "wifi-conv",
        generators: "133/171",
        inverted: 0,
        used_by: "IEEE 802.11's OFDM, before its interleaver; its frames hold their own tail bits",
    },
];

pub(super) fn claims(name: &str) -> bool {
    let family = name.split([':', ',']).next().unwrap_or(name).trim();
    family.starts_with("conv")
        || family == "viterbi"
        || family.strip_suffix("-conv").is_some_and(|standard| !standard.contains('-'))
}

impl FromStr for Convolutional {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        parse(&name.trim().to_lowercase()).context(|| quoted(name))
    }
}

impl fmt::Display for Convolutional {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

fn parse(name: &str) -> Result<Convolutional> {
    let (family, rest) = name.split_once([':', ',']).unwrap_or((name, ""));
    let arguments = Arguments::parse(rest, &["invert", "puncture", "rate", "tail", "qpsk"])?;
    let preset = PRESETS.iter().find(|preset| preset.name == family.trim());
    let generators = match (preset, family.trim(), &arguments.values[..]) {
        (Some(preset), _, []) => parse_generators(preset.generators)?,
        (Some(_), _, [value, ..]) => {
            bail!("{} has no key; write it like {family},rate=3/4", quoted(value))
        }
        (None, "conv", [generators]) => parse_generators(generators)?,
        (None, family, _) => {
            let names = || PRESETS.iter().map(|preset| preset.name);
            bail!(
                "write a convolutional code like conv:171/133, with its generators in octal, or name one of {}{}",
                names().join(", "),
                suggestion(family, names())
            )
        }
    };
    let rows = match (arguments.text("puncture"), arguments.text("rate")) {
        (Some(_), Some(_)) => bail!("rate= stands for a pattern; give it or puncture=, not both"),
        (Some(rows), None) => rows.split('/').map(str::trim).collect(),
        (None, Some(rate)) => standard_rows(&generators, rate)?,
        (None, None) => vec!["1"; generators.len()],
    };
    let mut code = Convolutional {
        name: String::new(),
        pattern: parse_pattern(&rows, generators.len())?,
        generators,
        inverted: 0,
        has_tail: match arguments.text("tail") {
            None | Some("none") => false,
            Some("zero") => true,
            Some(other) => bail!("tail={other} is unknown; give zero or none"),
        },
        is_qpsk: arguments.flag("qpsk")?.unwrap_or(false),
        used_by: preset.map(|preset| preset.used_by),
    };
    code.inverted = match arguments.text("invert") {
        Some(digits) if is_bit_string(digits) && digits.len() == code.outputs() => {
            digits.bytes().rev().fold(0, |bits, digit| bits << 1 | usize::from(digit - b'0'))
        }
        Some(digits) => bail!(
            "invert={digits} must have a 0 or a 1 for each of the {} generators",
            code.outputs()
        ),
        None => preset.filter(|_| !code.is_punctured()).map_or(0, |preset| preset.inverted),
    };
    spectrum::check(&code)?;
    let keys = arguments.pairs().sorted().map(|(key, value)| format!(",{key}={value}")).join("");
    let start = preset.map_or(format!("conv:{}", code.octal()), |preset| preset.name.into());
    Ok(Convolutional { name: start + &keys.replace(' ', ""), ..code })
}

fn parse_generators(text: &str) -> Result<Vec<usize>> {
    let octal = |typed: &str| match usize::from_str_radix(typed.trim_start_matches("0o"), 8) {
        Ok(generator) if generator > 0 => Ok(generator),
        _ => bail!("the generator {} is not an octal number above 0, such as 171", quoted(typed)),
    };
    let generators: Vec<_> = text.split('/').map(str::trim).map(octal).try_collect()?;
    if !(2..=4).contains(&generators.len()) {
        bail!("it has {}; give 2 to 4, as in conv:171/133", plural(generators.len(), "generator"));
    }
    let taps = generators.iter().fold(0, |all, generator| all | generator);
    if taps.is_multiple_of(2) {
        let shifted = generators.iter().map(|generator| generator >> taps.trailing_zeros());
        bail!(
            "no generator taps the oldest bit. Some books pad generators with zeros on the right; here that code is conv:{}",
            shifted.map(|generator| format!("{generator:o}")).join("/")
        );
    }
    let length = taps.ilog2() + 1;
    if !(3..=9).contains(&length) {
        bail!("the widest generator has {length} bits in octal, and K must be 3 to 9");
    }
    Ok(generators)
}

/// Each row stays with its generator, where a standard sends 133 before 171.
fn standard_rows(generators: &[usize], rate: &str) -> Result<Vec<&'static str>> {
    match PATTERNS.iter().find(|(name, _)| *name == rate.replace(' ', "")) {
        Some(&(_, [first, second])) if generators == [0o133, 0o171] => Ok(vec![second, first]),
        Some((_, rows)) if generators.len() == 2 => Ok(rows.into()),
        Some(_) => bail!("rate= is for two generators; give the pattern, as in puncture=11/10/10"),
        None => bail!(
            "rate={rate} has no standard pattern; give one of {}, or the pattern, as in puncture=110/101",
            PATTERNS.iter().map(|(name, _)| name).join(", ")
        ),
    }
}

fn parse_pattern(rows: &[&str], generators: usize) -> Result<Vec<Vec<usize>>> {
    let length = rows[0].len();
    if rows.len() != generators || rows.iter().any(|row| !is_bit_string(row) || row.len() != length)
    {
        bail!(
            "puncture= needs a row of 0s and 1s for each of the {generators} generators, all of one length, as in puncture=110/101"
        );
    }
    if length > LONGEST_PATTERN {
        bail!("the pattern has {length} steps, and the limit is {LONGEST_PATTERN}");
    }
    let sent =
        |step: usize| rows.iter().positions(|row| row.as_bytes()[step] == b'1').collect_vec();
    let pattern = (0..length).map(sent).collect_vec();
    if let Some(step) = pattern.iter().position(Vec::is_empty) {
        bail!(
            "the pattern sends nothing in step {}, so a decoder could not tell where a packet ends; give each column a 1",
            step + 1
        );
    }
    // A pattern that repeats itself is the same code as its first part.
    let repeats_after = |period: &usize| pattern.chunks(*period).all_equal();
    Ok(pattern[..(1..length).find(repeats_after).unwrap_or(length)].into())
}
