//! Key-equation solvers: from syndromes to the error locator. None of them
//! divides, so each gives the locator times some non-zero constant.

pub(super) mod berlekamp_massey;
mod equation;
mod erasures;
pub(super) mod peterson;
mod shared;

pub(super) use equation::{Problem, Solution, Task};
pub(super) use erasures::{Erased, Erasures};
pub(super) use shared::solve;
