//! A CRC's parameters, the forms of its polynomial, and its Hamming distances.

use itertools::Itertools;
use serde::Serialize;
use serde_json::Value;

#[cfg(feature = "cli")]
use crate::crc::{CATALOGUE, CatalogueEntry};
use crate::crc::{Crc, CrcReach};
use crate::kind::stage::Facts;
use crate::text::{Page, Table};

#[derive(Serialize)]
struct CrcJson<'a> {
    code: String,
    family: &'a str,
    definition: String,
    names: &'a [String],
    width: usize,
    refin: bool,
    refout: bool,
    skip: usize,
    swap: bool,
    hint: Option<String>,
    poly: Value,
    reversed: Value,
    koopman: Value,
    init: Value,
    xorout: Value,
    check: Value,
    residue: Value,
    hamming_distances: Vec<DistanceJson>,
}

#[derive(Serialize)]
struct DistanceJson {
    distance: usize,
    message_bits: u64,
    is_lower_bound: bool,
}

#[derive(Serialize)]
#[cfg(feature = "cli")]
struct CatalogueJson<'a> {
    kind: &'a str,
    name: &'a str,
    aliases: &'a [String],
    definition: String,
    check: Value,
    residue: Value,
}

pub(super) fn describe(crc: &Crc) -> Facts {
    let names = crc.listing().map_or(&[][..], |listing| &listing.names);
    let numbers = [
        ("poly", crc.poly, " (normal form)"),
        ("reversed", crc.reflected(crc.poly), ""),
        ("Koopman", crc.koopman(), ""),
        ("init", crc.init, ""),
        ("xorout", crc.xorout, ""),
        ("check", crc.check_value(), " (the CRC of the bytes 123456789)"),
        ("residue", crc.residue(), " (the register after any codeword, before xorout)"),
    ];
    let mut table = Table::default();
    if !names.is_empty() {
        table.row(["names", &names.iter().join(", ")]);
    }
    table.row(["definition", &crc.definition()]);
    table.row(["width", &crc.width.to_string()]);
    table.row(["g(x)", &crc.polynomial_text()]);
    for (key, value, note) in numbers {
        table.row([key, &(crc.hex(value) + note)]);
        if key == "init" {
            table.row(["refin", &crc.refin.to_string()]);
            table.row(["refout", &crc.refout.to_string()]);
        }
    }
    let mut page = Page::default();
    page.section(crc);
    page.table(table);
    crc.layout_sentences().into_iter().for_each(|sentence| page.line(sentence));

    let reaches = crc.reaches();
    distances(&mut page, &reaches);
    let distance = |reach: &CrcReach| DistanceJson {
        distance: reach.distance,
        message_bits: reach.bits,
        is_lower_bound: !reach.is_exact,
    };
    let [poly, reversed, koopman, init, xorout, check, residue] =
        numbers.map(|(_, value, _)| crc.to_json(value));
    let json = CrcJson {
        code: crc.to_string(),
        family: "crc",
        definition: crc.definition(),
        names,
        width: crc.width,
        refin: crc.refin,
        refout: crc.refout,
        skip: crc.layout.skip,
        swap: crc.layout.swap,
        hint: crc.form_hint(),
        poly,
        reversed,
        koopman,
        init,
        xorout,
        check,
        residue,
        hamming_distances: reaches.iter().map(distance).collect(),
    };
    Facts::new(page, json)
}

/// What `list --crc` shows.
#[cfg(feature = "cli")]
pub(crate) fn catalogue() -> Facts {
    let mut table =
        Table::new(["name", "poly", "init", "refin", "refout", "xorout", "check", "aliases"]);
    let mut objects = Vec::new();
    for CatalogueEntry { names, crc, check, residue } in CATALOGUE.iter() {
        objects.push(CatalogueJson {
            kind: "crc",
            name: &names[0],
            aliases: &names[1..],
            definition: crc.definition(),
            check: crc.to_json(*check),
            residue: crc.to_json(*residue),
        });
        let [poly, init, xorout, check] =
            [crc.poly, crc.init, crc.xorout, *check].map(|value| crc.hex(value));
        let [refin, refout] = [crc.refin, crc.refout].map(|flag| flag.to_string());
        table.row([
            names[0].clone(),
            poly,
            init,
            refin,
            refout,
            xorout,
            check,
            names[1..].join(" "),
        ]);
    }
    let source = "From Greg Cook's Catalogue of parametrised CRC algorithms, with a few more aliases that are in common use.";
    Facts::new(format!("{table}{source}\n"), objects)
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
