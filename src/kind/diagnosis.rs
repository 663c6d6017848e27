//! What diagnosis asks of a kind of core.
//!
//! Diagnosis tries other ports, timing and options by itself. A kind is asked only what else its
//! name might have been, so one that answers nothing still gets all of that.

use super::check::{Mismatch, Observed};
use crate::field::Symbol;
use crate::interface::{CoreKind, Options, SoftFormat};

pub(crate) trait Diagnosable {
    /// Names the core as in "It is an encoder."
    fn noun(&self) -> Option<&'static str> {
        None
    }

    /// Lists the flags that belong to its name on a command line, each with its value.
    fn name_flags(&self) -> Vec<String> {
        Vec::new()
    }

    /// Says in sentences how its name differs from that of `typed`, which has the same options.
    fn differences(&self, _typed: &dyn std::any::Any) -> Vec<String> {
        Vec::new()
    }

    /// Gives the options of the core that undoes this one, which a module may be instead.
    fn counterpart(&self, typed: &Options) -> Option<Options> {
        match typed.core {
            CoreKind::Encoder => Some(Options { core: CoreKind::Decoder, ..typed.clone() }),
            CoreKind::Decoder => Some(Options {
                core: CoreKind::Encoder,
                strip_parity: false,
                erasures: false,
                low_latency: false,
                error_mask: false,
                syndrome: false,
                positions: false,
                no_backpressure: false,
                ..typed.clone()
            }),
            _ => None,
        }
    }

    /// Lists the options of the circuits with no handshake that a module with such inputs may be instead.
    fn other_circuits(
        &self,
        _typed: &Options,
        _input_widths: &[usize],
        _has_clock: bool,
    ) -> Vec<Options> {
        Vec::new()
    }

    /// Gives the number that a course has for the first element of its output, as 1 is for S1.
    fn first_element(&self) -> usize {
        0
    }

    /// Lists the names to try on a recording of a circuit with no handshake, the likeliest first.
    fn neighbours(&self) -> Vec<CoreName> {
        Vec::new()
    }

    /// Lists the names that it may be mistaken for, whose answers have another length.
    fn other_lengths(&self) -> Vec<CoreName> {
        Vec::new()
    }

    /// Reads names off what the core gives for words with a single one. They are yet to be confirmed.
    fn read_off(&self, _core: &dyn Probe) -> Vec<CoreName> {
        Vec::new()
    }

    /// Finds a name that `fits` from the `wrong` words among so many that came out.
    fn name_from_outputs(
        &self,
        _wrong: &[Mismatch],
        _words: usize,
        _fits: &dyn Fn(&CoreName) -> bool,
    ) -> Option<CoreName> {
        None
    }

    /// Finds what a decoder is by the words that it accepts, and confirms that.
    fn guess_by_probing(&self, _core: &dyn Probe) -> Option<Guess> {
        None
    }

    /// Finds the real name of a core whose handshake is sound and whose words are wrong, before
    /// anything else is tried.
    fn identify(&self, _core: &dyn Probe) -> Option<Identified> {
        None
    }

    /// Measures a decoder that need not give the reference's answer to a noisy word. It has passed a
    /// run of so many clocks. An error says what is wrong with it, if that shows on the way.
    fn loss(&self, _core: &dyn Probe, _clocks: u64) -> Option<Result<Loss, String>> {
        None
    }

    /// Gives a cause that no option can make good, if one wrong word shows it beyond chance.
    fn cause_in(&self, _mismatch: &Mismatch) -> Option<&'static str> {
        None
    }

    /// Gives what to say when a search has found no cause for a wrong word.
    fn searched_in_vain(&self) -> Option<&'static str> {
        None
    }
}

/// Someone else's core, driven in one way, on which a kind may try words.
pub(crate) trait Probe {
    /// Gives what comes out for each word, whatever the reference makes of it, or `None` where that is unknown.
    fn outputs(&self, words: &[Vec<Symbol>]) -> Option<Vec<Option<Vec<Symbol>>>>;

    /// Gives for each word what came out, if that was not the reference's answer.
    fn surprises(&self, words: &[Vec<Symbol>]) -> Option<Vec<Option<Observed>>>;

    /// Says whether the core's first words are right under a guess.
    fn passes(&self, guess: &Guess) -> bool;

    /// Lists the guesses that its lanes or its bits are in another order.
    fn mirrors(&self) -> Vec<Guess>;

    /// Says whether the core can mark a last beat as partial.
    fn has_keep(&self) -> bool;

    /// Gives a length near `wanted` that the core takes a packet of.
    fn packet_length(&self, wanted: usize) -> usize;

    /// Says whether the search's allowance of clocks is not yet spent.
    fn can_go_on(&self) -> bool;
}

/// How much more signal a decoder needs than maximum likelihood does, on the same soft values.
#[derive(Clone, Copy, serde::Serialize)]
pub(crate) struct Loss {
    pub db: f64,
    /// The ends of its 95% confidence interval.
    pub low: f64,
    pub high: f64,
    pub ebn0_db: f64,
    pub bits: usize,
    pub bit_errors: usize,
    /// Those of maximum likelihood.
    pub least_bit_errors: usize,
}

impl Loss {
    /// A short traceback or narrow metrics cost a few tenths. Ignoring the sizes of soft values costs about 2 dB.
    pub const MOST_DB: f64 = 1.0;
}

/// A name as a command line has it.
#[derive(Clone)]
pub(crate) struct CoreName {
    pub text: String,
    /// The value of `--by`.
    pub constant: Option<Symbol>,
    pub soft_format: Option<SoftFormat>,
}

impl From<String> for CoreName {
    fn from(text: String) -> Self {
        Self { text, constant: None, soft_format: None }
    }
}

#[derive(Clone)]
pub(crate) enum Guess {
    Name(CoreName),
    /// The name is right, and the ports are mirrored in the way that has this number.
    Mirror(usize),
}

pub(crate) struct Identified {
    pub name: CoreName,
    /// A name that spells out all its parameters.
    pub definition: String,
    /// The symbols of its check are in the other order, which no name can say.
    pub is_backwards: bool,
    /// They say how it differs from what was typed.
    pub sentences: Vec<String>,
}
