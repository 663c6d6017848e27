//! Whether a cyclic code can tell its bursts apart.

use super::{Code, MAX_SYNDROME_BITS, Syndrome};
use crate::crc::BitSpan;
use crate::error::{Result, bail};

/// Refuses a code that cannot correct every burst of up to `bits` bits.
pub(super) fn check(code: &Code, bits: usize) -> Result<()> {
    let parity = code.n() - code.k();
    if !code.is_binary() || code.generator().is_none() {
        bail!("burst= is for binary cyclic codes, which are cyclic, bch and hamming; leave it out");
    }
    if code.layers().is_extended {
        bail!("burst= needs a cyclic code, which extend=1 does not give; leave one of them out");
    }
    if bits == 0 {
        bail!("burst=0 corrects nothing; to only detect, write correct=0");
    }
    let Some(mut powers) = code.packed_check_columns() else {
        bail!("burst= takes n - k up to {MAX_SYNDROME_BITS}, not {parity}");
    };
    powers.reverse();
    // Beyond Reiger's bound, g(x) is itself the sum of two bursts.
    let works = |bits: usize| 2 * bits <= parity && are_distinct(&powers, bits);
    if works(bits) {
        return Ok(());
    }
    let lengths: Vec<_> = (1..bits.min(parity)).collect();
    let fix = match lengths.partition_point(|&bits| works(bits)) {
        0 => "this code corrects no burst at this length, so shorten it or leave burst= out".into(),
        longest => format!("the longest that this code corrects is burst={longest}"),
    };
    bail!("two bursts of up to {bits} bits share a syndrome, and cannot be told apart; {fix}")
}

/// `powers` has x^i mod g for each position i. A codeword that is shifted down is still one, so the
/// lower burst may be taken to start at x^0, where it is its own syndrome. So no later burst may have
/// a syndrome that lies wholly in the lowest `bits` bits.
fn are_distinct(powers: &[Syndrome], bits: usize) -> bool {
    powers[bits..].windows(bits).all(|window| are_independent(window.iter().map(|&s| s >> bits)))
}

fn are_independent(mut vectors: impl Iterator<Item = Syndrome>) -> bool {
    let mut span = BitSpan::default();
    vectors.all(|vector| span.add(vector))
}
