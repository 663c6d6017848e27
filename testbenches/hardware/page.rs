//! `simulate --html` in a browser, held to the VCD of the same run.

#![cfg(unix)]

use std::collections::HashMap;
use std::os::unix::fs::MetadataExt;

use fecgen::Field;
use itertools::Itertools;
use serde_json::Value;
use vcd::{Command, IdCode, Parser, ScopeItem};

use crate::command::{fecgen, output_of};
use crate::folder::Folder;

/// Opens a page with `page_probe.js` after it, and gives what one of that script's functions returns.
fn in_browser(folder: &Folder, page: &str, call: &str, width: usize) -> Value {
    folder.write(
        "probed.html",
        format!("{page}<script>{}report({call});</script>", include_str!("page_probe.js")),
    );
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --user-data-dir=profile --dump-dom";
    let mut chromium = folder.command("chromium", &format!("{flags} --window-size={width},900"));
    // Chromium will not start as root with its sandbox.
    chromium.args(
        (folder.path("probed.html").metadata().unwrap().uid() == 0).then_some("--no-sandbox"),
    );
    let page = output_of(chromium.arg(folder.path("probed.html")));
    let report = page.split_once("<pre>").and_then(|(_, rest)| rest.split_once("</pre>"));
    serde_json::from_str(report.expect("the page's script failed").0).unwrap()
}

/// Gives each signal's bits on each clock, the top one first.
fn values_in(trace: &str) -> HashMap<String, Vec<String>> {
    fn name_all(items: &[ScopeItem], path: &str, names: &mut Vec<(String, IdCode)>) {
        for item in items {
            match item {
                ScopeItem::Scope(scope) => {
                    name_all(&scope.items, &format!("{path}{}.", scope.identifier), names)
                }
                ScopeItem::Var(var) => names.push((format!("{path}{}", var.reference), var.code)),
                _ => {}
            }
        }
    }
    let (mut parser, mut names) = (Parser::new(trace.as_bytes()), Vec::new());
    name_all(&parser.parse_header().unwrap().items, "", &mut names);
    let (mut now, mut clocks) = (HashMap::new(), Vec::new());
    for command in parser.map(Result::unwrap) {
        match command {
            // Each clock lasts 10 ns, and its values are read half way through.
            Command::Timestamp(time) => {
                clocks.resize(time.div_ceil(10) as usize - usize::from(time % 10 == 5), now.clone())
            }
            Command::ChangeScalar(code, value) => drop(now.insert(code, value.to_string())),
            Command::ChangeVector(code, value) => drop(now.insert(code, value.to_string())),
            _ => {}
        }
    }
    let of = |(name, code): (String, IdCode)| {
        (
            name.split_once('.').unwrap().1.into(),
            clocks.iter().map(|clock| clock[&code].clone()).collect(),
        )
    };
    names.into_iter().map(of).collect()
}

/// Works out one side of an equation, such as `11 * 8 + (3)^2`.
fn value_of(side: &str, field: &Field) -> u16 {
    let factor = |text: &str| match text.split_once(")^") {
        Some((base, power)) => field.pow(base[1..].parse().unwrap(), power.parse().unwrap()),
        None => text.parse().unwrap(),
    };
    let term =
        |text: &str| text.split(" * ").map(factor).fold(1, |product, own| field.mul(product, own));
    side.split(" + ").map(term).fold(0, |sum, own| sum ^ own)
}

/// Steps through a run's page. Every value and every mark must be the VCD's, and every equation must be true.
fn step_through(arguments: &str, field: &str, width: usize) -> Value {
    let (folder, field) = (Folder::new(), field.parse::<Field>().unwrap());
    folder.fecgen(&format!("simulate {arguments} --no-table --html run.html --vcd run.vcd")).text();
    let (page, trace) = (folder.read("run.html"), values_in(&folder.read("run.vcd")));
    assert!(!["src=", "href=", "url("].iter().any(|link| page.contains(link)));
    let report = in_browser(&folder, &page, "stepThrough()", width);
    let (places, clocks) =
        (report["places"].as_array().unwrap(), report["clocks"].as_array().unwrap());
    assert!(
        places.len() > 3 && report["overlaps"] == Value::Array(Vec::new()),
        "{arguments}: {}",
        report["overlaps"]
    );
    assert_eq!([&report["tooWide"], &report["controlsWork"]], [false, true], "{arguments}");

    let mut equations = 0;
    for (clock, shown) in clocks.iter().enumerate() {
        for (index, place) in places.iter().enumerate() {
            let [low, bits] = ["low", "bits"].map(|key| place[key].as_u64().unwrap() as usize);
            let lowest_first = |clock: usize| -> String {
                trace[place["signal"].as_str().unwrap()][clock]
                    .chars()
                    .rev()
                    .chain(std::iter::repeat('0'))
                    .skip(low)
                    .take(bits)
                    .collect()
            };
            let (due, text) = (lowest_first(clock), shown["texts"][index].as_str().unwrap());
            let got: String = match place["order"].as_str().unwrap() {
                "stages" => text.into(),
                "digits" => text.split(',').flat_map(|element| element.chars().rev()).collect(),
                _ => due.clone(),
            };
            assert_eq!(got, due, "{arguments}: {place} on clock {clock}");
            assert_eq!(
                shown["marks"][index],
                clock > 0 && due != lowest_first(clock - 1),
                "{arguments}: {place} on clock {clock}"
            );
        }
        for equation in shown["equations"].as_array().unwrap() {
            let sides = equation
                .as_str()
                .unwrap()
                .split(" = ")
                .filter(|side| !side.contains(char::is_alphabetic))
                .collect_vec();
            assert!(
                sides.iter().map(|side| value_of(side, &field)).all_equal(),
                "{arguments}: {equation} on clock {clock}"
            );
            equations += usize::from(sides.len() > 1);
        }
    }
    assert!(equations >= 3, "{arguments}");
    report
}

#[test]
#[ignore = "needs chromium"]
fn each_textbook_circuit_shows_the_traces_values_and_true_equations() {
    let syndromes = step_through("bch:15,5 x^14+x^5+x^2 --core syndrome", "gf:16", 500);
    let in_powers = syndromes["clocks"][9]["inPowers"].as_array().unwrap();
    assert!(
        in_powers.contains(&"S3 = S3 * a^3 + data_in = a^9 * a^3 + 1 = a^11".into()),
        "{in_powers:?}"
    );
    step_through("bch:15,5 --core chien --locator 1+a^7x+a^9x^2+a^6x^3", "gf:16", 1400);
    step_through("rs:7,3 '1 2 3' '7 0 5' --core encoder", "gf:8", 500);
    step_through("gf:16 a^2 a^13 5 --core multiplier --by a^7", "gf:2", 1400);
    step_through("crc-8/maxim-dow 3132 --format hex --core encoder", "gf:2", 500);
    step_through("scramble:wifi 1011001110 01101 --core encoder", "gf:2", 1400);
    step_through("conv:13/15/17,tail=zero,invert=010 1011001 --core encoder", "gf:2", 500);
}

#[test]
#[ignore = "needs chromium"]
fn a_whole_decoder_shows_its_words_its_stages_at_work_and_its_iterations() {
    let meggitt = step_through("cyclic:7,3,g=0x17 1001111 1001011", "gf:2", 500);
    assert_eq!(meggitt["clocks"][26]["words"], Value::from(vec!["1001011", "10010111 corrected"]));
    assert_eq!(meggitt["clocks"][26]["corrected"], Value::from(vec![4]));

    let report = step_through("rs:15,11 a^3x^11+a^7x^3", "gf:16", 1400);
    let clocks = report["clocks"].as_array().unwrap();
    let busy =
        clocks.iter().flat_map(|clock| clock["busy"].as_array().unwrap()).filter_map(Value::as_str);
    let order =
        busy.unique().filter(|stage| ["syndromes", "solver", "chien", "forney"].contains(stage));
    assert_eq!(order.collect_vec(), ["syndromes", "solver", "chien", "forney"]);
    // The first discrepancy is S1, and two errors make the locator grow on the odd iterations.
    let rows = clocks.last().unwrap()["iterations"].as_array().unwrap();
    assert_eq!(rows[0][2], "a^11");
    assert_eq!(rows.iter().map(|row| &row[3]).collect_vec(), ["yes", "no", "yes", "no"]);
    assert_eq!(clocks.last().unwrap()["corrected"], Value::from(vec![3, 11]));
}

#[test]
#[ignore = "needs chromium"]
fn no_text_of_any_kind_of_drawing_meets_another_or_a_wire() {
    let folder = Folder::new();
    let cores = [
        "bch:15,5",
        "rs:7,3 --erasures",
        "dvb-t",
        "kp4 --parallel 8",
        "ccsds-223 --interleave 2",
        "golay23",
        "cyclic:15,7,g=0x1D1",
        "cyclic:3,1,g=0x7",
        "cyclic:12,8,g=0x13 --parallel 4",
        "rs:255,251 --core encoder",
        "rs:255,249 --core remainder --premultiplied",
        "rs:15,11 --core syndrome --parallel 4",
        "bch:1023,983 --core syndrome",
        "rs:204,198 --core chien",
        "secded:13,8 --combinational",
        "gf:256 --core multiplier --by a^100",
        "crc-16 --core remainder --parallel 4",
        "crc-32 --core encoder",
        "scramble:ccsds --parallel 1",
        "nrzm --core encoder",
        "nrzm",
        "conv:171/133",
        "conv:117/127/155/171 --core encoder",
        "dvb-s",
        "ccsds-cltu --core encoder",
    ];
    let mut page =
        cores.map(|core| fecgen(&format!("draw {core} --output -")).text().to_owned()).concat();
    for core in ["rs:7,3", "dvb-t", "crc-32 --parallel 64", "bch:15,5 --core chien"] {
        page += &folder
            .read(&format!("{}_timing.svg", folder.generate(&format!("{core} --no-verify"))));
    }
    assert_eq!(in_browser(&folder, &page, "overlaps()", 1400), Value::Array(Vec::new()));

    let crossed = "<svg class='fecgen'><text x='0' y='20'>tap</text><text x='9' y='22'>x</text><path d='M4 0L4 40'/></svg>";
    assert_eq!(in_browser(&folder, crossed, "overlaps()", 1400).as_array().unwrap().len(), 2);
}

#[test]
fn a_long_run_is_cut_and_a_users_text_stays_text() {
    let folder = Folder::new();
    folder.write("<!--&.txt", "1001011\n".repeat(800));
    let run = folder.fecgen("simulate cyclic:7,3,g=0x17 --input <!--&.txt --html run.html --json");
    run.ends(0, "It ends after clock 4999");
    assert_eq!(run.stdout.lines().count(), 800);
    assert!(folder.read("run.html").contains("&lt;!--&amp;.txt"));
    folder.fecgen("simulate bch:15,5 x --html run.txt").is_refused("end its name in .html");
    folder.write("mine.html", "<p>");
    folder.fecgen("simulate bch:15,5 x --html mine.html").is_refused("was not written by fecgen");
    folder.fecgen("simulate bch:15,5 x --html mine.html --force").text();
}
