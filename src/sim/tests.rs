//! The simulator on circuits whose lanes do not move in step, as those of a core never do.

use rand::{Rng, SeedableRng};

use super::{Lanes, Program, Simulator};
use crate::netlist::{Budget, Netlist};
use crate::simd::Simd;

#[test]
fn each_lane_has_its_own_memory_address_and_enable() {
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
        let mut simulator = Simulator::<2>::new(Program::of(&netlist), simd);
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut models = [([0; 4], 0, 0, 0); 128];
        for _ in 0..200 {
            let inputs: [[Lanes<2>; 2]; 5] =
                [[(); 2]; 5].map(|bits| bits.map(|()| Lanes(rng.random())));
            netlist
                .inputs()
                .zip(&inputs)
                .for_each(|(port, bits)| simulator.set_from(port, 0, bits));
            simulator.clock();
            for (lane, (words, word, a, b)) in models.iter_mut().enumerate() {
                let [write, read, to, from, data] = inputs.map(|[low, high]| {
                    usize::from(low.get(lane)) + 2 * usize::from(high.get(lane))
                });
                assert_eq!(
                    simulator.lane(netlist.port("out").unwrap(), lane),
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
