//! Seeded random numbers and symbols.

use rand::{Rng, RngCore, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::field::Symbol;

pub(crate) type Random = Xoshiro256PlusPlus;

/// Makes an independent generator for each `stream` of a seed.
pub(crate) fn random_for(seed: u64, stream: u64) -> Random {
    Random::seed_from_u64(seed.wrapping_mul(0xD129_1A2B_5C3F_9E47).rotate_left(32) ^ stream)
}

/// Sends each bit as 1 or -1 through Gaussian noise, and replaces it with the `symbol` of what arrives.
#[inline(always)]
pub(crate) fn add_noise<'a>(
    rng: &mut Random,
    bits: impl IntoIterator<Item = &'a mut Symbol>,
    deviation: f32,
    symbol: impl Fn(f32) -> Symbol,
) {
    for bit in bits {
        let noise: f32 = rng.sample(StandardNormal);
        *bit = symbol(f32::from(2 * *bit) - 1.0 + deviation * noise);
    }
}

/// `largest` is one less than a power of two.
#[inline(always)]
pub(crate) fn fill_symbols(rng: &mut Random, symbols: &mut [Symbol], largest: Symbol) {
    if largest == 1 {
        for chunk in symbols.chunks_mut(64) {
            let bits = rng.next_u64();
            chunk
                .iter_mut()
                .enumerate()
                .for_each(|(place, symbol)| *symbol = (bits >> place & 1) as Symbol);
        }
    } else {
        // A copy of the generator stays in registers, and the original would not.
        let (mut own, (fours, rest)) = (rng.clone(), symbols.as_chunks_mut::<4>());
        let mask = u64::from(largest) * 0x0001_0001_0001_0001;
        for four in fours {
            let bits = (own.next_u64() & mask).to_le_bytes();
            *four = bytemuck::cast::<_, [Symbol; 4]>(bits).map(Symbol::from_le);
        }
        *rng = own;
        rng.fill_bytes(bytemuck::cast_slice_mut(rest));
        rest.iter_mut().for_each(|symbol| *symbol = Symbol::from_le(*symbol) & largest);
    }
}
