//! What a pin carries. The driver, the monitor and the scoreboard are written once, for any of these.

use crate::kind::check::{Bit, Sample};
use crate::sim::Instances;

/// The widest simulator has 512 instances, whatever vectors the processor has.
pub(crate) const WIDE: usize = 8;

/// One bit of each of `64 * W` instances of a core, or of just one instance.
pub(crate) trait PinValue<const W: usize>: Copy {
    fn from_parts(level: Instances<W>, unknown: Instances<W>) -> Self;

    /// Gives the instances in which it is high. Where it is unknown, this means nothing.
    fn highs(self) -> Instances<W>;

    /// Gives the instances in which it is X or Z.
    fn unknowns(self) -> Instances<W>;

    /// Gives the sample back if it is of just one instance.
    fn single(_sample: &Sample<Self>) -> Option<&Sample> {
        None
    }

    #[inline(always)]
    fn known(level: Instances<W>) -> Self {
        Self::from_parts(level, Instances::ZERO)
    }

    #[inline(always)]
    fn splat(level: bool) -> Self {
        Self::known(Instances::splat(level))
    }

    /// Gives its level, if that is known and the same in every instance.
    #[inline(always)]
    fn level(self) -> Option<bool> {
        self.highs().uniform().filter(|_| self.unknowns().is_zero())
    }

    #[inline(always)]
    fn in_instance(self, instance: usize) -> Bit {
        (!self.unknowns().get(instance)).then(|| self.highs().get(instance))
    }

    /// Gives the instances in which it is not the other, as Verilog's `!==` does.
    #[inline(always)]
    fn unlike(self, other: Self) -> Instances<W> {
        (self.highs() ^ other.highs()) & !self.unknowns() | self.unknowns() ^ other.unknowns()
    }

    #[inline(always)]
    fn inverted_if(self, is_inverted: bool) -> Self {
        self.xor(Self::splat(is_inverted))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self::from_parts(self.highs() ^ other.highs(), self.unknowns() | other.unknowns())
    }

    /// As in Verilog, a 0 decides an AND whatever the other bit is.
    fn and(self, other: Self) -> Self {
        let may_be_high = (self.highs() | self.unknowns()) & (other.highs() | other.unknowns());
        Self::from_parts(may_be_high, may_be_high & (self.unknowns() | other.unknowns()))
    }

    fn or(self, other: Self) -> Self {
        self.inverted_if(true).and(other.inverted_if(true)).inverted_if(true)
    }
}

impl PinValue<1> for Bit {
    #[inline(always)]
    fn from_parts(level: Instances<1>, unknown: Instances<1>) -> Self {
        (!unknown.get(0)).then_some(level.get(0))
    }

    #[inline(always)]
    fn highs(self) -> Instances<1> {
        Instances::splat(self == Some(true))
    }

    #[inline(always)]
    fn unknowns(self) -> Instances<1> {
        Instances::splat(self.is_none())
    }

    fn single(sample: &Sample) -> Option<&Sample> {
        Some(sample)
    }

    #[inline(always)]
    fn level(self) -> Option<bool> {
        self
    }
}

/// Our netlists have no X.
impl<const W: usize> PinValue<W> for Instances<W> {
    #[inline(always)]
    fn from_parts(level: Instances<W>, _: Instances<W>) -> Self {
        level
    }

    #[inline(always)]
    fn highs(self) -> Instances<W> {
        self
    }

    #[inline(always)]
    fn unknowns(self) -> Instances<W> {
        Instances::ZERO
    }
}

/// Adds the bits at some places of a sample to `bits`. A place that the core lacks is low.
#[inline(always)]
pub(super) fn gather<V: PinValue<W>, const W: usize>(
    bits: &mut Vec<V>,
    sample: &Sample<V>,
    places: &[Option<usize>],
) {
    for place in places {
        bits.push(if let Some(place) = *place { sample.bits[place] } else { V::splat(false) });
    }
}

/// Gives the instances in which any bit of one port is not that of the other.
#[inline(always)]
pub(super) fn differing<V: PinValue<W>, const W: usize>(these: &[V], those: &[V]) -> Instances<W> {
    let mut any = Instances::ZERO;
    for (&this, &that) in these.iter().zip(those) {
        any = any | this.unlike(that);
    }
    any
}

/// Gives the instances in which any bit of a port is not as it is due.
#[inline(always)]
pub(super) fn not_as_due<V: PinValue<W>, const W: usize>(
    port: &[V],
    due: impl Fn(usize) -> Instances<W>,
) -> Instances<W> {
    let mut any = Instances::ZERO;
    for (index, &bit) in port.iter().enumerate() {
        any = any | bit.unlike(V::known(due(index)));
    }
    any
}
