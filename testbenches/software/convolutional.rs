//! Convolutional codes in `info`, `encode` and `decode`.

use itertools::{Itertools, iproduct};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::command::{Run, fecgen, fecgen_reading, json_of};
use crate::common::folder::Folder;
use crate::support::project;

fn piped(line: &str, input: &[u8]) -> Run {
    fecgen_reading(&format!("{line} --input -"), input)
}

fn random_bytes(count: usize) -> Vec<u8> {
    Xoshiro256PlusPlus::seed_from_u64(1).random_iter().take(count).collect()
}

/// The signal of 1 or -1 that is sent for a message, with Gaussian noise.
fn received(name: &str, message: &[u8], deviation: f32) -> Vec<f32> {
    let sent = piped(&format!("encode {name} --format raw --output-format bits"), message).bytes;
    let noise = Xoshiro256PlusPlus::seed_from_u64(2).sample_iter::<f32, _>(StandardNormal);
    sent.iter()
        .zip(noise)
        .map(|(&bit, noise)| f32::from(2 * bit) - 1.0 + deviation * noise)
        .collect()
}

fn floats(values: impl IntoIterator<Item = f32>) -> Vec<u8> {
    values.into_iter().flat_map(f32::to_le_bytes).collect()
}

fn wrong_bits(message: &[u8], got: &[u8]) -> u32 {
    message.iter().zip_eq(got).map(|(a, b)| (a ^ b).count_ones()).sum()
}

#[test]
fn the_examples_of_ieee_802_11a_are_encoded_and_decoded() {
    for (name, message, sent) in [
        ("wifi-conv", "b13000", "d1a1023e7000"),
        (
            "wifi-conv,rate=3/4",
            "6c19898f6821f4a5614fd7ae240cf33ae4bc",
            "2b08a1f09db59a1d4afbe8c28fc0c873c043e019e0d3ebb2",
        ),
        ("conv:133/171,puncture=110/101", "6c1989", "2b08a1f0"),
        // Here five zeros fill up the last byte.
        ("wifi-conv,rate=3/4", "6c", "2b00"),
    ] {
        for command in ["encode", "simulate --no-table --core encoder"] {
            assert_eq!(fecgen(&format!("{command} {name} --format hex {message}")).text(), sent);
        }
        for command in ["decode", "simulate --no-table"] {
            assert_eq!(fecgen(&format!("{command} {name} --format hex {sent}")).text(), message);
        }
    }
}

#[test]
fn each_key_means_what_the_manual_says() {
    // A lone 1 sends the generators' taps, from the top.
    for (name, sent) in [
        ("conv:171/133", "11101111000111"),
        ("dvb-conv", "11101111000111"),
        ("ccsds-conv", "10111010010010"),
        ("ccsds-conv,invert=00", "11101111000111"),
        ("ccsds-conv,rate=2/3", "11011100111"),
        ("dvb-conv,rate=3/4", "1101110011"),
        ("dvb-conv,rate=5/6", "110110011"),
        ("dvb-conv,rate=7/8", "11011011"),
        ("conv:7/3/5,tail=zero", "101110111000000000000000000"),
    ] {
        assert_eq!(fecgen(&format!("encode {name} 1000000")).text(), sent, "{name}");
        assert_eq!(fecgen(&format!("decode {name} {sent}")).text(), "1000000", "{name}");
        let facts = json_of(&format!("info {name}"));
        assert_eq!(json_of(&format!("info {}", facts["code"].as_str().unwrap())), facts);
        assert_eq!(
            fecgen(&format!("encode {} 1000000", facts["definition"].as_str().unwrap())).text(),
            sent
        );
    }
}

#[test]
fn the_spectra_are_the_published_ones() {
    for (name, terms) in [
        ("conv:7/5", [[5, 1, 1], [6, 2, 4], [7, 4, 12]]),
        ("conv:171/133", [[10, 11, 36], [12, 38, 211], [14, 193, 1404]]),
        ("dvb-conv,rate=2/3", [[6, 1, 3], [7, 16, 70], [8, 48, 285]]),
        ("wifi-conv,rate=3/4", [[5, 8, 42], [6, 31, 201], [7, 160, 1492]]),
        ("conv:561/753", [[12, 11, 33], [14, 50, 281], [16, 286, 2179]]),
    ] {
        let facts = json_of(&format!("info {name}"));
        let term = |index: usize| {
            ["weight", "paths", "message_bits"]
                .map(|key| facts["spectrum"][index][key].as_u64().unwrap())
        };
        assert_eq!([0, 1, 2].map(term), terms, "{name}");
        assert_eq!(facts["free_distance"], terms[0][0]);
    }
}

#[test]
fn a_message_of_any_length_comes_back_through_every_format() {
    let names = [
        "conv:7/5,tail=zero",
        "ccsds-conv,tail=zero",
        "dvb-conv,rate=7/8",
        "conv:13/15/17,puncture=11/10/01",
    ];
    for (name, bytes) in iproduct!(names, [1, 2, 3, 7, 20_001]) {
        let message = random_bytes(bytes);
        for format in ["raw", "hex", "text", "bits", "s8", "f32"] {
            let sent =
                piped(&format!("encode {name} --format raw --output-format {format}"), &message);
            let got =
                piped(&format!("decode {name} --format {format} --output-format raw"), &sent.bytes);
            assert!(
                got.status == 0 && got.bytes == message,
                "{name}, {bytes} bytes, {format}: {}",
                got.stderr
            );
        }
    }
}

#[test]
fn typed_values_may_be_soft_or_unknown() {
    // As plain bits, these are nearer to another message.
    assert_eq!(fecgen("decode conv:7/5,tail=zero '11 10 00'").text(), "1");
    for values in ["1 1 1 -3 -3 -3", "0.1, 0.2, 0.1, -0.2, -0.9, -1.1", "?1 ?0 00"] {
        assert_eq!(
            fecgen(&format!("decode conv:7/5,tail=zero -- '{values}'")).text(),
            "0",
            "{values}"
        );
    }
    let lines =
        piped("decode conv:7/5 --json", b"Received\r\n3;3;3;-3;-3;-3\r\n\r\n11 00 00 01 01 11\r\n");
    lines.shows(
        r#"{"message":[1,0,1],"failed":false,"corrected":0}
           {"message":[1,0,1,1,0,0],"failed":false,"corrected":1}"#,
    );
}

#[test]
fn a_file_as_people_save_it_is_read_or_its_fault_is_named() {
    let decode =
        |format: &str, file: &[u8]| piped(&format!("decode conv:7/5 --format {format}"), file);
    let values =
        [0.9, 1.1, 0.8, -0.7, -1.2, -0.9, -0.6, 1.05, 0.1, 0.9, 1.2, 0.8, -1.1, -0.9, -0.8, -1.0];
    let cells = values.map(|value: f64| value.to_string());
    let pairs = || cells.chunks(2).map(|pair| pair.join(","));
    let commas = cells.clone().map(|cell| cell.replace('.', ","));
    let files = [
        cells.join(" "),
        format!("value\n{}\n\n", cells.join("\r\n")),
        pairs().join("\n"),
        format!(
            ",i,q\n{}",
            pairs().enumerate().map(|(row, pair)| format!("{row},{pair}")).join("\n")
        ),
        commas.join(";"),
        commas.join("\t"),
        commas.join("\n"),
        commas.iter().map(|cell| format!("\"{cell}\"")).join(","),
        values.map(|value| u8::from(value > 0.0).to_string()).join("\n"),
    ];
    for file in files {
        assert_eq!(decode("text", file.as_bytes()).text(), "10110000", "{file}");
    }
    assert_eq!(piped("encode conv:7/5", b"1\n0\n1\n").text(), "111000");
    decode("text", b"1,5 -1,2 1,1 2,5").is_refused("1,5 may be one value or two");
    decode("text", b"#DIV/0!,-1,+2,-3").is_refused("spreadsheet error");
    let others: [Vec<u8>; 4] = [
        values.iter().flat_map(|value| value.to_le_bytes()).collect(),
        values.iter().flat_map(|value| value.signum().to_le_bytes()).collect(),
        values.iter().flat_map(|&value| (value as f32 / 3.1).to_be_bytes()).collect(),
        values.iter().flat_map(|&value| (value as f32).signum().to_be_bytes()).collect(),
    ];
    for file in others {
        decode("f32", &file).is_refused("floats of 64 bits, or big-endian");
    }
    decode("s8", b"\x93NUMPY\x01\x00").is_refused("tofile()");
}

#[test]
fn a_recording_that_starts_inside_a_step_is_called_nonsense() {
    let values = received("conv:171/133", &random_bytes(2000), 0.7);
    let remarks = |options: &str, skipped: usize| {
        piped(
            &format!("decode conv:171/133 --format f32 {options}"),
            &floats(values[skipped..].iter().copied()),
        )
        .stderr
    };
    assert!(remarks("", 0).contains("known values disagree") && !remarks("", 0).contains("Note"));
    assert!(remarks("", 1).contains("may be nonsense"));
    assert!(remarks("--scale 0.3", 0).contains("most values are 0"));
}

#[test]
fn the_scale_follows_a_recording_that_fades_or_starts_with_silence() {
    let message = random_bytes(40_000);
    let values = received("conv:171/133", &message, 0.75);
    let errors = |options: &str, gain: &dyn Fn(usize) -> f32, skipped: usize| {
        let input = floats(values.iter().enumerate().map(|(index, value)| value * gain(index)));
        let got = piped(&format!("decode conv:171/133 --format f32 {options}"), &input).bytes;
        wrong_bits(&message[skipped..], &got[skipped..])
    };
    let best = errors("--soft-bits 3 --scale 2.2", &|_| 1.0, 0);
    assert!((400..1200).contains(&best), "{best}");
    let fade = |index: usize| 1e4 * 0.5_f32.powf(index as f32 / 20_000.0);
    assert!(errors("--soft-bits 3", &fade, 0) < best * 12 / 10);
    assert!(errors("--soft-bits 3 --scale 2.2", &fade, 0) > 10 * best);
    for quiet in [0.0, 1e-6] {
        assert!(
            errors("--soft-bits 3", &|index| if index < 5000 { quiet } else { 1.0 }, 320)
                < best * 12 / 10
        );
    }
    assert!(errors("", &|_| 1e30, 0) < best && errors("", &|_| 1e-30, 0) < best);
    assert!(errors("--scale -30", &|_| -1.0, 0) < best);
    assert!(errors("--soft-bits 1", &|_| 1.0, 0) > 10 * best);
}

#[test]
fn decode_gives_the_cores_bits_with_the_same_options() {
    for (name, options) in [
        ("ccsds-conv", "--soft-bits 3"),
        ("conv:23/35,rate=3/4,tail=zero", "--soft-bits 2 --traceback 8 --scale 1.5"),
    ] {
        let message = random_bytes(150);
        let input = floats(received(name, &message, 0.9));
        let [software, hardware] = ["decode", "simulate"]
            .map(|command| piped(&format!("{command} {name} {options} --format f32"), &input));
        assert!(
            software.bytes == hardware.bytes && wrong_bits(&message, &software.bytes) > 0,
            "{}",
            hardware.stderr
        );
    }
}

#[test]
#[ignore = "needs a C compiler and libfec"]
fn libfec_finds_no_likelier_message() {
    let folder = Folder::new();
    let source = project("sim/libfec_viterbi.c");
    folder.run(&format!("cc -O2 -o viterbi '{}' -lfec", source.display())).text();
    for (code, generators, deviation) in
        [(27, "171/133", 0.85), (29, "753/561", 0.9), (39, "557/663/711", 1.15)]
    {
        let (name, message) = (format!("conv:{generators},tail=zero"), random_bytes(2000));
        // libfec only prefers to start in state 0, so the first values leave no doubt.
        let start = received(&name, &message, 0.0).into_iter().take(60).map(|value| 3.0 * value);
        let values = start.chain(received(&name, &message, deviation).into_iter().skip(60));
        let values = values.map(|value| (value * 32.0) as i8 | 1).collect_vec();
        folder.write("values", values.iter().map(|&value| value as u8).collect_vec());
        folder.run(&format!("./viterbi {code} values theirs")).text();
        let theirs = std::fs::read(folder.path("theirs")).unwrap();
        assert!(wrong_bits(&message, &theirs) > 50, "{name}");

        let likelihood = |message: &[u8]| -> f32 {
            received(&name, message, 0.0)
                .iter()
                .zip_eq(&values)
                .map(|(sent, &value)| sent * f32::from(value))
                .sum()
        };
        let ours = |options| {
            folder
                .fecgen(&format!("decode {name} --format s8 --scale 1 --input values {options}"))
                .bytes
        };
        assert_eq!(likelihood(&ours("--traceback 1024")), likelihood(&theirs), "{name}");
        assert!(
            wrong_bits(&message, &ours("")) <= wrong_bits(&message, &theirs) * 11 / 10,
            "{name}"
        );

        // The textbook's decoder is behind --explain. The start of its message does not depend on the cut.
        let steps = 200 * generators.split('/').count();
        let typed = values[..steps].iter().join(" ");
        let working = fecgen(&format!("decode conv:{generators} --explain -- '{typed}'")).stdout;
        let bits = working.lines().find_map(|line| line.split_once("the message: ")).unwrap().1;
        let start = theirs[..16].iter().map(|byte| format!("{byte:08b}")).join("");
        assert!(bits.starts_with(&start), "{name}");
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (line, reason) in [
        ("info conv:171", "give 2 to 4"),
        ("info conv:7/7/5/5/3", "give 2 to 4"),
        ("info conv:171,133", "like conv:171/133"),
        ("info conv:91/121", "'91' is not an octal number"),
        ("info conv:0/7", "above 0"),
        ("info conv:3/1", "K must be 3 to 9"),
        ("info conv:1167/1545", "K must be 3 to 9"),
        ("info conv:554/744", "that code is conv:133/171"),
        ("info conv:5/6", "catastrophic"),
        ("info conv:7/5,rate=2/3", "catastrophic"),
        ("info conv:171/133,puncture=100/100", "sends nothing in step 2"),
        ("info conv:171/133,puncture=0/0", "sends nothing"),
        ("info conv:171/133,puncture=11/1", "all of one length"),
        ("info conv:171/133,puncture=11/10,rate=2/3", "not both"),
        ("info conv:171/133,rate=4/5", "no standard pattern"),
        ("info conv:7/7/5,rate=2/3", "for two generators"),
        ("info conv:171/133,invert=1", "each of the 2 generators"),
        ("info conv:171/133,tail=biting", "give zero or none"),
        ("info ccds-conv", "did you mean 'ccsds-conv'"),
        ("encode conv:7/5,qpsk=1 1", "qpsk=1 is for the receiver of a link"),
        ("encode conv:7/5 1?1", "cannot hold an erasure"),
        ("encode conv:7/5 101 --explain", "is decoded"),
        ("encode conv:7/5 101 --low-first", "--low-first does not apply"),
        ("encode conv:7/5 --format s8 --input -", "only a convolutional code's decoder"),
        ("decode bch:7,4 --format f32 --input -", "only a convolutional code's decoder"),
        ("decode rs:7,3 --format f32 --input -", "has a value for each bit"),
        ("decode rs:7,3 0000000 --scale 2", "--scale does not apply"),
        ("decode crc-8 0000_0000 --traceback 9", "--traceback does not apply"),
        ("decode conv:7/5 11100", "ends inside a step"),
        ("decode conv:7/5,tail=zero 1110", "the shortest packet"),
        ("decode conv:7/5 1110 --soft-bits 9", "give 1 to 8"),
        ("decode conv:7/5 1110 --soft-bits 0", "give 1 to 8"),
        ("decode conv:7/5 1110 --traceback 2", "give 3 to 1024"),
        ("decode conv:7/5 1110 --scale 0", "other than 0"),
        ("decode conv:7/5 ff --format hex --scale 2", "has plain bits"),
        ("decode conv:7/5 '4 -3' --soft-bits 3", "4 does not fit 3 soft bits"),
        ("decode conv:7/5 '3 3 0 2'", "as in +3"),
        ("simulate conv:7/5 111", "it has 3 values"),
        ("simulate conv:7/5 --soft-bits 1 11??", "--soft-bits 2 or more"),
        ("decode conv:7/5 '+1 x'", "value 2: 'x' is not a number"),
        ("decode conv:7/5 '+1 nan'", "value 2 is nan"),
    ] {
        fecgen(line).is_refused(reason);
    }
    let decode = |name: &str, input: &[u8]| piped(&format!("decode {name} --format f32"), input);
    let mut values = vec![1.0; 5000];
    decode("conv:7/5", &floats(values.clone())[..19_999]).is_refused("ends 3 bytes into a float");
    decode("conv:7/5", &[]).is_refused("the shortest packet");
    decode("conv:7/5,tail=zero", &floats(values.clone())[4..]).is_refused("ends inside a step");
    decode("conv:7/5", &floats(values.clone())[4..]).ends(0, "taken as unknown");
    values[4321] = f32::NAN;
    decode("conv:7/5", &floats(values)).is_refused("value 4322 is NaN");
}
