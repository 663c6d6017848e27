//! The simulator beside Verilator and Icarus, and the reference decoders beside two others.
//!
//! `cargo bench` prints the tables of docs/simulator.md. `cargo bench -- NAME` prints one of them:
//! `cores`, `vectors`, `decoders` or `viterbi`. It needs iverilog, verilator, yosys, a C compiler and libfec-dev.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use fecgen::{Code, Core, Options, Reference, Symbol};
use itertools::Itertools;
use rand::{Rng, SeedableRng};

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
    let tables: [(_, Table); 4] =
        [("cores", cores), ("vectors", vectors), ("decoders", decoders), ("viterbi", viterbi)];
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

/// On the same g709 words, with 8 errors each.
fn decoders(folder: &Path) -> Result<()> {
    const COPIES: usize = 256;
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
    let bytes = words.iter().flatten().map(|&symbol| symbol as u8).collect_vec();
    fs::write(folder.join("words"), bytes.repeat(COPIES))?;
    run(folder, "cc", "-O3 -o bench -lfec", &["libfec_bench.c"])?;

    let command = || {
        let seconds = timed(|| {
            run(folder, FECGEN, "decode g709 --format raw --input words --output decoded", &[])
        })?;
        fs::remove_file(folder.join("decoded"))?;
        Ok((COPIES * words.len()) as f64 / seconds)
    };
    let library =
        || words_a_second(words.len(), |index| Ok(reference.decode(&words[index])?.corrected()));
    let fec_crate = || {
        let (mut decoder, mut message) = (fec::RsDecoder::new(0x11D, 0, 1, 16), vec![0; code.k()]);
        words_a_second(words.len(), |index| {
            Ok(decoder.decode(&bytes[index * code.n()..][..code.n()], &mut message)?)
        })
    };
    let libfec = || {
        Ok(run(folder, folder.join("bench"), &format!("words {SECONDS}"), &[])?.trim().parse()?)
    };
    let rates =
        medians(&[Box::new(command), Box::new(library), Box::new(fec_crate), Box::new(libfec)])?;
    let names = [
        "`fecgen decode g709 --format raw`, from file to file",
        "`Reference::decode`",
        "The `fec` crate",
        "libfec's `decode_rs_char`",
    ];
    println!("| decoder | words | over libfec |\n|---|--:|--:|");
    for (name, rate) in names.iter().zip(&rates) {
        println!("| {name} | {} | **{:.1}** |", millions(rate), rate / rates[3]);
    }
    Ok(())
}

/// On one packet of conv:171/133 with a tail, at an Eb/N0 of 4 dB.
fn viterbi(folder: &Path) -> Result<()> {
    const BYTES: usize = 2_500_000;
    const NAME: &str = "conv:171/133,tail=zero";
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let message = (0..BYTES).map(|_| rng.random::<u8>()).collect_vec();
    let mut receive = |bit: u8| {
        let signal =
            f32::from(2 * bit) - 1.0 + 0.631 * rng.sample::<f32, _>(rand_distr::StandardNormal);
        (signal * 32.0).round() as i8 as u8
    };
    fs::write(folder.join("message"), &message)?;
    run(
        folder,
        FECGEN,
        &format!("encode {NAME} --format raw --input message --output-format bits --output sent"),
        &[],
    )?;
    fs::write(
        folder.join("values"),
        fs::read(folder.join("sent"))?.into_iter().map(&mut receive).collect_vec(),
    )?;
    run(folder, "cc", "-O3 -o bench -lfec", &["libfec_viterbi.c"])?;
    // The crate's generators have the newest bit lowest, and its values are unsigned.
    let generators = [0o117, 0o155];
    let mut encoder = fec::ConvEncoder::new(2, 7, &generators);
    let mut sent = vec![0; encoder.encode_len(BYTES)];
    let bits = encoder.encode(&message, &mut sent)?;
    let values =
        (0..bits).map(|bit| receive(sent[bit / 8] >> (7 - bit % 8) & 1) ^ 0x80).collect_vec();

    let rate = |seconds: f64, decoded: &[u8]| {
        let wrong = message.iter().zip_eq(decoded).filter(|(sent, got)| sent != got).count();
        assert!(wrong < BYTES / 2000, "{wrong} bytes are wrong");
        Ok(8.0 * BYTES as f64 / seconds)
    };
    let command = || {
        let line = format!("decode {NAME} --format s8 --input values --output decoded");
        rate(timed(|| run(folder, FECGEN, &line, &[]))?, &fs::read(folder.join("decoded"))?)
    };
    let fec_crate = || {
        let (mut decoder, mut decoded) = (fec::ConvDecoder::new(2, 7, &generators), vec![0; BYTES]);
        rate(timed(|| Ok(decoder.decode_soft(&values, &mut decoded)?.to_string()))?, &decoded)
    };
    let libfec = || {
        let seconds = run(folder, folder.join("bench"), "27 values theirs", &[])?.trim().parse()?;
        rate(seconds, &fs::read(folder.join("theirs"))?)
    };
    let rates = medians(&[Box::new(command), Box::new(fec_crate), Box::new(libfec)])?;
    let names = [
        "`fecgen decode --format s8`, from file to file",
        "The `fec` crate",
        "libfec's `viterbi27`",
    ];
    println!("| decoder | message bits | over libfec |\n|---|--:|--:|");
    for (name, rate) in names.iter().zip(&rates) {
        println!("| {name} | {} | **{:.1}** |", millions(rate), rate / rates[2]);
    }
    Ok(())
}

/// `decode` takes a word's number, and gives the errors that it found.
fn words_a_second(words: usize, mut decode: impl FnMut(usize) -> Result<usize>) -> Result<f64> {
    let (started, mut decoded) = (Instant::now(), 0);
    while started.elapsed().as_secs_f64() < SECONDS {
        for index in 0..words {
            assert_eq!(decode(index)?, 8);
        }
        decoded += words;
    }
    Ok(decoded as f64 / started.elapsed().as_secs_f64())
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
