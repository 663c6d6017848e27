//! The layout of src/: no modules import each other, and no name stands for two types.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use itertools::Itertools;
use proc_macro2::{TokenStream, TokenTree};

use crate::common::folder::Folder;
use crate::common::support::project;

/// A path, in its segments.
type Name = Vec<String>;

/// What one file says, but for its tests.
#[derive(Default)]
struct Module {
    /// Each name that a `use` brings in, with what it stands for.
    imports: Vec<(String, Name)>,
    /// Every path in the rest of its code.
    paths: Vec<Name>,
    children: Vec<String>,
    types: Vec<String>,
}

impl Module {
    fn scan(&mut self, stream: TokenStream) {
        let tokens = stream.into_iter().collect_vec();
        let word = |at: usize| tokens.get(at).map_or(String::new(), text);
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let mut end = at + 1;
            match (token, word(at).as_str()) {
                (TokenTree::Group(group), _) => self.scan(group.stream()),
                // `use<>` is a bound on a type.
                (_, "use") if word(end) != "<" => {
                    end = (at..tokens.len()).find(|&at| word(at) == ";").unwrap();
                    self.import(&[], &tokens[at + 1..end]);
                }
                (_, "mod") => {
                    self.children.extend(Some(word(end)).filter(|name| name != "tests"));
                    end += 2;
                }
                (_, "struct" | "enum" | "trait") => self.types.push(word(end)),
                // The path in `pub(in crate::cli)` is no use of it.
                (_, "pub") if word(end).is_empty() => end += 1,
                // A field or a method.
                (_, ".") if word(end + 1) != ":" => end += 1,
                (TokenTree::Ident(_), _) => {
                    while word(end) == ":" && word(end + 1) == ":" && is_name(tokens.get(end + 2)) {
                        end += 3;
                    }
                    self.paths.push((at..end).step_by(3).map(word).collect());
                }
                _ => {}
            }
            at = end;
        }
    }

    fn import(&mut self, prefix: &[String], tree: &[TokenTree]) {
        for branch in tree.split(|token| text(token) == ",").filter(|branch| !branch.is_empty()) {
            let words = branch.iter().map(text).filter(|word| ![":", ""].contains(&word.as_str()));
            let path = prefix.iter().cloned().chain(words.clone().take_while(|word| word != "as"));
            let path = path.enumerate().filter(|(place, word)| *place == 0 || word != "self");
            let path = path.map(|(_, word)| word).collect_vec();
            match branch.last() {
                Some(TokenTree::Group(group)) => {
                    self.import(&path, &group.stream().into_iter().collect_vec())
                }
                _ => {
                    let alias = words.skip_while(|word| word != "as").nth(1);
                    self.imports.push((alias.unwrap_or(path[path.len() - 1].clone()), path));
                }
            }
        }
    }

    fn imported(&self, name: &str) -> Option<&Name> {
        self.imports.iter().find(|(imported, _)| imported == name).map(|(_, path)| path)
    }
}

/// Nothing for a group.
fn text(token: &TokenTree) -> String {
    if matches!(token, TokenTree::Group(_)) { String::new() } else { token.to_string() }
}

fn is_name(token: Option<&TokenTree>) -> bool {
    matches!(token, Some(TokenTree::Ident(_)))
}

struct Crate(BTreeMap<Name, Module>);

impl Crate {
    fn read(folder: &Path) -> Self {
        let (mut modules, mut unread) =
            (BTreeMap::new(), vec![(Name::new(), folder.join("lib.rs"))]);
        while let Some((name, file)) = unread.pop() {
            let mut module = Module::default();
            module.scan(fs::read_to_string(&file).unwrap().parse().unwrap());
            for child in &module.children {
                let places = [format!("{child}.rs"), format!("{child}/mod.rs")];
                let mut files = places.iter().map(|place| file.with_file_name(place));
                let file = files.find(|file| file.exists()).unwrap();
                unread.push((name.iter().chain([child]).cloned().collect(), file));
            }
            modules.insert(name, module);
        }
        Self(modules)
    }

    /// The file that defines what `path` means in `from`, through any re-exports.
    fn home(&self, from: &[String], path: &[String]) -> Name {
        let (module, Some((first, rest))) = (&self.0[from], path.split_first()) else {
            return from.to_vec();
        };
        match (first.as_str(), module.imported(first)) {
            ("crate", _) => self.home(&[], rest),
            ("self", _) => self.home(from, rest),
            ("super", _) => self.home(&from[..from.len() - 1], rest),
            _ if module.children.contains(first) => self.home(&[from, &path[..1]].concat(), rest),
            (_, Some(import)) if import[0] != *first => self.home(from, &[import, rest].concat()),
            _ => from.to_vec(),
        }
    }

    /// Who uses whom. Where the two lie in different folders, it is the folders that are named.
    fn uses(&self) -> BTreeSet<(Name, Name)> {
        let mut uses = BTreeSet::new();
        for (user, module) in &self.0 {
            // What a module imports from its children it may only be passing on.
            let imports = module.imports.iter().map(|(_, path)| path);
            let imports = imports.filter(|path| ["crate", "super"].contains(&path[0].as_str()));
            let paths = module.paths.iter();
            let paths = paths.filter(|path| path.len() > 1 || module.imported(&path[0]).is_some());
            for used in imports.chain(paths).map(|path| self.home(user, path)) {
                let depth = user.iter().zip(&used).take_while(|(a, b)| a == b).count() + 1;
                let cut = |name: &Name| name.iter().take(depth).cloned().collect_vec();
                uses.insert((cut(user), cut(&used)));
            }
        }
        uses.retain(|(user, used)| user != used);
        uses
    }

    /// Each use that is part of a ring.
    fn rings(&self) -> Vec<String> {
        let uses = self.uses();
        let leads_back = |(user, used): &&(Name, Name)| {
            let (mut reached, mut pending) = (BTreeSet::new(), vec![used]);
            while let Some(module) = pending.pop() {
                let next = uses.iter().filter(|(from, _)| from == module).map(|(_, to)| to);
                pending.extend(next.filter(|&to| reached.insert(to)));
            }
            reached.contains(user)
        };
        let rings = uses.iter().filter(leads_back);
        rings.map(|(user, used)| format!("{} uses {}", user.join("::"), used.join("::"))).collect()
    }

    fn names_of_two_types(&self) -> Vec<String> {
        // One file may define a type twice, under conditions that exclude each other.
        let types = self.0.iter().flat_map(|(name, module)| {
            module.types.iter().unique().map(move |kind| (kind, name.join("::")))
        });
        let homes = types.filter(|(kind, _)| *kind != "$").into_group_map();
        let crowded = homes.into_iter().filter(|(_, homes)| homes.len() > 1);
        crowded.map(|(kind, homes)| format!("{kind} in {}", homes.join(", "))).sorted().collect()
    }
}

#[test]
fn no_modules_import_each_other() {
    let rings = Crate::read(&project("src")).rings();
    assert!(rings.is_empty(), "move what they share to a file of its own:\n{}", rings.join("\n"));
}

#[test]
fn no_name_stands_for_two_types() {
    assert_eq!(Crate::read(&project("src")).names_of_two_types(), [""; 0]);
}

#[test]
fn a_ring_is_seen_through_re_exports_and_folders_and_a_re_export_is_none() {
    let with_b = |b: &str, parent: &str| {
        let folder = Folder::new();
        fs::create_dir(folder.path("inner")).unwrap();
        folder.write("lib.rs", "mod inner; mod outer;");
        folder.write("outer.rs", "pub struct C(crate::inner::A);");
        folder.write("inner/mod.rs", format!("mod a; mod b; pub use a::A; use b::B; {parent}"));
        folder.write("inner/a.rs", "use super::{B}; pub struct A(B);");
        folder.write("inner/b.rs", format!("pub struct B; {b}"));
        let found = Crate::read(folder.root());
        [found.rings(), found.names_of_two_types()].concat()
    };
    assert_eq!(with_b("mod tests { use super::super::A; }", ""), [""; 0]);
    assert_eq!(with_b("use super::A;", ""), ["inner::a uses inner::b", "inner::b uses inner::a"]);
    assert_eq!(with_b("fn f(_: crate::outer::C) {}", ""), ["inner uses outer", "outer uses inner"]);
    assert_eq!(
        with_b("use super::D;", "struct D(B);"),
        ["inner uses inner::b", "inner::b uses inner"]
    );
    assert_eq!(with_b("enum A {}", ""), ["A in inner::a, inner::b"]);
}
