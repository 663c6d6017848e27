//! Checks the circuits of textbook.rs against the reference on every input. Then writes the
//! Verilog of each, and a trace of its worked example.
//!
//! ```sh
//! cargo run --example textbook -- fecgen-out
//! ```

pub(crate) mod bench;
pub(crate) mod textbook;
pub(crate) mod vectors;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

use fecgen::{Field, Reference};
use rust_hdl::prelude::{ModuleDefines, check_all};

use bench::{Ports, Vector};
use textbook::{ChienSearch, Divider, PremultipliedDivider, TimesAlpha, TimesAlpha2, TimesAlpha3};
use vectors::{division, every_division, every_product, every_search, search};

/// 1 + x + x^6, the received word of worked example E11.
const WORD: u8 = 0b100_0011;
/// 1 + 11 x + 10 x^2 + 12 x^3, the locator of worked example E12.
const LOCATOR: u16 = 0xCAB1;

/// What is written for a circuit that has passed.
pub(crate) struct Files {
    module: String,
    verilog: String,
    vcd: Vec<u8>,
}

/// Checks a circuit on `all` its vectors, and traces it on those of the `example`.
pub(crate) fn exercise<C: Ports>(
    name: &str,
    all: impl IntoIterator<Item = Vector<C>>,
    example: Vec<Vector<C>>,
) -> Result<Files, String> {
    let blame = |problem| format!("{name}: {problem}");
    let mut circuit = C::default();
    circuit.connect_all();
    check_all(&circuit).map_err(|error| blame(format!("{error:?}")))?;

    let count = bench::check::<C>(all).map_err(blame)?;
    let vcd = bench::trace::<C>(example).map_err(blame)?;
    println!("{name}: {count} vectors agree with the reference");

    // These are the steps of `generate_verilog`, which would call every circuit `top`.
    let module = format!("textbook_{name}");
    let mut modules = ModuleDefines::default();
    circuit.accept(&module, &mut modules);
    Ok(Files { module, verilog: modules.defines(), vcd })
}

fn exercise_all() -> Result<[Files; 6], Box<dyn Error>> {
    let cyclic = Reference::new(&"cyclic:7,3,g=0x17".parse()?)?;
    let field: Field = "gf:16".parse()?;
    let products = |power| every_product(&field, power);
    Ok([
        exercise::<Divider>("divider", every_division(&cyclic, 0), division(&cyclic, WORD, 0))?,
        exercise::<PremultipliedDivider>(
            "premultiplied_divider",
            every_division(&cyclic, 4),
            division(&cyclic, WORD, 4),
        )?,
        exercise::<TimesAlpha>("times_alpha", products(1), products(1))?,
        exercise::<TimesAlpha2>("times_alpha2", products(2), products(2))?,
        exercise::<TimesAlpha3>("times_alpha3", products(3), products(3))?,
        exercise::<ChienSearch>("chien_search", every_search(&field), search(&field, LOCATOR))?,
    ])
}

fn run() -> Result<(), Box<dyn Error>> {
    let mut arguments = env::args_os().skip(1);
    let folder = PathBuf::from(arguments.next().unwrap_or("fecgen-out".into()));
    if arguments.next().is_some() || folder.to_string_lossy().starts_with('-') {
        return Err("the only argument is the folder to write in, such as fecgen-out".into());
    }
    let cannot_write = |error| format!("cannot write in {}: {error}", folder.display());
    fs::create_dir_all(&folder).map_err(cannot_write)?;

    for Files { module, verilog, vcd } in exercise_all()? {
        fs::write(folder.join(format!("{module}.v")), verilog).map_err(cannot_write)?;
        fs::write(folder.join(format!("{module}.vcd")), vcd).map_err(cannot_write)?;
    }
    println!("Wrote textbook_*.v and textbook_*.vcd in {}", folder.display());
    Ok(())
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
