//! The intermediate values of a decoding, as data. The command line prints them.

use super::SyndromeRegister;
use crate::code::Syndrome;
use crate::field::{Matrix, Poly, Symbol};

/// Where a decoder notes its steps. A step is only built if it will be kept.
pub(crate) struct Working(Option<Vec<WorkingStep>>);

impl Working {
    pub fn kept() -> Self {
        Self(Some(Vec::new()))
    }

    pub fn discarded() -> Self {
        Self(None)
    }

    pub fn note(&mut self, step: impl FnOnce() -> WorkingStep) {
        if let Some(steps) = &mut self.0 {
            steps.push(step());
        }
    }

    /// Notes why decoding fails, and returns the failure.
    pub fn fail<T>(&mut self, reason: FailureReason) -> Option<T> {
        self.note(|| WorkingStep::Failed(reason));
        None
    }

    pub fn into_steps(self) -> Vec<WorkingStep> {
        self.0.unwrap_or_default()
    }
}

/// Positions are degrees, and lists start at the lowest index.
pub(crate) enum WorkingStep {
    /// The word without its mask, in transmission order.
    Unmasked(Vec<Symbol>),
    Syndromes(Vec<Symbol>),
    Erasures {
        positions: Vec<usize>,
        locator: Poly,
        modified_syndrome: Poly,
    },
    /// S_1^3 + S_3, and for t = 3 also S_1^2 S_3 + S_5.
    ClosedForm {
        determinant: Symbol,
        numerator: Option<Symbol>,
    },
    /// Peterson's equations, and their solution sigma_1, sigma_2, ... if there is just one.
    Peterson {
        equations: Matrix,
        determinant: Symbol,
        solution: Vec<Symbol>,
    },
    Euclid(EuclidRow),
    BerlekampMassey(MasseyRow),
    /// The locator of errors and erasures together, and the evaluator.
    KeyEquation {
        locator: Poly,
        evaluator: Poly,
    },
    /// For each position, the locator's value at the inverse of the position's X.
    RootSearch(Vec<Symbol>),
    Derivative(Poly),
    Forney(ForneyRow),
    /// The error's transform from index 0, and the factors of the recurrence that completed it.
    Spectrum {
        recurrence: Vec<Symbol>,
        spectrum: Vec<Symbol>,
        kernel: Symbol,
    },
    /// The points that Berlekamp-Welch uses, and the first Newton polynomials over them.
    Points {
        points: Vec<Symbol>,
        consecutive: bool,
        basis: Vec<Poly>,
    },
    /// The difference table of r_i x_i^power, or with no power, of r_i E(x_i).
    Differences {
        power: Option<usize>,
        rows: Vec<Vec<Symbol>>,
    },
    WelchEquations(Matrix),
    WelchLocator(Poly),
    WelchQuotient {
        product: Poly,
        message: Poly,
    },
    /// A binary decoder starts again with every erasure set to this bit.
    Fill(Symbol),
    /// The syndrome, and the positions of its coset leader if the table has it.
    Lookup {
        syndrome: Syndrome,
        leader: Option<Vec<usize>>,
    },
    MeggittIn {
        bit: Symbol,
        after: SyndromeRegister,
    },
    MeggittOut {
        before: SyndromeRegister,
        detected: bool,
        bit: Symbol,
    },
    /// The syndrome, and the first j at which it is short once divided by x^j, with that quotient.
    Trap {
        syndrome: Syndrome,
        trapped: Option<(usize, Syndrome)>,
    },
    /// The last bit of an extended code, beside the parity of the corrected bits before it.
    ParityBit {
        received: Symbol,
        expected: Symbol,
    },
    /// The positions that change in the word as sent, where they are not the mother code's.
    AsSent(Vec<usize>),
    /// The distance from the word to the nearest codeword.
    Nearest(usize),
    /// The non-zero error values by position: received = codeword + error.
    Errors(Vec<(usize, Symbol)>),
    Failed(FailureReason),
}

/// u x^count + v S(x) = remainder.
#[derive(Clone)]
pub(crate) struct EuclidRow {
    pub u: Poly,
    pub v: Poly,
    pub remainder: Poly,
    pub quotient: Option<Poly>,
}

/// The shortest register after one more syndrome.
pub(crate) struct MasseyRow {
    pub discrepancy: Symbol,
    pub locator: Poly,
    pub length: usize,
}

/// value = factor * evaluator / derivative, the last two taken at 1/X.
pub(crate) struct ForneyRow {
    pub position: usize,
    pub factor: Symbol,
    pub evaluator: Symbol,
    pub derivative: Symbol,
    pub value: Symbol,
}

#[derive(Clone, Copy)]
pub(crate) enum FailureReason {
    TooManyErasures,
    NoLocator,
    BeyondRadius {
        errors: usize,
    },
    /// Within the radius, but more than the key `correct` allows.
    BeyondReach {
        errors: usize,
    },
    MissingRoots {
        found: usize,
        length: usize,
    },
    OutsideAlphabet,
    NotACodeword,
    NoSolution,
    NotDivisible,
    NotInTable,
    RegisterNotCleared,
    NotTrapped,
    TooShort,
    /// An error lies among the symbols that shortening leaves out.
    BeforeTheWord,
}
