//! `draw`, and the pictures of the data sheet. Each figure is held to the mathematics of its code.

use std::fs;

use fecgen::{Code, Field};
use itertools::{Itertools, iproduct};

use crate::command::{fecgen, json_of};
use crate::folder::Folder;
use crate::support::project;

struct Drawing(String);

impl Drawing {
    fn of(core: &str) -> Self {
        Self(fecgen(&format!("draw {core} --output -")).text().into())
    }

    /// Gives the text of each element that has this class, in the order of drawing.
    fn texts(&self, class: &str) -> Vec<String> {
        let document = roxmltree::Document::parse(&self.0).unwrap();
        let has_class = |node: &roxmltree::Node| {
            node.attribute("class").is_some_and(|own| own.split(' ').contains(&class))
        };
        document
            .descendants()
            .filter(has_class)
            .map(|node| node.text().unwrap_or_default().into())
            .collect()
    }

    fn count(&self, class: &str) -> usize {
        self.texts(class).len()
    }

    fn prose(&self) -> String {
        ["title", "name", "note"].map(|class| self.texts(class).join(" ")).join(" ")
    }
}

fn power(variable: char, exponent: usize) -> String {
    match exponent {
        0 => "1".into(),
        1 => variable.into(),
        _ => format!("{variable}^{exponent}"),
    }
}

fn ones(bits: usize) -> impl Iterator<Item = usize> {
    (0..usize::BITS as usize).filter(move |bit| bits >> bit & 1 == 1)
}

fn element(field: &Field, value: u16) -> String {
    format!("a^{}", field.log(value).unwrap())
}

#[test]
fn a_binary_divider_has_a_tap_for_each_term_of_any_generator() {
    for generator in (3..64_usize).step_by(2) {
        let degree = generator.ilog2() as usize;
        let code = format!("cyclic:k=1,g={generator:#x} --core remainder");
        let crc = format!("crc:width={degree},poly={:#x}", generator - (1 << degree));
        let cores = [
            code.clone(),
            format!("{code} --premultiplied"),
            format!("{crc} --core remainder"),
            crc,
        ];
        for core in cores.iter().take(if degree > 2 { 4 } else { 2 }) {
            let drawing = Drawing::of(core);
            assert_eq!(
                drawing.texts("power"),
                ones(generator).map(|term| power('x', term)).collect_vec(),
                "{core}"
            );
            assert_eq!(
                [drawing.count("register"), drawing.count("xor")],
                [degree, ones(generator).count() - 1],
                "{core}"
            );
        }
    }
}

#[test]
fn a_reed_solomon_divider_and_encoder_multiply_by_the_generators_coefficients() {
    for (parity, first_root) in iproduct!(2..=6, [0, 1, 7]) {
        let name = format!("rs:15,{},first-root={first_root}", 15 - parity);
        let code: Code = name.parse().unwrap();
        let taps = code.generator_polynomial().unwrap().into_iter().rev().filter(|&tap| tap > 1);
        let taps = taps.map(|tap| element(code.field(), tap)).collect_vec();
        for core in ["remainder", "remainder --premultiplied", "encoder"] {
            let labels = Drawing::of(&format!("{name} --core {core}")).texts("power");
            assert_eq!(
                labels.into_iter().filter(|label| label.starts_with('a')).collect_vec(),
                taps,
                "{name} {core}"
            );
        }
    }
}

#[test]
fn each_column_of_syndromes_and_of_a_chien_search_steps_by_its_power() {
    let powers = |exponents: &[usize]| exponents.iter().map(|j| format!("a^{j}")).collect_vec();
    for t in 1..=6 {
        let syndromes = Drawing::of(&format!("rs:n=31,t={t},first-root=3 --core syndrome"));
        assert_eq!(syndromes.texts("power"), powers(&(3..3 + 2 * t).collect_vec()));
        let chien = Drawing::of(&format!("bch:n=63,t={t} --core chien"));
        assert_eq!(
            chien.texts("power"),
            [powers(&(1..=t).collect_vec()), vec!["= 0".into()]].concat()
        );
        assert_eq!([chien.count("register"), chien.count("xor")], [t + 1, t]);
        assert!(
            chien.prose().contains("While `load` is high, the register is loaded from `locator`.")
        );
    }
    let binary = Drawing::of("bch:15,5 --core syndrome");
    assert_eq!(binary.texts("power"), ["a^1", "a^3", "a^5", "^2", "^4", "^2"]);
    assert_eq!(
        Drawing::of("rs:15,13 --core syndrome --parallel 5").texts("power"),
        powers(&[5, 10])
    );
}

#[test]
fn a_constant_multiplier_has_an_xor_for_each_one_of_its_matrix_but_a_rows_first() {
    let field: Field = "gf:32".parse().unwrap();
    for constant in 1..32 {
        let weight: u32 = (0..5).map(|bit| field.mul(constant, 1 << bit).count_ones()).sum();
        let drawing = Drawing::of(&format!("gf:32 --core multiplier --by {constant:#x}"));
        assert_eq!(drawing.count("xor"), weight as usize - 5, "{constant}");
    }
}

#[test]
fn a_shift_register_is_tapped_where_its_polynomials_say() {
    for (first, second) in
        (0o11..0o20_usize).step_by(2).tuple_combinations().filter(|&pair| pair != (0o11, 0o17))
    {
        let drawing = Drawing::of(&format!("conv:{first:o}/{second:o},invert=01 --core encoder"));
        let delays = |generator| {
            ones(generator).map(|bit| power('D', 3 - bit)).collect_vec().into_iter().rev()
        };
        assert_eq!(drawing.texts("power"), delays(first).chain(delays(second)).collect_vec());
        assert_eq!(drawing.count("bubble"), 1);
    }
    for (core, taps, cells) in [
        ("scramble:wifi", &["x^4", "x^7"][..], 7),
        ("scramble:wifi --logic-levels 1", &["x^4", "x^7"], 7),
        ("scramble:dvb --parallel 1", &["x^14", "x^15"], 15),
        ("scramble:dvb --parallel 1 --core encoder --logic-levels 2", &["x^14", "x^15"], 15),
        ("scramble:poly=x^58+x^39+1,self-sync=1 --core encoder", &["x^39", "x^58"], 58),
        ("scramble:poly=x^7+x^4+1,self-sync=1", &["1", "x^4", "x^7"], 7),
        ("conv:5/7/7,tail=zero --core encoder", &["1", "D^2", "D", "1", "D", "D^2"], 2),
    ] {
        let drawing = Drawing::of(core);
        assert_eq!(drawing.texts("power"), taps, "{core}");
        assert_eq!(drawing.count("register"), cells, "{core}");
    }
}

#[test]
fn a_meggitt_detector_has_the_syndromes_of_the_errors_that_reach_the_top() {
    for (code, degree) in
        [("cyclic:7,3,g=0x17", 4), ("cyclic:7,4,g=0xB", 3), ("cyclic:28,23,g=0x25", 5)]
    {
        let drawing = Drawing::of(code);
        assert_eq!([drawing.count("and"), drawing.count("bubble")], [1, degree - 1], "{code}");
    }
    // Premultiplied, an error in the top place is x^7, and one in place i is x^(i + 8) modulo g(x).
    let times_x = |value: &usize| Some((value << 1) ^ ((value >> 7) * 0x1D1));
    let others = std::iter::successors(Some(0xD1), times_x).take(14);
    let due = [0].into_iter().chain(others).map(|other| other ^ 0x80).sorted().collect_vec();
    let bits = Drawing::of("cyclic:15,7,g=0x1D1").texts("pattern");
    let value = |bits: &[String]| usize::from_str_radix(&bits.iter().rev().join(""), 2).unwrap();
    assert_eq!(bits.chunks(8).map(value).sorted().collect_vec(), due);
    assert!(Drawing::of("golay23").prose().contains("a correctable pattern"));
}

#[test]
fn a_large_core_is_its_stages_with_their_buses_and_their_clocks() {
    let drawing = Drawing::of("dvb-t");
    let stages =
        ["syndromes", "solver", "chien", "forney", "status", "hold", "buffer", "top level"];
    assert_eq!(drawing.texts("title")[3..11], stages);
    assert_eq!(drawing.texts("power")[..3], ["8", "128", "136"]);
    // The buffer's last beat reaches the ports a clock later, and the word's first went in on clock 1.
    let last = json_of("simulate dvb-t x^3")["latency"].as_u64().unwrap() + 203;
    assert!(drawing.texts("note").contains(&format!("clocks 2 to {last}")));
    assert_eq!(drawing.count("register"), 0);

    let link = Drawing::of("ccsds-tm --parallel 2");
    assert_eq!(
        link.texts("title")[3..8],
        ["aligner", "viterbi", "synchroniser", "descrambler", "decoder"]
    );
    assert!(link.prose().contains("255 clocks for a frame of 1784 bits"));
}

#[test]
fn the_data_sheet_shows_the_drawing_and_a_word_that_was_simulated() {
    let folder = Folder::new();
    let report = folder.json(0, "generate rs:7,3 --name rs");
    assert!(
        ["(rs.svg)", "(rs_timing.svg)"]
            .iter()
            .all(|picture| folder.read("rs.md").contains(picture))
    );
    let timing = Drawing(folder.read("rs_timing.svg"));
    assert!(timing.prose().contains(&format!("comes out {} clocks after", report["latency"])));
    let values = timing.texts("name").into_iter().filter(|text| text.len() == 1).collect_vec();
    let [received, decoded] = [0, 7].map(|start| values[start..][..7].join(" "));
    assert!(
        received != decoded && fecgen(&format!("decode rs:7,3 '{received}'")).text() == decoded
    );

    folder.generate("secded:8,4 --combinational --name memory");
    assert!(
        !folder.read("memory.md").contains("_timing") && !folder.path("memory_timing.svg").exists()
    );
}

#[test]
fn it_writes_where_it_is_told_and_replaces_nothing_of_the_users() {
    let folder = Folder::new();
    assert_eq!(
        folder.fecgen("draw hamming:7,4 --core remainder").text(),
        "hamming_7_4_remainder.svg"
    );
    assert!(
        folder
            .read("hamming_7_4_remainder.svg")
            .contains("fecgen draw hamming:7,4 --core remainder\n")
    );
    folder.fecgen("draw bch:15,5 --output mine.png").is_refused("end its name in .svg");
    folder.write("mine.svg", "<svg/>");
    folder.fecgen("draw bch:15,5 --output mine.svg").is_refused("was not written by fecgen");
    folder.fecgen("draw bch:15,5 --output mine.svg --force").text();
    folder.fecgen("draw bch:15,7 --output mine.svg").text();
    folder.fecgen("draw bch:15,5 --output - --force").is_refused("--force");
}

#[test]
fn the_drawings_of_the_manual_are_fresh() {
    for (name, core) in [
        ("meggitt", "cyclic:7,3,g=0x17 --low-latency"),
        ("syndromes", "bch:15,5 --core syndrome"),
        ("multiplier", "gf:16 --core multiplier --by a^3"),
        ("chien", "bch:15,5 --core chien"),
        ("decoder", "bch:15,5"),
    ] {
        let (path, drawing) =
            (project(&format!("docs/images/{name}.svg")), Drawing::of(core).0 + "\n");
        if std::env::var_os("UPDATE").is_some() {
            fs::write(&path, &drawing).unwrap();
        }
        assert!(
            fs::read_to_string(path).ok() == Some(drawing),
            "{name}.svg is stale: run `UPDATE=1 cargo test fresh`"
        );
    }
}

#[test]
#[ignore = "needs script"]
fn a_table_that_is_wider_than_the_terminal_is_split_between_its_stages() {
    let (folder, line) = (Folder::new(), "simulate rs:15,9 x^3+a^7x^9");
    let whole = folder.fecgen(line).stdout;
    let headings = |text: &str| {
        let rows = text.lines().filter_map(|line| line.trim().strip_prefix("clock"));
        rows.map(|row| row.split_whitespace().map(String::from).collect_vec()).collect_vec()
    };
    for width in [24, 80, 400] {
        let script = format!("stty cols {width} rows 50; '{}' {line}", crate::command::FECGEN);
        let split = crate::command::output_of(
            folder.command("script", "-qec").args([&script, "/dev/null"]),
        );
        let rows = split
            .lines()
            .filter(|row| row.trim().starts_with(|letter: char| letter.is_ascii_digit()));
        assert!(
            rows.filter(|row| row.starts_with(' ')).all(|row| row.trim_end().len() <= width),
            "{split}"
        );
        assert_eq!(headings(&split).concat(), headings(&whole)[0]);
        assert_eq!(headings(&split).len() == 1, width == 400);
        assert!(
            width < 80
                || headings(&split)
                    .iter()
                    .all(|part| part.contains(&"s1".into()) == part.contains(&"s6".into()))
        );
    }
}

#[test]
fn a_chien_search_takes_a_locator_as_it_is_written() {
    let sums = |arguments: &str| json_of(&format!("simulate bch:15,5 --core chien {arguments}"));
    assert_eq!(sums("--locator 1+a^7x+a^9x^2+a^6x^3"), sums("x^14+x^5+x^2"));
    // This one has no root, so no received word gives it.
    let rootless = sums("--locator 'x^2 + x + a^3'");
    assert!(
        rootless["matches"] == true && !rootless["sums"].as_array().unwrap().contains(&0.into())
    );
    assert_eq!(rootless["sums"][14], 8);
    fecgen("simulate bch:15,5 --core chien --locator 1+x^4")
        .is_refused("above the highest degree, 3");
    fecgen("simulate bch:15,5 --locator 1+x").is_refused("--core chien");
    fecgen("simulate bch:15,5 --core syndrome --locator 1+x").is_refused("--core chien");
    fecgen("simulate bch:15,5 x^3 --core chien --locator 1+x").is_refused("cannot be used with");
}
