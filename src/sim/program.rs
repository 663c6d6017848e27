//! A circuit, and the routines that have been made of it.

use std::sync::{Arc, Mutex};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::gates::{GateId, Gates};
use super::instruction::Slot;
use super::listing::Listing;
use super::routine::Routine;
use crate::netlist::{Netlist, SignalId};
use crate::simd::Simd;

/// Making a routine costs about what it saves in so many clocks.
pub(super) const CLOCKS_TO_EARN_A_ROUTINE: u32 = 4096;

/// The special routines of one width may be so many, and be made of so many gates in all.
const MOST_ROUTINES: usize = 64;
const MOST_GATES: usize = 1 << 21;

/// Two bits for each control, the first lowest: its level, or [`MIXED`].
pub(super) type Steering = u32;
pub(super) const MIXED: Steering = 2;

/// It is shared by any number of simulators.
pub(crate) struct Program {
    pub(super) simd: Simd,
    pub(super) gates: Gates,
    watched: Vec<SignalId>,
    /// For each gate that is a source.
    pub(super) slot_of: Vec<Slot>,
    pub(super) controls: Vec<GateId>,
    /// By the words in a slot.
    routines: Mutex<FxHashMap<usize, Routines>>,
}

struct Routines {
    general: Arc<Routine>,
    special: FxHashMap<Steering, Arc<Routine>>,
    /// Those spent on steerings that have no routine yet.
    clocks: FxHashMap<Steering, u32>,
}

impl Program {
    /// A program from which only the outputs can be read.
    pub fn new(gates: &Gates, simd: Simd) -> Arc<Self> {
        Self::watching(gates, gates.outputs.clone(), gates.controls(), simd)
    }

    /// [`new`](Self::new) for a netlist as it stands, and the processor at hand.
    pub fn of(netlist: &Netlist) -> Arc<Self> {
        Self::new(&Gates::new(netlist), Simd::widest())
    }

    /// A slower program from which every signal can be read.
    pub fn traced(gates: &Gates, simd: Simd) -> Arc<Self> {
        Self::watching(gates, (0..gates.signals.len()).collect(), Vec::new(), simd)
    }

    fn watching(
        gates: &Gates,
        watched: Vec<SignalId>,
        controls: Vec<GateId>,
        simd: Simd,
    ) -> Arc<Self> {
        let mut slot_of = vec![0; gates.gates.len()];
        gates.sources().enumerate().for_each(|(slot, gate)| slot_of[gate] = slot);
        let routines = Mutex::default();
        Arc::new(Self { simd, gates: gates.clone(), watched, slot_of, controls, routines })
    }

    /// Those that each lane has for itself.
    pub fn memory_bits(&self) -> usize {
        self.gates.memories.iter().map(|memory| memory.initial().len()).sum()
    }

    /// The routine for any clock, on slots of so many `words`.
    pub(super) fn general(&self, words: usize) -> Arc<Routine> {
        self.with_routines(words, |routines| routines.general.clone())
    }

    /// The routine for this steering alone, if it has earned one with so many more `clocks`.
    pub(super) fn special(
        &self,
        words: usize,
        steering: Steering,
        clocks: u32,
    ) -> Option<Arc<Routine>> {
        self.with_routines(words, |routines| {
            let has_room =
                routines.special.len() < MOST_ROUTINES.min(MOST_GATES / self.gates.gates.len());
            if clocks > 0 && has_room && !routines.special.contains_key(&steering) {
                let spent = routines.clocks.entry(steering).or_default();
                *spent += clocks;
                if *spent >= CLOCKS_TO_EARN_A_ROUTINE {
                    routines.special.insert(steering, self.routine(&self.steered(steering), words));
                }
            }
            routines.special.get(&steering).cloned()
        })
    }

    fn steered(&self, steering: Steering) -> Gates {
        let digits = self
            .controls
            .iter()
            .enumerate()
            .map(|(place, &control)| (control, steering >> (2 * place) & 3));
        let levels = digits.filter(|&(_, digit)| digit != MIXED);
        self.gates.given(&levels.map(|(control, digit)| (control, digit == 1)).collect_vec())
    }

    fn routine(&self, gates: &Gates, words: usize) -> Arc<Routine> {
        let listing = Listing::new(gates, &self.watched, self.simd);
        Arc::new(Routine::new(listing, &gates.memories, words, self.simd))
    }

    fn with_routines<T>(&self, words: usize, job: impl FnOnce(&mut Routines) -> T) -> T {
        let mut widths = self.routines.lock().expect("another thread panicked");
        job(widths.entry(words).or_insert_with(|| Routines {
            general: self.routine(&self.gates, words),
            special: FxHashMap::default(),
            clocks: FxHashMap::default(),
        }))
    }
}
