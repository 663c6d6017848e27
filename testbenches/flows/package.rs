//! What `cargo package` would ship. `testbenches/install` installs it for real.

use std::fs;
use std::path::Path;

use crate::common::command::output_of;
use crate::common::support::project;
use crate::support::cargo;

#[test]
fn the_package_is_small_and_holds_every_file_that_is_compiled_in() {
    let list = output_of(&mut cargo(&["package", "--list", "--allow-dirty"]));
    // Cargo adds a few files of its own, which are not in the project.
    let files: Vec<_> = list.lines().filter_map(|name| project(name).canonicalize().ok()).collect();
    let is_shipped = |path: &Path| files.contains(&path.canonicalize().unwrap());
    assert!(is_shipped(&project("LICENSE")) && is_shipped(&project("Cargo.lock")));

    let mut included = 0;
    for source in list.lines().filter(|name| name.starts_with("src/")).map(project) {
        for rest in fs::read_to_string(&source).unwrap().split("include_str!(\"").skip(1) {
            let path = source.with_file_name(rest.split_once('"').unwrap().0);
            assert!(is_shipped(&path), "{} is not in the package", path.display());
            included += 1;
        }
    }
    assert!(included > 0);

    let data = files.iter().filter(|path| path.extension().is_none_or(|own| own != "rs"));
    let bytes: u64 = data.map(|path| path.metadata().unwrap().len()).sum();
    assert!(bytes < 1 << 20, "the package holds {bytes} bytes beside its Rust");
}

#[test]
fn the_library_alone_needs_none_of_the_command_lines_crates() {
    let needed = |features: &[&str]| {
        let tree = output_of(cargo(&["tree", "--edges=no-dev", "--prefix=none"]).args(features));
        let has = |name: &&str| tree.lines().any(|line| line.starts_with(&format!("{name} v")));
        ["clap", "clap_complete", "ctrlc", "indicatif", "plotters"].into_iter().filter(has).count()
    };
    assert_eq!([needed(&[]), needed(&["--no-default-features"])], [5, 0]);
}
