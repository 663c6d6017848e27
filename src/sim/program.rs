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

/// Building a special routine costs about what it saves in this many clocks.
pub(super) const CLOCKS_TO_EARN_A_ROUTINE: u32 = 4096;

/// These limit the special routines of one width: their number, and their gates in all.
const MOST_ROUTINES: usize = 64;
const MOST_GATES: usize = 1 << 21;

/// The levels of the controls, two bits each with the first lowest. A control whose level differs
/// between instances is [`MIXED`].
pub(super) type ControlLevels = u32;
pub(super) const MIXED: ControlLevels = 2;

/// A compiled circuit, which any number of simulators can share.
pub(crate) struct Program {
    pub(super) simd: Simd,
    pub(super) gates: Gates,
    watched: Vec<SignalId>,
    /// The slot of each gate that is a source.
    pub(super) slot_of: Vec<Slot>,
    pub(super) controls: Vec<GateId>,
    /// The routines for each width of slot, counted in 64-bit words.
    routines: Mutex<FxHashMap<usize, Routines>>,
}

struct Routines {
    general: Arc<Routine>,
    special: FxHashMap<ControlLevels, Arc<Routine>>,
    /// The clocks spent on each pattern of control levels that has no routine yet.
    clocks: FxHashMap<ControlLevels, u32>,
}

impl Program {
    /// A program from which only the outputs can be read.
    pub fn new(gates: &Gates, simd: Simd) -> Arc<Self> {
        Self::watching(gates, gates.outputs.clone(), gates.controls(), simd)
    }

    /// Lowers a netlist, and compiles it for this processor as [`new`](Self::new) does.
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

    /// The bits of RAM in one instance.
    #[cfg(feature = "cli")]
    pub fn memory_bits(&self) -> usize {
        self.gates.memories.iter().map(|memory| memory.initial().len()).sum()
    }

    /// The routine for any clock, on slots of `words` 64-bit words.
    pub(super) fn general(&self, words: usize) -> Arc<Routine> {
        self.with_routines(words, |routines| routines.general.clone())
    }

    /// Counts `clocks` more at these control levels, and returns their special routine if they have
    /// been common enough to get one.
    pub(super) fn special(
        &self,
        words: usize,
        pattern: ControlLevels,
        clocks: u32,
    ) -> Option<Arc<Routine>> {
        self.with_routines(words, |routines| {
            let has_room =
                routines.special.len() < MOST_ROUTINES.min(MOST_GATES / self.gates.gates.len());
            if clocks > 0 && has_room && !routines.special.contains_key(&pattern) {
                let spent = routines.clocks.entry(pattern).or_default();
                *spent += clocks;
                if *spent >= CLOCKS_TO_EARN_A_ROUTINE {
                    routines
                        .special
                        .insert(pattern, self.routine(&self.specialised(pattern), words));
                }
            }
            routines.special.get(&pattern).cloned()
        })
    }

    fn specialised(&self, pattern: ControlLevels) -> Gates {
        let digits = self
            .controls
            .iter()
            .enumerate()
            .map(|(place, &control)| (control, pattern >> (2 * place) & 3));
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
