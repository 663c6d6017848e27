//! The links that standards define. Each is only a list of stages.

use itertools::Itertools;

use crate::error::{Result, bail};
use crate::field::syntax::{Arguments, quoted};

/// The longest transfer frame that CCSDS allows.
const LONGEST_TM_FRAME: usize = 2048;

const DVB_OUTER: &str = "scramble:dvb then dvb-t then forney:12,17 then sync:dvb";

pub(crate) struct LinkPreset {
    pub name: &'static str,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub used_by: &'static str,
    pub keys: &'static [&'static str],
    stages: fn(&Arguments) -> Result<String>,
}

pub(crate) const PRESETS: [LinkPreset; 4] = [
    LinkPreset {
        name: "ccsds-tm",
        used_by: "Space telemetry (CCSDS 131.0-B)",
        keys: &[
            "interleave",
            "e",
            "frame",
            "basis",
            "randomizer",
            "nrzm",
            "rate",
            "generators",
            "invert",
            "qpsk",
        ],
        stages: telemetry,
    },
    LinkPreset {
        name: "ccsds-cltu",
        used_by: "Space telecommand (CCSDS 231.0-B)",
        keys: &["randomizer"],
        stages: |keys| {
            let randomizer =
                choice(keys, "randomizer", &[("none", ""), ("255", "scramble:ccsds-tc then ")])?;
            Ok(format!(
                "{randomizer}blocks:ccsds-tc,fill=0x55 then sync:0xEB90,tail=0xC5C5C5C5C5C5C579"
            ))
        },
    },
    LinkPreset {
        name: "dvb-s",
        used_by: "Satellite television (EN 300 421), and DVB-T's coding",
        keys: &["rate", "qpsk"],
        stages: |keys| {
            let qpsk = choice(keys, "qpsk", &[("1", ",qpsk=1"), ("0", "")])?;
            Ok(format!("{DVB_OUTER} then conv:171/133{}{qpsk}", puncturing(keys)))
        },
    },
    LinkPreset {
        name: "dvb-c",
        used_by: "Cable television (EN 300 429)",
        keys: &[],
        stages: |_| Ok(DVB_OUTER.into()),
    },
];

impl LinkPreset {
    /// Finds the preset that a name in lower case is meant as.
    pub fn of(name: &str) -> Option<&'static Self> {
        PRESETS
            .iter()
            .find(|preset| name.split([',', ':']).next().unwrap_or(name).trim() == preset.name)
    }

    /// Gives the name in its plain form, and the stages that it stands for.
    pub fn spell_out(&self, name: &str) -> Result<(String, String)> {
        let rest = name[self.name.len()..].trim_start_matches([' ', ':']);
        if self.keys.is_empty() && !rest.trim_matches(',').is_empty() {
            bail!("{} takes no keys; leave them out", self.name);
        }
        let keys = Arguments::parse(rest, self.keys)?;
        if let Some(value) = keys.values.first() {
            bail!("{} has no key; the keys are {}", quoted(value), self.keys.iter().join(", "));
        }
        let given = self
            .keys
            .iter()
            .filter_map(|key| Some(format!(",{key}={}", keys.text(key)?.replace(' ', ""))));
        Ok((format!("{}{}", self.name, given.format("")), (self.stages)(&keys)?))
    }
}

/// Gives what a key's value stands for. The first is the default.
fn choice<T: Copy>(keys: &Arguments, key: &str, values: &[(&str, T)]) -> Result<T> {
    let value = keys.text(key).unwrap_or(values[0].0);
    match values.iter().find(|(own, _)| *own == value) {
        Some(&(_, meaning)) => Ok(meaning),
        None => bail!(
            "{key}={value} is unknown; give {}",
            values.iter().map(|(own, _)| own).join(" or ")
        ),
    }
}

fn puncturing(keys: &Arguments) -> String {
    keys.text("rate")
        .map(|rate| rate.replace(' ', ""))
        .filter(|rate| rate != "1/2")
        .map_or(String::new(), |rate| format!(",rate={rate}"))
}

fn refuse_any(keys: &Arguments, unused: &[&str], cause: &str) -> Result<()> {
    match unused.iter().find(|key| keys.text(key).is_some()) {
        Some(key) => bail!("with {cause}, {key}= changes nothing; leave it out"),
        None => Ok(()),
    }
}

fn telemetry(keys: &Arguments) -> Result<String> {
    let randomizers =
        [("255", Some("scramble:ccsds")), ("131071", Some("scramble:ccsds-long")), ("none", None)];
    let stages = [
        Some(reed_solomon(keys)?),
        choice(keys, "randomizer", &randomizers)?.map(String::from),
        Some("sync:0x1ACFFC1D".into()),
        keys.flag("nrzm")?.unwrap_or(false).then(|| "nrzm".into()),
        inner_code(keys)?,
    ];
    Ok(stages.into_iter().flatten().join(" then "))
}

fn reed_solomon(keys: &Arguments) -> Result<String> {
    let (e, frame) =
        (choice(keys, "e", &[("16", 16_usize), ("8", 8), ("0", 0)])?, keys.number("frame")?);
    if e == 0 {
        refuse_any(keys, &["interleave", "basis"], "e=0")?;
        return Ok(format!("frame:{}", frame.unwrap_or(LONGEST_TM_FRAME)));
    }
    let (k, depth) = (255 - 2 * e, keys.number("interleave")?.unwrap_or(1));
    let code = match (k, choice(keys, "basis", &[("dual", true), ("conventional", false)])?) {
        (_, true) => format!("ccsds-{k}"),
        (223, false) => "ccsds-223-conv".into(),
        (_, false) => format!("ccsds-{k},basis=conventional"),
    };
    let shortening = match frame.filter(|&frame| Some(frame) != k.checked_mul(depth)) {
        None => String::new(),
        Some(frame) if frame > 0 && frame.is_multiple_of(depth) && frame / depth < k => {
            format!(",n={}", frame / depth + 2 * e)
        }
        Some(frame) => bail!(
            "frame={frame} does not fit: with e={e} and interleave={depth} it must be a multiple of {depth}, up to {}. It counts neither the parity nor the marker",
            k.saturating_mul(depth)
        ),
    };
    Ok(format!(
        "{code}{shortening}{}",
        if depth == 1 { String::new() } else { format!(",interleave={depth}") }
    ))
}

fn inner_code(keys: &Arguments) -> Result<Option<String>> {
    if keys.text("rate") == Some("none") {
        return refuse_any(keys, &["generators", "invert", "qpsk"], "rate=none").map(|()| None);
    }
    let (generators, rate) = (keys.text("generators").unwrap_or("171/133"), puncturing(keys));
    let invert = keys
        .text("invert")
        .or(rate.is_empty().then_some("01"))
        .map_or(String::new(), |digits| format!(",invert={digits}"));
    let qpsk = if keys.flag("qpsk")? == Some(true) { ",qpsk=1" } else { "" };
    Ok(Some(format!("conv:{generators}{invert}{rate}{qpsk}")))
}
