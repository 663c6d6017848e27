//! Machine code is decoded and followed by hand, so that any processor can check that of any other.

use iced_x86::{Decoder, DecoderOptions, Mnemonic, OpKind};
use rand::{Rng, SeedableRng};

use super::x86::Vectors;
use crate::sim::gates::HIGH;
use crate::sim::instruction::StepWork;
use crate::sim::listing::Listing;
use crate::sim::random_circuits;
use crate::simd::Simd;

/// Runs one function, on the first 64 instances of each slot.
fn emulate(function: &[u8], vectors: Vectors, slots: &mut [u64]) {
    let mut registers = [0xBAD_u64; 32];
    for x86 in Decoder::new(64, function, DecoderOptions::NONE) {
        let slot = x86.memory_displacement64() as usize / vectors.slot_bytes();
        let read = |operand| match x86.op_kind(operand) {
            OpKind::Memory => {
                assert_eq!(
                    (x86.memory_base(), x86.memory_size().size()),
                    (iced_x86::Register::RDI, vectors.bytes())
                );
                slots[slot]
            }
            _ => {
                assert_eq!(x86.op_register(operand).size(), vectors.bytes().max(16));
                registers[x86.op_register(operand).number()]
            }
        };
        let result = match x86.mnemonic() {
            Mnemonic::Ret => return,
            // The loop over the halves of a slot is left to the tests that run the code.
            Mnemonic::Vzeroupper | Mnemonic::Xor | Mnemonic::Test | Mnemonic::Jne => continue,
            Mnemonic::Vmovq | Mnemonic::Vmovdqa | Mnemonic::Vmovdqa64 => read(1),
            Mnemonic::Vpand | Mnemonic::Vpandq => read(1) & read(2),
            Mnemonic::Vpandn | Mnemonic::Vpandnq => !read(1) & read(2),
            Mnemonic::Vpor | Mnemonic::Vporq => read(1) | read(2),
            Mnemonic::Vpxor | Mnemonic::Vpxorq => read(1) ^ read(2),
            Mnemonic::Vpternlogq => {
                let literal = |row: u8, operand: u32| {
                    if row >> (2 - operand) & 1 == 1 { read(operand) } else { !read(operand) }
                };
                let rows = (0..8).filter(|row| x86.immediate8() >> row & 1 == 1);
                rows.fold(0, |sum, row| sum | literal(row, 0) & literal(row, 1) & literal(row, 2))
            }
            other => panic!("{other:?} has no place here"),
        };
        match x86.op_kind(0) {
            OpKind::Memory => slots[slot] = result,
            _ => registers[x86.op0_register().number()] = result,
        }
    }
    panic!("the function does not return");
}

#[test]
fn the_code_for_each_kind_of_vectors_does_what_the_instructions_say() {
    let kinds = [Vectors::Quadword, Vectors::Avx2, Vectors::Avx512];
    for (seed, vectors, simd) in
        itertools::iproduct!(0..40, kinds, [Simd::available()[0], Simd::widest()])
    {
        let listing =
            Listing::new(&random_circuits::circuit(seed, false), &[random_circuits::OUTPUT], simd);
        let (bytes, entries) =
            vectors.assemble(&listing.steps, listing.temporaries.clone()).unwrap();
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut expected: Vec<u64> = (0..listing.temporaries.end).map(|_| rng.random()).collect();
        expected[..=HIGH].copy_from_slice(&[0, !0]);
        if seed % 2 == 0 {
            listing.signals[random_circuits::INPUT][..3]
                .iter()
                .for_each(|&enable| expected[enable] = !0);
        }
        let mut got = expected.clone();
        for (step, entry) in listing.steps.iter().zip(entries) {
            let (StepWork::Logic(instructions), guard) = (&step.work, expected[step.guard]) else {
                unreachable!()
            };
            for instruction in instructions {
                let [a, b, c] = instruction.inputs.map(|slot| expected[slot]);
                let mask = if instruction.stores { guard } else { !0 };
                let result = &mut expected[instruction.result];
                *result = mask & instruction.operation.apply(a, b, c) | !mask & *result;
            }
            emulate(&bytes[entry[usize::from(guard != !0)]..], vectors, &mut got);
        }
        let kept = ..listing.temporaries.start;
        assert_eq!(got[kept], expected[kept], "seed {seed}, {vectors:?}");
    }
}
