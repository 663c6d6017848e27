//! A program written against the manual of release 131c25d, for the items that it added.

use fecgen::blocks::{PacketDecoder, PacketEncoder};
use fecgen::verify::{Answer, Mismatch, Outcome, Report, Simulation, Verification, Word};
use fecgen::{Code, Core, CoreKind, Crc, Options, Reference, Result};

#[test]
fn crcs_and_shortened_words() -> Result<()> {
    let crc: Crc = "crc-32".parse()?;
    assert_eq!(crc.checksum(b"123456789"), 0xCBF4_3926_u128);
    let mut options = Options::default();
    options.parallel = Some(64);
    assert_eq!(Core::crc(&crc, &options)?.name(), "crc_32_decoder");

    let reference = Reference::new(&"rs:7,3".parse()?)?.variable_length()?;
    assert_eq!(reference.encode(&[1])?, [1, 3, 1, 2, 3]);
    Ok(())
}

#[test]
fn a_simulation_takes_words_with_erasures_modes_and_tags() -> Result<()> {
    let mut options = Options::default();
    options.modes = vec!["rs:7,5".parse()?];
    (options.erasures, options.variable_length, options.error_mask) = (true, true, true);
    (options.tag_bits, options.logic_levels, options.lut_inputs) = (Some(2), Some(4), Some(6));
    (options.no_backpressure, options.whole_bytes, options.lsb_first) = (false, false, false);
    options.timescale = Some("1ns/1ps".into());
    let core = Core::new(&"rs:7,3".parse()?, &options)?;

    let mut word = Word::from([0, 0, 3, 0, 0, 1, 3]);
    (word.erased, word.mode, word.tag) = (vec![0, 1], 0, 3);
    let mut trace = Vec::new();
    let outcomes: Vec<Outcome> = Simulation::new(&core).vcd(&mut trace).run([word])?;
    let got: &Answer = &outcomes[0].got;
    assert_eq!(got.symbols, [1, 2, 3, 0, 0, 1, 3]);
    assert_eq!((got.status.failed, got.status.corrected), (false, 2_usize));
    assert!(outcomes[0].matches && *got == outcomes[0].expected);
    assert_eq!(outcomes[0].latency, core.latency());
    assert!(trace.starts_with(b"$"));
    Ok(())
}

#[test]
fn a_verification_gives_a_report() -> Result<()> {
    let mut options = Options::default();
    options.core = CoreKind::Encoder;
    let core = Core::new(&"bch:15,5".parse()?, &options)?;
    let report: Report = Verification::new(&core)?.words(2000).seed(7).threads(1).run();
    let first: &Option<Mismatch> = &report.first;
    assert_eq!((report.words, report.mismatches, first), (2000_u64, 0_u64, &None));
    assert!(report.clocks > 0_u64 && report.not_exercised(&core).is_empty());
    assert_eq!(Verification::new(&core)?.exhaustive()?.run().words, 32);
    Ok(())
}

#[test]
fn packet_blocks() -> Result<()> {
    let (docsis, options): (Code, _) = ("docsis".parse()?, Options::default());
    assert_eq!(
        PacketEncoder::<8, 1, 4, 1>::new(&docsis, &options)?.core().name(),
        "docsis_encoder"
    );
    let decoder = PacketDecoder::<8, 1, 4, 1, 1, 6>::new(&docsis, &options)?;
    assert_eq!(decoder.core().name(), "docsis_decoder");

    let mut options = Options::default();
    options.parallel = Some(8);
    let crc = PacketEncoder::<8, 1, 1, 1>::crc(&"crc-32".parse()?, &options)?;
    assert_eq!(crc.core().name(), "crc_32_encoder");
    Ok(())
}
