//! Breaking the comments and the statements of any back end into lines.

use itertools::Itertools;
use textwrap::{Options, WordSplitter};

/// What is left of 100 columns inside a module.
const WIDTH: usize = 96;

/// The lines of a comment at some depth of indent, without their marks.
/// It is wrapped before it is marked, so no word of it can end up outside.
pub(super) fn comment_lines(text: &str, depth: usize) -> Vec<String> {
    let options = wrapping(WIDTH - "// ".len() - 4 * depth);
    textwrap::wrap(text, options).into_iter().map_into().collect()
}

/// Writes each line of a comment after `mark`.
pub(super) fn marked(mark: &str, text: &str, depth: usize) -> String {
    let line = |line: &String| format!("{mark} {line}").trim_end().to_owned() + "\n";
    comment_lines(text, depth).iter().map(line).collect()
}

/// These options break a line only at spaces.
pub(super) fn wrapping<'a>(width: usize) -> Options<'a> {
    Options::new(width).break_words(false).word_splitter(WordSplitter::NoHyphenation)
}

/// One statement, which has no comment in it, over as many lines as it needs.
pub(super) fn wrapped(statement: &str, indent: &str, continuation: &str) -> String {
    let options = wrapping(WIDTH).initial_indent(indent).subsequent_indent(continuation);
    textwrap::fill(statement, options) + "\n"
}
