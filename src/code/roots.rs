//! The run of consecutive roots that defines a BCH or Reed-Solomon code.

use crate::error::{Result, bail};
use crate::field::syntax::Arguments;
use crate::field::{Field, Symbol};

/// The roots alpha^(step * (first + i)) for i below `count`.
#[derive(Clone, Debug)]
pub(crate) struct Roots {
    pub field: Field,
    pub first: usize,
    pub step: usize,
    pub count: usize,
}

impl Roots {
    /// The start of the run, from `first-root` and `root-step`, with no roots yet.
    pub(super) fn read(field: Field, arguments: &Arguments) -> Result<Self> {
        let exponent = |key| match arguments.number(key)? {
            Some(exponent) if exponent >= field.size() => bail!(
                "{key}={exponent} is an exponent of alpha, so in GF({}) it is at most {}",
                field.size(),
                field.size() - 1
            ),
            given => Ok(given.unwrap_or(1)),
        };
        Ok(Self { first: exponent("first-root")?, step: exponent("root-step")?, count: 0, field })
    }

    /// alpha^step, whose powers locate the positions.
    pub fn base(&self) -> Symbol {
        self.field.alpha_pow(self.step as i64)
    }

    /// The order of alpha^step: the length of the code before shortening.
    pub fn full_length(&self) -> usize {
        self.field.order_of(self.base()).unwrap_or(1)
    }

    /// The exponent of alpha in root i.
    pub fn exponent(&self, i: usize) -> usize {
        let period = self.field.size() - 1;
        self.step * ((self.first + i) % period) % period
    }

    pub fn root(&self, i: usize) -> Symbol {
        self.field.alpha_pow(self.exponent(i) as i64)
    }

    /// Refuses a length at which two positions would share a locator.
    pub(super) fn check_length(&self, n: usize) -> Result<()> {
        let (size, most) = (self.field.size(), self.full_length());
        if n >= size {
            bail!(
                "n = {n} is too long for GF({size}), which allows n up to {}; use a larger field",
                size - 1
            );
        }
        if n > most {
            bail!(
                "root-step={} allows n up to {most}, the order of alpha^{0} in GF({size}), not {n}; \
                 use a step with no factor in common with {}",
                self.step,
                size - 1
            );
        }
        Ok(())
    }

    /// The keys of a name that differ from their defaults, each after a comma.
    pub(super) fn keys(&self) -> String {
        let mut keys = self.field.keys();
        for (key, value) in [("first-root", self.first), ("root-step", self.step)] {
            if value != 1 {
                keys += &format!(",{key}={value}");
            }
        }
        keys
    }
}

/// The smallest m for which GF(q^m) has n non-zero elements.
pub(super) fn smallest_degree(q: usize, n: usize) -> usize {
    n.max(1).ilog(q) as usize + 1
}
