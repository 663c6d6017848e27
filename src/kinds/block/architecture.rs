//! Which way of decoding suits a code at a width.

use super::options::BlockOptions;
use crate::circuit::patterns::{self, MOST_PATTERNS};
use crate::circuit::solver::peterson;
use crate::circuit::syndrome;
use crate::code::{Code, Family};
use crate::error::{Result, bail};
use crate::interface::Architecture::{
    self, BerlekampMassey, ClosedForm, Meggitt, Peterson, Table, Trapping,
};
use crate::text::plural;

const MOST_BITS_A_CLOCK: usize = 256;
const MOST_SYMBOLS_A_CLOCK: usize = 64;
/// The most bits of a word that is looked at all at once.
pub(super) const LONGEST_WHOLE_WORD: usize = 2200;

/// The multipliers of the closed form for erasures grow as the square of the checks.
const MOST_ERASURES_AT_ONCE: usize = 8;

/// The most symbols a clock of a core that works through a word.
pub(super) fn most_lanes(code: &Code) -> usize {
    if code.is_binary() { MOST_BITS_A_CLOCK } else { MOST_SYMBOLS_A_CLOCK }
}

/// Gives the architecture that was asked for, or else the best.
pub(super) fn choose(code: &Code, options: &BlockOptions, lanes: usize) -> Result<Architecture> {
    let objection = |architecture| objection(architecture, code, options, lanes);
    let preferred: &[_] = match code.roots() {
        _ if code.burst().is_some() => &[Trapping],
        Some(_) if options.combinational || options.syndrome => &[ClosedForm, Table],
        Some(_) if lanes == code.n() => &[ClosedForm, Peterson, BerlekampMassey, Table],
        Some(_) => &[Peterson, BerlekampMassey],
        None if lanes == code.n() => &[Table, Meggitt],
        None => &[Meggitt, Table],
    };
    let best = preferred.iter().copied().find(|&architecture| objection(architecture).is_none());
    let chosen = options.architecture.or(best).unwrap_or(preferred[0]);
    match (objection(chosen), best) {
        (None, _) => Ok(chosen),
        (Some(reason), Some(best)) => {
            bail!("--architecture {chosen} does not suit {code}: {reason}; use {best}")
        }
        (Some(reason), None) => {
            let narrower = match widest_stream(code, options) {
                Some(_) if options.combinational => "; leave out --combinational".into(),
                Some(_) if options.syndrome => "; leave out --syndrome".into(),
                Some(widest) => format!("; give --parallel {widest} or less"),
                None => String::new(),
            };
            let as_bch = code.bch_name().map_or(String::new(), |(name, t)| {
                let errors = plural(t, "error");
                format!(". It has the codewords of {name}, whose decoder corrects {errors}")
            });
            bail!("no decoder suits {code}; as for {chosen}, {reason}{narrower}{as_bch}")
        }
    }
}

/// The most lanes of any decoder that works through a word, if the code has one.
fn widest_stream(code: &Code, options: &BlockOptions) -> Option<usize> {
    let clocked = BlockOptions { combinational: false, syndrome: false, ..options.clone() };
    (1..=most_lanes(code).min(code.n())).rfind(|&lanes| {
        let suits = |architecture| objection(architecture, code, &clocked, lanes).is_none();
        [Trapping, BerlekampMassey, Meggitt].into_iter().any(suits)
    })
}

/// Chooses the architecture for words that vary in length or mode.
pub(super) fn for_any_word(options: &BlockOptions) -> Result<Architecture> {
    match options.architecture {
        None | Some(BerlekampMassey) => Ok(BerlekampMassey),
        Some(other) => bail!(
            "--architecture {other} is for words of one length and code; use {BerlekampMassey}"
        ),
    }
}

fn objection(
    architecture: Architecture,
    code: &Code,
    options: &BlockOptions,
    lanes: usize,
) -> Option<String> {
    let (n, is_at_once) = (code.n(), matches!(architecture, Table | ClosedForm));
    let reason = match architecture {
        Trapping if code.burst().is_none() => "it is for codes with burst=",
        _ if architecture != Trapping && code.burst().is_some() => "it corrects no bursts",
        _ if options.combinational && !is_at_once => {
            "it takes clocks, which --combinational has none of"
        }
        _ if options.syndrome && !is_at_once => {
            "it never has the whole word's syndrome, which --syndrome gives"
        }
        _ if options.positions && !matches!(architecture, BerlekampMassey | Peterson) => {
            "it has no locator, which --positions needs"
        }
        _ if lanes > most_lanes(code) && !is_at_once => {
            return Some(format!("it takes at most {} symbols a clock", most_lanes(code)));
        }
        BerlekampMassey | Peterson if code.roots().is_none() => "it is for bch and rs codes",
        Peterson
            if !syndrome::has_squares(code)
                || !(1..=peterson::LARGEST_T).contains(&code.radius()) =>
        {
            return Some(format!(
                "it is for binary BCH codes with first-root=1 and t <= {}",
                peterson::LARGEST_T
            ));
        }
        ClosedForm if !has_closed_form(code) => {
            "it is for binary BCH codes with t = 2 and first-root 0 or 1, and Reed-Solomon codes with t <= 2"
        }
        ClosedForm if options.erasures && code.parity() > MOST_ERASURES_AT_ONCE => {
            return Some(format!("with erasures it takes up to {MOST_ERASURES_AT_ONCE} checks"));
        }
        Meggitt | Table if !code.is_binary() => "it is for binary codes",
        ClosedForm | Table if n * code.symbol_bits() > LONGEST_WHOLE_WORD => {
            return Some(format!("it takes words of up to {LONGEST_WHOLE_WORD} bits"));
        }
        Meggitt if code.generator().is_none() => "it is for cyclic codes",
        Meggitt | Table => {
            let watched = if architecture == Table { n } else { lanes };
            let too_many = patterns::count(n, code.t(), watched) > MOST_PATTERNS;
            return too_many.then(|| format!("it would have to recognise too many error patterns (the limit is {MOST_PATTERNS})"));
        }
        BerlekampMassey | Peterson | ClosedForm | Trapping => return None,
    };
    Some(reason.into())
}

fn has_closed_form(code: &Code) -> bool {
    match code.roots() {
        Some(roots) if code.is_binary() => {
            code.t() == 2 && roots.first <= 1 && roots.first + roots.count == 5
        }
        Some(_) => code.family() == Family::ReedSolomon && code.t() <= 2,
        None => false,
    }
}
