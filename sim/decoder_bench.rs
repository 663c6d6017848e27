//! The reference decoders beside other people's, on the same words and one thread each.

use std::fs;
use std::path::Path;
use std::time::Instant;

use fecgen::{Code, Reference, Symbol};
use itertools::Itertools;
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{FECGEN, Result, SECONDS, Trial, medians, millions, run, timed};

/// A file has so many different words, over and over.
const WORDS: usize = 4096;

/// Prints a table of rates. The last row is the peer that the others are measured against.
fn compare(unit: &str, rows: Vec<(&str, Trial)>) -> Result<()> {
    let (names, trials): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
    let rates = medians(&trials)?;
    println!("| decoder | {unit} | over the last row |\n|---|--:|--:|");
    for (name, rate) in names.iter().zip(&rates) {
        println!("| {name} | {} | **{:.1}** |", millions(rate), rate / rates[rates.len() - 1]);
    }
    Ok(())
}

/// Gives random codewords, and the same with so many errors each.
fn damaged(code: &Code, errors: usize) -> Result<[Vec<Vec<Symbol>>; 2]> {
    let (reference, size) = (Reference::new(code)?, code.alphabet().size() as Symbol);
    let (mut rng, mut sent, mut received) =
        (Xoshiro256PlusPlus::seed_from_u64(1), Vec::new(), Vec::new());
    for _ in 0..WORDS {
        let mut word =
            reference.encode(&(0..code.k()).map(|_| rng.random_range(0..size)).collect_vec())?;
        sent.push(word.clone());
        for position in sample(&mut rng, code.n(), errors) {
            word[position] ^= rng.random_range(1..size);
        }
        received.push(word);
    }
    Ok([sent, received])
}

/// Gives the words a second of a job that takes so many `seconds` to write the file `decoded`, which must be right.
fn rate_of_file(folder: &Path, seconds: f64, due: &[u8], copies: usize) -> Result<f64> {
    assert!(fs::read(folder.join("decoded"))? == due.repeat(copies), "the words are wrong");
    fs::remove_file(folder.join("decoded"))?;
    Ok((copies * WORDS) as f64 / seconds)
}

fn command<'a>(folder: &'a Path, code: &str, due: &'a [u8], copies: usize) -> Trial<'a> {
    let line = format!("decode {code} --format raw --input words --output decoded");
    Box::new(move || rate_of_file(folder, timed(|| run(folder, FECGEN, &line, &[]))?, due, copies))
}

/// On g709 words with 8 errors each, and on two kinds of word that take other paths.
pub fn reed_solomon(folder: &Path) -> Result<()> {
    const COPIES: usize = 256;
    let (code, kp4): (Code, Code) = ("g709".parse()?, "kp4".parse()?);
    let ([sent, words], [_, wide_words]) = (damaged(&code, 8)?, damaged(&kp4, 15)?);
    let [due, bytes] = [&sent, &words]
        .map(|words| words.iter().flatten().map(|&symbol| symbol as u8).collect_vec());
    fs::write(folder.join("words"), bytes.repeat(COPIES))?;
    run(folder, "cc", "-O3 -o bench -lfec", &["libfec_bench.c"])?;

    let (reference, wide) = (Reference::new(&code)?, Reference::new(&kp4)?);
    let library = || words_a_second(8, |index| Ok(reference.decode(&words[index])?.corrected()));
    let erased = (0..WORDS).map(|index| {
        (0..code.n())
            .filter(|&place| sent[index][place] != words[index][place])
            .step_by(2)
            .collect_vec()
    });
    let erased = erased.collect_vec();
    let with_erasures = || {
        words_a_second(8, |index| {
            Ok(reference.decode_with_erasures_at(&words[index], &erased[index])?.corrected())
        })
    };
    let ten_bits = || words_a_second(15, |index| Ok(wide.decode(&wide_words[index])?.corrected()));
    let fec_crate = || {
        let (mut decoder, mut message) = (fec::RsDecoder::new(0x11D, 0, 1, 16), vec![0; code.k()]);
        words_a_second(8, |index| {
            Ok(decoder.decode(&bytes[index * code.n()..][..code.n()], &mut message)?)
        })
    };
    let libfec = || {
        Ok(run(folder, folder.join("bench"), &format!("words {SECONDS}"), &[])?.trim().parse()?)
    };
    compare(
        "words",
        vec![
            (
                "`fecgen decode g709 --format raw`, from file to file",
                command(folder, "g709", &due, COPIES),
            ),
            ("`Reference::decode`", Box::new(library)),
            ("The `fec` crate", Box::new(fec_crate)),
            ("libfec's `decode_rs_char`", Box::new(libfec)),
        ],
    )?;
    let rates = medians(&[Box::new(with_erasures), Box::new(ten_bits)])?;
    println!(
        "\nWith half of those errors marked as erasures, `Reference` decodes {} million words a second. It decodes {} million of kp4, with 15 errors each.",
        millions(&rates[0]),
        millions(&rates[1])
    );
    Ok(())
}

/// On nand-t8 sectors, clean and with 8 errors each.
pub fn nand(folder: &Path) -> Result<()> {
    const COPIES: usize = 64;
    for errors in [0, 8] {
        let byte = |bits: &[Symbol]| bits.iter().fold(0, |byte, &bit| byte << 1 | bit as u8);
        let [due, bytes] = damaged(&"nand-t8".parse()?, errors)?
            .map(|words| words.concat().chunks(8).map(byte).collect_vec());
        fs::write(folder.join("words"), bytes.repeat(COPIES))?;
        let linux = || rate_of_file(folder, in_python(folder, "bch words decoded")?, &due, COPIES);
        compare(
            &format!("sectors with {errors} errors"),
            vec![
                (
                    "`fecgen decode nand-t8 --format raw`, from file to file",
                    command(folder, "nand-t8", &due, COPIES),
                ),
                ("Linux's BCH through bchlib, in memory", Box::new(linux)),
            ],
        )?;
        println!();
    }
    Ok(())
}

/// On one packet of 200 MB.
pub fn crc(folder: &Path) -> Result<()> {
    const BYTES: usize = 200_000_000;
    let mut message = vec![0_u8; BYTES];
    Xoshiro256PlusPlus::seed_from_u64(1).fill(&mut message[..]);
    fs::write(folder.join("message"), message)?;
    run(folder, FECGEN, "encode crc-32 --format raw --input message --output packet", &[])?;
    let line = "decode crc-32 --format raw --input packet --output /dev/null";
    let command = || Ok(BYTES as f64 / timed(|| run(folder, FECGEN, line, &[]))?);
    let zlib = || Ok(BYTES as f64 / in_python(folder, "crc packet")?);
    compare(
        "bytes",
        vec![
            ("`fecgen decode crc-32 --format raw`, from a file to `/dev/null`", Box::new(command)),
            ("zlib, reading the same file", Box::new(zlib)),
        ],
    )
}

/// Gives the seconds that a job of `python_bench.py` reports.
fn in_python(folder: &Path, job: &str) -> Result<f64> {
    Ok(run(folder, "python3", job, &["python_bench.py"])?.trim().parse()?)
}

/// On one packet of conv:171/133 with a tail, at an Eb/N0 of 4 dB.
pub fn viterbi(folder: &Path) -> Result<()> {
    const BYTES: usize = 2_500_000;
    const NAME: &str = "conv:171/133,tail=zero";
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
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
    compare(
        "message bits",
        vec![
            ("`fecgen decode --format s8`, from file to file", Box::new(command)),
            ("The `fec` crate", Box::new(fec_crate)),
            ("libfec's `viterbi27`", Box::new(libfec)),
        ],
    )
}

/// `decode` takes a word's number, and gives the errors that it found.
fn words_a_second(errors: usize, mut decode: impl FnMut(usize) -> Result<usize>) -> Result<f64> {
    let (started, mut decoded) = (Instant::now(), 0);
    while started.elapsed().as_secs_f64() < SECONDS {
        for index in 0..WORDS {
            assert_eq!(decode(index)?, errors);
        }
        decoded += WORDS;
    }
    Ok(decoded as f64 / started.elapsed().as_secs_f64())
}
