//! An additive scrambler's name, and the sequence that it stands for.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::error::{Context, Error, Result, bail};
use crate::field::syntax::{self, Arguments, quoted};
use crate::field::{Field, Poly, Symbol, radix};

pub(super) const PREFIX: &str = "scramble:";

/// The register is one machine word.
const HIGHEST_DEGREE: usize = 64;

/// DVB restarts its sequence with every eighth transport packet.
pub(super) const DVB_PACKETS: usize = 8;
pub(super) const DVB_PACKET_BITS: usize = 188 * 8;
/// A transport packet's first byte, and how it is sent at the start of a group of eight.
pub(super) const SYNC: Symbol = 0x47;
pub(super) const INVERTED_SYNC: Symbol = 0xB8;

/// The sequence s[n] = sum of s[n - i], over each i > 0 for which x^i is in the polynomial.
#[derive(Clone, Copy)]
pub(crate) struct Scrambler {
    /// Bit i - 1 is the coefficient of x^i.
    pub taps: u64,
    /// Bit i - 1 is s[-i], so the register shifts up and the sequence follows the seed.
    pub seed: u64,
    /// Frames are DVB's transport packets. The sequence runs on through eight of them and spares
    /// their sync bytes, of which the first is inverted.
    pub is_dvb: bool,
}

pub(super) struct Standard {
    pub name: &'static str,
    pub scrambler: Scrambler,
    pub used_by: &'static str,
}

const fn standard(name: &'static str, poly: u64, seed: u64, used_by: &'static str) -> Standard {
    Standard { name, scrambler: Scrambler { taps: poly >> 1, seed, is_dvb: false }, used_by }
}

/// Where a standard gives the first bits of its sequence, the seed is the state that leads to them.
pub(super) const STANDARDS: [Standard; 5] = [
    standard("ccsds", 0x12B, 0x58, "CCSDS telemetry, with a period of 255 bits"),
    standard("ccsds-long", 0x20009, 0x1FFFF, "CCSDS telemetry, with a period of 131071 bits"),
    standard("ccsds-tc", 0x1F5, 0x1E, "CCSDS telecommand"),
    standard("wifi", 0x91, 0x7F, "IEEE 802.11, whose sender picks the seed"),
    Standard {
        name: "dvb",
        // After the first sync byte the register holds the standard's 100101010000000.
        scrambler: Scrambler { taps: 0xC001 >> 1, seed: 0x3380, is_dvb: true },
        used_by: "DVB's energy dispersal, over eight packets of 188 bytes",
    },
];

impl Scrambler {
    pub fn degree(&self) -> usize {
        self.taps.ilog2() as usize + 1
    }

    /// The lags i of the recurrence, from the least.
    pub fn lags(&self) -> impl Iterator<Item = usize> + use<> {
        let taps = self.taps;
        (1..=self.degree()).filter(move |lag| taps >> (lag - 1) & 1 == 1)
    }

    /// The register after each further bit of the sequence. That bit is its lowest.
    pub fn states_after(&self, state: u64) -> impl Iterator<Item = u64> + use<> {
        let taps = self.taps;
        let step = move |state: &u64| Some(state << 1 | u64::from((state & taps).count_ones() & 1));
        std::iter::successors(Some(state), step).skip(1)
    }

    /// The register at the start of each frame, until they repeat.
    pub fn starts(&self) -> Vec<u64> {
        let later = self.states_after(self.seed).skip(DVB_PACKET_BITS - 1).step_by(DVB_PACKET_BITS);
        [self.seed]
            .into_iter()
            .chain(later)
            .take(if self.is_dvb { DVB_PACKETS } else { 1 })
            .collect()
    }

    /// The bits at the start of a frame that the sequence spares.
    pub fn sync_bits(&self) -> usize {
        if self.is_dvb { 8 } else { 0 }
    }

    pub fn polynomial(&self) -> Poly {
        let taps = (0..self.degree()).map(|bit| (self.taps >> bit & 1) as Symbol);
        Poly::new([1].into_iter().chain(taps).collect())
    }

    /// Writes the recurrence, as in `s[n] = s[n-4] + s[n-7]`.
    pub fn recurrence(&self) -> String {
        format!("s[n] = {}", self.lags().map(|lag| format!("s[n-{lag}]")).join(" + "))
    }

    /// The first eight bytes of the sequence that are used, in hex.
    pub fn first_bytes(&self) -> String {
        let bytes = self.states_after(self.seed).skip(self.sync_bits() + 7).step_by(8);
        bytes.take(8).map(|state| format!("{:02X}", state as u8)).join(" ")
    }

    pub(super) fn standard(&self) -> Option<&'static Standard> {
        let key = |own: &Self| (own.taps, own.seed, own.is_dvb);
        STANDARDS.iter().find(|standard| key(&standard.scrambler) == key(self))
    }

    /// Also says whether it has `self-sync=1`.
    pub(super) fn with_keys(name: &str) -> Result<(Self, bool)> {
        radix::parse_name(name, |name| Self::named(name).context(|| quoted(name)))
    }

    fn named(name: &str) -> Result<(Self, bool)> {
        let lower = name.trim().to_lowercase();
        let arguments = Arguments::parse(
            lower.strip_prefix(PREFIX).unwrap_or(""),
            &["poly", "seed", "self-sync"],
        )?;
        let is_self_sync = arguments.flag("self-sync")?.unwrap_or(false);
        let names = || STANDARDS.iter().map(|standard| standard.name);
        let base = match arguments.values[..] {
            [] => None,
            [typed] => match STANDARDS.iter().find(|standard| standard.name == typed) {
                Some(standard) => Some(standard.scrambler),
                None => bail!(
                    "unknown scrambler {}; the names are {}",
                    quoted(typed),
                    names().join(", ")
                ),
            },
            [_, other, ..] => {
                bail!("{} has no key; write it like scramble:wifi,seed=0x5D", quoted(other))
            }
        };
        let taps = match (base, arguments.text("poly")) {
            (Some(dvb), _) if dvb.is_dvb && arguments.pairs().next().is_some() => {
                bail!("scramble:dvb takes no keys; leave them out")
            }
            (Some(_), Some(_)) => {
                bail!("a named scrambler has its own poly; give the name or the key")
            }
            (Some(base), None) => base.taps,
            (None, Some(poly)) => parse_taps(poly).context(|| "poly")?,
            (None, None) => bail!(
                "name one of {}, or write it like scramble:poly=x^7+x^4+1,seed=0x7F",
                names().join(", ")
            ),
        };
        let ones = u64::MAX >> taps.leading_zeros();
        let base = base.unwrap_or(Self { taps, seed: ones, is_dvb: false });
        let Some(text) = arguments.text("seed") else { return Ok((base, is_self_sync)) };
        match syntax::bits_of_number(text) {
            // Only an additive scrambler would stay at zero.
            Some(bits) if (usize::from(!is_self_sync)..=base.degree()).contains(&bits.len()) => {
                Ok((Self { seed: number(&bits), ..base }, is_self_sync))
            }
            _ => bail!("seed={text} is out of range: give 0x1 to {ones:#X}"),
        }
    }
}

fn parse_taps(text: &str) -> Result<u64> {
    let coefficients = match syntax::bits_of_number(text) {
        Some(bits) => bits,
        None => Poly::parse(text, &Field::binary(1), HIGHEST_DEGREE)?.coefficients().to_vec(),
    };
    match coefficients.split_first() {
        Some((1, taps)) if (2..=HIGHEST_DEGREE).contains(&taps.len()) => Ok(number(taps)),
        _ => bail!(
            "give a polynomial of degree 2 to {HIGHEST_DEGREE} with both its end terms, such as x^7+x^4+1 or 0x91"
        ),
    }
}

fn number(bits: &[Symbol]) -> u64 {
    bits.iter().rev().fold(0, |number, &bit| number << 1 | u64::from(bit))
}

impl FromStr for Scrambler {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(Self::with_keys(name)?.0)
    }
}

/// A name that parses back to the same scrambler.
impl fmt::Display for Scrambler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.standard() {
            Some(standard) => write!(f, "{PREFIX}{}", standard.name),
            None => write!(f, "{PREFIX}poly={},seed={:#X}", self.polynomial().to_hex(), self.seed),
        }
    }
}
