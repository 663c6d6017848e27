//! An encoder's or a decoder's working, set out as a textbook would.

mod algebraic;
mod binary;
mod encoding;
mod explainer;
mod layers;
mod welch;

use std::mem::discriminant;

use itertools::Itertools;

pub(super) use self::encoding::{check_encoding_size, encoding};
use self::explainer::Explainer;
use crate::code::{Code, MAX_SYNDROME_BITS};
use crate::error::{Result, bail};
use crate::field::{Symbol, SymbolNotation};
use crate::reference::Algorithm;
use crate::reference::working::{FailureReason, WorkingStep};
use crate::text::{Page, plural};

const MAX_EXPLAINED_CHECKS: usize = 256;
const MAX_EXPLAINED_WELCH_LENGTH: usize = 256;

/// Refuses working that would run to many megabytes.
pub(super) fn check_size(code: &Code, algorithm: Algorithm) -> Result<()> {
    let code = &code.mother();
    if algorithm.uses_key_equation() && code.distance() - 1 > MAX_EXPLAINED_CHECKS {
        bail!("--explain takes codes of up to {MAX_EXPLAINED_CHECKS} syndromes");
    }
    if algorithm == Algorithm::BerlekampWelch && code.n() > MAX_EXPLAINED_WELCH_LENGTH {
        bail!("--explain with {algorithm} takes n up to {MAX_EXPLAINED_WELCH_LENGTH}; use euclid");
    }
    if algorithm == Algorithm::Table && code.n() - code.k() > MAX_SYNDROME_BITS {
        bail!("--explain with {algorithm} takes n - k up to {MAX_SYNDROME_BITS}");
    }
    Ok(())
}

/// The steps of decoding a word with so many `erasures`. `low_first` orders the bits of a binary syndrome.
pub(super) fn working(
    code: &Code,
    erasures: usize,
    steps: &[WorkingStep],
    notation: &SymbolNotation,
    low_first: bool,
) -> String {
    let layers = code.layers();
    let mut explainer = Explainer {
        code: &code.mother(),
        sent: code,
        notation,
        low_first,
        // An extended code fills its erasures in before the mother code sees the word.
        erasures: if layers.is_extended { 0 } else { erasures + layers.punctured },
        erasures_as_sent: erasures,
        page: Page::default(),
    };
    explainer.introduction();
    // A run of steps of one kind is the rows of one table.
    for run in steps.chunk_by(|a, b| discriminant(a) == discriminant(b)) {
        explainer.run(run);
    }
    explainer.page.into()
}

impl Explainer<'_> {
    fn introduction(&mut self) {
        let (code, field) = (self.sent, self.code.field());
        let relation = if code.has_unknown_distance() { ">=" } else { "=" };
        let mut heading = format!("{code}, d {relation} {}", code.distance());
        if field.degree() > 1 {
            heading += &format!(", in GF({}) where {}", field.size(), field.alpha_text());
        }
        self.page.section(heading);
        if code.has_dual_basis() {
            self.page.line("The working is in the conventional basis, and the words in the dual.");
        }
        self.mother_code();
    }

    fn run(&mut self, run: &[WorkingStep]) {
        match &run[0] {
            WorkingStep::Euclid(_) => self.euclid(run),
            WorkingStep::BerlekampMassey(_) => self.berlekamp_massey(run),
            WorkingStep::Forney(_) => self.forney(run),
            WorkingStep::MeggittIn { .. } => self.meggitt_in(run),
            WorkingStep::MeggittOut { .. } => self.meggitt_out(run),
            _ => run.iter().for_each(|step| self.step(step)),
        }
    }

    fn step(&mut self, step: &WorkingStep) {
        match step {
            WorkingStep::Unmasked(word) => self.unmasked(word),
            WorkingStep::Trap { syndrome, trapped } => self.trap(*syndrome, *trapped),
            WorkingStep::ParityBit { received, expected } => self.parity_bit(*received, *expected),
            WorkingStep::AsSent(positions) => self.as_sent(positions),
            WorkingStep::Syndromes(syndromes) => self.syndromes(syndromes),
            WorkingStep::Erasures { positions, locator, modified_syndrome } => {
                self.erasures(positions, locator, modified_syndrome)
            }
            WorkingStep::ClosedForm { determinant, numerator } => {
                self.closed_form(*determinant, *numerator)
            }
            WorkingStep::Peterson { equations, determinant, solution } => {
                self.peterson(equations, *determinant, solution)
            }
            WorkingStep::KeyEquation { locator, evaluator } => {
                self.key_equation(locator, evaluator)
            }
            WorkingStep::RootSearch(values) => self.root_search(values),
            WorkingStep::Derivative(derivative) => self.derivative(derivative),
            WorkingStep::Spectrum { recurrence, spectrum, kernel } => {
                self.spectrum(recurrence, spectrum, *kernel)
            }
            WorkingStep::Points { points, consecutive, basis } => {
                self.points(points, *consecutive, basis)
            }
            WorkingStep::Differences { power, rows } => self.differences(*power, rows),
            WorkingStep::WelchEquations(equations) => self.welch_equations(equations),
            WorkingStep::WelchLocator(locator) => self.formula("E(x)", locator),
            WorkingStep::WelchQuotient { product, message } => {
                self.welch_quotient(product, message)
            }
            WorkingStep::Fill(bit) => self.page.section(format!("With every erasure set to {bit}")),
            WorkingStep::Lookup { syndrome, leader } => self.lookup(*syndrome, leader.as_deref()),
            WorkingStep::Nearest(distance) => {
                self.page.section("Search of every codeword");
                self.page.line(format!("The nearest differs in {}.", plural(*distance, "bit")));
            }
            WorkingStep::Errors(errors) => self.errors(errors),
            WorkingStep::Failed(reason) => self.failure(*reason),
            WorkingStep::Euclid(_)
            | WorkingStep::BerlekampMassey(_)
            | WorkingStep::Forney(_)
            | WorkingStep::MeggittIn { .. }
            | WorkingStep::MeggittOut { .. } => unreachable!("rows are shown as one table"),
        }
    }

    fn errors(&mut self, errors: &[(usize, Symbol)]) {
        self.page.section("Result, where codeword = received - e");
        // An error is a symbol of the alphabet, which may be smaller than the working's field.
        let is_whole_field = self.code.alphabet() == self.code.field();
        let value = |&(position, value): &(usize, Symbol)| match is_whole_field {
            true => format!("e_{position} = {}", self.notation.symbol(value)),
            false => format!("e_{position} = {value}"),
        };
        self.page.line(match errors {
            [] => "No errors.".to_owned(),
            _ => errors.iter().map(value).join(", "),
        });
    }

    fn failure(&mut self, reason: FailureReason) {
        let (erasures, d) = (self.erasures_as_sent, self.sent.distance());
        self.page.section("Failure");
        self.page.line(match reason {
            FailureReason::TooManyErasures => format!("{erasures} erasures are not below d = {d}."),
            FailureReason::NoLocator => "No locator fits these syndromes.".to_owned(),
            FailureReason::BeyondRadius { errors } => format!(
                "It takes {}, and 2 * {errors} + {} is not below d = {d}.",
                plural(errors, "error"),
                plural(erasures, "erasure")
            ),
            FailureReason::BeyondReach { errors } => {
                format!(
                    "It takes {}, and correct={} allows no more.",
                    plural(errors, "error"),
                    self.sent.t()
                )
            }
            FailureReason::TooShort => "The word is no longer than its parity.".to_owned(),
            FailureReason::BeforeTheWord => {
                "One of those positions lies before the word's first symbol.".to_owned()
            }
            FailureReason::NotTrapped => "No burst inside the word has this syndrome.".to_owned(),
            FailureReason::MissingRoots { found, length } => format!(
                "The locator has length {length}, but {} among the positions.",
                plural(found, "root")
            ),
            FailureReason::OutsideAlphabet => {
                format!("An error value is not in GF({}).", self.code.alphabet().size())
            }
            FailureReason::NotACodeword => {
                "The errors found do not give every syndrome.".to_owned()
            }
            FailureReason::NoSolution => "The equations have no solution.".to_owned(),
            FailureReason::NotDivisible => "E(x) does not divide Q(x).".to_owned(),
            FailureReason::NotInTable => {
                format!("No pattern of up to {} has this syndrome.", plural(self.code.t(), "error"))
            }
            FailureReason::RegisterNotCleared => "The register does not end at zero.".to_owned(),
        });
    }
}
