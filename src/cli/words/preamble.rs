//! The start of a file: its titles, its header row, and the signs that it holds more than words.

use super::columns::{self, TableRow};
use super::{WordShape, foreign, heading, text};
use crate::error::{Result, bail};
use crate::field::syntax::quoted;

/// A file with more titles than this is more likely to be of another kind.
const MAX_HEADING_LINES: usize = 50;

#[derive(Default)]
pub(super) struct Preamble {
    is_hex: bool,
    headings: usize,
    /// The last heading that is not just a rule.
    header: Option<TableRow>,
    has_index: bool,
    /// The lines of data so far.
    rows: usize,
    /// The first of them and its number, until the second has been seen.
    first_row: Option<(String, usize)>,
    /// The remarks on what was skipped that are yet to be shown.
    pub remarks: Vec<String>,
}

impl Preamble {
    pub fn new(is_hex: bool) -> Self {
        Self { is_hex, ..Self::default() }
    }

    /// Whether the line of this `number` is a title or a header row, above words of this `shape`.
    pub fn skips(
        &mut self,
        line: &str,
        number: usize,
        shape: impl FnOnce() -> WordShape,
        any_length: bool,
    ) -> Result<bool> {
        if self.rows > 0 || text::entries(line).next().is_none() {
            return Ok(false);
        }
        // Excel may name its separator on the first line.
        if line.starts_with("sep=") {
            return Ok(true);
        }
        foreign::check(line, self.is_hex)?;
        let row = TableRow::new(line);
        // With no length to go by, a short word with one bad cell would pass for a title.
        let may_be_word = any_length
            && row.is_mostly_numbers(if self.is_hex { 16 } else { 10 })
            && !columns::numbers_the_columns(line);
        let is_heading = (row.is_indexed_header() && !self.has_index)
            || (row.has_numbered_names() && !self.is_hex)
            || (!may_be_word && heading::is_heading(line, &shape(), self.is_hex));
        if !is_heading || self.headings == MAX_HEADING_LINES {
            return Ok(false);
        }
        self.headings += 1;
        let index = if row.has_index() { ", and its first column as an index" } else { "" };
        let text = quoted(line.trim());
        self.remarks.push(format!("line {number}: skipped {text} as a title or header row{index}"));
        if line.contains(char::is_alphanumeric) {
            (self.has_index, self.header) = (row.has_index(), Some(row));
        }
        Ok(true)
    }

    /// Takes no later line for a title.
    pub fn end(&mut self) {
        self.rows = self.rows.max(1);
    }

    /// The part of a line that is data. Where words have `any_length`, no count would show a column too many.
    pub fn data_of<'a>(
        &mut self,
        line: &'a str,
        number: usize,
        any_length: bool,
    ) -> Result<&'a str> {
        if self.rows < 2 && text::entries(line).next().is_some() {
            self.rows += 1;
            match self.first_row.take() {
                Some((first, place)) => self.check_second_row(&first, place, line)?,
                None => {
                    if let Some(header) = self.header.as_ref().filter(|_| any_length) {
                        header.check_names(&TableRow::new(line))?;
                    }
                    self.first_row = Some((line.into(), number));
                }
            }
        }
        match &self.header {
            Some(header) if self.has_index => header.data_of(line),
            _ => Ok(line),
        }
    }

    /// A first row that is alone is a word. Only a second makes it doubtful.
    fn check_second_row(&self, first: &str, place: usize, second: &str) -> Result<()> {
        let has_header = self
            .header
            .as_ref()
            .is_some_and(|header| header.width() == TableRow::new(first).width());
        if columns::numbers_the_columns(first) && !has_header {
            bail!(
                Ambiguous: "line {place}, {}, may be a word, or a header that numbers the columns, as pandas does; \
                 put # before a header, or write a word in brackets",
                quoted(first.trim())
            );
        }
        if self.is_hex { foreign::check_second(first, second) } else { Ok(()) }
    }
}
