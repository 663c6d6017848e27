//! Runs a circuit in rust_hdl's simulation, and compares its outputs with those expected.

use std::fmt::Debug;

use fecgen::Symbol;
use rust_hdl::prelude::*;

use super::textbook::{
    ChienSearch, Divider, PremultipliedDivider, TimesAlpha, TimesAlpha2, TimesAlpha3,
};
use super::vectors::{ChienInputs, ChienOutputs, DividerInputs};

const HALF_CLOCK: u64 = 5 * sim_time::ONE_NANOSECOND;

/// A circuit's ports as plain values.
pub trait Ports: Block + Default {
    type Inputs: Copy + Debug;
    type Outputs: PartialEq + Debug;

    fn drive(&mut self, clk: Clock, inputs: Self::Inputs);
    fn outputs(&self) -> Self::Outputs;
}

/// The inputs for one clock, and the outputs that are right after its rising edge.
pub type Vector<C> = (<C as Ports>::Inputs, <C as Ports>::Outputs);

/// Returns the number of vectors, or describes the first that fails.
pub fn check<C: Ports>(vectors: impl IntoIterator<Item = Vector<C>>) -> Result<usize, String> {
    run(C::default(), vectors, |_| ())
}

/// The same check, which returns a VCD of every signal.
pub fn trace<C: Ports>(vectors: impl IntoIterator<Item = Vector<C>>) -> Result<Vec<u8>, String> {
    let (circuit, mut vcd, mut time) = (C::default(), Vec::new(), 0);
    // rust_hdl's writer is passed by value, so it leaves this place for each change.
    let mut place = Some(write_vcd_header(&mut vcd, &circuit));
    run(circuit, vectors, |circuit| {
        place = place.take().map(|mut writer| {
            writer.timestamp(time).expect("the trace is in memory");
            write_vcd_change(writer, circuit)
        });
        time += HALF_CLOCK;
    })?;
    // Without an end, a viewer would give the last values no width.
    vcd.extend(format!("#{time}\n").bytes());
    Ok(vcd)
}

/// Calls `simulate` directly. A `Simulation` would pass the circuit between threads at every edge,
/// which is slow for a million clocks.
fn run<C: Ports>(
    mut circuit: C,
    vectors: impl IntoIterator<Item = Vector<C>>,
    mut watch: impl FnMut(&C),
) -> Result<usize, String> {
    let mut count = 0;
    for (inputs, expected) in vectors {
        count += 1;
        for clk in [false, true] {
            circuit.drive(Clock { clk }, inputs);
            if !simulate(&mut circuit, 100) {
                return Err(format!("the logic does not settle at vector {count}, {inputs:?}"));
            }
            watch(&circuit);
        }
        let found = circuit.outputs();
        if found != expected {
            return Err(format!(
                "vector {count}, {inputs:?}, gives {found:?}, but the reference has {expected:?}"
            ));
        }
    }
    Ok(count)
}

macro_rules! divider_ports {
    ($($circuit:ty),+) => {$(
        impl Ports for $circuit {
            type Inputs = DividerInputs;
            type Outputs = u8;

            fn drive(&mut self, clk: Clock, inputs: DividerInputs) {
                self.clk.next = clk;
                self.enable.next = inputs.enable;
                self.first.next = inputs.first;
                self.data_in.next = inputs.data_in;
            }

            fn outputs(&self) -> u8 {
                self.remainder.val().to_u8()
            }
        }
    )+};
}
divider_ports!(Divider, PremultipliedDivider);

macro_rules! multiplier_ports {
    ($($circuit:ty),+) => {$(
        impl Ports for $circuit {
            type Inputs = Symbol;
            type Outputs = Symbol;

            fn drive(&mut self, _: Clock, element: Symbol) {
                self.data_in.next = element.to_bits();
            }

            fn outputs(&self) -> Symbol {
                self.data_out.val().to_u16()
            }
        }
    )+};
}
multiplier_ports!(TimesAlpha, TimesAlpha2, TimesAlpha3);

impl Ports for ChienSearch {
    type Inputs = ChienInputs;
    type Outputs = ChienOutputs;

    fn drive(&mut self, clk: Clock, inputs: ChienInputs) {
        self.clk.next = clk;
        self.enable.next = inputs.enable;
        self.load.next = inputs.load;
        self.locator.next = inputs.locator.to_bits();
    }

    fn outputs(&self) -> ChienOutputs {
        ChienOutputs { sum: self.sum.val().to_u16(), is_root: self.is_root.val() }
    }
}
