//! Simulating and verifying from Rust, beside the commands that do the same.

use clap::ValueEnum;
use fecgen::verify::{Simulation, Verification, Word};
use fecgen::{Algorithm, Architecture, Coder, Core, CoreKind, Optimize, Options};

use crate::common::command::{fecgen, json_of};
use crate::common::folder::Folder;
use crate::common::support::code;

fn core(name: &str, change: impl FnOnce(&mut Options)) -> Core {
    let mut options = Options::default();
    change(&mut options);
    Core::new(&code(name), &options).unwrap()
}

fn erasing(erased: &[usize]) -> Word {
    let mut word = Word::from([0, 0, 0, 0, 0, 1, 3]);
    word.erased = erased.into();
    word
}

#[test]
fn a_simulation_writes_the_trace_that_the_command_does() {
    let (core, mut trace) = (core("rs:7,3", |options| options.erasures = true), Vec::new());
    let words = [erasing(&[2, 0, 1]), erasing(&[0, 1, 2, 3, 4])];
    let outcomes = Simulation::new(&core).vcd(&mut trace).run(words).unwrap();
    assert_eq!(outcomes[0].got.symbols, [1, 2, 3, 0, 0, 1, 3]);
    let verdicts = outcomes.iter().map(|outcome| (outcome.matches, outcome.got.status.failed));
    assert_eq!(Vec::from_iter(verdicts), [(true, false), (true, true)]);

    let folder = Folder::new();
    folder.fecgen("simulate rs:7,3 --erasures ?,?,?,0,0,1,3 ?,?,?,?,?,1,3 --vcd two.vcd").text();
    // The file has a first line of its own, with its checksum.
    assert!(folder.read("two.vcd").split_once('\n').unwrap().1.as_bytes() == trace);
}

#[test]
fn a_core_with_no_handshake_is_simulated_too() {
    let core = core("rs:7,3", |options| options.core = CoreKind::Syndrome);
    let outcomes =
        Simulation::new(&core).run([[1, 2, 3, 0, 0, 1, 3], [0, 0, 0, 0, 0, 0, 5]]).unwrap();
    assert_eq!([&outcomes[0].got.symbols, &outcomes[1].got.symbols], [&[0; 4], &[5; 4]]);
}

#[test]
fn a_word_that_the_core_cannot_take_is_an_error_that_names_it() {
    let refusal = |core: &Core, word: Word| {
        Simulation::new(core).run([Word::from([0; 7]), word]).unwrap_err().to_string()
    };
    let (plain, erasable) =
        (core("rs:7,3", |_| {}), core("rs:7,3", |options| options.erasures = true));
    for (core, word, reason) in [
        (&plain, Word::from([1, 2, 3]), "it has 3 symbols, and rs_7_3_decoder takes 7"),
        (&plain, Word::from([8; 7]), "8"),
        (&plain, erasing(&[0]), "built with --erasures"),
        (&erasable, erasing(&[7]), "index 7 is past its last symbol"),
        (&erasable, erasing(&[1, 1]), "index 1 is given twice"),
    ] {
        let refusal = refusal(core, word);
        assert!(refusal.starts_with("word 2: ") && refusal.contains(reason), "{refusal}");
    }
    let interleaved = core("rs:7,3", |options| options.interleave = 3);
    assert!(refusal(&interleaved, Word::from([0; 7])).contains("the last block has 2"));
}

#[test]
fn a_trace_that_cannot_be_written_is_an_error() {
    let (core, mut too_small) = (core("rs:7,3", |_| {}), [0; 100]);
    assert!(Simulation::new(&core).vcd(&mut too_small[..]).run([[0; 7]]).is_err());
}

#[test]
fn a_verification_gives_the_report_that_the_command_does() {
    let core = core("golay23", |_| {});
    let report = Verification::new(&core).unwrap().words(3000).seed(5).threads(0).run();
    let printed = json_of("verify golay23 --words 3000 --seed 5");
    assert_eq!((report.words, report.mismatches, &report.first), (3000, 0, &None));
    assert_eq!(printed["distinct_cycles"], report.clocks);
    assert_eq!(report.not_exercised(&core), ["uncorrectable word"]);
}

#[test]
fn too_many_words_for_an_exhaustive_run_is_an_error() {
    let core = core("rs:15,9", |_| {});
    let error = Verification::new(&core).unwrap().exhaustive().unwrap_err();
    assert!(error.to_string().contains("2^60 words"), "{error}");
}

#[test]
fn a_choice_is_displayed_as_the_command_line_takes_it() {
    fn check<Choice: ValueEnum + ToString>() {
        for choice in Choice::value_variants() {
            assert_eq!(choice.to_string(), choice.to_possible_value().unwrap().get_name());
        }
    }
    check::<Algorithm>();
    check::<Architecture>();
    check::<CoreKind>();
    check::<Optimize>();
}

#[test]
fn a_coder_gives_what_the_commands_give_and_refuses_a_bad_frame() {
    let packet = [vec![0x47], vec![9; 187]].concat();
    for (name, message) in [
        ("rs:7,3,interleave=2 then scramble:wifi", vec![1, 2, 3, 4, 5, 6]),
        ("crc-32 then scramble:ccsds", vec![200, 2, 3]),
        ("crc-5/usb", vec![1, 0, 1, 1, 0, 0, 1]),
        ("scramble:ccsds then rs:190,188", packet),
    ] {
        let typed = message.iter().map(u16::to_string).collect::<Vec<_>>().join(",");
        let printed = fecgen(&format!("encode '{name}' --json {typed} {typed}"));
        let (mut encoder, mut decoder) =
            (Coder::encoder(name).unwrap(), Coder::decoder(name).unwrap());
        assert_eq!(printed.text().lines().count(), 2);
        for line in printed.text().lines() {
            let mut sent = encoder.push(&message).unwrap().remove(0).symbols;
            let expected: serde_json::Value = serde_json::from_str(line).unwrap();
            assert_eq!(serde_json::json!(sent), expected["codeword"], "{name}");
            sent[1] ^= 1;
            let frame = decoder.push(&sent).unwrap().remove(0);
            match name.contains("crc") {
                true => assert!(frame.failed, "{name}"),
                false => assert_eq!(
                    (&frame.symbols, frame.corrected, frame.failed),
                    (&message, 1, false)
                ),
            }
        }
        assert_eq!(decoder.finish().unwrap(), []);
    }
    for (name, frame) in [("scramble:dvb", [0x47, 1]), ("crc-8", [1, 256])] {
        let refusal = Coder::encoder(name).unwrap().push(&frame).unwrap_err();
        assert_eq!(refusal.kind(), fecgen::ErrorKind::Input, "{refusal}");
    }
    let facts: serde_json::Value =
        serde_json::from_str(&fecgen::info("golay23").unwrap().json).unwrap();
    assert_eq!(facts, json_of("info golay23"));
}
