//! Just enough reading of VHDL to join its libraries and to find an entity's generics and ports.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::LazyLock;

use itertools::Itertools;
use regex::Regex;

/// All the user's files are compiled into this library, whichever ones they name.
pub(super) const LIBRARY: &str = "fecgen_library";

/// GHDL has these itself.
const STANDARD_LIBRARIES: [&str; 3] = ["ieee", "std", "work"];

/// A comment, a string, an extended name, the start of a qualified expression, a character, a
/// word, or a delimiter.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"--[^\n]*|(?s:/\*.*?\*/)|"[^"\n]*"|\\[^\\\n]*\\|\w+'\(|'.'|\w+|:=|\S"#)
        .expect("it is valid")
});

struct Token {
    /// It is in lower case.
    text: String,
    span: Range<usize>,
}

/// One file. VHDL is Latin-1, so each byte is a character.
pub(super) struct VhdlFile {
    text: String,
    tokens: Vec<Token>,
}

/// What an entity shows to the outside, as it is written.
pub(super) struct EntityHeader {
    /// The library and use clauses before the entity.
    pub context: String,
    pub generics: Vec<Generic>,
    /// The whole port clause, or nothing.
    pub ports: String,
    /// The list of generics lies at these bytes of its file.
    list: Range<usize>,
}

pub(super) struct Generic {
    /// It is in lower case.
    pub name: String,
    /// It is absent for a type, a package or a subprogram.
    pub subtype: Option<String>,
    /// The generic's declaration, without its default.
    declaration: String,
    pub default: Option<String>,
}

pub(super) fn from_latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

pub(super) fn to_latin1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| u8::try_from(letter).unwrap_or(b'?')).collect()
}

impl VhdlFile {
    pub fn new(text: String) -> Self {
        let is_code = |found: &regex::Match| {
            !["--", "/*"].iter().any(|start| found.as_str().starts_with(start))
        };
        let token = |found: regex::Match| Token {
            text: found.as_str().to_lowercase(),
            span: found.range(),
        };
        let tokens = TOKEN.find_iter(&text).filter(is_code).map(token).collect();
        Self { text, tokens }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn has_code(&self) -> bool {
        !self.tokens.is_empty()
    }

    fn word(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| &token.text)
    }

    fn starts_statement(&self, at: usize) -> bool {
        at == 0 || [";", "is"].contains(&self.word(at - 1))
    }

    fn slice(&self, tokens: Range<usize>) -> &str {
        match &self.tokens[tokens] {
            [] => "",
            [only] => &self.text[only.span.clone()],
            [first, .., last] => &self.text[first.span.start..last.span.end],
        }
    }

    /// Lists the names of the file's entities, packages, configurations and contexts.
    pub fn units(&self) -> impl Iterator<Item = &str> {
        (0..self.tokens.len()).filter_map(|at| {
            let is_unit = matches!(
                (self.word(at), self.word(at + 2)),
                ("entity" | "package" | "context", "is") | ("configuration", "of")
            );
            (is_unit && self.starts_statement(at)).then(|| self.word(at + 1))
        })
    }

    /// Lists each subtype that the file declares, with its base type.
    pub fn subtypes(&self) -> impl Iterator<Item = (String, String)> {
        let declarations = self.tokens.iter().positions(|token| token.text == "subtype");
        declarations.map(|at| (self.word(at + 1).into(), self.word(at + 3).into()))
    }

    /// Finds the names in the file's library clauses, other than GHDL's own libraries.
    fn library_tokens(&self) -> impl Iterator<Item = usize> {
        let clauses = self.tokens.iter().positions(|token| token.text == "library");
        let names = clauses.flat_map(move |at| {
            (at + 1..)
                .step_by(2)
                .take_while(move |&name| name == at + 1 || self.word(name - 1) == ",")
        });
        names.filter(|&at| at < self.tokens.len() && !STANDARD_LIBRARIES.contains(&self.word(at)))
    }

    pub fn libraries(&self) -> impl Iterator<Item = &str> {
        self.library_tokens().map(|at| self.word(at))
    }

    /// Lists each library and unit that a use clause or an instance names, as in `use acme.types`.
    pub fn uses(&self) -> impl Iterator<Item = (&str, &str)> {
        let is_use = |&at: &usize| {
            ["use", "entity", "context"].contains(&self.word(at)) && self.word(at + 2) == "."
        };
        (0..self.tokens.len()).filter(is_use).map(|at| (self.word(at + 1), self.word(at + 3)))
    }

    /// Puts [`LIBRARY`] in place of each of `libraries`. No line changes its number.
    pub fn in_one_library(&self, libraries: &HashSet<&str>, units: &HashSet<&str>) -> Self {
        let declared: HashSet<_> = self.library_tokens().collect();
        let (mut text, mut copied) = (String::new(), 0);
        for (at, Token { text: word, span }) in self.tokens.iter().enumerate() {
            let before = at.checked_sub(1).map_or("", |before| self.word(before));
            let selected = (self.word(at + 1) == "." && before != ".").then(|| self.word(at + 2));
            let is_library = libraries.contains(word.as_str())
                && selected.is_some_and(|unit| unit == "all" || units.contains(unit));
            // Some tools find a package by its name alone, where the standard wants its library.
            let is_bare =
                before == "use" && selected == Some("all") && units.contains(word.as_str());
            let replacement = match () {
                () if is_bare => format!("work.{word}"),
                () if is_library || declared.contains(&at) => LIBRARY.into(),
                () => continue,
            };
            text += &self.text[copied..span.start];
            text += &replacement;
            copied = span.end;
        }
        Self::new(text + &self.text[copied..])
    }

    /// Cuts the tokens from `start` up to the bracket that closes the one before it, at each
    /// `separator` that is in no inner bracket. `end` closes them too.
    fn split(&self, Range { start, mut end }: Range<usize>, separator: &str) -> Vec<Range<usize>> {
        let (mut parts, mut from, mut depth) = (Vec::new(), start, 0);
        for at in start..end {
            match self.word(at) {
                ")" if depth == 0 => {
                    end = at;
                    break;
                }
                ")" => depth -= 1,
                word if word.ends_with('(') => depth += 1,
                word if word == separator && depth == 0 => {
                    parts.push(from..at);
                    from = at + 1;
                }
                _ => {}
            }
        }
        parts.push(from..end);
        parts
    }

    /// Finds the token at which `entity NAME is` begins.
    pub fn find_entity(&self, name: &str) -> Option<usize> {
        let name = name.to_lowercase();
        (0..self.tokens.len())
            .find(|&at| [0, 1, 2].map(|n| self.word(at + n)) == ["entity", &name, "is"])
    }

    /// Reads the header of the entity that begins at a token, in a file that GHDL has accepted.
    pub fn header(&self, entity: usize) -> EntityHeader {
        let mut first = entity;
        while first > 0 {
            let start =
                (0..first - 1).rev().find(|&at| self.word(at) == ";").map_or(0, |at| at + 1);
            if !["library", "use", "context"].contains(&self.word(start)) {
                break;
            }
            first = start;
        }
        // This returns the items of a clause such as `port (..);` that begins at a token, and the token after it.
        let clause = |keyword: &str, at: usize| {
            let items =
                (self.word(at) == keyword).then(|| self.split(at + 2..self.tokens.len(), ";"));
            let items = items.unwrap_or_default();
            let after = items.last().map_or(at, |last| (last.end + 2).min(self.tokens.len()));
            (items, after)
        };
        let (items, ports) = clause("generic", entity + 3);
        let list = items.first().zip(items.last()).map_or(0..0, |(first, last)| {
            self.tokens[first.start].span.start..self.tokens[last.end - 1].span.end
        });
        EntityHeader {
            context: self.slice(first..entity).into(),
            generics: items.into_iter().flat_map(|item| self.generics(item)).collect(),
            ports: self.slice(ports..clause("port", ports).1).into(),
            list,
        }
    }

    /// One declaration may have several names.
    fn generics(&self, item: Range<usize>) -> Vec<Generic> {
        let Some((names, rest)) = self.split(item.clone(), ":").into_iter().collect_tuple() else {
            let (name, declaration) = (self.word(item.start + 1).into(), self.slice(item).into());
            return vec![Generic { name, subtype: None, declaration, default: None }];
        };
        let mode = usize::from(self.word(rest.start) == "in");
        let parts = self.split(rest.start + mode..rest.end, ":=");
        let subtype = self.slice(parts[0].clone());
        let names = names.map(|at| self.word(at)).filter(|word| !["constant", ","].contains(word));
        let generic = |name: &str| Generic {
            name: name.into(),
            subtype: Some(subtype.into()),
            declaration: format!("{name} : {subtype}"),
            default: parts.get(1).map(|default| self.slice(default.clone()).into()),
        };
        names.map(generic).collect()
    }

    /// Returns the file with the header's present defaults. The lines after them keep their numbers if they can.
    pub fn with_generics_of(&self, header: &EntityHeader) -> String {
        let (mut text, list) = (self.text.clone(), declarations(&header.generics));
        let [before, after] =
            [&self.text[header.list.clone()], &list].map(|list| list.matches('\n').count());
        text.replace_range(
            header.list.clone(),
            &(list + &"\n".repeat(before.saturating_sub(after))),
        );
        text
    }
}

/// Writes the inside of a generic clause.
pub(super) fn declarations(generics: &[Generic]) -> String {
    let declare = |Generic { declaration, default, .. }: &Generic| match default {
        Some(default) => format!("{declaration} := {default}"),
        None => declaration.clone(),
    };
    generics.iter().map(declare).join("; ")
}
