//! The textbook circuits, in plain rust_hdl. `cargo run --example textbook` runs them.
//!
//! In the figures, `(+)` is XOR and `[ ]` is a register. Bit i of a polynomial is the coefficient
//! of x^i, and bit i of an element of GF(16) is that of alpha^i, where alpha^4 = alpha + 1.

use rust_hdl::prelude::*;

/// The syndrome circuit of the (7,3) cyclic code: it divides the word r(x) by
/// g(x) = 1 + x + x^2 + x^4, and is left holding r(x) mod g(x).
///
/// ```text
///              +------------+------------+-------------------+ feedback
///              |            |            |                   |
///              v            v            v                   |
/// data_in --->(+)-->[s0]-->(+)-->[s1]-->(+)-->[s2]--->[s3]---+
/// ```
#[derive(LogicBlock, Default)]
pub struct Divider {
    pub clk: Signal<In, Clock>,
    /// Takes a bit. The word comes highest degree first.
    pub enable: Signal<In, Bit>,
    /// This bit starts a word, so what the register holds is ignored.
    pub first: Signal<In, Bit>,
    pub data_in: Signal<In, Bit>,
    pub remainder: Signal<Out, Bits<4>>,
    register: DFF<Bits<4>>,
    s: Signal<Local, Bits<4>>,
    feedback: Signal<Local, Bit>,
}

impl Logic for Divider {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, register);
        self.s.next = self.register.q.val();
        if self.first.val() {
            self.s.next = 0.into();
        }
        self.feedback.next = self.s.val().get_bit(3);
        if self.enable.val() {
            self.register.d.next = bits::<4>(0)
                .replace_bit(0, self.feedback.val() ^ self.data_in.val())
                .replace_bit(1, self.feedback.val() ^ self.s.val().get_bit(0))
                .replace_bit(2, self.feedback.val() ^ self.s.val().get_bit(1))
                .replace_bit(3, self.s.val().get_bit(2));
        }
        self.remainder.next = self.register.q.val();
    }
}

/// The same divider with its input at the high end, which leaves it holding x^4 r(x) mod g(x).
///
/// ```text
/// +----------+------------+--------------------+ feedback
/// |          |            |                    |
/// |          v            v                    |
/// +-->[s0]->(+)-->[s1]-->(+)-->[s2]--->[s3]-->(+)<--- data_in
/// ```
#[derive(LogicBlock, Default)]
pub struct PremultipliedDivider {
    pub clk: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub first: Signal<In, Bit>,
    pub data_in: Signal<In, Bit>,
    pub remainder: Signal<Out, Bits<4>>,
    register: DFF<Bits<4>>,
    s: Signal<Local, Bits<4>>,
    feedback: Signal<Local, Bit>,
}

impl Logic for PremultipliedDivider {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, register);
        self.s.next = self.register.q.val();
        if self.first.val() {
            self.s.next = 0.into();
        }
        self.feedback.next = self.s.val().get_bit(3) ^ self.data_in.val();
        if self.enable.val() {
            self.register.d.next = bits::<4>(0)
                .replace_bit(0, self.feedback.val())
                .replace_bit(1, self.feedback.val() ^ self.s.val().get_bit(0))
                .replace_bit(2, self.feedback.val() ^ self.s.val().get_bit(1))
                .replace_bit(3, self.s.val().get_bit(2));
        }
        self.remainder.next = self.register.q.val();
    }
}

/// Multiplies by alpha. Each bit moves up a place, and the top one comes back as alpha + 1.
///
/// ```text
/// b0  b1  b2  b3
/// |   |   |   o------> y0 = b3
/// o---|---|---o-(+)--> y1 = b0 + b3
/// |   o---|---|------> y2 = b1
/// |   |   o---|------> y3 = b2
/// ```
#[derive(LogicBlock, Default)]
pub struct TimesAlpha {
    pub data_in: Signal<In, Bits<4>>,
    pub data_out: Signal<Out, Bits<4>>,
}

impl Logic for TimesAlpha {
    #[hdl_gen]
    fn update(&mut self) {
        self.data_out.next = bits::<4>(0)
            .replace_bit(0, self.data_in.val().get_bit(3))
            .replace_bit(1, self.data_in.val().get_bit(0) ^ self.data_in.val().get_bit(3))
            .replace_bit(2, self.data_in.val().get_bit(1))
            .replace_bit(3, self.data_in.val().get_bit(2));
    }
}

/// Multiplies by alpha^2. The taps on b_i, read downwards, are the bits of alpha^(i+2).
///
/// ```text
/// b0  b1  b2  b3
/// |   |   o---|------> y0 = b2
/// |   |   o---o-(+)--> y1 = b2 + b3
/// o---|---|---o-(+)--> y2 = b0 + b3
/// |   o---|---|------> y3 = b1
/// ```
#[derive(LogicBlock, Default)]
pub struct TimesAlpha2 {
    pub data_in: Signal<In, Bits<4>>,
    pub data_out: Signal<Out, Bits<4>>,
}

impl Logic for TimesAlpha2 {
    #[hdl_gen]
    fn update(&mut self) {
        self.data_out.next = bits::<4>(0)
            .replace_bit(0, self.data_in.val().get_bit(2))
            .replace_bit(1, self.data_in.val().get_bit(2) ^ self.data_in.val().get_bit(3))
            .replace_bit(2, self.data_in.val().get_bit(0) ^ self.data_in.val().get_bit(3))
            .replace_bit(3, self.data_in.val().get_bit(1));
    }
}

/// Multiplies by alpha^3.
///
/// ```text
/// b0  b1  b2  b3
/// |   o---|---|------> y0 = b1
/// |   o---o---|-(+)--> y1 = b1 + b2
/// |   |   o---o-(+)--> y2 = b2 + b3
/// o---|---|---o-(+)--> y3 = b0 + b3
/// ```
#[derive(LogicBlock, Default)]
pub struct TimesAlpha3 {
    pub data_in: Signal<In, Bits<4>>,
    pub data_out: Signal<Out, Bits<4>>,
}

impl Logic for TimesAlpha3 {
    #[hdl_gen]
    fn update(&mut self) {
        self.data_out.next = bits::<4>(0)
            .replace_bit(0, self.data_in.val().get_bit(1))
            .replace_bit(1, self.data_in.val().get_bit(1) ^ self.data_in.val().get_bit(2))
            .replace_bit(2, self.data_in.val().get_bit(2) ^ self.data_in.val().get_bit(3))
            .replace_bit(3, self.data_in.val().get_bit(0) ^ self.data_in.val().get_bit(3));
    }
}

/// The Chien search of BCH(15,5). Register j is loaded with sigma_j, and each clock multiplies it
/// by alpha^j. After k clocks the sum is sigma(alpha^k), and zero marks an error at position 15 - k.
///
/// ```text
///          +-(alpha)<-+  +-(alpha^2)<-+  +-(alpha^3)<-+
///          |          |  |            |  |            |
/// [r0]     +-->[r1]---+  +--->[r2]----+  +--->[r3]----+
///   |                 v               v               v
///   +--------------->(+)------------>(+)------------>(+)--> sum --> (= 0) --> is_root
/// ```
#[derive(LogicBlock, Default)]
pub struct ChienSearch {
    pub clk: Signal<In, Clock>,
    /// Steps to the next position.
    pub enable: Signal<In, Bit>,
    /// Takes the locator, whatever `enable` is.
    pub load: Signal<In, Bit>,
    /// sigma_0 to sigma_3, with sigma_0 lowest. It is 1 in the textbook, but any multiple of
    /// sigma(x) has the same roots.
    pub locator: Signal<In, Bits<16>>,
    pub sum: Signal<Out, Bits<4>>,
    pub is_root: Signal<Out, Bit>,
    r0: DFF<Bits<4>>,
    r1: DFF<Bits<4>>,
    r2: DFF<Bits<4>>,
    r3: DFF<Bits<4>>,
    times_alpha: TimesAlpha,
    times_alpha2: TimesAlpha2,
    times_alpha3: TimesAlpha3,
}

impl Logic for ChienSearch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, r0, r1, r2, r3);
        self.times_alpha.data_in.next = self.r1.q.val();
        self.times_alpha2.data_in.next = self.r2.q.val();
        self.times_alpha3.data_in.next = self.r3.q.val();
        if self.load.val() {
            self.r0.d.next = self.locator.val().get_bits::<4>(0);
            self.r1.d.next = self.locator.val().get_bits::<4>(4);
            self.r2.d.next = self.locator.val().get_bits::<4>(8);
            self.r3.d.next = self.locator.val().get_bits::<4>(12);
        } else if self.enable.val() {
            self.r1.d.next = self.times_alpha.data_out.val();
            self.r2.d.next = self.times_alpha2.data_out.val();
            self.r3.d.next = self.times_alpha3.data_out.val();
        }
        self.sum.next = self.r0.q.val() ^ self.r1.q.val() ^ self.r2.q.val() ^ self.r3.q.val();
        self.is_root.next = self.sum.val() == 0;
    }
}
