//! How gates pack into LUTs, by the greedy labelling of DAG-Map and Chortle-d.
//! It is an estimate of what synthesis will do, made while the logic is written.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::expr::SignalId;

/// A bit of a register or an input, or the output of a LUT.
#[derive(Clone, Copy, PartialEq)]
struct Node {
    /// The signal's number, or [`LUTS`] for the output of a LUT.
    signal: u32,
    index: u32,
}

const LUTS: u32 = u32::MAX;

/// The inputs of one LUT.
type Inputs = SmallVec<[Node; 6]>;

/// The logic behind one bit.
#[derive(Clone)]
pub(super) struct LutCone {
    /// The LUTs on its longest path.
    pub level: usize,
    output: Node,
    /// The inputs of its last LUT, which may have room for more.
    inputs: Inputs,
}

/// A cone for each bit of a value, or `None` for a constant bit.
pub(super) type Cones = Vec<Option<LutCone>>;

pub(super) struct Mapper {
    lut_inputs: usize,
    luts: u32,
    /// Whether an instance's input has the depth of the logic that drives it. Otherwise it has
    /// none, as if the instance stood alone.
    pub sees_through_ports: bool,
    pub wires: FxHashMap<SignalId, Rc<Cones>>,
}

impl Mapper {
    pub fn new(lut_inputs: usize) -> Self {
        Self { lut_inputs, luts: 0, sees_through_ports: false, wires: FxHashMap::default() }
    }

    pub fn source(id: SignalId, bit: usize) -> LutCone {
        LutCone {
            level: 0,
            output: Node { signal: id as u32, index: bit as u32 },
            inputs: Inputs::new(),
        }
    }

    /// A block RAM answers about a LUT later than a flip-flop, and nothing merges into it.
    pub fn memory_output(&mut self, id: SignalId, bit: usize) -> LutCone {
        LutCone { level: 1, inputs: self.new_nodes(self.lut_inputs), ..Self::source(id, bit) }
    }

    /// A sum, a difference or a comparison has a carry chain of its own, so each of its bits is one
    /// LUT after its operands.
    pub fn adder_bit(&mut self, operands_level: usize) -> LutCone {
        let inputs = self.new_nodes(3);
        self.lut(operands_level + 1, inputs)
    }

    /// A gate of up to three operands. It joins the last LUTs of the latest ones if they have room.
    pub fn gate<'a>(
        &mut self,
        operands: impl IntoIterator<Item = &'a Option<LutCone>>,
    ) -> Option<LutCone> {
        let operands: SmallVec<[_; 3]> = operands.into_iter().flatten().collect();
        let level = operands.iter().map(|cone| cone.level).max()?.max(1);
        let merged =
            operands.iter().fold(Inputs::new(), |all, cone| union(&all, cone.seen_at(level)));
        Some(match merged.len() <= self.lut_inputs {
            true => self.lut(level, merged),
            false => self.lut(level + 1, operands.iter().map(|cone| cone.output).collect()),
        })
    }

    /// An AND, OR or XOR of any number of terms, as the shallowest tree.
    pub fn tree(&mut self, mut terms: Vec<LutCone>) -> Option<LutCone> {
        let mut level = 0;
        while terms.len() > 1 {
            level += 1;
            let mut ready: SmallVec<[_; 8]> =
                terms.extract_if(.., |term| term.level <= level).collect();
            ready.sort_by_key(|term| Reverse(term.seen_at(level).len()));
            let luts = self.pack(ready.iter().map(|term| term.seen_at(level)));
            for inputs in luts {
                // A term that is alone in its LUT needs none.
                let alone = ready.last().filter(|term| inputs[..] == [term.output]).cloned();
                terms.push(alone.unwrap_or_else(|| self.lut(level, inputs)));
            }
        }
        terms.pop()
    }

    /// Puts each set of inputs into the first LUT that has room for it.
    fn pack<'a>(&self, sets: impl Iterator<Item = &'a [Node]>) -> SmallVec<[Inputs; 4]> {
        let (mut luts, mut full): (SmallVec<[Inputs; 4]>, _) = (SmallVec::new(), 0);
        for inputs in sets {
            full += luts[full..].iter().take_while(|lut| lut.len() == self.lut_inputs).count();
            let has_room = |lut: &&mut Inputs| {
                lut.len() + inputs.iter().filter(|node| !lut.contains(node)).count()
                    <= self.lut_inputs
            };
            match luts[full..].iter_mut().find(has_room) {
                Some(lut) => *lut = union(lut, inputs),
                None => luts.push(inputs.into()),
            }
        }
        luts
    }

    fn lut(&mut self, level: usize, inputs: Inputs) -> LutCone {
        self.luts += 1;
        LutCone { level, output: Node { signal: LUTS, index: self.luts }, inputs }
    }

    fn new_nodes(&mut self, count: usize) -> Inputs {
        (0..count).map(|_| self.lut(0, Inputs::new()).output).collect()
    }
}

impl LutCone {
    /// The inputs that it takes up in a LUT at this level.
    fn seen_at(&self, level: usize) -> &[Node] {
        if self.level == level { &self.inputs } else { std::slice::from_ref(&self.output) }
    }
}

fn union(a: &[Node], b: &[Node]) -> Inputs {
    a.iter().chain(b.iter().filter(|node| !a.contains(node))).copied().collect()
}
