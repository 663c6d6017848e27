//! What a pin carries: a bit that may be unknown, or one bit of each of many streams.

use super::sample::{Bit, number};
use super::signal::Operator;
use crate::sim::Lanes;

pub(crate) trait PinValue: Copy {
    const LOW: Self;
    const HIGH: Self;
    /// Of a bit that the core lacks.
    const MISSING: Self;

    fn inverted_if(self, is_inverted: bool) -> Self;

    /// In the first stream.
    fn is_high(self) -> bool;

    /// Joins two values of one width.
    fn combine(operator: Operator, value: &mut [Self], other: &[Self]);
}

impl PinValue for Bit {
    const LOW: Self = Some(false);
    const HIGH: Self = Some(true);
    const MISSING: Self = None;

    fn inverted_if(self, is_inverted: bool) -> Self {
        self.map(|level| level != is_inverted)
    }

    fn is_high(self) -> bool {
        self == Some(true)
    }

    /// As in Verilog: a 0 decides an AND and a 1 an OR, whatever the other bit is.
    fn combine(operator: Operator, value: &mut [Bit], other: &[Bit]) {
        let sum = |add: fn(u64, u64) -> u64| Some(add(number(value)?, number(other)?));
        let sum = match operator {
            Operator::Plus => sum(u64::wrapping_add),
            Operator::Minus => sum(u64::wrapping_sub),
            Operator::And | Operator::Or => {
                let deciding = Some(operator == Operator::Or);
                for (own, &other) in value.iter_mut().zip(other) {
                    *own = if *own == deciding || other == deciding {
                        deciding
                    } else {
                        own.and(other)
                    };
                }
                return;
            }
        };
        value
            .iter_mut()
            .enumerate()
            .for_each(|(bit, own)| *own = sum.map(|sum| sum >> bit & 1 == 1));
    }
}

impl<const W: usize> PinValue for Lanes<W> {
    const LOW: Self = Self::ZERO;
    const HIGH: Self = Self::ONES;
    const MISSING: Self = Self::ZERO;

    #[inline(always)]
    fn inverted_if(self, is_inverted: bool) -> Self {
        self ^ Self::splat(is_inverted)
    }

    fn is_high(self) -> bool {
        self.get(0)
    }

    fn combine(operator: Operator, value: &mut [Self], other: &[Self]) {
        // a - b = a + ~b + 1
        let subtracts = operator == Operator::Minus;
        let mut carry = Self::splat(subtracts);
        for (own, &other) in value.iter_mut().zip(other) {
            *own = match operator {
                Operator::And => *own & other,
                Operator::Or => *own | other,
                Operator::Plus | Operator::Minus => {
                    let differ = *own ^ other.inverted_if(subtracts);
                    let sum = differ ^ carry;
                    carry = differ.select(carry, *own);
                    sum
                }
            };
        }
    }
}
