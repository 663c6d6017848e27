//! The simulator on circuits whose instances do not move in step, as those of a core never do.

use rand::{Rng, SeedableRng};

use super::byte_table::ByteTable;
use super::random_circuits::{self, INPUT, OUTPUT, PlainModel};
use super::{Gates, Instances, Program, Simulator};
use crate::netlist::{Budget, Netlist};
use crate::simd::Simd;

#[test]
fn each_instance_has_its_own_memory_address_and_enable() {
    let netlist = Netlist::build("", Budget::default(), |m| {
        let [write, read] = ["write", "read"].map(|name| m.input(name, 1));
        let [to, from, data] = ["to", "from", "data"].map(|name| m.input(name, 2));
        let memory = m.when(write, |m| m.memory("words", to, data));
        let word = m.when(read, |m| m.read("word", memory, from));
        // A ring, which cannot be updated in place in any order.
        let [a, b] = ["a", "b"].map(|name| m.declare(name, 2));
        m.when(write, |m| [m.next(a, b + word), m.next(b, a)]);
        m.output("out", a);
    });
    for simd in Simd::available() {
        let mut simulator = Simulator::<2>::new(Program::new(&Gates::new(&netlist), simd));
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut models = [([0; 4], 0, 0, 0); 128];
        for _ in 0..200 {
            let inputs: [[Instances<2>; 2]; 5] =
                [[(); 2]; 5].map(|bits| bits.map(|()| Instances(rng.random())));
            netlist.inputs().zip(inputs).for_each(|(port, bits)| simulator.set(port, bits));
            simulator.clock();
            for (instance, (words, word, a, b)) in models.iter_mut().enumerate() {
                let [write, read, to, from, data] = inputs.map(|[low, high]| {
                    usize::from(low.get(instance)) + 2 * usize::from(high.get(instance))
                });
                assert_eq!(
                    simulator.instance(netlist.port("out").unwrap(), instance),
                    [*a & 1 == 1, *a & 2 == 2]
                );
                let found = if read & 1 == 1 { words[from] } else { *word };
                if write & 1 == 1 {
                    (words[to], *a, *b) = (data, (*b + *word) % 4, *a);
                }
                *word = found;
            }
        }
    }
}

/// Returns the clocks that had a special routine.
fn agrees_with_the_plain_model<const W: usize>(seed: u64, simd: Simd) -> usize {
    let circuit = random_circuits::circuit(seed, true);
    let program = Program::new(&circuit, simd);
    assert_eq!(program.general(W).machine_code.is_some(), simd.has_avx2());
    let (mut simulator, mut special_clocks) = (Simulator::<W>::new(program), 0);
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut models = [0, 37 * W, 64 * W - 1].map(|instance| (instance, PlainModel::new(&circuit)));
    for clock in 0..30 {
        // An enable is low in every instance, high in every instance, or mixed.
        let input = |_| {
            [Instances::ZERO, Instances::ONES, Instances(std::array::from_fn(|_| rng.random()))]
                [rng.random_range(0..3)]
        };
        let inputs: Vec<_> = circuit.signals[INPUT].iter().map(input).collect();
        simulator.set(INPUT, inputs.iter().copied());
        if seed.is_multiple_of(3) && clock % 4 == 3 {
            special_clocks += usize::from(simulator.earn_a_routine());
        }
        let mut settled = simulator.clone();
        settled.settle();
        simulator.clock();
        assert!(settled.get(OUTPUT).eq(simulator.get(OUTPUT)));
        for (instance, model) in &mut models {
            let expected = model.clock(inputs.iter().map(|input| input.get(*instance)));
            assert_eq!(
                simulator.instance(OUTPUT, *instance),
                expected,
                "seed {seed}, {simd}, clock {clock}"
            );
        }
    }
    special_clocks
}

#[test]
fn any_circuit_runs_as_its_gates_say_whether_compiled_or_interpreted() {
    let mut special_clocks = 0;
    for (seed, simd) in itertools::iproduct!(0..150, Simd::available()) {
        special_clocks += agrees_with_the_plain_model::<1>(seed, simd);
        special_clocks += agrees_with_the_plain_model::<8>(seed, simd);
    }
    assert!(special_clocks > 200, "{special_clocks}");
}

#[test]
fn a_table_of_bytes_gives_every_entry_at_every_level() {
    let entries: Vec<u16> = (0..256).map(|address| address * address / 3 % 256).collect();
    for simd in Simd::available() {
        let mut bytes: Vec<u8> = (0..=255).collect();
        ByteTable::new(&entries, simd).look_up(&mut bytes);
        assert!(bytes.into_iter().map(u16::from).eq(entries.iter().copied()), "{simd}");
    }
}
