//! The simulator beside Verilator and Icarus, and the reference decoders beside others.
//!
//! `cargo bench` prints the tables of docs/simulator.md. `cargo bench -- NAME` prints one of them:
//! `cores`, `vectors`, `decoders`, `nand`, `crc` or `viterbi`. It needs iverilog, verilator, yosys, a C compiler,
//! libfec-dev, and a `python3` that has bchlib.

mod decoder_bench;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use fecgen::{Core, Options};
use itertools::Itertools;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Prints itself, given a folder to work in.
type Table = fn(&Path) -> Result<()>;

/// Does something once, and says how much of it that was in a second.
type Trial<'a> = Box<dyn Fn() -> Result<f64> + 'a>;

/// Each code, with its symbols a clock and its bits a symbol, and the words that take `verify` seconds.
const CORES: [(&str, usize, usize, u64); 4] = [
    ("bch:15,5", 1, 1, 6_000_000),
    ("g709", 1, 8, 1_000_000),
    ("nand-t8", 8, 1, 200_000),
    ("kp4", 16, 10, 200_000),
];
const SECONDS: f64 = 1.0;
const ROUNDS: usize = 5;

const FECGEN: &str = env!("CARGO_BIN_EXE_fecgen");
const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/sim");

fn main() -> Result<()> {
    let wanted =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect_vec();
    let tables: [(_, Table); 6] = [
        ("cores", cores),
        ("vectors", vectors),
        ("decoders", decoder_bench::reed_solomon),
        ("nand", decoder_bench::nand),
        ("crc", decoder_bench::crc),
        ("viterbi", decoder_bench::viterbi),
    ];
    for (_, table) in
        tables.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|own| own == name))
    {
        table(tempfile::tempdir()?.path())?;
        println!();
    }
    Ok(())
}

fn cores(folder: &Path) -> Result<()> {
    println!(
        "| decoder | `verify` | simulator alone | one stream | Verilator | Icarus | `verify` / Verilator |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (code, lanes, bits, words) in CORES {
        let order = if bits == 1 && lanes == 8 { " --lsb-first" } else { "" };
        let (arguments, folder) =
            (format!("{code} --parallel {lanes}{order}"), &folder.join(code.replace(':', "")));
        fs::create_dir(folder)?;
        run(folder, FECGEN, &format!("generate {arguments} --name core --out ."), &[])?;
        let mut options = Options::default();
        (options.parallel, options.lsb_first) = (Some(lanes), !order.is_empty());
        let core = &Core::new(&code.parse()?, &options)?;
        let alone = |which: usize| -> Trial {
            Box::new(move || {
                Ok(fecgen::simulator_speed(core, Duration::from_secs_f64(SECONDS / 2.0))?[which])
            })
        };
        let rates = medians(&[
            verify(folder, format!("{arguments} --threads 1"), words, core.clocks_per_word()),
            alone(0),
            alone(1),
            verilator(folder, lanes * bits)?,
            icarus(folder, lanes * bits)?,
        ])?;
        println!(
            "| `{arguments}` | {} | **{:.1}** |",
            rates.iter().map(millions).join(" | "),
            rates[0] / rates[3]
        );
    }
    Ok(())
}

fn vectors(folder: &Path) -> Result<()> {
    const OWN: &str = "g709 --rtl core.v --top core --simulator builtin";
    run(folder, FECGEN, "generate g709 --name core --out .", &[])?;
    let is_here = |simd: &&str| {
        run(folder, FECGEN, &format!("verify rs:7,3 --words 1 --simd {simd}"), &[]).is_ok()
    };
    let sets = ["portable", "avx2", "avx512"].into_iter().filter(is_here).collect_vec();
    let machines = sets.iter().map(|simd| (simd, 1)).chain(sets.last().map(|simd| (simd, 2)));
    let jobs = ["g709", OWN].into_iter().cartesian_product(machines);
    let jobs = jobs
        .map(|(job, (simd, threads))| format!("{job} --simd {simd} --threads {threads}"))
        .collect_vec();
    let trials = jobs.iter().map(|job| verify(folder, job.clone(), 3_000_000, 255));
    let mut ours = medians(&trials.chain([verilator(folder, 8)?]).collect_vec())?;
    let peer = ours.remove(jobs.len());
    println!(
        "| `fecgen verify` with `--words 3e6` | clocks | over Verilator's {} |\n|---|--:|--:|",
        millions(&peer)
    );
    for (job, rate) in jobs.iter().zip(ours) {
        println!("| `{job}` | {} | **{:.1}** |", millions(&rate), rate / peer);
    }
    Ok(())
}

/// The trials take turns, so that a busy spell of the machine does not fall on one alone.
fn medians(trials: &[Trial]) -> Result<Vec<f64>> {
    let mut rates = vec![Vec::new(); trials.len()];
    for _ in 0..ROUNDS {
        for (rates, trial) in rates.iter_mut().zip(trials) {
            rates.push(trial()?);
        }
    }
    rates.iter_mut().for_each(|rates| rates.sort_by(f64::total_cmp));
    Ok(rates.iter().map(|rates| rates[ROUNDS / 2]).collect())
}

/// To three significant digits.
fn millions(rate: &f64) -> String {
    let millions = rate / 1e6;
    format!("{millions:.*}", (2.0 - millions.log10().floor()).max(0.0) as usize)
}

fn timed(job: impl FnOnce() -> Result<String>) -> Result<f64> {
    let started = Instant::now();
    job()?;
    Ok(started.elapsed().as_secs_f64())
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
fn verify(folder: &Path, arguments: String, words: u64, clocks_a_word: usize) -> Trial<'_> {
    let command = format!("verify {arguments} --words {words}");
    Box::new(move || {
        Ok(words as f64 * clocks_a_word as f64 / timed(|| run(folder, FECGEN, &command, &[]))?)
    })
}

fn verilator(folder: &Path, data_bits: usize) -> Result<Trial<'_>> {
    let options = "core.v --top-module core --cc --exe --build -j 0 -o bench -O3 --x-assign fast --x-initial fast --noassert \
                   -CFLAGS -march=native -MAKEFLAGS OPT_FAST=-O3 -MAKEFLAGS OPT_GLOBAL=-O3";
    run(folder, "verilator", options, &["verilator_bench.cpp"])?;
    let arguments = format!("core_in.hex {data_bits} {SECONDS}");
    Ok(Box::new(move || {
        Ok(run(folder, folder.join("obj_dir/bench"), &arguments, &[])?.trim().parse()?)
    }))
}

/// The time to load the design is measured apart, and left out.
fn icarus(folder: &Path, data_bits: usize) -> Result<Trial<'_>> {
    let beats = fs::read_to_string(folder.join("core_in.hex"))?;
    let beats = beats.lines().filter(|line| !line.starts_with('/')).count();
    let options = format!(
        "core.v -o bench -Picarus_bench.DATA_BITS={data_bits} -Picarus_bench.BEATS={beats}"
    );
    fs::copy(Path::new(SOURCES).join("icarus_bench.v"), folder.join("bench.v"))?;
    run(folder, "iverilog", &format!("{options} bench.v"), &[])?;
    let seconds = move |clocks: usize| {
        timed(|| run(folder, "vvp", &format!("-n bench +clocks={clocks}"), &[]))
    };
    let (loading, mut clocks) = (seconds(0)?, 256);
    while seconds(clocks)? < loading + SECONDS / 2.0 {
        clocks *= 2;
    }
    Ok(Box::new(move || Ok(clocks as f64 / (seconds(clocks)? - loading))))
}
