use itertools::Itertools;
use proptest::prelude::*;

use super::*;

#[test]
fn every_entry_has_its_published_check_value_and_residue() {
    assert!(CATALOGUE.len() >= 112);
    for CatalogueEntry { names, crc, check, residue } in CATALOGUE.iter() {
        assert_eq!((crc.check_value(), crc.residue()), (*check, *residue), "{}", names[0]);
    }
}

#[test]
fn every_name_means_its_own_entry_however_it_is_written() {
    for listing in CATALOGUE.iter() {
        let spellings = |name: &String| [name.to_uppercase(), name.replace(['-', '/'], "_")];
        for name in listing.names.iter().flat_map(spellings).chain([listing.crc.definition()]) {
            let crc: Crc = name.parse().unwrap();
            assert_eq!((crc, crc.to_string().parse().unwrap()), (listing.crc, crc), "{name}");
            assert_eq!(crc.form_hint(), None, "{name}");
        }
    }
}

fn any_crc(widths: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Crc> {
    (widths, any::<[u128; 3]>(), any::<[bool; 2]>()).prop_map(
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
    )
}

/// The fewest bits in which two codewords of so many message bits differ.
fn distance(crc: &Crc, bits: u64) -> usize {
    let weight = |message: u64| {
        let check = crc.divide(0, (0..bits).map(|bit| message >> bit & 1 == 1));
        (message.count_ones() + check.count_ones()) as usize
    };
    (1..1 << bits).map(weight).min().unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(6)
    })]

    #[test]
    fn any_parameters_agree_with_the_crc_crate(
        cases in prop::collection::vec((any_crc(1..=82), any::<Vec<u8>>()), 100),
    ) {
        for (ours, bytes) in cases {
            let Crc { width, poly, init, refin, refout, xorout, .. } = ours;
            let width = width as u8;
            let theirs = ::crc::Algorithm { width, poly, init, refin, refout, xorout, check: 0, residue: 0 };
            let wanted = ::crc::Crc::<u128>::new(Box::leak(Box::new(theirs))).checksum(&bytes);
            let symbols = bytes.iter().map(|&byte| byte.into()).collect_vec();
            prop_assert_eq!(ours.checksum(&bytes), wanted);
            prop_assert_eq!(CrcSymbols::bytes(&ours).value(&symbols), wanted);
        }
    }

    #[test]
    fn a_digest_in_two_parts_agrees_with_the_bitwise_division(
        crcs in [any_crc(16..=16), any_crc(32..=32), any_crc(64..=64), any_crc(1..=82)],
        bytes in prop::collection::vec(any::<u8>(), 1100),
    ) {
        // Folding takes other paths at multiples of 16, 128 and 256 bytes.
        let lengths = (0..300).chain([511, 512, 513, 1023, 1024, 1100]);
        for (crc, length) in itertools::iproduct!(crcs, lengths) {
            let (mut digest, (first, second)) = (Digest::new(&crc), bytes[..length].split_at(length / 7));
            digest.update(first);
            digest.update(second);
            let symbols = bytes[..length].iter().map(|&byte| byte.into()).collect_vec();
            prop_assert_eq!(digest.value(), CrcSymbols::bytes(&crc).value(&symbols), "{} on {}", crc, length);
        }
    }

    #[test]
    fn the_distances_of_short_messages_are_those_of_a_listing(crc in any_crc(3..=14)) {
        let reaches = crc.reaches();
        for bits in 1..=14 {
            let claimed = reaches.iter().filter(|reach| bits <= reach.bits).map(|reach| reach.distance);
            prop_assert_eq!(claimed.max().unwrap_or(2), distance(&crc, bits), "{} bits", bits);
        }
    }
}
