//! The sound and the broken cores that the checks are tried on.

use std::fs;

use crate::common::folder::Folder;
use crate::common::support::project;

/// The generated decoder inside a wrapper that a macro can break.
pub const SABOTEUR: &str = "bch:15,5 --rtl saboteur.v bch_15_5_decoder.v --top saboteur";

/// A folder that has the fixtures in it, and the decoder that the saboteur wraps.
pub fn with_fixtures() -> Folder {
    let folder = Folder::new();
    let fixtures = project("testbenches/checks/fixtures");
    fs::create_dir(folder.path("include")).unwrap();
    for name in ["saboteur.v", "pocket_rs.v", "own_crc.v", "hamming_tb.vhd", "include/gf16.vh"] {
        fs::copy(fixtures.join(name), folder.path(name)).unwrap();
    }
    folder.fecgen("generate bch:15,5 --out .").text();
    folder
}
