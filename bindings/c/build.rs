//! Writes `fecgen.h` into the folder `FECGEN_HEADER_DIR`, or else beside Cargo's other output.

use std::env;
use std::path::Path;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let header = cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("cbindgen.toml")?)
        .with_src("src/lib.rs")
        .generate()?;
    let folder = env::var("FECGEN_HEADER_DIR").or(env::var("OUT_DIR"))?;
    let path = Path::new(&folder).join("fecgen.h");
    header.write_to_file(&path);
    println!("cargo::rerun-if-env-changed=FECGEN_HEADER_DIR");
    // The header is among them so that it is made again once it has been deleted.
    for input in [Path::new("src"), Path::new("cbindgen.toml")]
        .into_iter()
        .chain(env::var_os("FECGEN_HEADER_DIR").map(|_| &*path))
    {
        println!("cargo::rerun-if-changed={}", input.display());
    }
    Ok(())
}
