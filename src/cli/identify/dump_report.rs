//! What `identify` prints of a flash dump. The counts are those of the command that it gives.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::odds::odds;
use super::trial::{decode_command, parse_decode};
use crate::cli::Exit;
use crate::cli::words::{Capture, WordArgs};
use crate::error::Result;
use crate::identify::dumps::FoundLayout;
use crate::text::{json_line, plural};

/// It has the fields of a code's entry, in which a word is a sector.
#[derive(Default, Serialize)]
struct FoundLayoutJson<'a> {
    code: &'a str,
    options: Vec<String>,
    preset: Option<&'a str>,
    words: usize,
    clean: usize,
    correctable: usize,
    erased: usize,
    log10_chance: f64,
    remarks: Vec<String>,
    command: String,
}

pub(super) fn report(
    found: &FoundLayout,
    words: &WordArgs,
    capture: &Capture,
    as_json: bool,
) -> Result<Exit> {
    let FoundLayout { name, code, page, parity_at, .. } = found;
    let format = ["--format", "raw"].map(String::from).into();
    let arguments =
        [vec![name.clone()], found.options(), format, words.source_arguments()].concat();
    let (sector, parity) = (code.k() / 8, code.parity().div_ceil(8));
    let layout = format!(
        "A page is {} of {sector} bytes, and {} of spare. Each has {parity} bytes of parity, which correct {}: the first at byte {} of the spare{}.",
        plural(page.data / sector, "sector"),
        page.spare,
        plural(code.t(), "bit"),
        parity_at.offset,
        if page.data > sector {
            format!(", and the others every {}", parity_at.step.unwrap_or(parity))
        } else {
            String::new()
        }
    );
    let mut json = FoundLayoutJson {
        code: name,
        options: found.options(),
        preset: found.preset.as_deref(),
        log10_chance: -found.bits * 2_f64.log10(),
        remarks: vec![layout],
        command: decode_command(&arguments),
        ..FoundLayoutJson::default()
    };
    let ended = parse_decode(&arguments)?.dry_run(capture, |_, status, _| {
        json.words += 1;
        match status.corrected {
            _ if status.is_erased => json.erased += 1,
            _ if status.has_failed() => {}
            0 => json.clean += 1,
            _ => json.correctable += 1,
        }
        true
    });
    // What is kept of a long file may end in the middle of a page.
    if capture.is_whole() {
        ended?;
    }
    let FoundLayoutJson { words, clean, correctable, erased, .. } = json;
    let counts = [
        (clean, "clean"),
        (correctable, "correctable"),
        (erased, "erased"),
        (words - clean - correctable - erased, "not fitting"),
    ];
    let counts = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!("{count} {what}"));
    let lines = [
        format!("{name} {}", json.options.join(" ")),
        json.remarks[0].clone(),
        format!(
            "{}{}: {}.",
            if capture.is_whole() { "" } else { "The first " },
            plural(words, "sector"),
            counts.format(", ")
        ),
        format!("Random pages would fit such a code less than {}.", odds(found.bits)),
        json.command.clone(),
    ];
    writeln!(io::stdout(), "{}", if as_json { json_line(&[json]) } else { lines.join("\n  ") })?;
    Ok(Exit::Success)
}
