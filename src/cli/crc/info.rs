//! A CRC's parameters, the forms of its polynomial, and its Hamming distances.

use itertools::Itertools;
use serde_json::{Value, json};

use super::to_json;
use crate::cli::explain::Page;
use crate::cli::table::Table;
use crate::crc::{Crc, CrcReach};

/// As text and as JSON.
pub(in crate::cli) fn describe(crc: &Crc) -> (Page, Value) {
    let names = crc.listing().map_or(&[][..], |listing| &listing.names);
    let numbers = [
        ("poly", crc.poly, " (normal form)"),
        ("reversed", crc.reflected(crc.poly), ""),
        ("koopman", crc.koopman(), ""),
        ("init", crc.init, ""),
        ("xorout", crc.xorout, ""),
        ("check", crc.check_value(), " (the CRC of the bytes 123456789)"),
        ("residue", crc.residue(), " (the register after any codeword, before xorout)"),
    ];
    let mut object = json!({
        "code": crc.to_string(),
        "family": "crc",
        "definition": crc.definition(),
        "names": names,
        "width": crc.width,
        "refin": crc.refin,
        "refout": crc.refout,
        "hint": crc.form_hint(),
    });
    let mut table = Table::default();
    if !names.is_empty() {
        table.row(["names", &names.iter().join(", ")]);
    }
    table.row(["definition", &crc.definition()]);
    table.row(["width", &crc.width.to_string()]);
    table.row(["g(x)", &crc.polynomial_text()]);
    for (key, value, note) in numbers {
        object[key] = to_json(crc, value);
        table.row([if key == "koopman" { "Koopman" } else { key }, &(crc.hex(value) + note)]);
        if key == "init" {
            table.row(["refin", &crc.refin.to_string()]);
            table.row(["refout", &crc.refout.to_string()]);
        }
    }
    let mut page = Page::default();
    page.section(crc);
    page.table(table);

    let reaches = crc.reaches();
    let reach_json = |reach: &CrcReach| json!({"distance": reach.distance, "message_bits": reach.bits, "is_lower_bound": !reach.is_exact});
    object["hamming_distances"] = reaches.iter().map(reach_json).collect();
    distances(&mut page, &reaches);
    (page, object)
}

fn distances(page: &mut Page, reaches: &[CrcReach]) {
    page.section("The longest message at each Hamming distance");
    let mut table = Table::new(["distance", "bits", "whole bytes", ""]);
    table.row(["2", "any", "any", ""]);
    for alike in reaches.chunk_by(|a, b| (a.bits, a.is_exact) == (b.bits, b.is_exact)) {
        let (reach, last) = (alike[0], alike[alike.len() - 1]);
        let distances = [reach.distance, last.distance].iter().dedup().join(" to ");
        let (at_least, note) =
            if reach.is_exact { ("", "") } else { ("at least ", "the search stopped here") };
        let [bits, bytes] = [reach.bits, reach.bits / 8].map(|size| format!("{at_least}{size}"));
        table.row([&distances, &bits, &bytes, note]);
    }
    page.table(table);
    page.line("At distance d, every error of up to d - 1 bits is found. The CRC's own bits are not counted in the message.");
}
