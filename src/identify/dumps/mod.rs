//! Finding the layout of a flash dump, and the binary BCH code of its sectors.
//!
//! The file's size leaves few sizes of page. For each, guesses at the code and at the place of the first
//! sector's parity come from [`guesses`], and are then tried on every sector of some pages.

mod guesses;
mod trial;

use itertools::{Itertools, iproduct};

pub(crate) use self::trial::FoundLayout;

use self::guesses::{by_decoding, by_remainders};
use self::trial::{ByteOrder, PageSample};
use super::fields::primitive_polynomials;
use crate::field::Field;
use crate::parallel;
use crate::reference::PageSize;

const PAGES_LOOKED_AT: usize = 64;
const SECTOR_SIZES: [usize; 4] = [512, 1024, 2048, 256];

/// The data of a page, and the spares that are common with it.
const USUAL_PAGES: [(usize, &[usize]); 5] = [
    (2048, &[64, 112, 128]),
    (4096, &[128, 218, 224, 256]),
    (8192, &[256, 436, 448, 640, 744, 1024]),
    (16384, &[1024, 1216, 1280, 1664, 1872, 2208]),
    (512, &[16]),
];

/// Linux's polynomials for m = 12 to 16, and one that controllers often have for m = 14.
const USUAL_POLYNOMIALS: [u32; 6] = [0x1053, 0x201B, 0x402B, 0x4443, 0x8003, 0x1002D];

pub(crate) struct Dump<'a> {
    /// The start of the file.
    pub bytes: &'a [u8],
    pub sizes: Vec<PageSize>,
    pub field: Option<&'a Field>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Thoroughness {
    /// The usual fields, and some first sectors that have no error. This takes milliseconds.
    Clean,
    /// The usual fields, masks and offsets, with errors in every sector.
    Noisy,
    /// Every other field, and some first sectors that have no error.
    AnyField,
}

const BYTE_ORDERS: [ByteOrder; 3] = [
    (|byte| byte, &[]),
    (u8::reverse_bits, &["--lsb-first"]),
    (|byte| byte.rotate_left(4), &["--bit-order", "32107654"]),
];

impl Dump<'_> {
    /// Lists the pages that a file of this size may be made of. A spare is 1/64 to 1/6 of its data.
    pub fn page_sizes(file_size: usize) -> Vec<PageSize> {
        let with_any_spare = |&(data, _): &(usize, _)| {
            (data / 64..=data / 6).map(move |spare| PageSize { data, spare })
        };
        let sizes = USUAL_PAGES.iter().flat_map(with_any_spare);
        sizes.filter(|page| file_size > 0 && file_size.is_multiple_of(page.bytes())).collect()
    }

    pub fn is_usual(page: PageSize) -> bool {
        USUAL_PAGES.iter().any(|(data, spares)| *data == page.data && spares.contains(&page.spare))
    }

    /// Says whether some byte of the spare is FF in most pages, as the mark of a good block is.
    pub fn has_blank_spare(&self, page: PageSize) -> bool {
        let pages = || self.bytes.chunks_exact(page.bytes()).take(PAGES_LOOKED_AT);
        let is_blank =
            |at: usize| 4 * pages().filter(|page| page[at] == 0xFF).count() > 3 * pages().len();
        pages().len() > 1 && (page.data..page.bytes()).any(is_blank)
    }

    pub fn search(&self, thoroughness: Thoroughness) -> Option<FoundLayout> {
        let ways = iproduct!(self.sizes.iter().copied(), SECTOR_SIZES, BYTE_ORDERS);
        let ways = ways.filter(|(page, sector, _)| page.data.is_multiple_of(*sector));
        // The slow searches are for pages that look like a chip's, unless the user has named one.
        let is_wanted = |page| match thoroughness {
            Thoroughness::Clean => true,
            Thoroughness::Noisy if Self::is_usual(page) => true,
            _ => self.sizes.len() == 1 || self.has_blank_spare(page),
        };
        let search = |(page, sector, order)| {
            let sample = PageSample::new(self.bytes, page, sector, order);
            self.polynomials(sector, thoroughness).into_iter().find_map(|polynomial| {
                let guesses = match thoroughness {
                    Thoroughness::Noisy => by_decoding(&sample, polynomial),
                    Thoroughness::Clean => by_remainders(&sample, polynomial, usize::MAX),
                    Thoroughness::AnyField => by_remainders(&sample, polynomial, 4),
                };
                guesses.into_iter().unique().find_map(|guess| sample.try_out(guess))
            })
        };
        let mut best = None;
        parallel::in_order(
            parallel::all_threads(),
            ways.filter(|&(page, ..)| is_wanted(page)),
            search,
            |found| {
                best = found;
                if best.is_some() {
                    std::ops::ControlFlow::Break(())
                } else {
                    std::ops::ControlFlow::Continue(())
                }
            },
        );
        best
    }

    /// A sector needs the least field that has a locator for each bit, and may have the next.
    fn polynomials(&self, sector: usize, thoroughness: Thoroughness) -> Vec<u32> {
        let least = (8 * sector).ilog2() + 1;
        let fits = |polynomial: &u32| (least..=least + 1).contains(&polynomial.ilog2());
        match (self.field, thoroughness) {
            (Some(_), Thoroughness::AnyField) => Vec::new(),
            (Some(field), _) => Vec::from_iter(
                (field.characteristic() == 2 && field.degree() >= least as usize)
                    .then(|| field.polynomial()),
            ),
            (None, Thoroughness::AnyField) => primitive_polynomials(least as usize).collect(),
            (None, _) => USUAL_POLYNOMIALS.into_iter().filter(fits).collect(),
        }
    }
}
