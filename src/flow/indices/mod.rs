//! Keeps a tool from turning an index that is outside an array into one that is inside it.
//!
//! By the language, a read outside any one dimension is X and such a write does nothing. But Icarus
//! and Yosys join all the indices into one number, so the end of a row runs on into the next. So an
//! index gets a guard, which replaces a bad value with one that selects nothing. A constant index
//! stays constant, so it may still select an output.

mod declarations;

use std::collections::HashSet;
use std::iter::successors;
use std::ops::Range;

use declarations::{Access, Meaning, Names, is_name};

use super::tokens::{Rewrite, Tokens, brackets, outermost, tokens};
use crate::error::{Result, bail};

/// No array is this long, and the length of a row times it is not small modulo 2^32.
const FAR_OUTSIDE: &str = "32'sh123_4567";

/// The tool that is to read the text. They differ over an array with one unpacked dimension.
pub(super) enum Elaborator<'a> {
    /// It loses such an index if that has over 32 bits, or if a bound is negative. Version 11 also
    /// keeps the carry of a sum that should wrap.
    Icarus,
    /// It loses such an index in the arrays with these names.
    Yosys(HashSet<&'a str>),
}

/// The tokens between a pair of square brackets.
enum Select<'a> {
    Index(Range<usize>),
    /// It is `[left:right]`.
    Span([Range<usize>; 2]),
    /// It is `[base +: width]` or `[base -: width]`.
    Part {
        base: Range<usize>,
        sign: &'a str,
        width: Range<usize>,
    },
}

impl<'a> Select<'a> {
    fn read(words: Tokens<'a>, inside: Range<usize>) -> Self {
        let mut open_choices = 0;
        let colon = outermost(words, inside.clone()).find(|&at| {
            open_choices += i64::from(words[at] == "?") - i64::from(words[at] == ":");
            open_choices < 0
        });
        let Some(colon) = colon else { return Self::Index(inside) };
        let last = colon + 1..inside.end;
        match words[colon - 1] {
            sign @ ("+" | "-") => Self::Part { base: inside.start..colon - 1, sign, width: last },
            _ => Self::Span([inside.start..colon, last]),
        }
    }
}

/// Guards the indices of preprocessed Verilog. Every line keeps its number.
pub(super) fn with_guards(verilog: &str, tool: Elaborator) -> Result<String> {
    let (words, rewrite) = tokens(verilog);
    let mut guards = IndexGuards { words: &words, names: &Names::read(&words), rewrite, tool };
    // A guard repeats its index, so an index inside that one must have its own guard first.
    for at in (0..words.len()).rev() {
        if words.get(at + 1) == Some(&"[") && !words[..at].ends_with(&["foreach", "("]) {
            guards.guard_use(at)?;
        }
    }
    Ok(guards.rewrite.finish())
}

struct IndexGuards<'a> {
    words: Tokens<'a>,
    names: &'a Names<'a>,
    rewrite: Rewrite<'a>,
    tool: Elaborator<'a>,
}

impl IndexGuards<'_> {
    /// Guards the indices that follow the name at a token.
    fn guard_use(&mut self, at: usize) -> Result<()> {
        let Some((array, access)) = self.names.of_use(at) else { return Ok(()) };
        let (name, is_member) = (self.words[at].trim_start_matches('\\'), access == Access::Member);
        let ranges = array.unpacked.iter().chain(&array.packed);
        for ((inside, range), dimension) in
            brackets(self.words, at + 1).0.into_iter().zip(ranges).zip(1..)
        {
            let is_variable = inside.clone().any(|at| {
                self.names.of_use(at).is_some_and(|(found, _)| found.what == Meaning::Variable)
            });
            let is_packed = dimension > array.unpacked.len();
            let (needs_guard, nowhere, is_seldom_lost) = match &self.tool {
                // A member of a struct runs on into its neighbour.
                _ if is_packed => (array.packed.len() > 1 || is_member, FAR_OUTSIDE, false),
                Elaborator::Yosys(lost) => {
                    (array.unpacked.len() > 1 || lost.contains(name), FAR_OUTSIDE, false)
                }
                // Version 11 cuts the sum of the indices short, so a large one could come back inside.
                Elaborator::Icarus => {
                    (array.unpacked.len() > 1 || is_variable, "1'sbx", array.unpacked.len() == 1)
                }
            };
            if !needs_guard || inside.is_empty() {
                continue;
            }
            // Icarus takes `$low` only where it needs no constant, and not of a member.
            let asked = || (is_variable && !is_member).then(|| self.asked_bounds(at, dimension));
            let Some(bounds) = self.copied_bounds(range, at, access).or_else(asked) else {
                continue;
            };
            let index = self.rewrite.copy(inside.clone());
            if !is_seldom_lost && (index.contains("++") || index.contains("--")) {
                bail!(
                    "the index {} of {name} changes a variable, so it cannot be held to its range; do that in a statement of its own",
                    index.trim()
                );
            }
            self.guard(Select::read(self.words, inside), &bounds, nowhere, is_seldom_lost);
        }
        Ok(())
    }

    /// A bad index becomes `nowhere`. A slice that is partly outside its row counts as wholly outside.
    fn guard(
        &mut self,
        select: Select,
        [low, high]: &[String; 2],
        nowhere: &str,
        is_seldom_lost: bool,
    ) {
        // In any context this has the value and the sign that the expression has inside brackets.
        let own = |tokens: &Range<usize>| {
            format!("(1'b1 ? $signed({0}) : ({0}))", self.rewrite.copy(tokens.clone()))
        };
        let number = |tokens| format!("$signed(1'b1 ? {} : 64'sd0)", own(tokens));
        let checked = |[least, most]: [String; 2], inside: &str| {
            format!("(({least} < {low} || {most} > {high}) === 1'b1 ? {nowhere} : {inside})")
        };
        let (tokens, guarded) = match &select {
            Select::Index(index) => {
                let mut guarded = checked([index, index].map(number), &own(index));
                // The tool settles this as it reads, so an ordinary memory runs no slower.
                if is_seldom_lost {
                    guarded =
                        format!("($bits({0}) > 32 || {low} < 0 ? {guarded} : {0})", own(index));
                }
                (index.clone(), guarded)
            }
            Select::Part { base, sign, width } => {
                let end = format!("({} {sign} ({} - 1))", number(base), number(width));
                let ends = if *sign == "+" { [number(base), end] } else { [end, number(base)] };
                (base.clone(), checked(ends, &own(base)))
            }
            Select::Span([left, right]) => {
                let shift = checked(in_order(&number(left), &number(right)), "0");
                (
                    left.start..right.end,
                    format!("{} + {shift} : {} + {shift}", number(left), number(right)),
                )
            }
        };
        self.rewrite.replace(tokens, guarded);
    }

    /// Writes a dimension's lowest and highest index from its declaration, if that means the same at a use.
    fn copied_bounds(
        &self,
        range: &Range<usize>,
        at: usize,
        access: Access,
    ) -> Option<[String; 2]> {
        let copy = |tokens: Range<usize>| {
            let text: Option<String> = tokens.map(|token| self.moved(token, at, access)).collect();
            Some(format!("$signed(({}) + 0)", text?))
        };
        match Select::read(self.words, range.clone()) {
            _ if range.is_empty() || access == Access::Guessed => None,
            Select::Index(size) => Some(["0".into(), format!("({} - 1)", copy(size)?)]),
            Select::Span([left, right]) => Some(in_order(&copy(left)?, &copy(right)?)),
            Select::Part { .. } => None,
        }
    }

    /// Writes a token of a declaration so that it keeps its meaning at the token `to`, if that can be done.
    fn moved(&self, token: usize, to: usize, access: Access) -> Option<String> {
        let (names, text) = (self.names, self.rewrite.copy(token..token + 1));
        let is_qualified = self.words[token - 1] == "::" || self.words[token + 1] == "::";
        if is_qualified || !is_name(self.words[token]) {
            return Some(text);
        }
        let Some(own) = names.in_view(token, token) else {
            return (names.unit(token) == names.unit(to)).then_some(text);
        };
        if let Some(unit) = own.scope.filter(|&unit| unit != names.unit(to))
            && self.words[unit] == "package"
        {
            return Some(format!("{}::{text}", self.words[unit + 1]));
        }
        // Each block that a loop generates has constants of its own.
        let is_local =
            own.what == Meaning::Genvar || own.scope.is_some_and(|at| names.unit(at) != at);
        let is_same = names.in_view(token, to).is_some_and(|there| there.scope == own.scope);
        (is_same && own.what != Meaning::Variable && (access == Access::Direct || !is_local))
            .then_some(text)
    }

    /// Has the tool work out the lowest and highest index of a dimension, which is counted from 1.
    fn asked_bounds(&self, at: usize, dimension: usize) -> [String; 2] {
        let start = successors(Some(at), |&at| self.names.owner(at)).last().unwrap_or(at);
        let path = self.rewrite.copy(start..at + 1);
        ["$low", "$high"].map(|bound| format!("$signed({bound}({path}, {dimension}))"))
    }
}

/// Writes the less and the greater of two expressions.
fn in_order(a: &str, b: &str) -> [String; 2] {
    ["<", ">"].map(|order| format!("({a} {order} {b} ? {a} : {b})"))
}
