//! Just enough reading of Verilog's declarations to know the dimensions that a name has.

use std::collections::{HashMap, HashSet};
use std::iter::successors;
use std::ops::Range;

use itertools::Itertools;

use crate::flow::tokens::{Tokens, after_pair, brackets, outermost};

/// A declaration starts with one of these, or with the name of a type.
const STARTS: &str = "input output inout ref wire uwire tri tri0 tri1 wand wor reg logic bit byte \
    shortint int longint integer time var struct union enum typedef parameter localparam genvar function";

const SCOPES: [(&str, &str); 7] = [
    ("module", "endmodule"),
    ("interface", "endinterface"),
    ("package", "endpackage"),
    ("function", "endfunction"),
    ("task", "endtask"),
    ("begin", "end"),
    ("{", "}"),
];

/// A scope is known by the token that opens it. What is outside every module has none.
type Opener = Option<usize>;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Meaning {
    #[default]
    Variable,
    /// It is a parameter or a function.
    Constant,
    Genvar,
    Type,
}

#[derive(Clone, Default)]
pub(super) struct Named {
    pub what: Meaning,
    pub scope: Opener,
    /// These have the tokens of each dimension's range, the outermost first. A range that the
    /// source does not spell out, such as that of a struct's bits, has no tokens.
    pub unpacked: Vec<Range<usize>>,
    pub packed: Vec<Range<usize>>,
    /// The members of a struct are in this scope.
    members: Opener,
}

impl Named {
    fn dimensions(&self) -> usize {
        self.unpacked.len() + self.packed.len()
    }
}

/// How a use of a name reaches its declaration.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Direct,
    Member,
    /// It has the name of a block of the same module before it.
    InBlock,
    /// It has some other path before it, so the declaration is only one that has that name.
    Guessed,
}

pub(super) struct Names<'a> {
    words: Tokens<'a>,
    /// Each token is in this scope.
    scopes: Vec<Opener>,
    packages: HashMap<&'a str, usize>,
    /// Each scope imports these names from packages, where `*` stands for all.
    imports: HashMap<Opener, Vec<(&'a str, &'a str)>>,
    by_name: HashMap<&'a str, HashMap<Opener, Named>>,
    /// These tokens are names that are being declared.
    declaring: HashSet<usize>,
}

pub(super) fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic() || matches!(first, '_' | '\\'))
}

impl<'a> Names<'a> {
    pub fn read(words: Tokens<'a>) -> Self {
        let mut all = Self {
            words,
            scopes: scopes(words),
            packages: HashMap::new(),
            imports: HashMap::new(),
            by_name: HashMap::new(),
            declaring: HashSet::new(),
        };
        let starts: HashSet<_> = STARTS.split(' ').collect();
        for at in 0..words.len() {
            match words[at..] {
                ["package", name, ..] => drop(all.packages.insert(name, at)),
                ["import", ..] => {
                    let list = words[at + 1..].split(|&word| word == ";").next().unwrap_or(&[]);
                    let items = list.windows(3).filter(|item| item[1] == "::");
                    let imports = all.imports.entry(all.scopes[at]).or_default();
                    imports.extend(items.map(|item| (item[0], item[2])));
                }
                _ if starts.contains(words[at]) || all.type_at(at).is_some() => all.declare(at),
                _ => {}
            }
        }
        all
    }

    fn word(&self, at: usize) -> &'a str {
        self.words.get(at).copied().unwrap_or_default()
    }

    /// Reads the declaration that starts at a token, if it is one.
    fn declare(&mut self, start: usize) {
        let Some((common, mut at)) = self.data_type(start) else { return };
        // A declaration is met again at each further word of its type.
        while self.is_declarator(at) && self.declaring.insert(at) {
            let (own, end) = brackets(self.words, at + 1);
            let mut new = common.clone();
            // A function's name belongs to the scope around it.
            new.scope = self.scopes[if self.words[start] == "function" { start } else { at }];
            new.unpacked.splice(..0, own);
            if new.unpacked.iter().any(|range| self.is_dynamic(range)) {
                (new.unpacked, new.packed) = Default::default();
            }
            // A port may be declared twice, and only once with its dimensions.
            let known = self.by_name.entry(self.words[at]).or_default().entry(new.scope);
            let known = known.or_default();
            if known.dimensions() <= new.dimensions() {
                *known = new;
            }
            let mut rest = outermost(self.words, end..self.words.len());
            match rest.find(|&at| matches!(self.words[at], "," | ";")) {
                Some(comma) if self.words[comma] == "," => at = comma + 1,
                _ => break,
            }
        }
    }

    /// Reads a declaration as far as its first name, and returns that name's token too.
    fn data_type(&self, start: usize) -> Option<(Named, usize)> {
        let (mut found, mut at) = (Named::default(), start);
        while at == start || !self.is_declarator(at) {
            let skip = |open, close| {
                Some(self.words.len() - after_pair(&self.words[at..], open, close)?.len())
            };
            let mut next = at + 1;
            match self.word(at) {
                "typedef" | "type" => found.what = Meaning::Type,
                "parameter" | "localparam" | "function" => found.what = Meaning::Constant,
                "genvar" => found.what = Meaning::Genvar,
                "[" => {
                    let (own, end) = brackets(self.words, at);
                    found.packed.splice(..0, own);
                    next = end.max(next);
                }
                "{" => {
                    found.members = Some(at);
                    found.packed.resize(found.packed.len().max(1), 0..0);
                    next = skip("{", "}")?;
                }
                "#" => {
                    next = after_pair(&self.words[next..], "(", ")")
                        .map_or(next + 1, |rest| self.words.len() - rest.len())
                }
                "::" => {}
                word if is_name(word) => {
                    if let Some(named) = self.type_at(at) {
                        found = Named { what: found.what, ..named.clone() };
                    }
                }
                _ => return None,
            }
            at = next;
        }
        // A parameter may stand for a type of any width.
        if self.words[at - 1] == "type" {
            found.packed.push(0..0);
        }
        Some((found, at))
    }

    /// Verilog may use SystemVerilog's keywords as names, so a name is known by what follows it.
    fn is_declarator(&self, at: usize) -> bool {
        is_name(self.word(at))
            && matches!(self.word(brackets(self.words, at + 1).1), ";" | "," | "=" | "(" | ")")
    }

    /// Says whether a range is that of a queue, or of a dynamic or associative array.
    fn is_dynamic(&self, range: &Range<usize>) -> bool {
        let first = self.words[range.start];
        ["]", "$", "*", "string", "int", "integer"].contains(&first) && range.len() < 2
    }

    fn type_at(&self, at: usize) -> Option<&Named> {
        self.in_view(at, at).filter(|found| found.what == Meaning::Type)
    }

    /// Finds what the name at a token would mean if it stood at the token `from`.
    pub fn in_view(&self, at: usize, from: usize) -> Option<&Named> {
        let (name, homes) = (self.words[at], self.by_name.get(self.words[at])?);
        let in_package = |package: &str| homes.get(&Some(*self.packages.get(package)?));
        if let [.., package, "::"] = self.words[..at] {
            return in_package(package);
        }
        self.scopes_around(from).find_map(|scope| {
            let imports = self.imports.get(&scope).into_iter().flatten();
            let mut imports = imports.filter(|&&(_, item)| item == "*" || item == name);
            homes.get(&scope).or_else(|| imports.find_map(|(package, _)| in_package(package)))
        })
    }

    /// Finds the declaration of a name that is being used, and not declared.
    pub fn of_use(&self, at: usize) -> Option<(&Named, Access)> {
        let homes = self.by_name.get(self.words[at]).filter(|_| !self.declaring.contains(&at))?;
        let Some(owner) = self.owner(at) else {
            let found = self.in_view(at, at).filter(|found| found.what != Meaning::Type);
            return Some((found?, Access::Direct));
        };
        if let Some(members) = self.of_use(owner).and_then(|(owner, _)| owner.members) {
            return Some((homes.get(&Some(members))?, Access::Member));
        }
        let is_in_block = |found: &&Named| {
            found.scope.is_some_and(|begin| {
                self.words[begin..].starts_with(&["begin", ":", self.words[owner]])
                    && self.unit(begin) == self.unit(at)
            })
        };
        if let Ok(found) = homes.values().filter(is_in_block).exactly_one() {
            return Some((found, Access::InBlock));
        }
        Some((
            homes.values().max_by_key(|found| (found.dimensions(), found.scope))?,
            Access::Guessed,
        ))
    }

    /// Finds the `stage` of `stage[2].sum`, from its `sum`.
    pub fn owner(&self, at: usize) -> Option<usize> {
        let (dot, mut depth) = (at.checked_sub(1).filter(|&dot| self.words[dot] == ".")?, 0);
        (0..dot).rfind(|&at| {
            depth += i64::from(self.words[at] == "]") - i64::from(self.words[at] == "[");
            depth == 0 && self.words[at] != "["
        })
    }

    /// Lists the scopes that a token is in, the innermost first.
    fn scopes_around(&self, at: usize) -> impl Iterator<Item = Opener> {
        successors(Some(self.scopes[at]), |scope| scope.map(|opener| self.scopes[opener]))
    }

    /// Finds the module or package that a token is in, or that it opens.
    pub fn unit(&self, at: usize) -> usize {
        self.scopes_around(at).flatten().last().unwrap_or(at)
    }
}

/// Finds the scope of each token. A word that opens one is outside it.
fn scopes(words: Tokens) -> Vec<Opener> {
    let mut open = Vec::new();
    let scope = |(at, &word): (usize, &&str)| {
        let own = open.last().copied();
        if SCOPES.iter().any(|&(opener, _)| opener == word) {
            open.push(at);
        } else if let Some(&(opener, _)) = SCOPES.iter().find(|&&(_, closer)| closer == word) {
            // A function's prototype has no end of its own.
            open.truncate(open.iter().rposition(|&at| words[at] == opener).unwrap_or(open.len()));
        }
        own
    };
    words.iter().enumerate().map(scope).collect()
}
