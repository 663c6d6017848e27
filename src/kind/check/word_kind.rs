//! The classes of words that a report counts.

/// What was done to a word. Each prints as a report names it.
#[derive(
    Clone, Copy, Debug, PartialEq, strum::EnumCount, strum::EnumIter, strum::IntoStaticStr,
)]
pub(crate) enum WordKind {
    /// A random message or element, or a word from an exhaustive run.
    Plain,
    #[strum(to_string = "clean")]
    Clean,
    #[strum(to_string = "errors at each position in turn")]
    Directed,
    #[strum(to_string = "1 to t errors")]
    Correctable,
    /// It has as many errors and erasures as the code can take.
    #[strum(to_string = "t errors")]
    AtLimit,
    /// It is correctable, and wrong in the first or last position or both.
    #[strum(to_string = "errors at the ends")]
    AtEnds,
    #[strum(to_string = "more than t errors")]
    Beyond,
    /// All its syndromes but a few are zero, as those of random words never are.
    #[strum(to_string = "degenerate syndromes")]
    Degenerate,
    #[strum(to_string = "noise")]
    Noise,
    #[strum(to_string = "one burst")]
    Burst,
    #[strum(to_string = "a burst at an end")]
    BurstAtEnd,
    #[strum(to_string = "a longer or wrapped burst")]
    BeyondBurst,
    /// An extended code's last bit is wrong, with up to t others.
    #[strum(to_string = "a wrong parity bit")]
    ParityBit,
    /// It is all ones, as flash is when erased, with up to t + 1 symbols spoilt.
    #[strum(to_string = "an erased page")]
    ErasedPage,
    #[strum(to_string = "one wrong bit")]
    WrongBit,
    #[strum(to_string = "a wrong bit in the CRC")]
    WrongCrc,
    #[strum(to_string = "errors far apart")]
    LoneErrors,
    #[strum(to_string = "one wrong value in six")]
    ManyErrors,
    #[strum(to_string = "Gaussian noise")]
    Gaussian,
    /// Nothing, or next to nothing, is known of a run of values.
    #[strum(to_string = "a fade")]
    Fade,
    #[strum(to_string = "lost or inserted bits")]
    Slip,
    #[strum(to_string = "a gap of noise, silence or fill")]
    Gap,
    #[strum(to_string = "a turn of the phase")]
    Turn,
    #[strum(to_string = "damaged markers")]
    DamagedMarker,
    #[strum(to_string = "markers in the data")]
    StrayMarker,
}
