//! The sound and the broken cores that the checks are tried on.

use std::fs;

use crate::common::command::{FECGEN, Run};
use crate::common::folder::Folder;
use crate::common::support::project;

/// The generated decoder inside a wrapper that a macro can break.
pub const SABOTEUR: &str = "bch:15,5 --rtl saboteur.v bch_15_5_decoder.v --top saboteur";

/// A folder that has the fixtures in it, and the decoder that the saboteur wraps.
pub fn with_fixtures() -> Folder {
    let folder = Folder::new();
    let fixtures = project("testbenches/checks/fixtures");
    fs::create_dir(folder.path("include")).unwrap();
    let files = [".", "include"]
        .into_iter()
        .flat_map(|folder| fs::read_dir(fixtures.join(folder)).unwrap());
    for path in files.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
        fs::copy(&path, folder.root().join(path.strip_prefix(&fixtures).unwrap())).unwrap();
    }
    folder.fecgen("generate bch:15,5 --out .").text();
    folder
}

/// Runs the first command that `said` proposes, as a shell would, with more options.
#[track_caller]
pub fn pasted(folder: &Folder, said: &str, more: &str) -> Run {
    let command = said
        .lines()
        .find_map(|line| line.strip_prefix("  fecgen "))
        .unwrap_or_else(|| panic!("{said}"));
    Run::of(folder.command(FECGEN, "").args(shlex::split(&format!("{command} {more}")).unwrap()))
}
