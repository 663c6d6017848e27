//! What happens to a stream on its way, and which frames a receiver must still give.
//!
//! `verify` holds a circuit to its model. These hold the circuit, and the software too, to the frames that were sent.

use std::ops::Range;

use fecgen::verify::Simulation;
use fecgen::{Coder, Core, Options, Symbol};
use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A full-length code, which also passes its codewords shifted or inverted, and the scrambler's own sequence.
const LINK: &str = "ccsds-tm,rate=none";
const PERIOD: usize = 8 * 259;
const FRAMES: usize = 12;

type Bits = Vec<Symbol>;

fn random(seed: u64, count: usize, below: Symbol) -> Vec<Symbol> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count).map(|_| rng.random_range(0..below)).collect()
}

fn frames(count: usize, bytes: usize) -> Vec<Vec<Symbol>> {
    (0..count).map(|index| random(index as u64, bytes, 256)).collect()
}

fn sent(link: &str, frames: &[Vec<Symbol>]) -> Bits {
    let mut encoder = Coder::encoder(link).unwrap();
    let mut all = frames.iter().flat_map(|frame| encoder.push(frame).unwrap()).collect_vec();
    all.extend(encoder.finish().unwrap());
    all.into_iter().flat_map(|coded| coded.symbols).collect()
}

/// Gives the frames that the software and the core call good.
fn received(link: &str, lanes: usize, bits: &Bits) -> [Vec<Vec<Symbol>>; 2] {
    let mut decoder = Coder::decoder(link).unwrap();
    let mut software =
        bits.chunks(777).flat_map(|piece| decoder.push(piece).unwrap()).collect_vec();
    software.extend(decoder.finish().unwrap());

    let mut options = Options::default();
    options.parallel = Some(lanes);
    let core = Core::named(link, &options).unwrap();
    let is_soft = core.ports().iter().any(|port| port.name == "s_axis_tdata" && port.width > lanes);
    let mut values =
        bits.iter().map(|&bit| if is_soft { [5, 3][usize::from(bit)] } else { bit }).collect_vec();
    values.resize(values.len().next_multiple_of(lanes) + if is_soft { 2400 } else { 0 }, 0);
    let outcomes = Simulation::new(&core).run([values]).unwrap();
    assert!(outcomes.iter().all(|outcome| outcome.matches), "{link}");
    [
        software.into_iter().filter(|frame| !frame.failed).map(|frame| frame.symbols).collect(),
        outcomes
            .into_iter()
            .filter(|own| !own.got.status.failed)
            .map(|own| own.got.symbols)
            .collect(),
    ]
}

/// Every good frame must be one that was sent, in order. Only those of `may_lose` may be missing, in software and in the core.
#[track_caller]
fn check(
    link: &str,
    lanes: usize,
    frames: &[Vec<Symbol>],
    bits: &Bits,
    may_lose: [Range<usize>; 2],
) {
    for (good, may_lose) in received(link, lanes, bits).into_iter().zip(may_lose) {
        let numbers =
            good.iter().map(|frame| frames.iter().position(|own| own == frame)).collect_vec();
        let is_right = numbers.iter().all(Option::is_some)
            && numbers.is_sorted_by(|a, b| a < b)
            && (0..frames.len())
                .all(|number| may_lose.contains(&number) || numbers.contains(&Some(number)));
        assert!(is_right, "{link}: got {numbers:?}, and only {may_lose:?} may be lost");
    }
}

fn invert(bits: &mut [Symbol]) {
    bits.iter_mut().for_each(|bit| *bit ^= 1);
}

#[test]
fn a_receiver_holds_or_regains_its_lock_and_calls_no_wrong_frame_good() {
    type Damage = fn(&mut Bits);
    const FIFTH: usize = 5 * PERIOD;
    fn fill(count: usize) -> Bits {
        sent("frame:255 then scramble:ccsds", &[vec![0; 255]])
            .into_iter()
            .flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1))
            .cycle()
            .take(count)
            .collect()
    }
    let cases: [(Damage, [Range<usize>; 2]); 16] = [
        (|_| (), [0..0, 0..0]),
        (|bits| drop(bits.drain(..1001)), [0..1, 0..1]),
        (|bits| invert(bits), [0..0, 0..0]),
        (|bits| [1, 9, 30].into_iter().for_each(|at| bits[at] ^= 1), [0..0, 0..0]),
        (|bits| bits[FIFTH..][..32].fill(0), [0..0, 0..0]),
        (
            |bits| [FIFTH, FIFTH + PERIOD].into_iter().for_each(|at| invert(&mut bits[at..][..15])),
            [0..0, 0..0],
        ),
        (|bits| invert(&mut bits[FIFTH..][..32]), [0..0, 5..6]),
        (|bits| drop(bits.drain(FIFTH + 900..FIFTH + 901)), [5..6, 5..7]),
        (|bits| bits.insert(FIFTH + 900, 1), [5..6, 5..6]),
        (|bits| drop(bits.drain(FIFTH + 900..FIFTH + 908)), [5..6, 5..7]),
        (|bits| invert(&mut bits[FIFTH + 900..]), [5..6, 5..6]),
        (|bits| drop(bits.splice(FIFTH..FIFTH, random(9, 3 * PERIOD + 77, 2))), [0..0, 0..0]),
        (|bits| drop(bits.splice(FIFTH..FIFTH, fill(4 * PERIOD + 5))), [0..0, 0..0]),
        (|bits| bits[FIFTH..][..PERIOD].copy_from_slice(&fill(PERIOD)), [5..6, 5..6]),
        (|bits| bits[FIFTH..][..PERIOD].fill(0), [5..6, 5..6]),
        (|bits| bits[FIFTH + 64..][..2 * PERIOD - 64].fill(1), [5..7, 5..7]),
    ];
    let frames = frames(FRAMES, 223);
    for ((damage, may_lose), lanes) in cases.into_iter().zip([1, 8, 2, 4].into_iter().cycle()) {
        let mut bits = sent(LINK, &frames);
        damage(&mut bits);
        check(LINK, lanes, &frames, &bits, may_lose);
    }
}

/// A core has sent such a frame on before the next marker can show what happened to it.
#[test]
fn software_also_notices_a_slip_or_a_turn_that_the_code_passes() {
    let frames = frames(FRAMES, 223);
    let damages: [fn(&mut Bits); 3] = [
        |bits| drop(bits.drain(5 * PERIOD + 48..5 * PERIOD + 64)),
        |bits| drop(bits.splice(5 * PERIOD + 48..5 * PERIOD + 48, [1; 8])),
        |bits| invert(&mut bits[5 * PERIOD + 48..]),
    ];
    for damage in damages {
        let mut bits = sent(LINK, &frames);
        damage(&mut bits);
        let [software, _] = received(LINK, 8, &bits);
        assert!(software == [&frames[..5], &frames[6..]].concat());
    }
}

#[test]
fn a_marker_inside_every_frame_holds_no_lock() {
    let link = "ccsds-tm,randomizer=none,rate=none";
    for (place, lanes) in [(100, 1), (40, 2), (4, 1)] {
        let mut frames = frames(FRAMES, 223);
        frames
            .iter_mut()
            .for_each(|frame| frame[place..][..4].copy_from_slice(&[0x1A, 0xCF, 0xFC, 0x1D]));
        let bits = sent(link, &frames)[16..].to_vec();
        match place {
            // So near the start, the false frame is a shifted codeword that can be corrected.
            4 => assert!(received(link, lanes, &bits)[0] == frames[1..]),
            _ => check(link, lanes, &frames, &bits, [0..1, 0..4 + lanes / 2]),
        }
    }
}

#[test]
fn a_chance_likeness_of_the_marker_does_not_cost_a_frame_whose_own_is_damaged() {
    let link = "ccsds-tm,randomizer=none,rate=none";
    let mut frames = frames(FRAMES, 223);
    frames[5][100..][..4].copy_from_slice(&[0x1A, 0xCF, 0xFC, 0x1D ^ 0x11]);
    let mut bits = sent(link, &frames);
    bits[5 * PERIOD..][..32].fill(0);
    check(link, 2, &frames, &bits, [0..0, 0..0]);
}

#[test]
fn noise_and_silence_give_no_good_frame() {
    for link in [
        LINK,
        "ccsds-tm,e=0,frame=20,rate=none",
        "crc-16 then frame:20 then sync:0x1ACFFC1D",
        "ccsds-cltu",
        "dvb-c",
    ] {
        let bits = [random(1, 1_500_000, 2), vec![0; 50_000], vec![1; 50_000]].concat();
        let bits = if link == "ccsds-cltu" { bits[1_400_000..].into() } else { bits };
        assert_eq!(
            received(link, if link == "ccsds-cltu" { 1 } else { 8 }, &bits),
            [[[0; 0]; 0]; 2],
            "{link}"
        );
    }
}

#[test]
fn a_receiver_finds_every_phase_of_every_rate_and_finds_it_again_after_a_slip() {
    let frames = frames(10, 100);
    for (index, rate) in ["1/2", "2/3", "3/4", "5/6", "7/8"].into_iter().enumerate() {
        let link = format!("ccsds-tm,frame=100,qpsk=1,nrzm={},rate={rate}", index % 2);
        let bits = sent(&link, &frames);
        let mut turned = bits.iter().tuples().flat_map(|(&i, &q)| [q ^ 1, i]).collect_vec();
        turned.extend(bits.last().filter(|_| bits.len() % 2 == 1));
        check(&link, 1 + index % 2, &frames, &turned[1 + index..].into(), [0..1, 0..2]);
        let mut slipped = bits.clone();
        slipped.remove(bits.len() * 9 / 20);
        check(&link, 2 - index % 2, &frames, &slipped, [4..5, 4..7]);
    }
}

#[test]
fn a_link_with_no_check_needs_two_markers() {
    let (link, frames) = ("frame:9 then sync:0x1ACFFC1D", frames(6, 9));
    let mut bits = [random(7, 333, 2), sent(link, &frames), random(8, 333, 2)].concat();
    invert(&mut bits[333 + 3 * 104..][..12]);
    check(link, 4, &frames, &bits, [0..0, 0..0]);
    check(link, 1, &frames[..1], &[&bits[..333 + 104], &random(8, 333, 2)].concat(), [0..1, 0..1]);
}

#[test]
fn telecommands_are_found_in_noise_in_either_polarity() {
    let frames = (1..=8).map(|blocks| random(blocks, 7 * blocks as usize, 256)).collect_vec();
    let mut bits = Vec::new();
    for (index, frame) in frames.iter().enumerate() {
        let mut cltu =
            [[0, 1].repeat(100), sent("ccsds-cltu", std::slice::from_ref(frame))].concat();
        cltu[200 + 9 * index] ^= 1;
        match index {
            3 => invert(&mut cltu),
            5 => cltu.truncate(cltu.len() - 40),
            _ => {}
        }
        bits.extend([random(index as u64, 3001, 2), cltu].concat());
    }
    check("ccsds-cltu", 1, &frames, &bits, [5..6, 5..6]);
}

#[test]
fn a_dvb_receiver_regains_its_packets_and_their_sequence() {
    let mut packets = frames(72, 188);
    packets.iter_mut().for_each(|packet| packet[0] = 0x47);
    let clean = sent("dvb-c", &packets);
    let mut damaged = clean.clone();
    [30, 31, 33].into_iter().for_each(|packet| damaged[packet * 1632] ^= 1);
    check("dvb-c", 8, &packets, &damaged[2000..].into(), [0..2, 0..9]);
    // The core loses the start too, so here its packets are counted from the first group that it can have.
    for (lanes, gap) in [(1, 3), (4, 5 * 1632 + 801)] {
        let mut bits = clean.clone();
        bits.drain(40 * 1632..40 * 1632 + gap);
        for (good, resumes) in received("dvb-c", lanes, &bits).into_iter().zip([47, 57]) {
            assert!(good.iter().all(|packet| packets.contains(packet)));
            assert!(
                packets[9..29]
                    .iter()
                    .chain(&packets[resumes..])
                    .all(|packet| good.contains(packet))
            );
        }
    }
}
