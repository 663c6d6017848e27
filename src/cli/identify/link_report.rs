//! What `identify` prints of a link. The counts are those of the command that it gives.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::recording::FoundLink;
use super::trial::{decode_command, parse_decode};
use crate::cli::Exit;
use crate::cli::words::{Capture, WordArgs};
use crate::error::Result;
use crate::kinds::names;
use crate::text::{json_line, plural};

/// It has the fields of a code's entry.
#[derive(Default, Serialize)]
struct FoundLinkJson<'a> {
    code: &'a str,
    options: [&'a str; 0],
    preset: Option<&'a str>,
    words: usize,
    clean: usize,
    correctable: usize,
    log10_chance: f64,
    remarks: &'a [String],
    command: String,
}

impl FoundLink {
    pub fn report(&self, words: &WordArgs, capture: &Capture, as_json: bool) -> Result<Exit> {
        let (name, format) = (&self.name, words.format().to_string());
        let arguments = [name, "--format", &format]
            .map(String::from)
            .into_iter()
            .chain(words.source_arguments())
            .collect_vec();
        let decode = parse_decode(&arguments)?;
        let mut json = FoundLinkJson {
            code: name,
            preset: name.split(',').next().filter(|_| !name.contains(" then ")),
            remarks: &self.remarks,
            command: decode_command(&arguments),
            ..FoundLinkJson::default()
        };
        decode.dry_run(capture, |_, status, _| {
            json.words += 1;
            json.clean += usize::from(!status.has_failed() && status.corrected == 0);
            json.correctable += usize::from(!status.has_failed() && status.corrected > 0);
            true
        })?;
        // The first frame pays for the choice of the link.
        let FoundLinkJson { words, clean, correctable, .. } = json;
        json.log10_chance = -names::parse(name)?.detection_bits()
            * (clean + correctable).saturating_sub(1) as f64
            * 2_f64.log10();

        let counts =
            [(clean, "clean"), (correctable, "corrected"), (words - clean - correctable, "failed")];
        let counts = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!("{count} {what}"))
            .join(", ");
        let counts = format!(
            "{}{}: {counts}.",
            if capture.is_whole() { "" } else { "The first " },
            plural(words, "frame")
        );
        let text =
            [name, &counts].into_iter().chain(&self.remarks).chain([&json.command]).join("\n  ");
        writeln!(io::stdout(), "{}", if as_json { json_line(&[json]) } else { text })?;
        Ok(Exit::Success)
    }
}
