//! Where a design keeps its expressions.
//!
//! A design owns its arena, and lends it to the thread while a generator runs. That lets a
//! [`Net`](super::Net) be `Copy` and take operators with no builder at hand. Loans nest, and each
//! net knows its design, so one design's nets cannot pass for another's.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU32, Ordering};

use super::Expr;

thread_local! {
    /// The arenas on loan, the innermost last.
    static LENT: RefCell<Vec<Arena>> = const { RefCell::new(Vec::new()) };
}

#[derive(Debug)]
pub(super) struct Arena {
    design: u32,
    exprs: Vec<Expr>,
}

/// An expression's place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    design: u32,
    index: u32,
}

impl Default for Arena {
    fn default() -> Self {
        static DESIGNS: AtomicU32 = AtomicU32::new(0);
        Self { design: DESIGNS.fetch_add(1, Ordering::Relaxed), exprs: Vec::new() }
    }
}

impl Arena {
    pub fn get(&self, key: Key) -> &Expr {
        assert_eq!(key.design, self.design, "a net of one design is used in another");
        &self.exprs[key.index as usize]
    }

    pub fn add(&mut self, expr: Expr) -> Key {
        self.exprs.push(expr);
        Key { design: self.design, index: self.exprs.len() as u32 - 1 }
    }

    /// Runs `body` with this arena as the one that new nets go into.
    pub fn lend<R>(&mut self, body: impl FnOnce() -> R) -> R {
        /// Takes the arena back, even from a body that panics.
        struct Loan<'a>(&'a mut Arena);
        impl Drop for Loan<'_> {
            fn drop(&mut self) {
                *self.0 = LENT.with_borrow_mut(Vec::pop).expect("it was lent");
            }
        }
        LENT.with_borrow_mut(|lent| lent.push(std::mem::take(self)));
        let _loan = Loan(self);
        body()
    }

    /// Gives `body` the arena of the design that is being built.
    pub fn current<R>(body: impl FnOnce(&mut Self) -> R) -> R {
        LENT.with_borrow_mut(|lent| body(lent.last_mut().expect("nets are made inside a build")))
    }
}
