//! Preprocessed Verilog, cut into tokens that can be replaced.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

/// It matches a comment, a note of the source's line, a string, an escaped name, a word, the digits
/// of a based number, a scope operator, or any other character.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"(?://|`line\s)[^\n]*|(?s:/\*.*?\*/)|"(?:\\.|[^"\\])*"|\\\S+|'?[\w$`]+|::|\S"#)
        .expect("it is valid")
});

pub(super) type Tokens<'a> = &'a [&'a str];

/// A text that is being changed. What lies between its tokens stays, so every line keeps its number.
pub(super) struct Rewrite<'a> {
    text: &'a str,
    tokens: Vec<(Cow<'a, str>, Range<usize>)>,
}

/// Returns each token of the code, and the means to replace them.
pub(super) fn tokens(text: &str) -> (Vec<&str>, Rewrite<'_>) {
    let is_code = |token: &str| !["//", "/*", "`line"].iter().any(|start| token.starts_with(start));
    let found = TOKEN.find_iter(text).filter(|token| is_code(token.as_str()));
    let (words, tokens) =
        found.map(|token| (token.as_str(), (token.as_str().into(), token.range()))).unzip();
    (words, Rewrite { text, tokens })
}

impl Rewrite<'_> {
    /// Copies some tokens as they now stand, on one line.
    pub fn copy(&self, tokens: Range<usize>) -> String {
        let spaced = |at: usize| {
            let (token, place) = &self.tokens[at];
            let is_joined =
                self.tokens.get(at + 1).is_some_and(|(_, next)| next.start == place.end);
            [&**token, if is_joined { "" } else { " " }]
        };
        tokens.flat_map(spaced).collect()
    }

    pub fn replace(&mut self, tokens: Range<usize>, text: String) {
        self.tokens[tokens.clone()].iter_mut().for_each(|(token, _)| *token = "".into());
        self.tokens[tokens.start].0 = text.into();
    }

    pub fn finish(self) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for (token, place) in &self.tokens {
            text.extend([&self.text[copied..place.start], token]);
            copied = place.end;
        }
        text + &self.text[copied..]
    }
}

/// If the tokens start with `open`, returns those that follow the matching `close`.
pub(super) fn after_pair<'a>(tokens: Tokens<'a>, open: &str, close: &str) -> Option<Tokens<'a>> {
    let mut depth = 1;
    let inside = tokens.strip_prefix(&[open])?;
    let end = inside.iter().position(|&token| {
        depth += i64::from(token == open) - i64::from(token == close);
        depth == 0
    })?;
    Some(&tokens[end + 2..])
}

/// Returns the tokens inside each pair of square brackets in a row, and the token after the last.
pub(super) fn brackets(words: Tokens, mut at: usize) -> (Vec<Range<usize>>, usize) {
    let mut found = Vec::new();
    while let Some(rest) = after_pair(&words[at..], "[", "]") {
        let end = words.len() - rest.len();
        found.push(at + 1..end - 1);
        at = end;
    }
    (found, at)
}

/// Lists the tokens of a range that are in no inner brackets, as far as one that closes an outer.
pub(super) fn outermost(words: Tokens, range: Range<usize>) -> impl Iterator<Item = usize> {
    let depths = range.scan(0, |depth, at| {
        *depth += i64::from(matches!(words[at], "(" | "[" | "{"));
        let own = *depth;
        *depth -= i64::from(matches!(words[at], ")" | "]" | "}"));
        (*depth >= 0).then_some((at, own))
    });
    depths.filter(|&(_, depth)| depth == 0).map(|(at, _)| at)
}
