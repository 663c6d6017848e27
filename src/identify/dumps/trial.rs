//! Trying a guess on the sectors of some pages, which also finds the mask and the step.

use itertools::Itertools;

use crate::code::Code;
use crate::field::Symbol;
use crate::identify::known::as_preset;
use crate::reference::bytes::unpack;
use crate::reference::{PageSize, ParityAt, Reference};

const MOST_PAGES: usize = 24;

/// The bits that it takes to choose a layout and a code from all that may be tried.
const COST_OF_A_GUESS: f64 = 40.0;
const FEWEST_BITS: f64 = 20.0;

/// How a byte of the file is turned into one whose top bit is sent first, and the option that says so.
pub(super) type ByteOrder = (fn(u8) -> u8, &'static [&'static str]);

/// Pages whose first sectors are written, and differ. Each byte has its first bit at the top.
pub(super) struct PageSample {
    pub page: PageSize,
    pub sector: usize,
    pub pages: Vec<Vec<u8>>,
    order: &'static [&'static str],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct LayoutGuess {
    pub polynomial: u32,
    pub t: usize,
    /// The first sector's parity starts at this byte of the spare.
    pub offset: usize,
}

pub(crate) struct FoundLayout {
    pub name: String,
    pub preset: Option<String>,
    pub code: Code,
    pub page: PageSize,
    pub parity_at: ParityAt,
    order: &'static [&'static str],
    /// Random pages would fit such a layout once in two to this power.
    pub bits: f64,
}

/// An erased sector may have lost a few of its ones.
fn is_blank(bytes: &[u8]) -> bool {
    bytes.iter().map(|byte| byte.count_zeros() as usize).sum::<usize>() <= bytes.len() / 32
}

impl PageSample {
    pub fn new(bytes: &[u8], page: PageSize, sector: usize, (turn, order): ByteOrder) -> Self {
        let written = bytes.chunks_exact(page.bytes()).filter(|page| !is_blank(&page[..sector]));
        let pages = written.unique_by(|page| &page[..sector]).take(MOST_PAGES);
        Self {
            page,
            sector,
            pages: pages.map(|page| page.iter().copied().map(turn).collect()).collect(),
            order,
        }
    }

    pub fn sectors(&self) -> usize {
        self.page.data / self.sector
    }

    /// `keys` is empty, or starts with a comma.
    pub fn code(&self, LayoutGuess { polynomial, t, .. }: LayoutGuess, keys: &str) -> Option<Code> {
        format!("bch:k={},t={t},poly={polynomial:#x}{keys}", 8 * self.sector).parse().ok()
    }

    /// Gives the bits of a sector, and of the parity that starts at this byte of the spare.
    pub fn word(&self, page: &[u8], sector: usize, offset: usize, code: &Code) -> Vec<Symbol> {
        let parity = &page[self.page.data + offset..][..code.parity().div_ceil(8)];
        let bytes = [&page[sector * self.sector..][..self.sector], parity].concat();
        let mut word = unpack(&bytes, code.alphabet()).expect("any byte is eight bits");
        word.truncate(code.n());
        word
    }

    pub fn try_out(&self, guess @ LayoutGuess { offset, .. }: LayoutGuess) -> Option<FoundLayout> {
        let (plain, later) = (self.code(guess, "")?, self.sectors() - 1);
        let bytes = plain.parity().div_ceil(8);
        let widest_step =
            self.page.spare.checked_sub(offset + bytes * (later + 1))? / later.max(1) + bytes;
        let own_mask = (self.commonest_mask(&plain, offset)?, plain.parity() as f64);
        let masks = [(String::new(), 0.0), (",mask=erased".into(), 0.0), own_mask];
        // A mask of few ones may pass for errors in every sector, so all are weighed.
        let (code, reference, first) = masks
            .into_iter()
            .filter_map(|(keys, cost)| {
                let code = self.code(guess, &keys)?;
                let reference = Reference::new(&code).ok()?;
                let first = self.evidence(&reference, 0..1, offset, 0)? - cost;
                (first > 0.0).then_some((code, reference, first))
            })
            .max_by(|a, b| a.2.total_cmp(&b.2))?;
        // The second sector is enough to find the step, and the first that fits is the likeliest.
        let step = (bytes..=widest_step)
            .find(|&step| self.evidence(&reference, 1..later.min(1) + 1, offset, step).is_some())?;
        let bits = first + self.evidence(&reference, 1..later + 1, offset, step)? - COST_OF_A_GUESS;
        let (name, preset) = match as_preset(&code) {
            Some((name, preset)) => (name, Some(preset.to_string())),
            None => (code.to_string(), None),
        };
        let parity_at = ParityAt { offset, step: (step != bytes).then_some(step) };
        (bits > FEWEST_BITS).then_some(FoundLayout {
            name,
            preset,
            code,
            page: self.page,
            parity_at,
            order: self.order,
            bits,
        })
    }

    /// Gives the key for the commonest difference between a first sector's parity and that of its message.
    fn commonest_mask(&self, plain: &Code, offset: usize) -> Option<String> {
        let reference = Reference::new(plain).ok()?;
        let mask = |page: &Vec<u8>| {
            let word = self.word(page, 0, offset, plain);
            let mut right = word.clone();
            reference.encode_in_place(&mut right);
            word.iter().zip(right).skip(plain.k()).map(|(own, right)| own ^ right).join("")
        };
        let counts = self.pages.iter().map(mask).counts();
        let (bits, _) = counts.into_iter().max_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0)))?;
        Some(format!(",mask=0b{bits}"))
    }

    /// Gives the bits that the code explains in these sectors, unless it fails most of those that are written.
    fn evidence(
        &self,
        reference: &Reference,
        sectors: std::ops::Range<usize>,
        offset: usize,
        step: usize,
    ) -> Option<f64> {
        let code = reference.code();
        let all = self.pages.iter().cartesian_product(sectors);
        let written =
            all.filter(|&(page, sector)| !is_blank(&page[sector * self.sector..][..self.sector]));
        let written = written
            .unique_by(|&(page, sector)| &page[sector * self.sector..][..self.sector])
            .collect_vec();
        let (mut bits, mut failures) = (0.0, 0);
        for &(page, sector) in &written {
            match reference
                .correct_in_place(&mut self.word(page, sector, offset + sector * step, code), &[])
            {
                // Each error might have been anywhere, and their order does not matter.
                Some(errors) => {
                    bits += code.parity() as f64
                        - (1..=errors)
                            .map(|error| (code.n() as f64 / error as f64).log2())
                            .sum::<f64>()
                }
                None if 2 * (failures + 1) > written.len() => return None,
                // So might each failure. Without this, a code that corrects half of all words would fit noise.
                None => {
                    bits -= ((written.len() - failures) as f64 / (failures + 1) as f64).log2();
                    failures += 1;
                }
            }
        }
        Some(bits)
    }
}

impl FoundLayout {
    /// Lists the words of the options that `decode` needs for it.
    pub fn options(&self) -> Vec<String> {
        let together = self.page.data * 8 / self.code.k() * self.code.parity().div_ceil(8);
        let is_default =
            self.parity_at == ParityAt { offset: self.page.spare - together, step: None };
        let parity = (!is_default).then(|| ["--parity-at".into(), self.parity_at.to_string()]);
        let order = self.order.iter().map(|&word| word.into());
        ["--page".into(), self.page.to_string()]
            .into_iter()
            .chain(parity.into_iter().flatten())
            .chain(order)
            .collect()
    }
}
