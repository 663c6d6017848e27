//! Picks a simulator's routine for each clock, by the levels of the program's controls.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::controls::MOST_CONTROLS;
use super::instruction::Slot;
use super::program::{MIXED, Steering};
use super::routine::Routine;
use super::{Lanes, Program};

const _: () = assert!(2 * MOST_CONTROLS <= Steering::BITS as usize);

/// Threads share the program, so it hears of a steering only once in so many of its clocks.
const CLOCKS_A_REPORT: u32 = 128;

const GENERAL: usize = 0;

#[derive(Clone)]
pub(super) struct Chooser<const W: usize> {
    controls: Vec<Slot>,
    routines: Vec<Arc<Routine>>,
    /// The place of each steering's routine, and its clocks while that is the general one.
    steerings: FxHashMap<Steering, (usize, u32)>,
    chosen: usize,
}

impl<const W: usize> Chooser<W> {
    pub fn new(program: &Program) -> Self {
        Self {
            controls: program.controls.iter().map(|&gate| program.slot_of[gate]).collect(),
            routines: vec![program.general(W)],
            steerings: FxHashMap::default(),
            chosen: GENERAL,
        }
    }

    #[inline(always)]
    pub fn chosen(&self) -> &Routine {
        &self.routines[self.chosen]
    }

    pub fn choose_general(&mut self) {
        self.chosen = GENERAL;
    }

    #[inline(always)]
    pub fn choose(&mut self, program: &Program, slots: &[Lanes<W>]) {
        let mut steering = 0;
        for &control in self.controls.iter().rev() {
            steering = steering << 2 | slots[control].uniform().map_or(MIXED, Steering::from);
        }
        self.chosen = match self.steerings.get(&steering) {
            Some(&(place, _)) if place != GENERAL => place,
            _ if self.controls.is_empty() => GENERAL,
            _ => self.count_clock(program, steering),
        };
    }

    /// Returns the place of the steering's routine.
    fn count_clock(&mut self, program: &Program, steering: Steering) -> usize {
        let (place, clocks) = self.steerings.entry(steering).or_insert((GENERAL, 0));
        // On its first clock there is nothing to report, but another simulator may have earned it a routine.
        if clocks.is_multiple_of(CLOCKS_A_REPORT)
            && let Some(routine) = program.special(W, steering, std::mem::take(clocks))
        {
            *place = self.routines.len();
            self.routines.push(routine);
        }
        *clocks += 1;
        *place
    }
}
