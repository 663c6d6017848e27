//! Scaling a recording's values to fit a decoder.

use crate::codec::SoftBits;
use crate::field::Symbol;
use crate::simd::append_mapped;

/// The values that share a scale. Their mean size is then within a few percent of the signal's.
const BLOCK: usize = 256;

/// The share that a block has in the level, unless it is louder than that.
const DECAY: f32 = 0.25;

/// Turns a stream of values into symbols.
#[derive(Clone)]
pub(in crate::cli) struct Quantiser {
    pub soft: SoftBits,
    /// Without one, the scale follows `level`.
    pub scale: Option<f32>,
    /// The mean size of recent values that are not zero.
    level: f32,
    /// The values of a block that is not yet whole.
    pub waiting: Vec<f32>,
}

impl Quantiser {
    pub fn new(soft: SoftBits, scale: Option<f32>) -> Self {
        Self { soft, scale, level: 0.0, waiting: Vec::new() }
    }

    /// Appends a symbol for each waiting value whose scale is known. At a packet's end all are.
    #[inline(always)]
    pub fn drain(&mut self, is_end: bool, symbols: &mut Vec<Symbol>) {
        let spare = if is_end || self.scale.is_some() { 0 } else { self.waiting.len() % BLOCK };
        let (known, soft) = (self.waiting.len() - spare, self.soft);
        for block in self.waiting[..known].chunks(BLOCK) {
            if let Some(mean) = mean_size(block) {
                // A signal that starts must not be clipped to hard bits.
                self.level = mean.max(self.level + DECAY * (mean - self.level));
            }
            let scale = self.scale.unwrap_or((soft.best_mean() / self.level).min(f32::MAX));
            append_mapped(symbols, block, |value| soft.symbol(value * scale));
        }
        self.waiting.drain(..known);
        if is_end {
            self.level = 0.0;
        }
    }
}

/// A zero says that nothing is known, and so says nothing of the level.
#[inline(always)]
fn mean_size(block: &[f32]) -> Option<f32> {
    // Several sums side by side can be one vector, and a share of each value cannot overflow them.
    let (mut sums, mut counts) = ([0.0; 16], [0_u32; 16]);
    let (sixteens, rest) = block.as_chunks::<16>();
    let rest = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0.0));
    for values in sixteens.iter().chain([&rest]) {
        for at in 0..16 {
            sums[at] += values[at].abs() / BLOCK as f32;
            counts[at] += u32::from(values[at] != 0.0);
        }
    }
    let (total, count): (f32, u32) = (sums.iter().sum(), counts.iter().sum());
    (count > 0).then(|| total * (BLOCK as f32 / count as f32))
}
