//! A polynomial's value at every element of a field.

use itertools::Itertools;

use crate::field::{Field, Poly, Symbol};

/// Returns the values, indexed by the element. The coefficients come lowest first, and are fewer than the elements.
pub(super) fn everywhere(coefficients: Vec<Symbol>, field: &Field) -> Vec<Symbol> {
    if field.characteristic() == 2 {
        return additive_transform(coefficients, field);
    }
    let polynomial = Poly::new(coefficients);
    (0..field.size()).map(|element| polynomial.eval(element as Symbol, field)).collect()
}

/// Gao and Mateer's transform. With b the first element of a basis, f(b x) = g(x^2 + x) + x h(x^2 + x),
/// and x^2 + x takes each value twice. So g and h are needed at half as many points.
/// The polynomials of one depth lie interleaved, and are all worked on together.
fn additive_transform(mut values: Vec<Symbol>, field: &Field) -> Vec<Symbol> {
    values.resize(field.size(), 0);
    let mut basis = (0..field.degree()).map(|bit| 1 << bit).collect_vec();
    let mut scaled_bases = Vec::new();
    while let Some((&first, rest)) = basis.split_first() {
        let stride = 1 << scaled_bases.len();
        let mut power = 1;
        for block in values.chunks_mut(stride) {
            block.iter_mut().for_each(|value| *value = field.mul(*value, power));
            power = field.mul(power, first);
        }
        // The expansion in powers of x^2 + x, by halves.
        for quarter in std::iter::successors(Some(field.size() / 4), |size| Some(size / 2))
            .take_while(|&size| size >= stride)
        {
            for block in values.chunks_mut(4 * quarter) {
                let (low, high) = block.split_at_mut(2 * quarter);
                let (third, fourth) = high.split_at_mut(quarter);
                for (second, third, fourth) in itertools::izip!(&mut low[quarter..], third, fourth)
                {
                    *third ^= *fourth;
                    *second ^= *third;
                }
            }
        }
        let scaled = rest.iter().map(|&element| field.div(element, first)).collect_vec();
        basis = scaled.iter().map(|&element| field.mul(element, element) ^ element).collect();
        scaled_bases.push(scaled);
    }
    for (depth, scaled) in scaled_bases.iter().enumerate().rev() {
        let mut points = vec![0];
        scaled.iter().for_each(|element| {
            points.extend(points.iter().map(|point| point ^ element).collect_vec())
        });
        for (block, point) in values.chunks_mut(2 << depth).zip(points) {
            let (evens, odds) = block.split_at_mut(1 << depth);
            for (even, odd) in evens.iter_mut().zip(odds) {
                *even ^= field.mul(point, *odd);
                *odd ^= *even;
            }
        }
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_transform_agrees_with_horners_rule() {
        for name in ["gf:2", "gf:4", "gf:8", "gf:256,poly=0x11b,alpha=3", "gf:1024"] {
            let field: Field = name.parse().unwrap();
            let coefficients =
                (1..field.size()).map(|i| (i * i * 7 % field.size()) as Symbol).collect_vec();
            let polynomial = Poly::new(coefficients.clone());
            let expected =
                (0..field.size()).map(|x| polynomial.eval(x as Symbol, &field)).collect_vec();
            assert_eq!(everywhere(coefficients, &field), expected, "{name}");
        }
    }
}
