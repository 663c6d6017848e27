//! What a table's header row says of its columns, so that an index is not read as data.

use itertools::Itertools;

use crate::error::{Result, bail};
use crate::field::syntax::quoted;

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

/// What the column that numbers the rows is called. pandas and R give it no name.
const INDEX_NAMES: [&str; 5] = ["", "index", "idx", "row", "unnamed: 0"];

/// Columns that may be part of a packet, or may only describe it.
const DOUBTFUL_NAMES: [&str; 22] = [
    "id",
    "i",
    "n",
    "no",
    "no.",
    "nr",
    "num",
    "number",
    "line",
    "word",
    "frame",
    "packet",
    "sample",
    "seq",
    "count",
    "len",
    "length",
    "offset",
    "address",
    "time",
    "timestamp",
    "date",
];

/// A line that is split into cells.
pub(super) struct TableRow {
    /// It is `None` where there are only spaces between the cells.
    delimiter: Option<char>,
    /// The cells are in lower case, without quotes, and without the empty ones at the end.
    cells: Vec<String>,
}

impl TableRow {
    pub fn new(line: &str) -> Self {
        let line = inside_bars(line);
        let delimiter = DELIMITERS.into_iter().find(|&delimiter| line.contains(delimiter));
        let cells = match delimiter {
            Some(delimiter) => line.split(delimiter).collect_vec(),
            None => line.split_whitespace().collect(),
        };
        let mut cells =
            cells.iter().map(|cell| cell.trim().trim_matches('"').to_lowercase()).collect_vec();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Self { delimiter, cells }
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// Whether, as a header, it would make the first column an index.
    pub fn has_index(&self) -> bool {
        self.delimiter.is_some()
            && self.starts_with_index()
            && !self.cells[1..].iter().any(String::is_empty)
    }

    fn starts_with_index(&self) -> bool {
        self.width() > 1 && INDEX_NAMES.contains(&self.cells[0].as_str())
    }

    /// Whether it is a header with an index, even if the rest of it would pass for a word.
    pub fn is_indexed_header(&self) -> bool {
        self.has_index()
            && (!self.cells[0].is_empty()
                || counts_up(&self.cells[1..])
                || are_numbered_names(&self.cells[1..]))
    }

    pub fn has_numbered_names(&self) -> bool {
        self.delimiter.is_some() && are_numbered_names(&self.cells)
    }

    /// Whether it has so many numbers that it may be a word with a spoilt cell.
    pub fn is_mostly_numbers(&self, radix: u32) -> bool {
        let is_number =
            |cell: &&String| !cell.is_empty() && cell.chars().all(|digit| digit.is_digit(radix));
        // A title such as `Capture 3` has only spaces.
        2 * self.cells.iter().filter(is_number).count()
            >= self.width() + usize::from(self.delimiter.is_none())
    }

    /// Refuses a header that names a column which may not be data. Only the count of symbols
    /// would show that otherwise, and words of any length have none.
    pub fn check_names(&self, first: &Self) -> Result<()> {
        let is_header = self.width() > 1
            && (self.delimiter.is_some()
                || self.width() == first.width()
                || self.starts_with_index());
        let is_numbered = |name: &String| name.ends_with(|c: char| c.is_ascii_digit());
        let is_doubtful = |&(place, name): &(usize, &String)| {
            let stands_out = place == 0
                && self.width() > 2
                && !is_numbered(name)
                && self.delimiter.is_some()
                && self.cells[1..].iter().all(is_numbered);
            !name.is_empty()
                && (stands_out
                    || INDEX_NAMES.iter().chain(&DOUBTFUL_NAMES).contains(&name.as_str()))
        };
        let mut data = self.cells.iter().enumerate().skip(usize::from(self.has_index()));
        match data.find(is_doubtful).filter(|_| is_header) {
            Some((_, name)) => bail!(
                "the header names a column {}, which may not be data; delete that column, or put # before the header if it is data",
                quoted(name)
            ),
            None => Ok(()),
        }
    }

    /// A line below this header, without its index.
    pub fn data_of<'a>(&self, line: &'a str) -> Result<&'a str> {
        let split = self.delimiter.and_then(|delimiter| inside_bars(line).split_once(delimiter));
        match split {
            Some((index, data))
                if index.trim().is_empty()
                    && counts_up(&self.cells[1..])
                    && !data.trim_matches(is_blank).is_empty() =>
            {
                bail!(
                    "the row above may be a word, or the numbers of the columns; delete the empty column"
                )
            }
            Some((_, data)) => Ok(data),
            None if line.trim().is_empty() => Ok(line),
            None => bail!("the header names an index, but this line has only one cell"),
        }
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '"' || DELIMITERS.contains(&c)
}

/// A row of a Markdown table has a bar at each end.
fn inside_bars(line: &str) -> &str {
    line.trim().strip_prefix('|').and_then(|line| line.strip_suffix('|')).unwrap_or(line)
}

/// Whether they are one letter with each number in turn, up or down, as in `b0,b1,b2` or `d3,d2,d1`.
fn are_numbered_names(cells: &[String]) -> bool {
    let split = |cell: &String| {
        let letter = cell.chars().next().filter(char::is_ascii_alphabetic)?;
        Some((letter, i32::from(cell[1..].parse::<u16>().ok()?)))
    };
    let Some(names) = cells.iter().map(split).collect::<Option<Vec<_>>>() else { return false };
    let step = names.iter().tuple_windows().map(|(a, b)| (a.0 == b.0, b.1 - a.1)).all_equal_value();
    matches!(step, Ok((true, 1 | -1))) && names.iter().any(|&(_, number)| number <= 1)
}

fn counts_up(cells: &[String]) -> bool {
    cells.iter().enumerate().all(|(place, cell)| *cell == place.to_string())
}

/// Whether a line is just what pandas writes above columns that have no names, `0,1,2`, or is
/// names that pass for hex, such as `d0,d1,d2`.
pub(super) fn numbers_the_columns(line: &str) -> bool {
    let row = TableRow::new(line);
    row.delimiter.is_some()
        && row.width() > 1
        && (counts_up(&row.cells) || row.has_numbered_names())
        && !line.trim().contains(' ')
}
