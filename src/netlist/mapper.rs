//! How gates pack into LUTs, by the greedy labelling of DAG-Map and Chortle-d.
//! It is an estimate of what synthesis will do, made while the logic is written.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tinyvec::ArrayVec;

use super::expr::SignalId;

/// A bit of a register or an input, or the output of a LUT.
/// The upper half is the signal's number, or [`LUTS`], and the lower half counts its bits or the LUTs.
type Node = u64;

const LUTS: Node = Node::MAX << 32;

/// The inputs of one LUT.
type Inputs = ArrayVec<[Node; 6]>;

/// The logic behind one bit.
#[derive(Clone, Copy)]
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
    luts: Node,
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
        LutCone { level: 0, output: (id as Node) << 32 | bit as Node, inputs: Inputs::new() }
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
        operands: impl IntoIterator<Item = &'a Option<LutCone>, IntoIter: Clone>,
    ) -> Option<LutCone> {
        let mut operands = operands.into_iter().flatten();
        let level = operands.clone().map(|cone| cone.level).max()?.max(1);
        let outputs = operands.clone().map(|cone| cone.output);
        let merged =
            operands.try_fold(Inputs::new(), |all, cone| self.union(all, cone.seen_at(level)));
        Some(match merged {
            Some(merged) => self.lut(level, merged),
            None => self.lut(level + 1, outputs.collect()),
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
                let alone = ready.last().filter(|term| inputs[..] == [term.output]).copied();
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
            match luts[full..].iter_mut().find_map(|lut| Some((self.union(*lut, inputs)?, lut))) {
                Some((both, lut)) => *lut = both,
                None => luts.push(inputs.iter().copied().collect()),
            }
        }
        luts
    }

    /// Adds inputs to those of a LUT, if it has room for them.
    fn union(&self, lut: Inputs, more: &[Node]) -> Option<Inputs> {
        let mut all = lut;
        for &node in more.iter().filter(|node| !lut.iter().any(|own| own == *node)) {
            if all.len() == self.lut_inputs {
                return None;
            }
            all.push(node);
        }
        Some(all)
    }

    fn lut(&mut self, level: usize, inputs: Inputs) -> LutCone {
        self.luts += 1;
        LutCone { level, output: LUTS | self.luts, inputs }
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
