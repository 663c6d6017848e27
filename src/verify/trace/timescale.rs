//! The unit of a trace's times.

use vcd::TimescaleUnit;

#[derive(Clone, Copy)]
pub(crate) struct Timescale(pub Option<(u32, TimescaleUnit)>);

impl Timescale {
    #[cfg(feature = "cli")]
    pub const NANOSECONDS: Self = Self(Some((1, TimescaleUnit::NS)));

    /// Writes a time as a viewer shows it, in the largest unit, up to ns, that keeps it whole.
    pub fn text(self, time: u64) -> String {
        let Some((factor, mut unit)) = self.0 else {
            return format!("#{time}");
        };
        let mut time = u128::from(time) * u128::from(factor);
        for (small, large) in
            [(TimescaleUnit::FS, TimescaleUnit::PS), (TimescaleUnit::PS, TimescaleUnit::NS)]
        {
            if unit == small && time % 1000 == 0 {
                (time, unit) = (time / 1000, large);
            }
        }
        format!("{time} {unit}")
    }
}
