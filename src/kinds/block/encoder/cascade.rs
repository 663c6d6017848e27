//! One divider for many Reed-Solomon generators, as a cascade of the factors that they share.
//!
//! ```text
//! codeword -> 1/h0 -> 1/h1 -> .. -> 1/hN -> quotient
//! ```
//!
//! A mode's g(x) is the product of some of the sections h. The others stay empty, and so pass their input on.
//! A section's output is its input plus its top register. While the parity goes out the quotient is 0,
//! so the symbol that is sent is the sum of all those registers.

use itertools::Itertools;

use crate::circuit::gf::Gf;
use crate::circuit::mode::Mode;
use crate::circuit::remainder::{from_wire, to_wire};
use crate::code::Code;
use crate::field::{Poly, Symbol};
use crate::kinds::block::plan::Plan;
use crate::netlist::{Builder, Linear, Net, Radix, Timed};

/// A register and its constant multiplier are about a third of a general multiplier.
const MOST_ROOTS_FOR_EACH_CHECK: usize = 2;

/// The loop has about so many levels. That of general multipliers has fewer.
const LEVELS: usize = 6;

/// Each section has the roots that are in just the same modes.
pub(super) struct Cascade(Vec<Vec<Symbol>>);

fn roots(code: &Code) -> Vec<Symbol> {
    code.roots().map_or(Vec::new(), |roots| (0..roots.count).map(|j| roots.root(j)).collect())
}

impl Cascade {
    /// Gives `None` where a cascade cannot serve the modes within the budget, or they share too few roots.
    pub fn of(m: &Builder, plan: &Plan) -> Option<Self> {
        let of_modes = plan.modes.iter().map(roots).collect_vec();
        let modes_with =
            |root: &Symbol| of_modes.iter().map(|own| own.contains(root)).collect_vec();
        let all =
            of_modes.iter().flatten().copied().unique().sorted_by_key(modes_with).collect_vec();
        let suits = plan.shape.input.lanes == 1
            && m.budget().levels >= LEVELS
            && !plan.code.is_binary()
            && plan.modes.iter().all(|code| plan.mask_of(code).is_empty())
            && all.len() <= MOST_ROOTS_FOR_EACH_CHECK * of_modes.iter().map(Vec::len).max()?;
        suits.then(|| {
            Self(all.chunk_by(|a, b| modes_with(a) == modes_with(b)).map(Vec::from).collect())
        })
    }

    /// Gives each symbol of the codeword. `data` is zero while the parity goes out.
    pub fn divide(
        &self,
        m: &mut Builder,
        mode: Mode,
        Timed { value: data, beat }: Timed<Net>,
        is_message: Net,
    ) -> Net {
        let (code, gf) = (&mode.codes[0], Gf(mode.codes[0].alphabet()));
        let declare = |(index, roots): (usize, &Vec<_>)| {
            m.declare(format!("section{index}"), roots.len() * gf.bits())
        };
        let sections = self.0.iter().enumerate().map(declare).collect_vec();

        m.comment("The sums of the sections' top registers, from each section on.");
        let mut sums = Vec::new();
        for section in sections.iter().rev() {
            let later = sums.last().cloned().unwrap_or(Linear::zero(gf.bits()));
            sums.push(later + section.slice(0..gf.bits()));
        }
        let mut sums = m.shared_xors("tops", sums);
        let total = m.wire("all_tops", sums.pop().expect("there is a section"));
        let quotient = m.xors("quotient", from_wire(code, data) + total);
        let quotient = m.wire("quotient", quotient.only_if(is_message));

        // The parity that a punctured mode does not send is still in the registers.
        let is_punctured = mode.codes.iter().any(|code| code.layers().punctured > 0);
        let clears = if is_punctured { beat.last } else { Net::low() };
        for (index, (own, &section)) in self.0.iter().zip(&sections).enumerate() {
            m.comment(format!("Section {index} is fed its output, which is the quotient plus the later sections' tops."));
            let is_used = mode.is(|code| roots(code).contains(&own[0]));
            let output = sums.pop().map_or(quotient, |later| quotient ^ later);
            let output = m.wire(format!("section{index}_output"), output.only_if(is_used));
            let factor = Poly::with_roots(own.iter().copied(), gf.0);
            let products =
                factor.coefficients().iter().rev().skip(1).map(|&tap| gf.times(output, tap));
            let shifted = section.slice(gf.bits()..section.width()).resize(section.width());
            let next = m.xors(&format!("section{index}"), Linear::concat(products) + shifted);
            m.when(beat.valid, |m| m.next_from_zero(section, next.unless(clears)));
            m.show(section, Radix::Symbols);
        }
        m.xors("codeword", to_wire(code, Linear::from(total) + quotient))
    }
}
