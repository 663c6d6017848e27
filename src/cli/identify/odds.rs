//! How unlikely it is that a code fits by chance, in words.

/// Returns the chance, as a power of ten that is rounded up.
pub(super) fn odds(bits: f64) -> String {
    match (bits * 2_f64.log10()).floor() as u64 {
        0 => "every other time".into(),
        digits @ 1..=3 => format!("once in {} times", 10_u64.pow(digits as u32)),
        digits => format!("once in 10^{digits} times"),
    }
}
