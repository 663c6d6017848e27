//! A binary matrix in a comment, since shared sums hide it from the reader of the logic.

use itertools::Itertools;

const COLUMNS_A_GROUP: usize = 8;
const COLUMNS_A_LINE: usize = 72;

/// The heading, then the rows. A wide matrix is cut into blocks of columns.
pub(super) fn comment(heading: &str, rows: Vec<Vec<bool>>) -> String {
    let columns = rows[0].len();
    let block = |first: usize| {
        let end = columns.min(first + COLUMNS_A_LINE);
        let line = |(index, row): (usize, &Vec<bool>)| {
            let digits = |group: &[bool]| group.iter().map(|&bit| u8::from(bit)).join("");
            format!(
                "{index:>7}  {}",
                row[first..end].chunks(COLUMNS_A_GROUP).map(digits).format(" ")
            )
        };
        let lines = rows.iter().enumerate().map(line).join("\n");
        format!("    row  columns {first} to {}\n{lines}", end - 1)
    };
    format!("{heading}\n{}", (0..columns).step_by(COLUMNS_A_LINE).map(block).format("\n"))
}
