//! Where the sectors of a flash page lie, and their parity.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::bytes::byte_count;
use crate::code::{Code, Family};
use crate::error::{Error, Result, bail};

const LARGEST_PAGE: usize = 1 << 18;

/// The bytes of a page's data, and of the spare that follows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PageSize {
    pub data: usize,
    pub spare: usize,
}

/// Where the first sector's parity starts in the spare, and the bytes from each to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ParityAt {
    pub offset: usize,
    pub step: Option<usize>,
}

/// The places of a code's words in a page. They are counted in its symbols.
#[derive(Clone)]
pub(crate) struct SectorMap {
    pub data_length: usize,
    pub page_length: usize,
    /// The message of each sector, and its parity.
    pub sectors: Vec<[Range<usize>; 2]>,
}

impl PageSize {
    pub fn bytes(self) -> usize {
        self.data + self.spare
    }
}

/// Reads `A` or `A+B`.
fn sum_of(text: &str) -> Option<(usize, Option<usize>)> {
    let number = |text: &str| text.trim().parse().ok().filter(|&bytes| bytes <= LARGEST_PAGE);
    match text.split_once('+') {
        Some((first, second)) => Some((number(first)?, Some(number(second)?))),
        None => Some((number(text)?, None)),
    }
}

impl FromStr for PageSize {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match sum_of(text) {
            Some((data @ 1.., Some(spare @ 1..))) => Ok(Self { data, spare }),
            _ => bail!(
                "give the bytes of data and of spare, each 1 to {LARGEST_PAGE}, as in 2048+64"
            ),
        }
    }
}

impl FromStr for ParityAt {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match sum_of(text) {
            Some((offset, step)) => Ok(Self { offset, step }),
            None => {
                bail!("give an offset in the spare, and perhaps a step, in bytes, as in 12 or 2+16")
            }
        }
    }
}

impl fmt::Display for PageSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}+{}", self.data, self.spare)
    }
}

impl fmt::Display for ParityAt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.offset)?;
        self.step.iter().try_for_each(|step| write!(f, "+{step}"))
    }
}

impl SectorMap {
    /// With no `parity_at`, the parities lie together at the end of the spare.
    pub fn new(code: &Code, page: PageSize, parity_at: Option<ParityAt>) -> Result<Self> {
        let in_a_byte = match code.alphabet().size() {
            2 if code.k().is_multiple_of(8) => 8,
            2 => {
                bail!(Options: "--page needs a message of whole bytes, and that of {code} has {} bits", code.k())
            }
            256 => 1,
            size => {
                bail!(Options: "--page is for codes of bits or of bytes, and the symbols of {code} are in GF({size})")
            }
        };
        if matches!(code.family(), Family::Linear | Family::RsEval)
            || code.layers().mask.len() > code.parity()
        {
            bail!(Options: "--page needs a code whose words start with their message as it is, and {code} may not");
        }
        let [sector, parity] =
            [code.k(), code.parity()].map(|symbols| byte_count(symbols, code.alphabet()));
        if !page.data.is_multiple_of(sector) {
            bail!(Options: "--page {page}: {} bytes of data are not whole sectors of {sector}, which is the message of {code}", page.data);
        }
        let count = page.data / sector;
        let ParityAt { offset, step } = parity_at
            .unwrap_or(ParityAt { offset: page.spare.saturating_sub(count * parity), step: None });
        let step = step.unwrap_or(parity);
        if step < parity && count > 1 {
            bail!(Options: "--parity-at {offset}+{step}: each parity has {parity} bytes, so they would overlap; give a step of {parity} or more");
        }
        let end = offset + (count - 1) * step + parity;
        if end > page.spare {
            let (option, fix) = match parity_at {
                Some(given) if count * parity <= page.spare => {
                    (format!("--parity-at {given}"), "give a smaller offset or step")
                }
                _ => (format!("--page {page}"), "name a weaker code, or a larger spare"),
            };
            bail!(Options: "{option}: the parity does not fit the spare of {} bytes, since {count} times {parity} bytes would end at {end}; {fix}", page.spare);
        }
        let place = |index: usize| {
            let parity = (page.data + offset + index * step) * in_a_byte;
            [index * code.k()..(index + 1) * code.k(), parity..parity + code.parity()]
        };
        Ok(Self {
            data_length: page.data * in_a_byte,
            page_length: page.bytes() * in_a_byte,
            sectors: (0..count).map(place).collect(),
        })
    }
}
