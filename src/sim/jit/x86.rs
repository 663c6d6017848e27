//! Steps as x86-64 functions. Each takes the address of the slots in `rdi`, and touches nothing
//! else.

use std::ops::Range;

use iced_x86::{Code, Encoder, IcedError, MemoryOperand, Register};
use smallvec::{SmallVec, smallvec};

use super::registers::{Allocator, Machine, MachineOp, Operand};
use crate::sim::gates::HIGH;
use crate::sim::instruction::{Instruction, Operation, Slot, Step, StepWork};

/// The vectors that a function works on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Vectors {
    /// The low half of an XMM register, for a slot of 64 instances.
    Quadword,
    /// Half a slot of 512 instances, and then the other half.
    Avx2,
    Avx512,
}

/// Where a step's functions start: for a guard that is high in every instance, and for one that is
/// not.
pub(super) type Entries = [usize; 2];

/// This many operations run on one half of the instances and then on the other, while they and
/// their slots are still in the caches.
const LONGEST_LOOP: usize = 200;

impl Vectors {
    #[cfg(test)]
    pub fn bytes(self) -> usize {
        match self {
            Self::Quadword => 8,
            Self::Avx2 => 32,
            Self::Avx512 => 64,
        }
    }

    pub fn slot_bytes(self) -> usize {
        if self == Self::Quadword { 8 } else { 64 }
    }

    /// `temporaries` are the slots that nothing reads between clocks. The last two are free.
    pub fn assemble(
        self,
        steps: &[Step],
        temporaries: Range<Slot>,
    ) -> Result<(Vec<u8>, Vec<Entries>), IcedError> {
        let machine = Machine {
            registers: if self == Self::Avx512 { 32 } else { 16 },
            // A wider read of a value that has just been stored would stall.
            reads_memory: self != Self::Quadword,
        };
        let mut allocator = Allocator::new(machine, temporaries.end);
        let scratch = [temporaries.end - 1, temporaries.end - 2];
        let mut is_live: Vec<_> =
            (0..temporaries.end).map(|slot| slot < temporaries.start).collect();
        let (mut bytes, mut entries) = (Vec::new(), vec![Entries::default(); steps.len()]);
        // Steps are compiled from the last, so that it is known which values are still needed.
        for (step, entry) in steps.iter().zip(&mut entries).rev() {
            let instructions = match &step.work {
                StepWork::Logic(instructions) => instructions,
                StepWork::Read(port) => {
                    port.data.iter().for_each(|&slot| is_live[slot] = slot < temporaries.start);
                    port.address.iter().for_each(|&slot| is_live[slot] = true);
                    continue;
                }
            };
            let results = || instructions.iter().map(|instruction| instruction.result);
            let live_after: Vec<_> =
                results().map(|slot| is_live[slot] || slot < temporaries.start).collect();
            let mut function = |instructions: &mut dyn Iterator<Item = Instruction>| {
                results().zip(&live_after).for_each(|(slot, &live)| is_live[slot] = live);
                let native: Vec<_> =
                    instructions.flat_map(|one| self.native(one, scratch[0])).collect();
                let longest = if self == Self::Avx2 { LONGEST_LOOP } else { usize::MAX };
                let loops = native.chunks(longest).rev();
                let loops: Vec<_> =
                    loops.map(|one| allocator.allocate(one, &mut is_live)).collect();
                let start = bytes.len();
                bytes.extend(self.encode(loops.iter().rev())?);
                Ok::<_, IcedError>(start)
            };
            *entry = [function(&mut instructions.iter().copied())?; 2];
            if step.guard != HIGH && instructions.iter().any(|instruction| instruction.stores) {
                entry[1] = function(&mut instructions.iter().flat_map(|&one| match one.stores {
                    true => SmallVec::<[_; 2]>::from_iter(one.masked(step.guard, scratch[1])),
                    false => smallvec![one],
                }))?;
            }
        }
        Ok((bytes, entries))
    }

    /// The instruction as operations that these vectors have.
    fn native(self, instruction: Instruction, scratch: Slot) -> SmallVec<[Instruction; 3]> {
        use Operation::{And2, Or2, Xor2};
        let Instruction { operation, inputs: [a, b, c], result, .. } = instruction;
        let two = |result, operation, a, b| Instruction::new(result, operation, &[a, b]);
        let chain =
            |first, second| smallvec![two(scratch, first, a, b), two(result, second, scratch, c)];
        match operation {
            _ if self == Self::Avx512 => smallvec![instruction],
            Operation::And3 => chain(And2, And2),
            Operation::Or3 => chain(Or2, Or2),
            Operation::Xor3 => chain(Xor2, Xor2),
            Operation::AndXor => chain(And2, Xor2),
            Operation::Select => {
                smallvec![
                    two(scratch, Xor2, b, c),
                    two(scratch, And2, scratch, a),
                    two(result, Xor2, scratch, c),
                ]
            }
            _ => smallvec![instruction],
        }
    }

    fn encode<'a>(
        self,
        loops: impl Iterator<Item = &'a Vec<MachineOp>>,
    ) -> Result<Vec<u8>, IcedError> {
        use iced_x86::Instruction as X86;
        let (mut encoder, mut length) = (Encoder::new(64), 0);
        let mut emit = |x86: X86| {
            length += encoder.encode(&x86, length)? as u64;
            Ok::<_, IcedError>(length)
        };
        let mut start = 0;
        for ops in loops {
            for &op in ops {
                emit(self.instruction(op)?)?;
            }
            if self == Self::Avx2 {
                // Slots are aligned, so this bit of the address says which half is next.
                emit(X86::with2(Code::Xor_rm64_imm8, Register::RDI, 32)?)?;
                emit(X86::with2(Code::Test_rm8_imm8, Register::DIL, 32)?)?;
                start = emit(X86::with_branch(Code::Jne_rel32_64, start)?)?;
            }
        }
        emit(X86::with(Code::VEX_Vzeroupper))?;
        emit(X86::with(Code::Retnq))?;
        Ok(encoder.take_buffer())
    }

    fn instruction(self, op: MachineOp) -> Result<iced_x86::Instruction, IcedError> {
        use iced_x86::Instruction as X86;
        let pick = |codes: [Code; 3]| codes[self as usize];
        let vector = |number: usize| {
            [Register::XMM0, Register::YMM0, Register::ZMM0][self as usize] + number as u32
        };
        let memory = |slot: Slot| {
            MemoryOperand::with_base_displ(Register::RDI, (slot * self.slot_bytes()) as i64)
        };
        let moves = [
            Code::VEX_Vmovdqa_xmm_xmmm128,
            Code::VEX_Vmovdqa_ymm_ymmm256,
            Code::EVEX_Vmovdqa64_zmm_k1z_zmmm512,
        ];
        match op {
            MachineOp::Move(to, Operand::Register(from)) => {
                X86::with2(pick(moves), vector(to), vector(from))
            }
            MachineOp::Move(to, Operand::Memory(slot)) => X86::with2(
                pick([Code::VEX_Vmovq_xmm_xmmm64, moves[1], moves[2]]),
                vector(to),
                memory(slot),
            ),
            MachineOp::Store(slot, from) => {
                let stores = [
                    Code::VEX_Vmovq_xmmm64_xmm,
                    Code::VEX_Vmovdqa_ymmm256_ymm,
                    Code::EVEX_Vmovdqa64_zmmm512_k1z_zmm,
                ];
                X86::with2(pick(stores), memory(slot), vector(from))
            }
            MachineOp::Binary(operation, to, first, second) => {
                let code = pick(binary_codes(operation));
                match second {
                    Operand::Register(second) => {
                        X86::with3(code, vector(to), vector(first), vector(second))
                    }
                    Operand::Memory(slot) => {
                        X86::with3(code, vector(to), vector(first), memory(slot))
                    }
                }
            }
            MachineOp::Ternary(table, to, second, third) => {
                let (code, table) =
                    (Code::EVEX_Vpternlogq_zmm_k1z_zmm_zmmm512b64_imm8, u32::from(table));
                match third {
                    Operand::Register(third) => {
                        X86::with4(code, vector(to), vector(second), vector(third), table)
                    }
                    Operand::Memory(slot) => {
                        X86::with4(code, vector(to), vector(second), memory(slot), table)
                    }
                }
            }
        }
    }
}

/// The operation's opcode for each kind of vector.
fn binary_codes(operation: Operation) -> [Code; 3] {
    match operation {
        Operation::And2 => [
            Code::VEX_Vpand_xmm_xmm_xmmm128,
            Code::VEX_Vpand_ymm_ymm_ymmm256,
            Code::EVEX_Vpandq_zmm_k1z_zmm_zmmm512b64,
        ],
        Operation::Or2 => [
            Code::VEX_Vpor_xmm_xmm_xmmm128,
            Code::VEX_Vpor_ymm_ymm_ymmm256,
            Code::EVEX_Vporq_zmm_k1z_zmm_zmmm512b64,
        ],
        Operation::Xor2 => [
            Code::VEX_Vpxor_xmm_xmm_xmmm128,
            Code::VEX_Vpxor_ymm_ymm_ymmm256,
            Code::EVEX_Vpxorq_zmm_k1z_zmm_zmmm512b64,
        ],
        Operation::AndNot => [
            Code::VEX_Vpandn_xmm_xmm_xmmm128,
            Code::VEX_Vpandn_ymm_ymm_ymmm256,
            Code::EVEX_Vpandnq_zmm_k1z_zmm_zmmm512b64,
        ],
        _ => unreachable!("{operation:?} does not have two operands"),
    }
}
