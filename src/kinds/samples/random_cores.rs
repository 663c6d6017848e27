//! The whole space of codes and options, for the property tests and the soak to draw from.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::random_links::any_link_core;
use crate::code::Code;
use crate::crc::{CATALOGUE, Crc, CrcLayout};
use crate::interface::{Architecture, CoreKind, Optimize, Options};
use crate::kind::Core;

/// The sample has no end.
pub(crate) fn sample_of_cores(seed: u64) -> impl Iterator<Item = Core> {
    let config = Config {
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_local_rejects: u32::MAX,
        ..Config::default()
    };
    let (mut runner, strategy) = (TestRunner::new(config), any_core());
    std::iter::from_fn(move || Some(strategy.new_tree(&mut runner).ok()?.current()))
}

pub(super) fn code() -> impl Strategy<Value = Code> {
    let roots = (select(vec![1, 1, 1, 0, 2, 5]), select(vec![1, 1, 1, 2, 7, 11]));
    let bch = (1..60_usize, 1..7_usize, roots.clone()).prop_map(|(k, t, (first, step))| {
        format!("bch:k={k},t={t},first-root={first},root-step={step}")
    });
    let rs = (1..40_usize, 1..12_usize, 2..=16_usize, roots).prop_map(
        |(k, parity, m, (first, step))| {
            format!("rs:{},{k},m={m},first-root={first},root-step={step}", k + parity)
        },
    );
    // Long enough for the lanes to share a Forney unit, and for interleaved words to share a solver.
    let long = (60..230_usize, 1..14_usize, select(vec![8, 8, 9, 11]), 0..3).prop_map(
        |(k, parity, m, first)| format!("rs:{},{k},m={m},first-root={first}", k + parity),
    );
    // Long enough for a solver with one multiplier.
    let sector = (400..1500_usize, 4..8_usize, 12..=16)
        .prop_map(|(k, t, m)| format!("bch:k={k},t={t},m={m}"));
    let cyclic = (1..16_usize, 1..512_usize).prop_map(|(k, taps)| {
        format!("cyclic:{},{k},g={}", k + taps.ilog2() as usize + 1, 2 * taps + 1)
    });
    let rows = (3..12_usize, 1..5_usize).prop_flat_map(|(n, k)| {
        prop::collection::vec(prop::collection::vec(select(vec!['0', '1']), n), k)
    });
    let linear = rows.prop_map(|rows| {
        format!("linear:{}", itertools::join(rows.into_iter().map(String::from_iter), "/"))
    });
    let named = select(vec![
        "bch:7,4",
        "bch:15,5",
        "bch:15,7",
        "bch:31,16",
        "bch:31,11",
        "bch:63,16",
        "bch:3,1",
        "golay23",
        "rs:3,1",
        "rs:7,3",
        "rs:15,9",
        "rs:31,22,poly=0x2F",
        "qr-1m",
        "datamatrix-10x10",
        "ccsds-239",
        "cyclic:7,3,g=0x17",
    ]);
    let memory = (select(vec!["hamming", "secded"]), 1..40_usize)
        .prop_map(|(family, k)| format!("{family}:k={k}"));
    let at_once = prop_oneof![
        (1..40_usize, 0..2).prop_map(|(k, first)| format!("bch:k={k},t=2,first-root={first}")),
        (1..20_usize, 2..6_usize, 5..9)
            .prop_map(|(k, parity, m)| format!("rs:{},{k},m={m}", k + parity)),
    ];
    let bursty = (1..60_usize, select(vec!["0x79", "0x139", "0x625", "0x4220211"]))
        .prop_map(|(k, g)| format!("cyclic:k={k},g={g}"));
    let other_alpha = (1..20_usize, 1..6_usize)
        .prop_map(|(k, parity)| format!("rs:{},{k},poly=0x11b,alpha=3", k + parity));
    let plain = prop_oneof![
        4 => bch, 8 => rs, 2 => cyclic, 2 => linear, 3 => named.prop_map(String::from), 1 => memory,
        2 => at_once, 3 => long, 3 => sector, 1 => bursty, 1 => other_alpha,
    ];
    (plain, keys())
        .prop_filter_map("no such code", |(name, keys)| Some(with_keys(name.parse().ok()?, &keys)))
}

/// Half the codes get no keys.
fn keys() -> impl Strategy<Value = Vec<String>> {
    let some = |key: BoxedStrategy<String>| prop::option::of(key);
    let mask = prop_oneof![
        Just("mask=erased".to_owned()),
        (any::<u128>(), 0..128).prop_map(|(bits, shift)| format!("mask={:#x}", bits >> shift)),
        any::<u8>().prop_map(|bits| format!("mask={bits:#x}")),
        prop::collection::vec((any::<u32>(), 8..32), 2..5).prop_map(|masks| {
            format!("mask={:#x}", masks.iter().map(|(bits, shift)| bits >> shift).format("/"))
        }),
    ];
    let keys = [
        some(Just("extend=1".to_owned()).boxed()),
        some((1..5).prop_map(|symbols| format!("puncture={symbols}")).boxed()),
        some((1..6).prop_map(|bits| format!("burst={bits}")).boxed()),
        some((0..3).prop_map(|errors| format!("correct={errors}")).boxed()),
        some(mask.boxed()),
    ];
    prop_oneof![Just(Vec::new()), keys.prop_map(|keys| keys.into_iter().flatten().collect())]
}

/// A key that the code refuses is left out, and the rest are kept.
fn with_keys(plain: Code, keys: &[String]) -> Code {
    keys.iter().fold(plain, |code, key| {
        let longer = usize::from(key == "extend=1");
        let length = |more: usize| format!(":{},{}", code.n() + more, code.k());
        let name = code.family_name().replacen(&length(0), &length(longer), 1);
        format!("{name},{key}").parse().unwrap_or(code)
    })
}

/// Makes another mode for a core of this code: of some length and strength, and now and then other roots.
fn like(first: &Code, (k, t, twist, keys): &(usize, usize, usize, Vec<String>)) -> Option<Code> {
    let roots = first.roots()?;
    let (root, step) = if *twist == 0 { (k % 3, 1 + t % 2) } else { (roots.first, roots.step) };
    let sizes = match first.is_binary() {
        true => format!("bch:k={k},t={t}"),
        false => format!("rs:{},{k},poly={}", k + t + twist, first.field().polynomial_number()),
    };
    Some(with_keys(format!("{sizes},first-root={root},root-step={step}").parse().ok()?, keys))
}

fn any_crc() -> impl Strategy<Value = Crc> {
    let width = prop_oneof![1..=82_usize, select(vec![8, 16, 24, 32, 64])];
    let own = (width, any::<[u128; 3]>(), any::<[bool; 2]>()).prop_map(
        |(width, numbers, [refin, refout])| {
            let [poly, init, xorout] = numbers.map(|number| number >> (128 - width));
            Crc {
                width,
                poly: poly | 1,
                init,
                refin,
                refout,
                xorout,
                layout: CrcLayout::default(),
                name: None,
            }
        },
    );
    prop_oneof![own, (0..CATALOGUE.len()).prop_map(|index| CATALOGUE[index].crc)]
}

fn any_crc_core() -> impl Strategy<Value = Core> {
    use CoreKind::{Decoder, Encoder, Remainder};
    let bits = prop_oneof![1..=4_usize, 1..40_usize, (1..12_usize).prop_map(|bytes| 8 * bytes)];
    let numbers = (select(vec![Decoder, Decoder, Encoder, Remainder]), bits, 1..6_usize);
    let skip = prop_oneof![Just(0), 1..14_usize];
    (any_crc(), numbers, skip, any::<[bool; 8]>()).prop_map(
        |(crc, (core, bits, levels), skip, wanted)| {
            let has_streams = core != Remainder;
            let layout = CrcLayout { skip, swap: wanted[7] && crc.has_order_of_bytes() };
            let crc = if has_streams { crc.with_layout(layout) } else { crc };
            let options = Options {
                core,
                parallel: Some(bits),
                msb_first: wanted[0] && bits % 8 != 0,
                logic_levels: (wanted[1] && has_streams).then_some(levels),
                tag_bits: (wanted[2] && has_streams).then_some(bits.min(64)),
                strip_parity: wanted[3] && core == Decoder,
                no_backpressure: wanted[4] && wanted[5] && core == Decoder,
                combinational: wanted[4] && !has_streams,
                lut_inputs: wanted[6].then_some(6),
                ..Options::default()
            };
            Core::crc(&crc, &options).unwrap()
        },
    )
}

fn any_scrambler_core() -> impl Strategy<Value = Core> {
    let own = (2..=64_u32, any::<[u64; 2]>()).prop_map(|(degree, [taps, seed])| {
        let poly = u128::from(taps >> (64 - degree)) << 1 | 1 << degree | 1;
        format!("poly={poly:#x},seed={:#x}", seed >> (64 - degree) | 1)
    });
    let named = select(vec!["ccsds", "wifi", "dvb"]).prop_map(String::from);
    let bits = prop_oneof![1..=9_usize, (1..9_usize).prop_map(|bytes| 8 * bytes)];
    let numbers = (bits, 1..4_usize);
    (prop_oneof![own, named], numbers, any::<[bool; 6]>()).prop_filter_map(
        "no such core",
        |(scrambler, (lanes, levels), wanted)| {
            let options = Options {
                core: if wanted[0] { CoreKind::Encoder } else { CoreKind::Decoder },
                parallel: Some(lanes),
                msb_first: wanted[1],
                logic_levels: wanted[2].then_some(levels),
                tag_bits: wanted[3].then_some(levels),
                no_backpressure: wanted[4] && wanted[5],
                ..Options::default()
            };
            Core::named(&format!("scramble:{scrambler}"), &options).ok()
        },
    )
}

/// Draws a convolutional code's core. Most are small, since a packet takes many clocks.
fn any_convolutional_core() -> impl Strategy<Value = Core> {
    let length = prop_oneof![6 => 3..=5_usize, 1 => 6..=7_usize];
    let generators =
        length.prop_flat_map(|length| prop::collection::vec(1..1_usize << length, 2..=4));
    let columns = prop::option::of(prop::collection::vec(1..16_usize, 1..5));
    let numbers =
        (0..16_usize, 1..=4_usize, select(vec![1, 2, 3, 3, 4, 8]), select(vec![1, 1, 2, 4, 8]));
    (generators, columns, numbers, any::<[bool; 7]>()).prop_filter_map(
        "no such core",
        |(generators, columns, (inverted, lanes, soft_bits, clocks), wanted)| {
            let digits =
                |bits: &[usize], at: usize| bits.iter().map(|bits| bits >> at & 1).join("");
            let mut rows =
                (0..generators.len()).map(|row| digits(columns.as_deref().unwrap_or(&[15]), row));
            let name = format!(
                "conv:{},puncture={},invert={},tail={}",
                generators.iter().map(|generator| format!("{generator:o}")).join("/"),
                rows.join("/"),
                (0..generators.len()).map(|at| digits(&[inverted], at)).join(""),
                if wanted[0] { "zero" } else { "none" }
            );
            let is_decoder = wanted[1] || wanted[2];
            let options = Options {
                core: if is_decoder { CoreKind::Decoder } else { CoreKind::Encoder },
                parallel: Some(lanes.min(generators.len())),
                msb_first: wanted[3],
                tag_bits: wanted[4].then_some(lanes),
                error_mask: is_decoder && wanted[5],
                soft_bits: is_decoder.then_some(soft_bits),
                traceback: is_decoder.then_some(if wanted[6] && clocks == 1 { 65 } else { 8 }),
                clocks_per_bit: is_decoder.then_some(clocks),
                ..Options::default()
            };
            Core::named(&name, &options).ok()
        },
    )
}

/// Draws a core whose blocks have a part codeword by codeword.
fn any_apart_core() -> impl Strategy<Value = Core> {
    let numbers = (select(vec!["message", "parity"]), 2..6_usize, 1..5_usize);
    (code(), numbers, any::<[bool; 9]>()).prop_filter_map(
        "no such core",
        |(code, (part, depth, levels), wanted)| {
            let is_decoder = wanted[0] || wanted[1];
            let options = Options {
                core: if is_decoder { CoreKind::Decoder } else { CoreKind::Encoder },
                strip_parity: is_decoder && wanted[2],
                erasures: is_decoder && wanted[3] && !code.is_binary(),
                error_mask: is_decoder && wanted[4],
                low_latency: is_decoder && wanted[5],
                no_backpressure: is_decoder && wanted[6] && wanted[0],
                tag_bits: wanted[7].then_some(levels),
                logic_levels: wanted[8].then_some(levels),
                ..Options::default()
            };
            let name = format!("{code},interleave={depth},apart={part}");
            // A block is one word to the checks, so a long one would make them slow.
            (code.n() < 64).then(|| Core::named(&name, &options).ok())?
        },
    )
}

/// Draws a RAM, or a decoder that takes its word whole.
fn any_memory_core() -> impl Strategy<Value = Core> {
    let k = prop_oneof![1..20_usize, select(vec![8, 16, 24])];
    let name =
        (k, 0..6_usize, 1..7_usize, 2..=9_usize).prop_map(|(k, family, checks, m)| match family {
            0 => format!("secded:k={k}"),
            1 => format!("hamming:k={k}"),
            2 => format!("bch:k={k},t=2,first-root={}", m % 2),
            _ => {
                format!("rs:{},{},m={m},first-root={family}", k.div_ceil(2) + checks, k.div_ceil(2))
            }
        });
    let numbers = (2..20_usize, 1..6_usize);
    (name, keys(), numbers, any::<[bool; 10]>()).prop_filter_map(
        "no such core",
        |(name, keys, (depth, levels), wanted)| {
            let code = with_keys(name.parse().ok()?, &keys);
            let (is_clocked, message_bits) =
                (wanted[0] || wanted[1], code.k() * code.symbol_bits());
            let timed = Options {
                logic_levels: (is_clocked && wanted[2]).then_some(levels),
                ..Options::default()
            };
            let options = match wanted[0] {
                true => Options {
                    core: CoreKind::Ram,
                    depth: Some(depth),
                    byte_writes: message_bits.is_multiple_of(8) && (wanted[3] || wanted[4]),
                    scrub: wanted[5] || wanted[6],
                    ..timed
                },
                false => Options {
                    combinational: !is_clocked,
                    parallel: is_clocked.then_some(code.n()),
                    low_latency: is_clocked && wanted[3],
                    erasures: !code.is_binary() && wanted[4],
                    syndrome: wanted[5],
                    error_mask: wanted[6],
                    strip_parity: wanted[7],
                    msb_first: wanted[8],
                    no_backpressure: is_clocked && wanted[9],
                    ..timed
                },
            };
            Core::new(&code, &options).ok()
        },
    )
}

/// Draws any core that is accepted.
pub(crate) fn any_core() -> impl Strategy<Value = Core> {
    prop_oneof![12 => any_core_of_a_code(), 3 => any_crc_core(), 1 => any_scrambler_core(), 1 => any_convolutional_core(), 2 => any_link_core(), 1 => any_apart_core(), 3 => any_memory_core()]
}

/// The kinds of a code's cores are so many that several are drawn.
#[cfg(all(test, feature = "cli"))]
pub(super) fn core_of_each_kind() -> impl Strategy<Value = Vec<Core>> {
    let of_codes = [(); 3].map(|()| any_core_of_a_code().boxed());
    let others = [
        any_crc_core().boxed(),
        any_scrambler_core().boxed(),
        any_convolutional_core().boxed(),
        any_link_core().boxed(),
        any_apart_core().boxed(),
        any_memory_core().boxed(),
    ];
    Vec::from_iter(of_codes.into_iter().chain(others))
}

type Change<'a> = &'a dyn Fn(&mut Options);

/// An option that the code refuses is left out, and the rest are kept.
fn any_core_of_a_code() -> impl Strategy<Value = Core> {
    use Architecture::{BerlekampMassey, ClosedForm, Meggitt, Peterson, Table, Trapping};
    use CoreKind::{Chien, Decoder, Encoder, Remainder, Syndrome};
    let kind = prop_oneof![14 => Just(Decoder), 5 => Just(Encoder), 2 => select(vec![Remainder, Syndrome, Chien])];
    let numbers = (
        kind,
        select(vec![Meggitt, Peterson, BerlekampMassey, Table, Trapping, ClosedForm]),
        prop_oneof![2..9_usize, 2..70_usize],
        2..6_usize,
        1..6_usize,
    );
    let packets = (
        any::<[bool; 10]>(),
        prop::collection::vec((1..30_usize, 1..7_usize, 0..4_usize, keys()), 1..4),
    );
    (code(), numbers, any::<[bool; 15]>(), packets).prop_filter_map(
        "no such core",
        |(code, (core, architecture, lanes, depth, levels), wanted, (extras, modes))| {
            let changes: [Change; 14] = [
                &|options| options.parallel = Some(lanes.min(code.n())),
                &|options| {
                    // A width that suits the depth, where the one that was drawn does not.
                    let suited = [depth, depth * (1 + lanes % 9), 2, depth * code.n()][lanes % 4];
                    options.interleave = if suited == 2 { 2 * depth } else { depth };
                    options.parallel = options
                        .parallel
                        .map(|drawn| if drawn % depth == 0 { drawn } else { suited });
                },
                &|options| options.architecture = Some(architecture),
                &|options| options.msb_first = true,
                &|options| options.optimize = Optimize::Speed,
                &|options| options.erasures = true,
                &|options| options.low_latency = true,
                &|options| options.strip_parity = true,
                &|options| options.premultiplied = true,
                &|options| options.combinational = true,
                &|options| options.name = Some("renamed".into()),
                // Most cores should be stalled.
                &|options| options.no_backpressure = wanted[14],
                &|options| {
                    options.logic_levels =
                        Some(levels).filter(|_| options.optimize != Optimize::Speed)
                },
                &|options| options.lut_inputs = Some(6),
            ];
            // Half the cores that could vary their words should not.
            let varies = extras[6];
            let first: [(Change, bool); 4] = [
                (&|options| options.variable_length = true, varies && extras[0]),
                (
                    &|options| {
                        options.modes = modes.iter().filter_map(|mode| like(&code, mode)).collect()
                    },
                    varies && extras[1],
                ),
                (&|options| options.parallel = Some(8 * (1 + lanes % 2)), extras[2] && extras[7]),
                (&|options| options.positions = true, extras[8] && extras[9]),
            ];
            let last: [(Change, bool); 6] = [
                (first[2].0, first[2].1),
                (
                    &|options| options.min_length = Some(code.parity() + 1 + lanes % code.k()),
                    depth % 2 == 0,
                ),
                (&|options| options.whole_bytes = true, extras[2]),
                (&|options| options.lsb_first = true, extras[3]),
                (&|options| options.tag_bits = Some(lanes.min(64)), extras[4]),
                (&|options| options.error_mask = true, extras[5]),
            ];
            let mut options = Options { core, ..Options::default() };
            let all = first.into_iter().chain(changes.into_iter().zip(wanted)).chain(last);
            for (change, _) in all.filter(|(_, wanted)| *wanted) {
                let mut changed = options.clone();
                change(&mut changed);
                if Core::accepts(&code, &changed) {
                    options = changed;
                }
            }
            Core::new(&code, &options).ok()
        },
    )
}
