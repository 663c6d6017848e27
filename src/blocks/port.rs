//! rust_hdl's typed signals, seen as plain bits.

use rust_hdl::prelude::{Bit, Bits, Clock, In, Logic, Out, Signal, Synth};

/// A signal of any direction and type. Bits are lowest first.
pub(super) trait AnySignal {
    /// The value of a data input.
    fn input(&self) -> Option<Vec<bool>> {
        None
    }

    /// Whether this is a clock that has just risen.
    fn has_risen(&self) -> bool {
        false
    }

    /// Sets an output.
    fn drive(&mut self, _bits: &[bool]) {}

    /// Tells rust_hdl's checks that an output has a driver.
    fn claim(&mut self) {}
}

impl AnySignal for Signal<In, Clock> {
    fn has_risen(&self) -> bool {
        self.pos_edge()
    }
}

impl<T: Data> AnySignal for Signal<In, T> {
    fn input(&self) -> Option<Vec<bool>> {
        Some(self.val().unpack())
    }
}

impl<T: Data> AnySignal for Signal<Out, T> {
    fn drive(&mut self, bits: &[bool]) {
        self.next = T::pack(bits);
    }

    fn claim(&mut self) {
        self.connect();
    }
}

trait Data: Synth {
    fn unpack(self) -> Vec<bool>;
    fn pack(bits: &[bool]) -> Self;
}

impl Data for Bit {
    fn unpack(self) -> Vec<bool> {
        vec![self]
    }

    fn pack(bits: &[bool]) -> Self {
        bits[0]
    }
}

impl<const N: usize> Data for Bits<N> {
    fn unpack(self) -> Vec<bool> {
        (0..N).map(|index| self.get_bit(index)).collect()
    }

    fn pack(bits: &[bool]) -> Self {
        let ones = (0..N).filter(|&index| bits[index]);
        ones.fold(Self::default(), |value, index| value.replace_bit(index, true))
    }
}
