//! A refusal gives the true reason, and advises only what would be accepted.

use super::BlockCore;
use crate::code::Code;
use crate::interface::{Architecture, CoreKind, Options};
use crate::kind::Origin;

/// bch:63,16 by its generator, and a repetition code: both have too many patterns for a detector.
const STRONG_CYCLIC: &str = "cyclic:63,16,g=0xCD930BDD3B2B";
const STRONG_LINEAR: &str = "linear:1111111111100000000000/0000000000011111111111";

#[track_caller]
fn is_refused(name: &str, options: Options, ending: &str) {
    let code: Code = name.parse().unwrap();
    let message = BlockCore::new(code.to_string(), &code, &options, Origin::Generated)
        .err()
        .expect("it is refused")
        .to_string();
    assert!(message.ends_with(ending), "{message}");
}

fn lanes(core: CoreKind, lanes: usize) -> Options {
    Options { core, parallel: Some(lanes), ..Options::default() }
}

fn combinational(core: CoreKind) -> Options {
    Options { core, combinational: true, ..Options::default() }
}

#[test]
fn a_table_is_refused_for_its_length_where_its_patterns_are_few() {
    let table = Options { architecture: Some(Architecture::Table), ..lanes(CoreKind::Decoder, 1) };
    is_refused("hamming:4095,4083", table, "it takes words of up to 2200 bits; use meggitt");
}

#[test]
fn a_preset_with_modes_has_no_combinational_core() {
    is_refused(
        "docsis",
        combinational(CoreKind::Encoder),
        "--combinational; leave one of them out",
    );
}

#[test]
fn a_clock_is_advised_only_where_it_helps() {
    let (decoder, encoder) = (combinational(CoreKind::Decoder), combinational(CoreKind::Encoder));
    is_refused("rs:15,9", decoder.clone(), "; leave out --combinational");
    is_refused("nand-t4", decoder.clone(), "n = 2200; leave out --combinational");
    is_refused("rs:255,55", encoder, "any device; leave out --combinational");
    let as_bch = "20000). It has the codewords of bch:63,16, whose decoder corrects 11 errors";
    is_refused(STRONG_CYCLIC, decoder.clone(), as_bch);
    is_refused(STRONG_LINEAR, decoder, "(the limit is 20000)");
}

#[test]
fn an_advised_width_is_one_that_can_be_built() {
    use CoreKind::{Decoder, Encoder};
    is_refused("rs:255,223", lanes(Decoder, 200), "give 1 to 64");
    is_refused("rs:255,223", lanes(Encoder, 200), "give 1 to 64, or 255");
    is_refused("rs:255,55", lanes(Encoder, 200), "give 1 to 64");
    is_refused("bch:2047,1992", lanes(Encoder, 2047), "give at most 256");
    is_refused("hamming:4095,4083", Options::default(), "give --parallel 256 or less");
    is_refused("secded:k=4000", Options { interleave: 2, ..Options::default() }, "n = 2200");
    let three_deep = Options { interleave: 3, ..lanes(Decoder, 64) };
    is_refused("rs:86,84,m=8", three_deep, "the nearest is --parallel 63");
    is_refused("rs:600,88,m=10", lanes(Decoder, 40), "give at most 24");
    is_refused(
        "rs:600,88,m=10",
        Options { interleave: 5, ..lanes(Decoder, 40) },
        "give at most 20",
    );
    // Of the patterns of up to 3 errors, 19,576 touch the first 12 bits and 20,852 the first 13.
    let advice = "12 or less. It has the codewords of bch:63,45, whose decoder corrects 3 errors";
    is_refused("cyclic:63,45,g=0x782CF", lanes(Decoder, 32), advice);
}
