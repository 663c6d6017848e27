//! Which inputs an output really depends on, once its sums have cancelled.
//!
//! A decoder's verdict owes nothing to the message, but only because long sums of XORs cancel, and
//! general solvers are slow to see that. Here every value is a sum of terms, each an input or the
//! AND of two sums, and a term that is added twice drops out.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::{EitherOrBoth, Itertools};

use super::graph::{Graph, Literal, Logic};

/// All the sums together may have this many terms, which take about 200 MB. Each sum counts as a few more.
const MOST_TERMS: usize = 40_000_000;
const TERMS_A_SUM: usize = 24;

#[derive(Clone, Copy)]
enum Summand {
    Input(usize),
    Product([Literal; 2]),
}

/// A node is a sum, as the sorted numbers of its terms.
#[derive(Default)]
struct XorSums {
    terms: Vec<Summand>,
    sums: Vec<Rc<[u32]>>,
    known: HashMap<Rc<[u32]>, Literal>,
    products: HashMap<[Literal; 2], Literal>,
    size: usize,
}

/// Lists the numbers of the inputs that the output may depend on within so many clocks, ascending.
/// It is sure not to depend on any other. Returns `None` if the sums grow too large.
pub(super) fn inputs_that_matter(
    graph: &Graph,
    output: usize,
    clocks: usize,
) -> Option<Vec<usize>> {
    let mut sums = XorSums::default();
    sums.node(Rc::new([]));
    let mut pending = graph.unroll(output, clocks, &mut sums)?;
    let (mut is_seen, mut inputs) = (vec![false; sums.terms.len()], Vec::new());
    while let Some(literal) = pending.pop() {
        for &term in sums.sums[literal / 2].iter() {
            match sums.terms[term as usize] {
                _ if std::mem::replace(&mut is_seen[term as usize], true) => {}
                Summand::Input(number) => inputs.push(number),
                Summand::Product(factors) => pending.extend(factors),
            }
        }
    }
    inputs.sort_unstable();
    Some(inputs)
}

impl XorSums {
    fn node(&mut self, terms: Rc<[u32]>) -> Literal {
        *self.known.entry(terms).or_insert_with_key(|terms| {
            self.size += terms.len() + TERMS_A_SUM;
            self.sums.push(terms.clone());
            2 * (self.sums.len() - 1)
        })
    }

    fn term(&mut self, term: Summand) -> Literal {
        self.terms.push(term);
        self.node(Rc::new([self.terms.len() as u32 - 1]))
    }

    fn xor(&mut self, a: Literal, b: Literal) -> Literal {
        let unshared = |pair| match pair {
            EitherOrBoth::Left(&term) | EitherOrBoth::Right(&term) => Some(term),
            EitherOrBoth::Both(..) => None,
        };
        let pairs = self.sums[a / 2].iter().merge_join_by(self.sums[b / 2].iter(), Ord::cmp);
        self.node(pairs.filter_map(unshared).collect()) ^ ((a ^ b) & 1)
    }

    fn product(&mut self, a: Literal, b: Literal) -> Literal {
        match [a.min(b), a.max(b)] {
            [0, _] => 0,
            [1, other] => other,
            factors => self.products.get(&factors).copied().unwrap_or_else(|| {
                let product = self.term(Summand::Product(factors));
                self.products.insert(factors, product);
                product
            }),
        }
    }

    /// Returns the factors of a value that is the inverse of one product.
    fn nand_of(&self, literal: Literal) -> Option<[Literal; 2]> {
        match (&self.sums[literal / 2][..], literal & 1) {
            (&[term], 1) => match self.terms[term as usize] {
                Summand::Product(factors) => Some(factors),
                Summand::Input(_) => None,
            },
            _ => None,
        }
    }
}

impl Logic for XorSums {
    fn input(&mut self, number: usize) -> Literal {
        self.term(Summand::Input(number))
    }

    /// Three gates make a select, of which an XOR is a case, and s ? x : y = y + s (x + y).
    fn and(&mut self, a: Literal, b: Literal) -> Option<Literal> {
        if self.size > MOST_TERMS {
            return None;
        }
        let either_way = |[p, q]: [Literal; 2]| [[p, q], [q, p]];
        let factors = self.nand_of(a).zip(self.nand_of(b));
        let select = factors.and_then(|(a, b)| {
            let mut pairs = either_way(a).into_iter().cartesian_product(either_way(b));
            pairs.find(|([s, _], [not_s, _])| *s == not_s ^ 1)
        });
        let Some(([s, x], [_, y])) = select else { return Some(self.product(a, b)) };
        let difference = self.xor(x, y);
        let chosen = self.product(s, difference);
        Some(self.xor(y, chosen) ^ 1)
    }
}
