//! The commands `list`, `info`, `encode`, `decode` and `transform`.

use std::collections::BTreeSet;
use std::fs;
use std::io::Read;
use std::process::Stdio;

use fecgen::Symbol;
use itertools::{Itertools, iproduct};
use serde_json::{Value, json};

use crate::command::{command, fecgen, fecgen_reading, json_of};
use crate::support::{Random, code, reference};
use crate::support::{vectors, vectors_as_sent};

#[test]
fn everything_listed_is_described_and_has_a_vector_or_is_known_to_lack_one() {
    let mut presets = BTreeSet::new();
    for line in fecgen("list --json").text().lines() {
        let entry: Value = serde_json::from_str(line).unwrap();
        let name = entry.get("example").unwrap_or(&entry["name"]).as_str().unwrap();
        assert_eq!(json_of(&format!("info {name}"))["code"], name);
        assert!(fecgen("list").text().contains(name));
        if entry["kind"] == "preset" {
            presets.insert(name.to_owned());
        }
    }
    let tested = vectors().chain(vectors_as_sent()).map(|(name, ..)| code(&name)).collect_vec();
    presets.retain(|name| !name.contains(",rate=") && !tested.contains(&code(name)));
    assert_eq!(
        presets.iter().join(" "),
        "dab-plus docsis dvb-s2 hdmi-packet rds uat-uplink wimax xgpon-down xgpon-up"
    );
}

#[test]
fn info_shows_defaults_and_quirks() {
    fecgen("info dvb-t").shows(
        "field       GF(256) = GF(2^8), poly = 0x11D = x^8 + x^4 + x^3 + x^2 + 1 (default)
         first-root  0
         root-step   1 (default)
         shortened   by 51, from (255, 239)
         Singleton   d <= n - k + 1 = 17: met (MDS)",
    );
    assert!(fecgen("info qr-format").text().contains("0x5412"));
    assert!(fecgen("info nand-t4").text().contains("padding"));
    assert_eq!(json_of("info bch:23,12,m=11,root-step=89")["true_distance"], 7);
}

#[test]
fn info_gives_orthogonal_matrices_and_the_weights_found_by_listing() {
    let names = [
        "rs:6,3",
        "rs:5,2,q=9",
        "rs-eval:5,3,q=7",
        "bch:8,5,q=3,first-root=0",
        "bch:6,2,q=4",
        "secded:13,8",
        "linear:11010/01101/11111",
    ];
    for name in names {
        let (code, info) = (code(name), json_of(&format!("info {name} --full")));
        let field = code.alphabet();
        let matrix =
            |key: &str| serde_json::from_value::<Vec<Vec<Symbol>>>(info[key].clone()).unwrap();
        for (g, h) in iproduct!(matrix("generator_matrix"), matrix("check_matrix")) {
            let products = g.iter().zip(h).map(|(&a, b)| field.mul(a, b));
            assert_eq!(products.fold(0, |sum, term| field.add(sum, term)), 0, "{name}");
        }

        let reference = reference(name);
        let messages = (0..code.k()).map(|_| 0..field.size() as Symbol).multi_cartesian_product();
        let codewords = messages.map(|message| reference.encode(&message).unwrap());
        let weights = codewords.counts_by(|word| word.iter().filter(|&&s| s != 0).count());
        assert_eq!(info["weights"], json!(weights), "{name}");
    }
}

#[test]
fn hsiao_columns_are_odd_and_its_rows_nearly_equal() {
    for (name, ones) in [("secded:22,16", 54), ("secded:39,32", 103), ("secded:72,64", 216)] {
        let rows = json_of(&format!("info {name}"))["check_matrix"].clone();
        let rows: Vec<Vec<usize>> = serde_json::from_value(rows).unwrap();
        let weights = rows.iter().map(|row| row.iter().sum::<usize>()).collect_vec();
        assert_eq!(weights.iter().sum::<usize>(), ones, "{name}");
        assert!(
            weights.iter().all(|weight| weight.abs_diff(ones / rows.len()) <= 1),
            "{weights:?}"
        );
        assert!((0..rows[0].len()).all(|j| rows.iter().map(|row| row[j]).sum::<usize>() % 2 == 1));
    }
}

#[test]
fn a_long_raw_file_decodes_as_its_lines_of_hex_do() {
    let messages: Vec<u8> = (0..8 * 7000_u32).map(|index| (index % 251) as u8).collect();
    let mut coded = fecgen_reading("encode rs:12,8,m=8 --format raw -i -", messages).bytes;
    for (word, errors) in [(0, 1), (1, 4), (682, 2), (683, 4), (5461, 4), (6999, 4)] {
        coded[12 * word..][..errors].iter_mut().for_each(|byte| *byte ^= 0x5A);
    }
    let line = |word: &[u8]| word.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    let lines = coded.chunks(12).map(line).collect::<Vec<_>>().join("\n");
    for options in ["", "--message"] {
        let decode = |format| {
            format!("decode rs:12,8,m=8 {options} --format {format} --output-format raw -i -")
        };
        let (raw, hex) =
            (fecgen_reading(&decode("raw"), &coded), fecgen_reading(&decode("hex"), &lines));
        raw.ends(1, "word 684: uncorrectable");
        assert!(raw.bytes == hex.bytes);
        assert_eq!(raw.stderr, hex.stderr.replace("line", "word"));
    }
}

#[test]
fn decode_reports_each_word_and_fails_if_one_does() {
    let file = "1 2 3 0 0 1 3\n5 2 3 0 0 1 0\n1 1 1 0 0 0 0\n";
    let run = fecgen_reading("decode rs:7,3 -i -", file);
    assert_eq!(run.status, 1);
    assert_eq!(run.stdout, "1 2 3 0 0 1 3\n1 2 3 0 0 1 3\n1 1 1 0 0 0 0\n");
    let remarks = "line 3: uncorrectable, left as received\n3 words: 1 clean, 1 corrected (2 symbols), 1 failed\n";
    assert_eq!(run.stderr, remarks);

    let expected = json!({"codeword": [1, 2, 3, 0, 0, 1, 3], "message": [1, 2, 3],
        "failed": false, "corrected": 2, "positions": [0, 6]});
    assert_eq!(json_of("decode rs:7,3 5,2,3,0,0,1,0"), expected);
}

#[test]
fn every_accepted_choice_of_decoder_explains_any_word_and_agrees() {
    let names = [
        "bch:15,7",
        "bch:8,3,q=3,first-root=0",
        "rs:6,1,first-root=3,root-step=2",
        "rs:4,3",
        "rs-eval:5,2,q=5,points=0/1/2/3/4",
        "rs-eval:6,2",
        "cyclic:7,3,g=0x17",
        "secded:8,4",
        "ccsds-239",
    ];
    let solvers = iproduct!(["peterson", "euclid", "berlekamp-massey"], ["forney", "frequency"]);
    let solvers = solvers.map(|(solver, values)| format!("{solver} --values {values}"));
    let choices =
        solvers.chain(["berlekamp-welch", "meggitt", "table", "search"].map(String::from));
    let mut random = Random::new(1);
    for name in names {
        let code = code(name);
        let mut line = |i: usize| {
            let (word, erased) =
                random.damage(&code, &vec![0; code.n()], i % (code.t() + 3), i % 7 / 2);
            let symbol = |(symbol, erased)| {
                if erased { "?".to_owned() } else { format!("{symbol}") }
            };
            word.into_iter().zip(erased).map(symbol).join(" ")
        };
        let file = (0..(600 / code.n()).min(60)).map(&mut line).join("\n");
        let plain = fecgen_reading(&format!("decode {name} -i -"), &file);
        for choice in choices.clone() {
            let run = fecgen_reading(
                &format!("decode {name} -i - --explain --algorithm {choice}"),
                &file,
            );
            if run.status == 2 {
                run.is_refused("; use ");
            } else {
                assert_eq!(run.stderr.lines().last(), plain.stderr.lines().last());
                run.shows(&plain.stdout);
            }
        }
    }
}

#[test]
fn unsuitable_options_are_refused_by_name() {
    let lines = [
        ("decode golay23 x --algorithm euclid", "use meggitt or table or search"),
        ("decode rs:7,3 x --algorithm table", "needs a binary code"),
        ("decode nand-t8 x --algorithm table", "1800000 error patterns"),
        ("decode rs:1023,1 x --algorithm peterson", "t <= 128"),
        ("decode rs:4000,3990 x --algorithm berlekamp-welch", "n <= 2048"),
        ("decode bch:15,5 x --algorithm meggitt --values forney", "not with meggitt"),
        ("decode hamming:7,4 x --values frequency", "--values needs a bch"),
        ("decode rs:1023,1 x --explain", "up to 256 syndromes"),
        ("decode rs:7,3 --format raw -i - --explain", "--explain writes text"),
        ("decode rs:7,3 x --format raw", "needs --input"),
        ("decode rs:7,3", "give the words"),
        ("decode rs:7,3 -i no-such-file", "cannot read no-such-file"),
        ("transform gf:16 1,2,3,4", "must divide 15: 1, 3, 5, 15"),
        ("transform gf:16 1,2,3 --kernel a", "has order 15"),
        ("transform gf:16 1,2,3 --kernel 0", "cannot be 0"),
        ("transform gf:7 1,2,3 --convolve 1,2", "--convolve: the vector has 2 symbols"),
        ("transform gf:7 ''", "no transform of length 0"),
        ("transform 16 1,2,3", "write it like gf:16"),
    ];
    for (line, reason) in lines {
        fecgen(line).is_refused(reason);
    }
}

#[test]
fn transform_takes_a_codes_field_and_a_polynomial() {
    // g(x) of rs:7,3 has the roots alpha^1 to alpha^4.
    let spectrum = json_of("transform rs:7,3 x^4+3x^3+x^2+2x+3")["result"].clone();
    let zeros = spectrum.as_array().unwrap().iter().positions(|value| value == 0);
    assert_eq!(zeros.collect_vec(), [1, 2, 3, 4]);
}

#[test]
fn files_go_through_encode_and_decode_and_the_input_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let run = |line: &str| command(line).current_dir(folder.path()).output().unwrap();
    let packets = (0..188 * 500_u64).map(|i| (i * i / 7) as u8).collect_vec();
    fs::write(path("packets"), &packets).unwrap();

    assert_eq!(run("encode dvb-t --format raw -i packets -o ./packets").status.code(), Some(2));
    assert!(run("encode dvb-t --format raw -i packets -o coded").status.success());
    let mut coded = fs::read(path("coded")).unwrap();
    coded.iter_mut().step_by(51).for_each(|byte| *byte ^= 0x55);
    fs::write(path("coded"), coded).unwrap();

    let decoded = run("decode dvb-t --format raw -i coded --message");
    assert_eq!(decoded.stdout, packets);
    assert_eq!(decoded.stderr, b"500 words: 0 clean, 500 corrected (2000 symbols), 0 failed\n");
}

#[test]
fn a_closed_pipe_ends_quietly_and_is_no_pass() {
    let input = tempfile::tempfile().unwrap();
    input.set_len(255 * 100_000).unwrap();
    let mut decode = command("decode g709 --format raw -i -");
    decode.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = decode.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 255]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(141), vec![]));
}
