//! Sums, differences and comparisons of unsigned numbers, which synthesis puts on the carry chain.
//!
//! | to get | write |
//! |---|---|
//! | A result that wraps | `a + b`, `a - b` |
//! | One with the carry or the borrow on top | `a.widened() + b.widened()`, and the same with `-` |
//! | A comparison | `a.is_less_than(b)` |
//! | A comparison of numbers that wrap | `m.wire("difference", a - b).top_bit()` |
//!
//! The last is high if `a` is behind `b`, as long as they are less than half their range apart, as
//! a Viterbi decoder's path metrics are. Synthesis drops the sums of the lower bits.

use std::ops::{Add, Sub};

use itertools::izip;

use super::expr::{Expr, Net, Sign, bits_for};

impl Net {
    /// Puts a zero on top of a number, to take a carry or a borrow.
    pub fn widened(self) -> Self {
        self.resize(self.width() + 1)
    }

    /// Widens a number in two's complement.
    pub fn sign_extended(self, width: usize) -> Self {
        Self::concat([self].into_iter().chain(vec![self.top_bit(); width - self.width()]))
    }

    pub fn plus(self, value: usize) -> Self {
        self + Self::constant(self.width(), value)
    }

    pub fn minus(self, value: usize) -> Self {
        self - Self::constant(self.width(), value)
    }

    /// A comparison with a constant is a few gates, and needs no carry chain.
    pub fn is_less_than(self, other: Self) -> Self {
        assert_eq!(self.width(), other.width(), "the two sides of < differ in width");
        let has_constant = self.constant_bits().or(other.constant_bits()).is_some();
        if self.width() > 1 && (!has_constant || self.has_adder() || other.has_adder()) {
            return match (self.is_always(true), other.is_always(false)) {
                (false, false) => Self::new(1, Expr::Less(self, other)),
                _ => Self::low(),
            };
        }
        // The borrow out of a bit is the majority of ~a, b and the borrow into it.
        izip!(self.split(1), other.split(1)).fold(Self::low(), |borrow, (a, b)| {
            let (known, unknown) = if b.constant_bits().is_some() { (b, !a) } else { (!a, b) };
            (known & (unknown | borrow)) | (!known & (unknown & borrow))
        })
    }

    pub fn is_below(self, value: usize) -> Self {
        match bits_for(value) > self.width() {
            true => Self::high(),
            false => self.is_less_than(Self::constant(self.width(), value)),
        }
    }

    /// `width` is that of the operands, or one more.
    pub(super) fn arithmetic(sign: Sign, a: Self, b: Self, width: usize) -> Self {
        assert_eq!(a.width(), b.width(), "the operands of {sign:?} differ in width");
        if b.is_always(false) {
            return a.resize(width);
        }
        if a.is_always(false) && sign == Sign::Plus {
            return b.resize(width);
        }
        if let (Some(a), Some(b)) =
            (a.resize(width).constant_bits(), b.resize(width).constant_bits())
        {
            return Self::from_bits(ripple(sign, a, b));
        }
        // Zeros on top of both operands only make room for the carry.
        let (own, has_room) = (a.width(), a.has_zero_on_top() && b.has_zero_on_top());
        if has_room && (width == own || sign == Sign::Plus) {
            let [a, b] = [a, b].map(|operand| operand.slice(0..own - 1));
            return Self::arithmetic(sign, a, b, own).resize(width);
        }
        Self::new(width, Expr::Arithmetic(sign, a, b))
    }

    fn has_zero_on_top(self) -> bool {
        match self.expr() {
            Expr::Constant(bits) => bits.last() == Some(&false),
            Expr::Concat(parts) => parts[parts.len() - 1].has_zero_on_top(),
            _ => false,
        }
    }
}

/// a - b is a + ~b + 1.
fn ripple(sign: Sign, a: Vec<bool>, b: Vec<bool>) -> Vec<bool> {
    let subtracts = sign == Sign::Minus;
    let full_adder = |carry: &mut bool, (a, b): (bool, bool)| {
        let differ = a ^ b ^ subtracts;
        Some(differ ^ std::mem::replace(carry, if differ { *carry } else { a }))
    };
    izip!(a, b).scan(subtracts, full_adder).collect()
}

impl Add for Net {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::arithmetic(Sign::Plus, self, other, self.width())
    }
}

impl Sub for Net {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::arithmetic(Sign::Minus, self, other, self.width())
    }
}
