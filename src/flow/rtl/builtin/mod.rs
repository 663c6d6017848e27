//! A user's Verilog in our own simulator, hundreds of streams at once.
//!
//! ```text
//! Verilog -> Yosys -> Flat -> Unroller -> Gates -> Program -> lockstep, or each stream apart
//! ```

mod copies;
mod flat;
mod lockstep;
mod unroll;
mod waves;

use std::io::Write;
use std::sync::{Arc, Mutex};

use super::stream::{FILLINGS, MOST_INSTANCES, Stream};
use crate::error::Result;
use crate::sim::{Instances, Program, Simulator};
use crate::simd::Simd;
use crate::verify::foreign::{Harness, Tap};
pub(super) use copies::play_apart;
pub(super) use flat::Flat;
pub(super) use lockstep::play_group;
use unroll::Unroller;
use waves::Waves;

/// With more bits of memory than this, a core gets 64 instances and not 512.
const MOST_BITS_FOR_WIDE: usize = 1 << 20;

pub(super) struct GateModel {
    flat: Flat,
    simd: Simd,
    /// There is a program for each choice of clock pins that has been asked for.
    programs: Mutex<Vec<(Vec<Tap>, Arc<Program>)>>,
}

impl GateModel {
    pub fn new(flat: Flat, simd: Simd) -> Self {
        Self { flat, simd, programs: Mutex::default() }
    }

    /// Fails for a core that cannot be simulated faithfully on these `clocks`.
    pub fn program(&self, clocks: &[Tap]) -> Result<Arc<Program>> {
        let mut programs = self.programs.lock().expect("another thread panicked");
        if let Some((_, program)) = programs.iter().find(|(known, _)| known == clocks) {
            return Ok(program.clone());
        }
        let program = Program::new(&Unroller::new(&self.flat, clocks)?.finish(), self.simd);
        programs.push((clocks.into(), program.clone()));
        Ok(program)
    }

    pub fn trace(&self, harness: &Harness, stream: &Stream, out: impl Write) -> Result<()> {
        let clocks = harness.clocks();
        let mut unroller = Unroller::new(&self.flat, &clocks)?;
        let (mut waves, mut written) = (Waves::new(out, &self.flat, &mut unroller)?, Ok(()));
        let program = Program::traced(&unroller.finish(), self.simd);
        play_apart(&program, &[stream.power_up], vec![stream.testbench(harness)], |copies, _| {
            if written.is_ok() {
                written = waves.record(copies);
            }
        })?;
        Ok(written.and_then(|()| waves.finish())?)
    }
}

/// Returns how many instances of a program can run at once, and how many fillings of its unknown
/// bits a word needs that comes only once.
pub(super) fn capacity(program: Arc<Program>) -> (usize, usize) {
    let (is_small, mut fillings) = (program.memory_bits() <= MOST_BITS_FOR_WIDE, 1);
    Simulator::<1>::new(program).scramble_with(|| {
        fillings = FILLINGS;
        Instances::ZERO
    });
    (if is_small { MOST_INSTANCES } else { Instances::<1>::COUNT }, fillings)
}
