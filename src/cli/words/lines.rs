//! The lines of a text file, in the encoding of its byte-order mark and with any line ends, without their comments.

use std::io::{BufRead, BufReader, Read};

use crate::error::{Error, Result, bail};
use crate::field::syntax::quoted;
use crate::text::decoded;

/// This holds the longest word as a polynomial many times over.
const MAX_LINE_BYTES: usize = 4 << 20;

/// A spreadsheet's errors that end in neither ! nor ?, in several languages.
const MISSING_VALUES: [&str; 6] = ["#N/A", "#NV", "#N/D", "#N/B", "#N/V", "#Н/Д"];

pub(super) struct Lines {
    input: Box<dyn BufRead>,
    /// The number of the line last read.
    pub number: usize,
    after_carriage_return: bool,
    /// The line on which the open /* comment */ began.
    open_comment: Option<usize>,
}

impl Lines {
    pub fn new(input: Box<dyn Read>) -> Self {
        Self {
            input: Box::new(BufReader::with_capacity(1 << 16, decoded(input))),
            number: 0,
            after_carriage_return: false,
            open_comment: None,
        }
    }

    pub fn next(&mut self) -> Result<Option<String>> {
        self.number += 1;
        let Some(bytes) = self.next_bytes()? else {
            self.number -= 1;
            return match self.open_comment {
                Some(line) => bail!("the /* comment on line {line} is never closed"),
                None => Ok(None),
            };
        };
        // A legacy code page differs from UTF-8 only outside ASCII: in comments, or in an error.
        let line = self.without_comments(&String::from_utf8_lossy(&bytes))?;
        // Otherwise the start of a file of bytes could be skipped as a title.
        if line.bytes().any(|byte| byte < b' ' && !b"\t\x0B\x0C\x1B".contains(&byte)) {
            return Err(not_text());
        }
        Ok(Some(line))
    }

    /// A line ends with LF, CR LF or CR.
    fn next_bytes(&mut self) -> Result<Option<Vec<u8>>> {
        if std::mem::take(&mut self.after_carriage_return)
            && self.input.fill_buf()?.first() == Some(&b'\n')
        {
            self.input.consume(1);
        }
        let mut line = Vec::new();
        loop {
            let buffer = self.input.fill_buf()?;
            if buffer.is_empty() {
                return Ok((!line.is_empty()).then_some(line));
            }
            let end = buffer.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let taken = end.unwrap_or(buffer.len());
            line.extend(&buffer[..taken]);
            if line.len() > MAX_LINE_BYTES || buffer[..taken].contains(&0) {
                return Err(not_text());
            }
            self.after_carriage_return = buffer.get(taken) == Some(&b'\r');
            self.input.consume(taken + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(line));
            }
        }
    }

    fn without_comments(&mut self, mut rest: &str) -> Result<String> {
        let mut kept = String::new();
        loop {
            if self.open_comment.is_some() {
                let Some((_, after)) = rest.split_once("*/") else {
                    return Ok(kept);
                };
                (rest, self.open_comment) = (after, None);
            }
            // Text pasted from Markdown has fences, and DOS ends a file with control-Z.
            let starts = ["#", "//", "/*", "```", "\x1A"].map(|mark| rest.find(mark));
            let end = starts.into_iter().flatten().min().unwrap_or(rest.len());
            check_is_comment(&rest[..end], &rest[end..])?;
            kept.extend([&rest[..end], " "]);
            let Some(comment) = rest[end..].strip_prefix("/*") else {
                return Ok(kept);
            };
            (rest, self.open_comment) = (comment, Some(self.number));
        }
    }
}

fn not_text() -> Error {
    Error::new(
        "this is not a word of text; for a file of bytes, add --format raw, or --format bits if each is a bit, or s8 or f32 for soft values. \
         UTF-16 needs its byte-order mark",
    )
}

/// Refuses a `#` that is part of the data, since the `rest` of the line would be lost.
fn check_is_comment(before: &str, rest: &str) -> Result<()> {
    let Some(after) = rest.strip_prefix('#') else { return Ok(()) };
    let cell = rest.split([',', ';', '\t', ' ', '"', '|']).next().unwrap_or(rest);
    // A comment such as `#NOTE! ...` goes on in words, and a row in numbers.
    let is_row = rest[cell.len()..].split([',', ';', '\t', ' ', '"', '|']).all(|next| {
        next.starts_with('#')
            || next.chars().all(|c| c.is_ascii_hexdigit() || "x.?*^-+".contains(c))
    });
    let is_shouted =
        cell.len() > 4 && cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase);
    // A column that is too narrow shows only hashes.
    let is_hashes = cell.len() > 1
        && cell.bytes().all(|byte| byte == b'#')
        && (before.ends_with([',', ';']) || rest[cell.len()..].starts_with([',', ';']));
    if MISSING_VALUES.contains(&cell) || (is_row && is_shouted) || is_hashes {
        bail!("a cell holds the spreadsheet error {cell}; fill it in, or write ? for an erasure");
    }
    let is_hex = |text: &str| text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    if before.ends_with(|last: char| last.is_ascii_hexdigit()) && is_hex(after.trim_end()) {
        bail!(
            "{} would be lost as a comment; delete the # or what stands before it, or put a space before a comment",
            quoted(rest)
        );
    }
    Ok(())
}
