//! The one parser of names, and the list of the kinds of stage.

use std::sync::Arc;

use itertools::Itertools;

use super::block::BlockCore;
use super::block::stage::CodeStage;
use super::link::presets::LinkPreset;
use super::link::{Link, in_link};
use super::ram::Ram;
use super::textbook::Textbook;
use super::{block, blocks, convolutional, crc, forney, link, marker, scrambler, textbook};
use crate::code::Code;
use crate::error::{Context, ErrorKind, Result, bail};
use crate::field::syntax::quoted;
use crate::interface::{CoreKind, Options};
use crate::kind::link::LinkStage;
#[cfg(feature = "cli")]
use crate::kind::stage::Facts;
use crate::kind::stage::{LinkStageKind, Stage, StageKind};
use crate::kind::{Kind, Origin};
#[cfg(feature = "cli")]
use crate::text::Table;

/// Every kind, in the order of `list`. The last one that claims a name parses it.
const KINDS: &[StageKind] =
    &[CODES, crc::stage::KIND, scrambler::KIND, convolutional::KIND, textbook::stage::KIND];

/// The kinds that only a link has. They claim their names before the others.
const LINK_KINDS: &[LinkStageKind] =
    &[link::FRAME_LENGTH, blocks::KIND, forney::KIND, marker::KIND, scrambler::SELF_SYNC];

const CODES: StageKind = StageKind {
    claims: |_| true,
    parse: |name| Ok(Arc::new(CodeStage::parse(name, of_code)?)),
    list: block::stage::list,
};

/// A code's name stands for its encoder and decoder, and for its RAM and its textbook circuits too.
/// `name` has any keys that are not the code's own, such as `interleave`.
pub(crate) fn of_code(
    name: String,
    code: &Code,
    options: &Options,
    origin: Origin,
) -> Result<Arc<dyn Kind>> {
    Ok(match options.core {
        CoreKind::Decoder | CoreKind::Encoder => {
            Arc::new(BlockCore::new(name, code, options, origin)?)
        }
        CoreKind::Ram => Arc::new(Ram::new(name, code, options, origin)?),
        _ => Arc::new(Textbook::new(code, options, origin)?),
    })
}

/// The stage that a name stands for. Several that are joined by `then` make a link.
pub(crate) fn parse(name: &str) -> Result<Arc<dyn Stage>> {
    parse_stages(name).or_kind(ErrorKind::Name)
}

fn parse_stages(name: &str) -> Result<Arc<dyn Stage>> {
    let words = name.split_whitespace().collect_vec();
    if !words.iter().any(is_then) {
        return parse_stage(name);
    }
    if words.split(is_then).any(<[_]>::is_empty) {
        bail!(
            "{} lacks a stage beside `then`; write it like 'crc-32 then rs:255,223'",
            quoted(name)
        );
    }
    Ok(Arc::new(Link::new(None, link_stages(name)?)?))
}

fn link_stages(name: &str) -> Result<Vec<Arc<dyn LinkStage>>> {
    let (words, mut stages) = (name.split_whitespace().collect_vec(), Vec::new());
    for name in words.split(is_then).map(|words| words.join(" ")) {
        match link_stage(&name) {
            Some(stage) => stages.push(stage?),
            None => stages.extend(in_link(parse_stage(&name)?)),
        }
    }
    Ok(stages)
}

fn link_stage(name: &str) -> Option<Result<Arc<dyn LinkStage>>> {
    let lower = name.trim().to_lowercase();
    let kind = LINK_KINDS.iter().find(|kind| (kind.claims)(&lower))?;
    Some((kind.parse)(&lower, parse_stage).context(|| quoted(name)))
}

fn is_then(word: &&str) -> bool {
    word.eq_ignore_ascii_case("then")
}

fn parse_stage(name: &str) -> Result<Arc<dyn Stage>> {
    let lower = name.trim().to_lowercase();
    if let Some(preset) = LinkPreset::of(&lower) {
        let link = preset
            .spell_out(&lower)
            .and_then(|(plain, stages)| Link::new(Some(plain), link_stages(&stages)?));
        return Ok(Arc::new(link.context(|| quoted(name))?));
    }
    if let Some(stage) = link_stage(name) {
        return Ok(Arc::new(Link::new(None, vec![stage?])?));
    }
    (KINDS.iter().rfind(|kind| (kind.claims)(&lower)).unwrap_or(&CODES).parse)(name)
}

/// The name that the lines of a file spell. Each starts a stage, unless it continues the one before.
#[cfg(feature = "cli")]
pub(crate) fn join_lines(lines: &[String]) -> Result<String> {
    const SEPARATORS: [char; 4] = [':', ',', '/', '='];
    let (mut name, mut is_matrix) = (String::new(), false);
    for line in lines {
        let ends = [name.rsplit(' ').next(), line.split(' ').next()];
        name += if name.is_empty() || name.ends_with(SEPARATORS) || line.starts_with(SEPARATORS) {
            ""
        } else if ends.iter().flatten().any(is_then) {
            " "
        } else if is_matrix && !line.contains(':') && parse_stage(line).is_err() {
            // The rows of a matrix need nothing between them but the end of the line.
            if line.contains('=') { "," } else { "/" }
        } else {
            " then "
        };
        name += line;
        is_matrix |= line.to_lowercase().contains("linear:");
    }
    if lines.len() > 1
        && name.contains(" then ")
        && let Err(error) = parse(&name)
    {
        return Err(
            error.followed_by(". Each line of the file is a stage, so put # before a title")
        );
    }
    Ok(name)
}

/// What `list` shows of each kind.
#[cfg(feature = "cli")]
pub(crate) fn list() -> Result<Vec<Facts>> {
    KINDS.iter().map(|kind| (kind.list)()).chain([list_links()]).collect()
}

#[cfg(feature = "cli")]
fn list_links() -> Result<Facts> {
    #[derive(serde::Serialize)]
    struct ListedLink {
        kind: &'static str,
        name: &'static str,
        definition: String,
        used_by: &'static str,
    }
    let (mut links, mut objects) = (Table::new(["link", "used by", "keys"]), Vec::new());
    for preset @ &LinkPreset { name, used_by, keys, .. } in &link::presets::PRESETS {
        links.row([name, used_by, &keys.join(", ")]);
        objects.push(ListedLink {
            kind: "link",
            name,
            definition: preset.spell_out(name)?.1,
            used_by,
        });
    }
    let mut stages = Table::new(["stage of a link", "does"]);
    LINK_KINDS.iter().flat_map(|kind| kind.listed).for_each(|row| stages.row(row));
    let joined = "Stages that are joined by `then` make a link, as in 'crc-32 then rs:255,223 then sync:0x1ACFFC1D'.";
    Ok(Facts::new(format!("\n{links}\n{stages}{joined}\n"), objects))
}
