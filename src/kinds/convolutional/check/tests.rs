//! The packets that someone else's decoder gets.

use std::sync::Arc;

use itertools::iproduct;

use super::super::core::ConvolutionalCore;
use crate::interface::{Options, SoftFormat};
use crate::kind::check::Word;
use crate::kind::{Kind, Origin};
use crate::simd::Simd;
use crate::verify::{Spec, Stimulus};

fn spec(name: &str, soft_bits: usize, format: SoftFormat) -> Spec {
    let options =
        Options { soft_bits: Some(soft_bits), soft_format: Some(format), ..Options::default() };
    let core = ConvolutionalCore::new(
        &name.parse().unwrap(),
        &options,
        Origin::Foreign { name: "", resyncs: false },
    );
    Spec::new(&(Arc::new(core.unwrap()) as Arc<dyn Kind>), Simd::widest()).unwrap()
}

#[test]
fn most_have_a_sure_answer_in_every_format_and_reach_both_ends_of_the_scale() {
    use SoftFormat::*;
    let names = ["conv:7/5", "conv:7/5,rate=3/4,tail=zero", "dvb-conv,rate=7/8"];
    for (name, bits, format) in iproduct!(names, [2, 3, 8], [TwosComplement, Offset, SignMagnitude])
    {
        let stimulus = Stimulus::new(spec(name, bits, format)).unwrap();
        let longest = (0..32).map(|index| stimulus.word(8 * index));
        let sure = Vec::from_iter(longest.filter(|word| !stimulus.spec.answer(word).status.failed));
        assert!(sure.len() > 20, "{name}, {bits} bits, {format}");
        let top = 1 << (bits - 1);
        let ends = match format {
            TwosComplement => [top, top - 1],
            Offset => [0, 2 * top - 1],
            SignMagnitude => [2 * top - 1, top - 1],
        };
        assert!(ends.iter().all(|end| sure.iter().any(|word| word.symbols.contains(end))));
    }
}

#[test]
fn a_last_bit_that_sends_nothing_is_not_sure() {
    // The second step sends only the generator 7, which does not tap the newest bit.
    let spec = spec("conv:15/7,rate=2/3", 3, SoftFormat::TwosComplement);
    let is_sure = |values: usize| !spec.answer(&Word::from(vec![5; values])).status.failed;
    assert_eq!([2, 3, 5, 6].map(is_sure), [true, false, true, false]);
}
