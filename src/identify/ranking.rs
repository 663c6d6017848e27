//! Choosing what to report.

use itertools::Itertools;

use super::candidate::Candidate;
use super::known::as_preset;
use super::reading::interleave_option;
use crate::code::Code;
use crate::reference::BlockPart;

/// A code is named if random words would fit it less than once in 10,000 times.
const CONVINCING_BITS: f64 = 13.3;
const MOST_NAMED: usize = 4;

pub(crate) struct Ranking {
    /// The best comes first.
    pub named: Vec<Candidate>,
    /// These fit too, but might by chance.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub doubtful: Vec<Candidate>,
}

impl Ranking {
    pub(super) fn of(candidates: Vec<Candidate>) -> Self {
        let score = |candidate: &Candidate| {
            // If the clean words fit two codes, the one with more parity is the true one, even
            // if the other is cheap to name or corrects the rest.
            candidate.bits
                + candidate.preference
                + candidate.check_bits * candidate.clean.saturating_sub(2) as f64
        };
        let ranked = candidates
            .into_iter()
            .filter(|candidate| candidate.bits > 0.0)
            .sorted_by(|a, b| score(b).total_cmp(&score(a)));
        let (convincing, doubtful): (Vec<_>, Vec<_>) =
            ranked.partition(|candidate| candidate.bits >= CONVINCING_BITS);
        let mut named: Vec<Candidate> = Vec::new();
        for candidate in convincing {
            if named.len() < MOST_NAMED && !named.iter().any(|better| covers(better, &candidate)) {
                named.push(with_preset(candidate));
            }
        }
        // A shortened code is also what a CRC's words of one length make.
        if let Some(crc) = named.iter().position(|other| is_crc_of(other, &named[0])) {
            named[..=crc].rotate_right(1);
        }
        // A mirror image is reported after the code that reads the words as they stand.
        if let Some(plain) = named.iter().position(|candidate| !candidate.is_mirrored) {
            named[..=plain].rotate_right(1);
            named[0].remarks.extend((plain > 0).then(|| {
                "It is a mirror image of the next, which is more likely what was meant.".into()
            }));
        }
        named.iter_mut().for_each(add_part_apart);
        Self { named, doubtful: doubtful.into_iter().take(MOST_NAMED).map(with_preset).collect() }
    }
}

/// Says whether a listed CRC makes all the checks of a code that is shortened, and is no standard's.
fn is_crc_of(crc: &Candidate, other: &Candidate) -> bool {
    let is_shortened = |code: Code| code.full_length() != Some(code.n());
    crc.is_crc
        && crc.preset.is_some()
        && other.preset.is_none()
        && (crc.words, crc.check_bits) == (other.words, other.check_bits)
        && crc.clean >= other.clean
        && other.code.parse().is_ok_and(is_shortened)
}

/// Says whether a worse candidate says nothing that a better one does not.
fn covers(better: &Candidate, worse: &Candidate) -> bool {
    let fits = |candidate: &Candidate| candidate.clean + candidate.correctable;
    let is_rival = match (better.is_crc, worse.is_crc) {
        // A short CRC under one set of parameters may be another under another.
        (true, true) => worse.preset.is_some() && worse.code != better.code,
        (false, false) => better.is_mirrored && !worse.is_mirrored,
        _ => {
            worse.preset.is_some()
                || better.preset.is_none() && worse.code.starts_with("cyclic")
                || worse.is_crc && better.code.starts_with("cyclic")
        }
    };
    let is_as_good = worse.check_bits >= better.check_bits
        && worse.words == better.words
        && fits(worse) >= fits(better);
    !(is_rival && is_as_good || is_crc_of(worse, better))
}

/// Puts the layout of a block in the name, if a part of it is apart. The words show that of the
/// parity, and only a standard can tell that of the message.
fn add_part_apart(candidate: &mut Candidate) {
    let Some((depth, has_parity_apart)) = candidate.block else { return };
    let apart = match candidate.code.parse::<Code>() {
        _ if has_parity_apart => BlockPart::Parity,
        Ok(code) if code.has_message_apart(depth) => BlockPart::Message,
        _ => return,
    };
    candidate.options.retain(|option| *option != interleave_option(depth));
    candidate.code += &format!(",interleave={depth},apart={apart}");
}

fn with_preset(mut candidate: Candidate) -> Candidate {
    let code = candidate.code.parse::<Code>().ok().filter(|_| candidate.preset.is_none());
    if let Some((code, (name, preset))) =
        code.as_ref().and_then(|code| Some((code, as_preset(code)?)))
    {
        candidate.preset = Some(preset.to_string());
        match preset.k() == code.k() {
            true => candidate.code = name,
            false => candidate.remarks.push(format!("It is the same code as {name}.")),
        }
    }
    candidate
}
