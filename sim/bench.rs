//! The simulator beside Verilator and Icarus, and the reference decoder beside libfec.
//!
//! `cargo bench` prints the tables of docs/simulator.md. `cargo bench -- g709` runs one core.
//! It needs iverilog, verilator, a C compiler and libfec-dev.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use fecgen::{Code, Core, Options, Reference, Symbol};
use rand::{Rng, SeedableRng};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Each code, with its symbols a clock and its bits a symbol.
const CORES: [(&str, usize, usize); 4] =
    [("bch:15,5", 1, 1), ("g709", 1, 8), ("nand-t8", 8, 1), ("kp4", 16, 10)];
const SECONDS: f64 = 1.0;
/// Every figure is the best of this many runs.
const RUNS: usize = 3;

const FECGEN: &str = env!("CARGO_BIN_EXE_fecgen");
const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/sim");

fn main() -> Result<()> {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    println!(
        "| decoder | `verify` | on two threads | simulator alone | one stream | Verilator | Icarus | `verify` / Verilator |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for (code, lanes, bits) in CORES
        .into_iter()
        .filter(|(code, ..)| wanted.is_empty() || wanted.iter().any(|name| name == code))
    {
        let folder = tempfile::tempdir()?;
        let arguments = format!("{code} --parallel {lanes}");
        run(folder.path(), FECGEN, &format!("generate {arguments} --name core"), &[])?;
        let mut options = Options::default();
        options.parallel = Some(lanes);
        let core = Core::new(&code.parse()?, &options)?;
        let [one, two] = [1, 2].map(|threads| verify(&core, &arguments, threads));
        let (one, two) = (one?, two?);
        let [alone, single] = [0, 1].map(|which| {
            best(|| {
                Ok(fecgen::simulator_speed(&core, Duration::from_secs_f64(SECONDS / 2.0))?[which])
            })
        });
        let (verilator, icarus) =
            (verilator(folder.path(), lanes * bits)?, icarus(folder.path(), lanes * bits)?);
        let rates = [one, two, alone?, single?, verilator, icarus].map(millions).join(" | ");
        println!("| `{arguments}` | {rates} | **{:.1}** |", one / verilator);
    }

    let [ours, libfec] = reference_and_libfec()?;
    println!("\n| `Reference::decode` | libfec | ratio |\n|--:|--:|--:|");
    println!("| {} | {} | **{:.1}** |", millions(ours), millions(libfec), ours / libfec);
    Ok(())
}

/// To three significant digits.
fn millions(rate: f64) -> String {
    let millions = rate / 1e6;
    format!("{millions:.*}", (2.0 - millions.log10().floor()).max(0.0) as usize)
}

fn best(mut measure: impl FnMut() -> Result<f64>) -> Result<f64> {
    (0..RUNS).try_fold(0.0, |best: f64, _| Ok(best.max(measure()?)))
}

/// Runs a tool on the space-separated `arguments` and on files from this folder. Returns its output.
fn run(folder: &Path, tool: impl AsRef<Path>, arguments: &str, sources: &[&str]) -> Result<String> {
    let tool = tool.as_ref();
    let sources = sources.iter().map(|source| Path::new(SOURCES).join(source));
    let output =
        Command::new(tool).args(sources).args(arguments.split(' ')).current_dir(folder).output();
    let output = output.map_err(|error| format!("cannot run {}: {error}", tool.display()))?;
    if !output.status.success() {
        return Err(format!(
            "{} failed: {}",
            tool.display(),
            String::from_utf8_lossy(&output.stderr)
        )
        .into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// Clocks a second of the whole command, from its start to its exit. Only the clocks that carry
/// words are counted, since the other simulators are timed with no pauses and no resets.
fn verify(core: &Core, arguments: &str, threads: usize) -> Result<f64> {
    let seconds = |words: u64| -> Result<f64> {
        let started = Instant::now();
        let command = format!("verify {arguments} --words {words} --threads {threads}");
        run(Path::new("."), FECGEN, &command, &[])?;
        Ok(started.elapsed().as_secs_f64())
    };
    let mut words = 100_000;
    while seconds(words)? < 2.0 * SECONDS {
        words *= 2;
    }
    best(|| Ok(words as f64 * core.clocks_per_word() as f64 / seconds(words)?))
}

fn verilator(folder: &Path, data_bits: usize) -> Result<f64> {
    let options = "core.v --top-module core --cc --exe --build -j 0 -o bench -O3 --x-assign fast --x-initial fast --noassert \
                   -CFLAGS -march=native -MAKEFLAGS OPT_FAST=-O3 -MAKEFLAGS OPT_GLOBAL=-O3";
    run(folder, "verilator", options, &["verilator_bench.cpp"])?;
    best(|| {
        Ok(run(
            folder,
            folder.join("obj_dir/bench"),
            &format!("core_in.hex {data_bits} {SECONDS}"),
            &[],
        )?
        .trim()
        .parse()?)
    })
}

/// The time to load the design is measured apart, and left out.
fn icarus(folder: &Path, data_bits: usize) -> Result<f64> {
    let beats = fs::read_to_string(folder.join("core_in.hex"))?
        .lines()
        .filter(|line| !line.starts_with('/'))
        .count();
    let options = format!(
        "core.v -o bench -Picarus_bench.DATA_BITS={data_bits} -Picarus_bench.BEATS={beats}"
    );
    let source = fs::read(Path::new(SOURCES).join("icarus_bench.v"))?;
    fs::write(folder.join("bench.v"), source)?;
    run(folder, "iverilog", &format!("{options} bench.v"), &[])?;
    let seconds = |clocks: usize| -> Result<f64> {
        let started = Instant::now();
        run(folder, "vvp", &format!("-n bench +clocks={clocks}"), &[])?;
        Ok(started.elapsed().as_secs_f64())
    };
    let loading = seconds(0)?;
    let mut clocks = 256;
    while seconds(clocks)? < loading + SECONDS / 2.0 {
        clocks *= 2;
    }
    best(|| Ok(clocks as f64 / (seconds(clocks)? - loading)))
}

/// Words a second, on the same g709 words with 8 errors each.
fn reference_and_libfec() -> Result<[f64; 2]> {
    let code: Code = "g709".parse()?;
    let reference = Reference::new(&code)?;
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let mut words = Vec::new();
    for _ in 0..4096 {
        let mut word = reference
            .encode(&(0..code.k()).map(|_| rng.random_range(0..256)).collect::<Vec<Symbol>>())?;
        for position in rand::seq::index::sample(&mut rng, code.n(), code.t()) {
            word[position] ^= rng.random_range(1..256);
        }
        words.push(word);
    }
    let ours = best(|| {
        let (started, mut decoded) = (Instant::now(), 0);
        while started.elapsed().as_secs_f64() < SECONDS {
            for word in &words {
                assert_eq!(reference.decode(word)?.corrected(), code.t());
            }
            decoded += words.len();
        }
        Ok(decoded as f64 / started.elapsed().as_secs_f64())
    })?;

    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    fs::write(
        folder.join("words"),
        words.concat().into_iter().map(|symbol| symbol as u8).collect::<Vec<_>>(),
    )?;
    run(folder, "cc", "-O3 -o bench -lfec", &["libfec_bench.c"])?;
    Ok([
        ours,
        best(|| {
            Ok(run(folder, folder.join("bench"), &format!("words {SECONDS}"), &[])?
                .trim()
                .parse()?)
        })?,
    ])
}
