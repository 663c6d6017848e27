//! A step for the clocks on which its busiest control signal is the same in every lane, as most are
//! on all clocks. Its multiplexers then go, with the logic on their unused sides.

use itertools::Itertools;

use crate::sim::gates::{HIGH, LOW};
use crate::sim::instruction::{Instruction, Operation, Slot};

/// Fewer would not pay for the test.
const FEWEST_USES: usize = 12;

/// The slot that selects or masks the most, of those that the instructions do not write.
pub(super) fn control(instructions: &[Instruction]) -> Option<Slot> {
    let masks = instructions.iter().flat_map(|instruction| match instruction.operation {
        Operation::Select => &instruction.inputs[..1],
        Operation::AndXor => &instruction.inputs[..2],
        Operation::And2 | Operation::AndNot | Operation::And3 => instruction.operands(),
        _ => &[],
    });
    let is_steady = |slot: Slot| instructions.iter().all(|instruction| instruction.result != slot);
    let uses = masks.copied().counts().into_iter().map(|(slot, uses)| (uses, slot));
    uses.filter(|&(uses, slot)| uses >= FEWEST_USES && is_steady(slot)).max().map(|(_, slot)| slot)
}

/// The instruction, for a clock on which `control` has this level.
pub(super) fn given(instruction: Instruction, control: Slot, level: bool) -> Instruction {
    let operands = instruction.operands();
    if !operands.contains(&control) {
        return instruction;
    }
    // Whatever simpler instruction has the same truth table on the other operands will do.
    let column = |slot: Slot| match operands.iter().position(|&operand| operand == slot) {
        _ if slot == HIGH || (slot == control && level) => 0xFF,
        Some(place) if slot != control && slot != LOW => [0xF0_u8, 0xCC, 0xAA][place],
        _ => 0,
    };
    let table = |one: &Instruction| {
        one.operation.apply(column(one.inputs[0]), column(one.inputs[1]), column(one.inputs[2]))
    };
    let others = || operands.iter().copied().filter(|&operand| operand != control);
    let copies =
        [LOW, HIGH].into_iter().chain(others()).map(|from| (Operation::Copy, [from, LOW, LOW]));
    let binary = [Operation::And2, Operation::Or2, Operation::Xor2]
        .into_iter()
        .cartesian_product(others().tuple_combinations());
    let mut simpler = copies
        .chain(binary.map(|(operation, (a, b))| (operation, [a, b, LOW])))
        .map(|(operation, inputs)| Instruction { operation, inputs, ..instruction });
    simpler.find(|simple| table(simple) == table(&instruction)).unwrap_or(instruction)
}
