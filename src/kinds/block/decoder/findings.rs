//! What an architecture finds in a word.

use crate::circuit::descriptor::Descriptor;
use crate::netlist::{Attribute, Builder, Net, Timed};

pub(super) struct Findings {
    /// The error values, which are to be added to the received beats.
    pub errors: Timed<Net>,
    pub verdict: Verdict,
    pub failures: Failures,
    /// It is there for a port that shows it.
    pub syndrome: Option<Attribute>,
    /// A decoder that lists errors learns from this pulse, long before the verdict, that a word has none.
    pub is_clean: Option<Timed<Net>>,
}

impl Findings {
    pub fn new(errors: Timed<Net>, verdict: Verdict, failures: Failures) -> Self {
        Self { errors, verdict, failures, syndrome: None, is_clean: None }
    }
}

/// How a word that fails shows in the error values.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Failures {
    /// A failed word may have any error values, so they must wait for the verdict if they are to be
    /// cancelled.
    Scrambled,
    /// A failed word has no error values, though the verdict may come only with its last beat.
    Untouched,
    /// A failed word has no error values, and the verdict comes with its first beat.
    KnownFirst,
}

/// A verdict joins the word's descriptor as soon as it is known.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub failed: Attribute,
    /// The number of corrected symbols, which means nothing for a failed word.
    pub corrected: Attribute,
}

impl Verdict {
    /// A misframed word fails too.
    pub fn attach(
        m: &mut Builder,
        descriptor: Descriptor,
        failed: Timed<Net>,
        corrected: Timed<Net>,
    ) -> Self {
        let is_misframed = m.fetch(descriptor.is_misframed, failed.beat.end());
        Self::revised(m, failed.with(failed.value | is_misframed), corrected)
    }

    /// Attaches a verdict that is made from an earlier one, which already covers the framing.
    pub fn revised(m: &mut Builder, failed: Timed<Net>, corrected: Timed<Net>) -> Self {
        Self {
            failed: m.attach("failed", "The word cannot be corrected.", failed),
            corrected: m.attach(
                "corrected",
                "How many of the word's symbols are changed.",
                corrected,
            ),
        }
    }
}
