//! Kinds of fault that users of similar tools have reported.

use fecgen::Symbol;
use itertools::Itertools;

use crate::command::{fecgen, json_of};
use crate::common::folder::Folder;
use crate::support::{Random, code, every_decoder, reference};

fn corrects_t_errors(name: &str) {
    let (code, mut random) = (code(name), Random::new(1));
    for decoder in every_decoder(&code) {
        for _ in 0..50 {
            let sent = decoder.encode(&random.symbols(&code, code.k())).unwrap();
            let (word, _) = random.damage(&code, &sent, code.t(), 0);
            assert_eq!(decoder.decode(&word).unwrap().codeword, sent, "{decoder:?}");
        }
    }
}

/// Returns how many of the words fail.
fn passes_only_codewords(name: &str, words: &[Vec<Symbol>]) -> usize {
    let counts = every_decoder(&code(name)).into_iter().map(|decoder| {
        let decoded = words.iter().map(|word| decoder.decode(word).unwrap());
        let (failed, passed): (Vec<_>, Vec<_>) = decoded.partition(|decoded| decoded.failed);
        for decoded in passed {
            assert_eq!(decoder.encode(&decoded.message).unwrap(), decoded.codeword);
        }
        failed.len()
    });
    counts.dedup().exactly_one().ok().unwrap()
}

#[test]
fn an_unusual_size_works() {
    corrects_t_errors("bch:k=128,t=2");
}

#[test]
fn the_first_root_reaches_the_decoder_too() {
    corrects_t_errors("rs:15,9,first-root=2");
}

#[test]
fn two_errors_in_a_single_error_code_fail_or_give_a_codeword() {
    let mut words = Vec::new();
    for ((i, j), (a, b)) in
        (0..7).tuple_combinations().cartesian_product((1..8).cartesian_product(1..8))
    {
        let mut word = vec![0; 7];
        (word[i], word[j]) = (a, b);
        words.push(word);
    }
    // Each of the 245 codewords of weight 3 is one error away from 3 of these words.
    assert_eq!(passes_only_codewords("rs:7,5", &words), words.len() - 3 * 245);
}

#[test]
fn a_root_in_the_shortened_part_is_a_failure() {
    let full = reference("rs:15,11").encode(&[1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]).unwrap();
    assert_eq!(passes_only_codewords("rs:12,8", &[full[3..].to_vec()]), 1);
}

#[test]
fn a_repeated_root_is_a_failure() {
    // S_1..S_4 = 1, 0, 1, 0 have the locator 1 + x^2 = (1 + x)^2.
    let word = json_of("transform gf:8 0,1,0,1,0,0,0 --inverse")["result"].clone();
    fecgen(&format!("decode rs:7,3 {word} --low-first --explain"))
        .shows("sigma(x) = 1 + x^2\n The locator has length 2, but 1 root among the positions.");
    let mut word: Vec<Symbol> = serde_json::from_value(word).unwrap();
    word.reverse();
    assert_eq!(passes_only_codewords("rs:7,3", &[word]), 1);
}

#[test]
fn a_length_beyond_the_field_is_refused() {
    for name in ["rs:256,240,m=8", "rs:256,240,poly=0x11D", "bch:256,240,m=8"] {
        fecgen(&format!("info {name}")).is_refused("allows n up to 255");
    }
}

#[test]
fn one_parity_symbol_detects_an_error_and_fills_an_erasure() {
    let sent = reference("rs:4,3").encode(&[1, 2, 3]).unwrap();
    let word = [0, 2, 3, sent[3]];
    for decoder in every_decoder(&code("rs:4,3")) {
        assert!(!decoder.decode(&sent).unwrap().failed);
        assert!(decoder.decode(&word).unwrap().failed);
        let filled = decoder.decode_with_erasures(&word, &[true, false, false, false]);
        assert_eq!(filled.unwrap().codeword, sent);
    }
}

#[test]
fn noise_fails_as_often_as_it_should() {
    // Of the 64 syndromes, 1 + 6 * 7 are correctable.
    let words = (0..64).map(|i| vec![3, 1, 4, 1, i / 8, i % 8]).collect_vec();
    assert_eq!(passes_only_codewords("rs:6,4", &words), 64 - 43);
}

#[test]
fn a_rare_pair_of_errors_is_corrected() {
    for name in ["rs:255,251", "rs:255,251,first-root=0"] {
        let mut word = vec![0; 255];
        (word[71], word[141]) = (16, 32);
        for decoder in every_decoder(&code(name)) {
            assert_eq!(decoder.decode(&word).unwrap().positions, [113, 183]);
        }
    }
}

#[test]
fn the_ccsds_step_is_an_exponent_and_its_generators_are_symmetric() {
    assert_eq!(code("ccsds-223").alphabet().alpha_pow(11), 173);
    let generator = [1, 165, 105, 27, 159, 104, 152, 101, 74, 101, 152, 104, 159, 27, 105, 165, 1];
    let info = json_of("info ccsds-239");
    assert_eq!(info["first_root"], 120);
    assert_eq!(info["generator"], serde_json::json!(generator));
}

#[test]
#[ignore = "needs iverilog"]
fn a_failing_core_of_a_non_binary_bch_code_gets_a_verdict() {
    // It mends the word of zeros, so its code is searched for, and passes on any other.
    let core = "module dut(input [29:0] data_in, output [29:0] data_out);
          integer i;
          reg [4:0] ones;
          always @* begin
            ones = 0;
            for (i = 0; i < 30; i = i + 1) ones = ones + data_in[i];
          end
          assign data_out = ones <= 4 ? 30'd0 : data_in;
        endmodule";
    let folder = Folder::new();
    folder.write("dut.v", core);
    folder
        .fecgen("verify bch:15,9,q=4 --combinational --rtl dut.v --top dut --words 32")
        .ends(1, "FAIL");
}
