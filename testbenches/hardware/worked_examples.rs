//! The examples of docs/worked-examples.md, in the simulated hardware. Words are lowest degree first.

use itertools::Itertools;
use serde_json::json;

use crate::command::{fecgen, json_of};
use crate::folder::Folder;

/// A column of `simulate`'s table, from the row of clock `first` on.
fn column(arguments: &str, name: &str, first: usize, count: usize) -> String {
    let run = fecgen(&format!("simulate {arguments}"));
    let mut rows = run
        .text()
        .lines()
        .map(|line| line.split_whitespace().collect_vec())
        .skip_while(|row| row.first() != Some(&"clock"));
    let place = rows.next().unwrap().iter().position(|&heading| heading == name).unwrap();
    rows.skip_while(|row| row[0] != first.to_string()).take(count).map(|row| row[place]).join(" ")
}

#[track_caller]
fn decodes(arguments: &str, codeword: &[u16], corrected: usize) {
    let result = json_of(&format!("simulate {arguments} --low-first"));
    assert_eq!(
        [&result["codeword"], &result["corrected"], &result["matches"]],
        [&json!(codeword), &json!(corrected), &json!(true)]
    );
}

#[test]
fn reed_solomon_words_of_e4_e5_and_e14() {
    decodes("rs:7,3 '3 1 2 4 3 2 1'", &[3, 1, 0, 0, 3, 2, 1], 2);
    decodes("rs:7,3 --erasures '1 2 4 ? ? ? ?'", &[1, 2, 4, 3, 6, 7, 5], 4);
    decodes("rs:7,3 '3 4 6 3 6 7 5'", &[3, 4, 6, 3, 6, 1, 1], 2);
    assert_eq!(json_of("simulate rs:7,3 --erasures '1 2 ? ? ? ? ?'")["failed"], true);
}

#[test]
fn hamming_and_linear_words_of_e6_and_e10() {
    for options in ["", "--combinational", "--parallel 1"] {
        decodes(&format!("hamming:7,4 1100111 {options}"), &[1, 1, 0, 0, 1, 0, 1], 1);
    }
    for options in ["", "--combinational"] {
        decodes(&format!("linear:101010/010101 010111 {options}"), &[0, 1, 0, 1, 0, 1], 1);
        // Two errors of one parity look like one; two of unlike parity are beyond the radius.
        decodes(&format!("linear:101010/010101 101000 {options}"), &[1, 0, 1, 0, 1, 0], 1);
        assert_eq!(
            json_of(&format!("simulate linear:101010/010101 110000 {options}"))["failed"],
            true
        );
    }
}

#[test]
fn peterson_cases_of_e9() {
    let cases: [(&[usize], Option<&[usize]>); 8] = [
        (&[], Some(&[])),
        (&[7], Some(&[])),
        (&[3, 20], Some(&[])),
        (&[2, 5, 14], Some(&[])),
        (&[0, 1, 18], Some(&[])),
        (&[0, 1, 4, 19], None),
        (&[0, 1, 2, 3], None),
        (&[0, 1, 2, 5], Some(&[0, 1, 2, 5, 11, 18, 19])),
    ];
    let word =
        |ones: &[usize]| (0..31).map(|position| u8::from(ones.contains(&position))).collect_vec();
    for ((errors, ones), architecture) in
        cases.into_iter().cartesian_product(["peterson", "berlekamp-massey", "meggitt"])
    {
        let result = json_of(&format!(
            "simulate bch:31,16 --architecture {architecture} --low-first {}",
            word(errors).iter().join("")
        ));
        assert_eq!(result["failed"], ones.is_none(), "{errors:?}");
        assert_eq!(result["codeword"], json!(word(ones.unwrap_or(errors))), "{errors:?}");
    }
}

#[test]
fn meggitt_registers_of_e11() {
    // The same register on a word twice as long: the received bits, then the detector's output.
    let divider = "cyclic:14,10,g=0x17 --core remainder --low-first 00010001100001";
    let low_end = "1000 0100 0010 0001 1110 1111 0001 1110 0111 1101 0000 0000 0000 0000";
    let (dividing, correcting) =
        ("1110 0111 1101 1000 0100 1100 1000", "1000 0100 0010 0001 0000 0000 0000");
    assert_eq!(column(divider, "remainder", 1, 14), low_end);
    assert_eq!(column(&format!("{divider} --premultiplied"), "remainder", 1, 7), dividing);

    let decoder = "cyclic:7,3,g=0x17 1100001 --low-first";
    assert_eq!(column(decoder, "remainder", 3, 7), dividing);
    assert_eq!(column(decoder, "syndrome", 10, 7), correcting);
    assert_eq!(column(decoder, "detected", 10, 7), "0 0 0 1 0 0 0");
    decodes("cyclic:7,3,g=0x17 1100001", &[1, 1, 0, 1, 0, 0, 1], 1);
}

#[test]
fn chien_registers_of_e12() {
    assert_eq!(
        json_of("simulate bch:15,5 x^14+x^5+x^2 --core syndrome")["syndromes"],
        json!([11, 9, 2, 13, 7, 4])
    );
    let rows = [
        ("term1", "11 5 10 7 14 15 13 9 1 2 4 8 3 6 12 11"),
        ("term2", "10 14 13 1 4 3 12 5 7 15 9 2 8 6 11 10"),
        ("term3", "12 10 15 1 8 12 10 15 1 8 12 10 15 1 8 12"),
        ("sum", "12 0 9 6 3 1 10 2 6 4 0 1 5 0 14 12"),
    ];
    for (name, values) in rows {
        assert_eq!(column("bch:15,5 x^14+x^5+x^2 --core chien", name, 1, 16), values);
    }
    decodes("bch:15,5 x^14+x^5+x^2", &[0; 15], 3);
}

/// The last row of the table, but for its clock, and the result under it.
fn last_row_and_result(arguments: &str) -> (Vec<String>, String) {
    let run = fecgen(&format!("simulate {arguments}"));
    let (table, result) = run.text().split_once("\n\n").unwrap();
    let row =
        table.lines().rfind(|line| line.trim_start().starts_with(|c: char| c.is_ascii_digit()));
    (row.unwrap().split_whitespace().skip(1).map_into().collect(), result.into())
}

#[test]
fn a_table_ends_with_the_result_in_the_same_order_and_form() {
    let cores = [
        ("bch:15,5 x^14+x^4 --core remainder", 1..2),
        ("rs:7,3 x^5 --core remainder", 1..2),
        ("rs:15,11 x^9 --core syndrome", 1..5),
        ("rs:20,16,poly=0x187,basis=dual x^19 --core syndrome", 1..5),
        ("rs:20,16,poly=0x187,basis=dual x^19 --core remainder", 1..2),
        ("rs:6,4,poly=0x187,basis=dual x^3 --core encoder --combinational", 1..2),
        ("rs:7,3 x --core encoder --combinational --msb-first", 1..2),
        ("gf:16 3 --core multiplier --by a^3", 1..2),
    ];
    for ((core, columns), form) in
        cores.into_iter().cartesian_product(["", "--powers", "--low-first"])
    {
        let (row, result) = last_row_and_result(&format!("{core} {form}"));
        assert_eq!(row[columns].join(" ").replace(',', " "), result, "{core} {form}");
    }
    assert_eq!(last_row_and_result("rs:7,3 x^5 --core syndrome --powers").1, "a^5 a^3 a^1 a^6");
    let (row, result) =
        last_row_and_result("rs:6,4,m=8 a1b2c3d4e5f6 --format hex --core remainder");
    assert_eq!(row[1].replace(',', ""), result.replace(' ', ""));
}

#[test]
fn a_table_states_its_scaling_and_what_it_leaves_out() {
    // Errors at 11 and 3 give 1 + (a^11 + a^3) x + a^14 x^2, where a^11 + a^3 = a^9 in this field.
    let shortened = "bch:12,4,poly=0x19 x^11+x^3 --core chien --powers";
    fecgen(&format!("simulate {shortened}")).ends(0, "coefficient j times a^(3j)");
    let loaded = ["term1", "term2"].map(|term| column(shortened, term, 1, 1));
    assert_eq!(loaded, [format!("a^{}", 9 + 3), format!("a^{}", (14 + 2 * 3) % 15)]);
    assert!(!fecgen("simulate bch:15,5 x --core chien").text().contains("shortened"));

    for (arguments, note) in [
        ("rs:7,3 --erasures x", "evaluator_term2"),
        ("rs:7,3 x", "The terms may be scaled"),
        ("rs:63,31 x", "syndromes has 24 more columns, which --vcd records."),
        ("bch:15,5 x --core syndrome", "S(2j) = S(j)^2"),
        ("hamming:7,4 1000 --core encoder --parallel 1", "Element 0 is on the left in remainder"),
    ] {
        fecgen(&format!("simulate {arguments}")).ends(0, note);
    }
}

#[test]
fn multipliers_of_e13() {
    let cases = [
        ("a^1", ["3", "0 3", "1", "2"], "0 2 4 6 8 10 12 14 3 1 7 5 11 9 15 13"),
        ("a^2", ["2", "2 3", "0 3", "1"], "0 4 8 12 3 7 11 15 6 2 14 10 5 1 13 9"),
        ("a^3", ["1", "1 2", "2 3", "0 3"], "0 8 3 11 6 14 5 13 12 4 15 7 10 2 9 1"),
    ];
    for (constant, equations, products) in cases {
        let (folder, core) =
            (Folder::new(), format!("gf:16 --core multiplier --by {constant} --name times"));
        folder.fecgen(&format!("generate {core}")).text();
        for (bit, inputs) in equations.iter().enumerate() {
            let sum = inputs.split(' ').map(|input| format!("data_in[{input}]")).join(" ^ ");
            assert!(
                folder.read("times.v").contains(&format!("data_out[{bit}] = {sum};")),
                "{constant}, bit {bit}"
            );
        }
        assert_eq!(
            fecgen(&format!("simulate {core} --no-table {}", (0..16).join(" ")))
                .text()
                .replace('\n', " "),
            products
        );
    }
}

#[test]
fn every_word_of_the_small_codes() {
    let cores = [
        ("rs:7,3", 1 << 21),
        ("bch:15,5", 1 << 15),
        ("bch:15,5 --architecture berlekamp-massey", 1 << 15),
        ("bch:15,7 --architecture meggitt --parallel 4", 1 << 15),
        ("rs:5,2 --erasures", 1 << 20),
        ("golay23", 1 << 23),
        ("secded:13,8 --combinational", 1 << 13),
    ];
    for (core, words) in cores {
        let report = json_of(&format!("verify {core} --exhaustive"));
        assert_eq!([&report["words"], &report["mismatches"]], [&json!(words), &json!(0)], "{core}");
    }
}
