//! The link of a recording: its convolutional code, its marker, its scrambler and its code.
//!
//! Every name is tried by decoding. Where several pass, as when a scrambler's sequence is itself a codeword,
//! the one whose frames look least random is right.

use itertools::{Itertools, iproduct};

use super::bursts::{LONGEST_BLOCK, block_bytes};
use crate::field::Symbol;
use crate::identify::identify_words;
use crate::identify::markers::{Repeat, on_a_grid, places_of, repeats};
use crate::kinds::coder::{Coded, Coder};

const ATTACHED_SYNC_MARKER: u64 = 0x1ACF_FC1D;
const RATES: [&str; 5] = ["1/2", "2/3", "3/4", "5/6", "7/8"];
const SCRAMBLERS: [&str; 5] =
    ["", "scramble:ccsds", "scramble:ccsds-long", "scramble:ccsds-tc", "scramble:wifi"];

/// A name is tried on so many frames, and a convolutional code on so many values.
const FRAMES_TRIED: usize = 16;
const VALUES_TRIED: usize = 1 << 17;

/// Bursts are looked for among so many values, and the length of so many is worked out.
const VALUES_SEARCHED: usize = 1 << 23;
const BURSTS_TRIED: usize = 4;

/// The generators and their inversion, as satellites send them.
const VARIANTS: [(&str, &str); 4] =
    [("171/133", "01"), ("171/133", "00"), ("133/171", "10"), ("133/171", "00")];

/// A longer marker is as likely as a constant header, and is tried in this order.
const MARKER_LENGTHS: [usize; 7] = [32, 16, 64, 24, 48, 40, 56];

/// Frames whose bytes differ by less than so many bits of entropy look equally random.
const ENTROPY_MARGIN: f64 = 0.1;

pub(super) struct FoundLink {
    pub name: String,
    pub remarks: Vec<String>,
}

/// It has the generators, their inversion and the rate.
type InnerCode = (&'static str, &'static str, &'static str);

/// The stages after the marker, and the bits that were given to them.
struct LineBits {
    generators: Option<InnerCode>,
    is_nrzm: bool,
    bits: Vec<u8>,
}

impl LineBits {
    fn stages(&self) -> String {
        let code = self.generators.map(|(generators, invert, rate)| {
            format!(" then {}", convolutional(generators, invert, rate))
        });
        format!("{}{}", if self.is_nrzm { " then nrzm" } else { "" }, code.unwrap_or_default())
    }

    /// Gives those stages as keys of `ccsds-tm`, without its defaults.
    fn keys(&self) -> String {
        let (generators, invert, rate) = self.generators.unwrap_or(("171/133", "00", "none"));
        let keys = [
            self.is_nrzm.then(|| ",nrzm=1".into()),
            (rate != "1/2").then(|| format!(",rate={rate}")),
            (generators != "171/133").then(|| format!(",generators={generators}")),
            (invert != if rate == "1/2" { "01" } else { "00" })
                .then(|| format!(",invert={invert}")),
        ];
        keys.into_iter().flatten().collect()
    }
}

fn convolutional(generators: &str, invert: &str, rate: &str) -> String {
    let keys = [
        (invert != "00").then(|| format!(",invert={invert}")),
        (rate != "1/2").then(|| format!(",rate={rate}")),
    ];
    format!("conv:{generators}{}", keys.into_iter().flatten().join(""))
}

pub(super) struct Recorded {
    values: Vec<i8>,
    lines: Vec<LineBits>,
}

impl Recorded {
    pub fn new(values: Vec<i8>) -> Self {
        let lines = inner_codes(&values)
            .into_iter()
            .chain([plain(&values)])
            .flat_map(with_levels)
            .collect();
        Self { values, lines }
    }

    /// Tries the standards' links, which takes a moment.
    pub fn standard_link(&self) -> Option<FoundLink> {
        let television = |line: &LineBits| match line.generators {
            _ if line.is_nrzm => None,
            None => Some("dvb-c".to_string()),
            Some((.., rate)) => Some(format!(
                "dvb-s{}",
                if rate == "1/2" { String::new() } else { format!(",rate={rate}") }
            )),
        };
        let others = self
            .lines
            .iter()
            .filter_map(television)
            .chain(["ccsds-cltu".into(), "ccsds-cltu,randomizer=255".into()]);
        let start = &self.values[..self.values.len().min(VALUES_TRIED)];
        self.lines
            .iter()
            .find_map(|line| {
                let places = places_of(&line.bits, ATTACHED_SYNC_MARKER, 32);
                let (period, places) =
                    on_a_grid(&places.iter().map(|&(place, _)| place).collect_vec())?;
                telemetry(line, period, &places)
            })
            .or_else(|| best(others.map(|name| (name.clone(), name)), start, false))
    }

    /// Looks for CCSDS frames with noise between them, which may fill little of the recording and lie in either phase.
    fn bursts(&self) -> Option<FoundLink> {
        let values = &self.values[..self.values.len().min(VALUES_SEARCHED)];
        let coded = iproduct!(VARIANTS, 0..2).filter_map(|((generators, invert), phase)| {
            decoded((generators, invert, "1/2"), values.get(phase..)?)
        });
        [plain(values)].into_iter().chain(coded).flat_map(with_levels).find_map(|line| {
            let markers = places_of(&line.bits, ATTACHED_SYNC_MARKER, 32);
            markers.iter().take(BURSTS_TRIED).find_map(|&(place, is_inverted)| {
                let block = line.bits[place + 32..].iter().take(LONGEST_BLOCK);
                let bytes = block_bytes(block.map(|bit| bit ^ u8::from(is_inverted)))?;
                telemetry(
                    &line,
                    32 + 8 * bytes,
                    &markers.iter().map(|&(place, _)| place).collect_vec(),
                )
            })
        })
    }

    /// Looks for bursts, and then for any marker and any code behind it.
    pub fn any_link(&self) -> Option<FoundLink> {
        self.bursts().or_else(|| self.repeating_link())
    }

    fn repeating_link(&self) -> Option<FoundLink> {
        let with_repeat = |index: usize| {
            repeats(&self.lines[index].bits).take(2).map(move |repeat| (&self.lines[index], repeat))
        };
        let found = (0..self.lines.len()).flat_map(with_repeat).collect_vec();
        found.iter().find_map(|(line, repeat)| coded(line, repeat)).or_else(|| {
            let (line, repeat) = found.first()?;
            let length = markers(repeat).next()?;
            let name = format!("frame:{} then {}{}", (repeat.period - length) / 8, sync(&repeat.bits[..length]), line.stages());
            let remark = "No code fits its frames, so nothing tells where the marker ends, or whether they are scrambled.";
            Some(FoundLink { name, remarks: vec![remark.into()] })
        })
    }
}

/// Some bits, with the convolutional code that they have been through.
type InnerBits = (Option<InnerCode>, Vec<u8>);

fn plain(values: &[i8]) -> InnerBits {
    (None, values.iter().map(|&value| u8::from(value > 0)).collect())
}

fn with_levels((generators, bits): InnerBits) -> [LineBits; 2] {
    let changes = bits.iter().tuple_windows().map(|(a, b)| a ^ b).collect();
    [
        LineBits { generators, is_nrzm: false, bits },
        LineBits { generators, is_nrzm: true, bits: changes },
    ]
}

fn decode((generators, invert, rate): InnerCode, values: &[i8]) -> Option<Coded> {
    let mut decoder = Coder::decoder(&convolutional(generators, invert, rate)).ok()?;
    // Every pattern's length divides this, so the last step is whole.
    decoder.push_soft(&values[..values.len() / 24 * 24]).ok()?.pop()
}

fn decoded(code: InnerCode, values: &[i8]) -> Option<InnerBits> {
    Some((Some(code), decode(code, values)?.symbols.into_iter().map(|bit| bit as u8).collect()))
}

/// Finds the code of K = 7 that agrees with the values far better than most of its variants do, and decodes them.
/// Two variants agree equally if what one inverts is itself a codeword, and then only the frames can tell.
fn inner_codes(values: &[i8]) -> Vec<InnerBits> {
    let of_rate = |rate: &'static str| {
        let sent = usize::from(rate.as_bytes()[2] - b'0');
        let variants = iproduct!(VARIANTS, 0..sent);
        let errors = |((generators, invert), phase): ((_, _), usize)| {
            let code = (generators, invert, rate);
            Some((
                decode(code, values.get(phase..values.len().min(VALUES_TRIED / 2))?)?.corrected,
                code,
                phase,
            ))
        };
        let all = variants.filter_map(errors).sorted_by_key(|own| own.0).collect_vec();
        let (least, usual) = (all.first()?.0 as f64, all[all.len() * 3 / 4].0 as f64);
        // The count for a wrong variant varies by less than its square root.
        let equals = all.into_iter().take_while(move |own| own.0 as f64 <= least + usual.sqrt());
        (usual - least > 6.0 * usual.sqrt()).then_some((least / usual, equals))
    };
    let best = RATES.into_iter().filter_map(of_rate).min_by(|a, b| a.0.total_cmp(&b.0));
    let equals = best.into_iter().flat_map(|(_, equals)| equals);
    equals.filter_map(|(_, code, phase)| decoded(code, &values[phase..])).collect()
}

fn telemetry(line: &LineBits, period: usize, places: &[usize]) -> Option<FoundLink> {
    let bytes = period.checked_sub(32).filter(|bits| bits.is_multiple_of(8))? / 8;
    let name = |(depth, e, basis, randomizer): (usize, usize, &str, &str)| {
        let frame = bytes
            .checked_sub(2 * e * depth)
            .filter(|_| bytes % depth == 0 && bytes <= 255 * depth)?;
        let keys = [
            (depth > 1, format!(",interleave={depth}")),
            (e != 16, format!(",e={e}")),
            (bytes < 255 * depth, format!(",frame={frame}")),
        ];
        let name = format!(
            "ccsds-tm{}{basis}{randomizer}",
            keys.into_iter().filter_map(|(is_given, key)| is_given.then_some(key)).join("")
        );
        Some((format!("{name},rate=none"), name + &line.keys()))
    };
    let names = iproduct!(
        1..=8,
        [16, 8],
        ["", ",basis=conventional"],
        ["", ",randomizer=none", ",randomizer=131071"]
    )
    .filter_map(name)
    .collect_vec();
    // A word of the stronger code is also one of the weaker.
    let start = signal(&line.bits, places, period);
    let (strong, weak) =
        names.into_iter().partition::<Vec<_>, _>(|(name, _)| !name.contains(",e="));
    best(strong, &start, true).or_else(|| best(weak, &start, true))
}

/// Gives the first frames, as sure values.
fn signal(bits: &[u8], places: &[usize], period: usize) -> Vec<i8> {
    let frames =
        places.iter().filter_map(|&place| bits.get(place..place + period)).take(FRAMES_TRIED);
    frames.flatten().map(|&bit| if bit == 1 { 127 } else { -127 }).collect()
}

fn sync(bits: &[u8]) -> String {
    format!(
        "sync:0x{}",
        bits.chunks(4)
            .map(|digit| format!("{:X}", digit.iter().fold(0, |high, bit| high << 1 | bit)))
            .join("")
    )
}

/// Lists the lengths of a marker that leave whole bytes for the frame.
fn markers(repeat: &Repeat) -> impl Iterator<Item = usize> {
    MARKER_LENGTHS.into_iter().filter(|&length| {
        length <= repeat.bits.len() && length < repeat.period && repeat.period.is_multiple_of(8)
    })
}

/// Finds the code and the scrambler behind a marker. The difference of two frames is free of any scrambler, so one search serves for all.
fn coded(line: &LineBits, repeat: &Repeat) -> Option<FoundLink> {
    let (start, mut failures) = (signal(&line.bits, &repeat.places, repeat.period), 0);
    for length in markers(repeat) {
        let byte = |values: &[i8]| {
            values.iter().fold(0, |high, &value| high << 1 | Symbol::from(value > 0))
        };
        let frames = start
            .chunks(repeat.period)
            .map(|frame| frame[length..].chunks(8).map(byte).collect_vec())
            .collect_vec();
        let differences = frames
            .iter()
            .tuple_windows()
            .map(|(a, b)| a.iter().zip(b).map(|(a, b)| a ^ b).collect_vec());
        let Some(linear) = code_of(&differences.collect_vec()) else {
            failures += 1;
            if failures == 2 { return None } else { continue }
        };
        let link = |code: &str, scrambler: &str| {
            let stages = [
                &format!("frame:{}", frames[0].len()),
                code,
                scrambler,
                &sync(&repeat.bits[..length]),
            ];
            // A CRC has no length of its own, and takes it from the stage after it.
            let order = if code.starts_with("crc") { [1, 0, 2, 3] } else { [1, 2, 3, 3] };
            let name = order
                .into_iter()
                .dedup()
                .map(|index| stages[index])
                .filter(|stage| !stage.is_empty())
                .join(" then ");
            (name.clone(), name + &line.stages())
        };
        // A CRC's start and a code's mask cancel in a difference too, so they are sought under each scrambler.
        let with_constants = |scrambler| {
            let descrambled = |frame: &Vec<Symbol>| {
                Some(Coder::decoder(scrambler).ok()?.push(frame).ok()?.pop()?.symbols)
            };
            let code = code_of(
                &frames
                    .iter()
                    .map(|frame| descrambled(frame).unwrap_or(frame.clone()))
                    .collect_vec(),
            )?;
            (!code.starts_with("crc:") && !code.contains("mask=0x")).then(|| link(&code, scrambler))
        };
        let found = best(SCRAMBLERS.map(|scrambler| link(&linear, scrambler)), &start, true)
            .or_else(|| best(SCRAMBLERS.into_iter().filter_map(with_constants), &start, true));
        if found.is_some() {
            return found;
        }
    }
    None
}

/// Names the code of some frames of bytes as a stage, if it needs no option that a link lacks.
fn code_of(frames: &[Vec<Symbol>]) -> Option<String> {
    identify_words(frames, Some(8)).ok()?.into_iter().find_map(|found| match &found.options[..] {
        [] => Some(found.code),
        [option] => {
            Some(format!("{},interleave={}", found.code, option.strip_prefix("--interleave ")?))
        }
        _ => None,
    })
}

fn frames_of(name: &str, values: &[i8]) -> Option<Vec<Coded>> {
    let mut decoder = Coder::decoder(name).ok()?;
    let bits = || values.iter().map(|&value| Symbol::from(value > 0)).collect_vec();
    let mut frames = decoder.push_soft(values).or_else(|_| decoder.push(&bits())).ok()?;
    frames.extend(decoder.finish().ok()?);
    Some(frames)
}

/// Chooses among links, each with the name to try on the values and the name to give. Most frames must pass,
/// and the first of equals wins. Unless the values are known to be frames, two must.
fn best(
    names: impl IntoIterator<Item = (String, String)>,
    values: &[i8],
    are_frames: bool,
) -> Option<FoundLink> {
    let entropy = |(tried, name): (String, String)| {
        let frames = frames_of(&tried, values)?;
        let good = frames.iter().filter(|frame| !frame.failed).collect_vec();
        let counts = good
            .iter()
            .flat_map(|frame| &frame.symbols)
            .counts()
            .into_values()
            .sorted()
            .collect_vec();
        let shares = counts.iter().map(|&count| count as f64 / counts.iter().sum::<usize>() as f64);
        let passes = 2 * good.len() > frames.len() && (are_frames || good.len() >= 2);
        passes.then(|| (shares.map(|share| -share * share.log2()).sum::<f64>(), name))
    };
    let passed = names.into_iter().filter_map(entropy).collect_vec();
    let least = passed.iter().map(|own| own.0).fold(f64::MAX, f64::min);
    let mut likeliest =
        passed.into_iter().filter(|own| own.0 < least + ENTROPY_MARGIN).map(|(_, name)| name);
    let name = likeliest.next()?;
    let remarks = likeliest.map(|other| {
        format!("The frames also pass as {other}, with other contents that look as random.")
    });
    Some(FoundLink { name, remarks: remarks.collect() })
}
