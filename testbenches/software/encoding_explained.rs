//! `encode --explain` for block codes.

use itertools::Itertools;

use crate::command::fecgen;

#[test]
fn a_division_is_set_out_as_by_hand() {
    fecgen("encode hamming:7,4 1101 --explain").shows(
        "Division by g(x) = x^3 + x + 1\nmessage 1101\ntimes x^3 1101000\n+ g 1011\n1100\n+ g 1011\n1110\n+ g 1011\n1010\n+ g 1011\n\
         remainder 001\nquotient 1111\n1101001",
    );
    fecgen("encode rs:6,2,q=7 '1 2' --explain").shows("- g 1 6 3 2 4\n3 4 5 3 0\n- 3 g 3 4 2 6 5\nremainder 0 3 4 2\nnegated 0 4 3 5\n1 2 0 4 3 5");
    fecgen("encode rs:7,3 '2 0 0' --explain").shows("+ a^1 g a^1 a^4 a^1 a^2 a^4");
    fecgen("encode secded:8,4 1011 --explain")
        .shows("+ column 0 0111\n+ column 2 1101\n+ column 3 1110\nchecks 0100\n10110100");
    fecgen("encode linear:101010/010111 11 --explain")
        .shows("+ row 0 101010\n+ row 1 010111\nsum 111101\n111101");
    fecgen("encode rs-eval:4,2,q=5,points=0/1/2/3 '1 2' --explain")
        .shows("m(3) = 0\nm(0) = 2\n0 4 3 2");
}

#[test]
fn the_working_ends_in_the_parity_that_is_sent_and_changes_no_codeword() {
    for (code, k) in [
        ("bch:31,16", 16),
        ("rs:204,188", 188),
        ("rs:15,9 --variable-length", 4),
        ("bch:8,3,q=3,first-root=0", 3),
        ("golay23", 12),
    ] {
        let message = (0..k).map(|place| (place % 3 + 1) % 2).join(" ");
        let [plain, explained] = ["", "--explain --decimal"]
            .map(|more| fecgen(&format!("encode {code} '{message}' {more}")).text().to_owned());
        let parity = explained
            .lines()
            .filter_map(|line| line.strip_prefix("  remainder").or(line.strip_prefix("  negated")))
            .next_back();
        let parity = parity.unwrap().split_whitespace().join(" ");
        assert!(plain.ends_with(&parity) && explained.ends_with(&plain), "{explained}");
    }
    fecgen("encode rs:7,3 '1 2 3 4 5 6' --interleave 2 --explain --decimal")
        .shows("Codeword 0 of the block\nmessage 1 3 5\nCodeword 1 of the block\nmessage 2 4 6");
    fecgen("encode bch:16,7,extend=1 1011001 --explain")
        .shows("remainder 00011110\nAn even parity bit follows each word of bch:15,7.");
    fecgen("encode dvb-s2-normal 1 --explain").is_refused("k (n - k) up to");
}
