//! Finding the code that someone else's encoder or decoder really has.

pub(crate) mod causes;
mod decoders;
mod encoders;
mod guess;
mod matrix;

use std::any::Any;

use super::BlockCore;
use crate::interface::{CoreKind, Options};
use crate::kind::check::Mismatch;
use crate::kind::diagnosis::{CoreName, Diagnosable, Probe};

impl Diagnosable for BlockCore {
    fn noun(&self) -> Option<&'static str> {
        Some(if self.options.is_decoder { "a decoder" } else { "an encoder" })
    }

    fn differences(&self, typed: &dyn Any) -> Vec<String> {
        typed
            .downcast_ref::<Self>()
            .map_or(Vec::new(), |typed| causes::differences(&typed.code, &self.code))
    }

    fn other_circuits(&self, typed: &Options, _: &[usize], has_clock: bool) -> Vec<Options> {
        let Options { parallel, msb_first, .. } = *typed;
        let cores = [CoreKind::Syndrome, CoreKind::Remainder, CoreKind::Chien]
            .into_iter()
            .filter(|_| has_clock);
        cores.map(|core| Options { core, parallel, msb_first, ..Options::default() }).collect()
    }

    fn read_off(&self, core: &dyn Probe) -> Vec<CoreName> {
        Vec::from_iter(matrix::of_core(self, core))
    }

    fn name_from_outputs(
        &self,
        wrong: &[Mismatch],
        words: usize,
        fits: &dyn Fn(&CoreName) -> bool,
    ) -> Option<CoreName> {
        encoders::code_of_outputs(self, wrong, words, fits)
    }

    fn guess_by_probing(&self, core: &dyn Probe) -> Option<crate::kind::diagnosis::Guess> {
        decoders::accepted_code(self, core)
    }

    fn cause_in(&self, mismatch: &Mismatch) -> Option<&'static str> {
        causes::wrong_order(&self.code, mismatch).filter(|_| !self.options.is_decoder)
    }
}
