//! What the releases promised, held still. See README.md here.

#[path = "../common/mod.rs"]
mod common;

#[allow(clippy::implied_bounds_in_impls, reason = "it names each trait that was promised")]
#[path = "v1/api.rs"]
mod api;
#[path = "131c25d/api.rs"]
mod api_of_131c25d;

use std::fs;

use fecgen::{Crc, Symbol};
use serde_json::{Value, json};

use common::command::fecgen;
use common::folder::Folder;
use common::support::{code, project, reference};

const RELEASES: [&str; 2] = ["testbenches/release/v1", "testbenches/release/131c25d"];

/// Those of every release.
fn records(name: &str) -> Vec<Value> {
    RELEASES.into_iter().flat_map(|release| records_of(release, name)).collect()
}

fn records_of(release: &str, name: &str) -> Vec<Value> {
    let text = fs::read_to_string(project(release).join(name)).unwrap();
    assert!(!text.is_empty());
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap())
}

fn with_released_files() -> Folder {
    let folder = Folder::new();
    let files = |release| fs::read_dir(project(release).join("files")).unwrap();
    for entry in RELEASES.into_iter().flat_map(files).map(Result::unwrap) {
        fs::copy(entry.path(), folder.root().join(entry.file_name())).unwrap();
    }
    folder
}

/// FNV-1a over the symbols of 16 codewords, whose messages are from a linear congruence.
fn digest(name: &str) -> String {
    let (code, reference) = (code(name), reference(name));
    let (mut state, mut hash) = (1_u64, 0xCBF2_9CE4_8422_2325_u64);
    for _ in 0..16 {
        let symbol = |_| {
            state = state.wrapping_mul(6_364_136_223_846_793_005);
            state = state.wrapping_add(1_442_695_040_888_963_407);
            ((state >> 33) % code.alphabet().size() as u64) as Symbol
        };
        for symbol in reference.encode(&(0..code.k()).map(symbol).collect::<Vec<_>>()).unwrap() {
            hash = (hash ^ u64::from(symbol)).wrapping_mul(0x100_0000_01B3);
        }
    }
    format!("{hash:016x}")
}

#[test]
fn a_name_means_the_same_bits() {
    for record in records("codes.jsonl") {
        let name = record["name"].as_str().unwrap();
        let code = code(name);
        let today = json!({
            "name": name,
            "display": code.to_string(),
            "n": code.n(),
            "k": code.k(),
            "t": code.t(),
            "distance": code.distance(),
            "digest": digest(name),
        });
        assert_eq!(today, record);
    }
}

#[test]
fn a_crcs_name_means_the_same_check_value() {
    for record in records_of(RELEASES[1], "crcs.jsonl") {
        let crc: Crc = record["name"].as_str().unwrap().parse().unwrap();
        assert_eq!(
            json!(format!("{:#x}", crc.checksum(b"123456789"))),
            record["check"],
            "{record}"
        );
    }
}

/// The order counts too, since a design may connect ports by position.
#[test]
#[ignore = "needs yosys"]
fn a_core_has_the_same_name_ports_and_files() {
    for record in records("ports.jsonl") {
        let (folder, top) = (Folder::new(), record["top"].as_str().unwrap());
        let report = folder.json(0, &format!("generate {}", record["arguments"].as_str().unwrap()));
        assert_eq!(
            (&report["top"], &report["clocks_per_word"]),
            (&json!(top), &record["clocks_per_word"])
        );
        assert!(texts(&record["files"]).all(|name| folder.path(name).is_file()), "{record}");

        folder
            .run(&format!("yosys -q -p 'read_verilog -lib {top}.v; write_json ports.json'"))
            .text();
        let design: Value = serde_json::from_str(&folder.read("ports.json")).unwrap();
        let ports =
            design["modules"][top]["ports"].as_object().unwrap().iter().map(|(name, port)| {
                let width = port["bits"].as_array().unwrap().len();
                format!("{} {width} {name}", port["direction"].as_str().unwrap())
            });
        assert_eq!(ports.collect::<Value>(), record["ports"], "{top}");
    }
}

#[test]
fn every_command_has_its_flags_and_their_values() {
    for record in records("flags.jsonl") {
        let command = record["command"].as_str().unwrap();
        let run = fecgen(&format!("{command} --help"));
        let options = run.text().split("\nExample").next().unwrap();
        let words: Vec<_> = options.split(|c: char| !c.is_alphanumeric() && c != '-').collect();
        for word in texts(&record["flags"]).chain(texts(&record["values"])) {
            assert!(words.contains(&word), "{command} has lost {word}");
        }
    }
}

/// Objects may have gained fields. Where a list was recorded by type, its first item stands for it.
fn still_holds(recorded: &Value, today: &Value) -> bool {
    match (recorded, today) {
        (Value::Object(fields), Value::Object(now)) => fields
            .iter()
            .all(|(key, value)| now.get(key).is_some_and(|now| still_holds(value, now))),
        (Value::Array(items), Value::Array(now)) => {
            let is_sample = items.is_empty() || recorded.to_string().contains("\"<");
            (items.len() == now.len() || is_sample && items.len() < now.len())
                && items.iter().zip(now).all(|(item, now)| still_holds(item, now))
        }
        (_, Value::Number(_)) if recorded == "<number>" => true,
        (_, Value::String(_)) if recorded == "<string>" => true,
        (_, Value::Bool(_)) if recorded == "<boolean>" => true,
        _ => recorded == today,
    }
}

fn run_commands(needs_tools: bool) {
    for record in
        records("commands.jsonl").iter().filter(|record| record["needs_tools"] == needs_tools)
    {
        let line = record["line"].as_str().unwrap();
        let run = with_released_files().fecgen(&format!("{line} --json"));
        assert_eq!(json!(run.status), record["status"], "{line}\n{}{}", run.stdout, run.stderr);
        let today: Vec<Value> =
            run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        for object in record["output"].as_array().unwrap() {
            let holds = today.iter().any(|today| still_holds(object, today));
            assert!(holds, "{line}\nrecorded: {object}\ntoday: {}", run.stdout);
        }
    }
}

#[test]
fn commands_give_the_same_json_and_read_the_same_files() {
    run_commands(false);
}

#[test]
#[ignore = "needs iverilog, yosys and nextpnr-ice40"]
fn so_do_those_that_run_other_tools_and_they_pass_the_released_cores() {
    run_commands(true);
}

#[test]
fn a_lost_field_or_a_changed_value_would_show() {
    let recorded = json!({"word": [1, 2], "clocks": "<number>"});
    assert!(still_holds(&recorded, &json!({"word": [1, 2], "clocks": 9, "new": true})));
    for broken in [
        json!({"word": [1, 2]}),
        json!({"word": [1, 3], "clocks": 9}),
        json!({"word": [1, 2, 3], "clocks": 9}),
        json!({"word": [1, 2], "clocks": "9"}),
    ] {
        assert!(!still_holds(&recorded, &broken), "{broken}");
    }
}

#[test]
fn released_files_have_no_checksum_and_so_need_force_once() {
    let folder = with_released_files();
    for line in [
        "generate bch:15,5",
        "generate rs:7,3 --erasures --parallel 2 --vectors words.txt",
        "generate rs:7,3 --core encoder",
        "generate secded:13,8 --combinational",
        "simulate rs:7,3 1,2,3,4,2,1,3 --vcd trace.vcd",
        "ber bch:15,5 --p 0.1 --words 1000 --plot curve.svg",
    ] {
        folder.fecgen(line).is_refused("has no checksum");
        folder.fecgen(&format!("{line} --force")).text();
        folder.fecgen(line).text();
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_released_testbench_with_no_latency_in_it_passes_todays_core() {
    let folder = with_released_files();
    folder.generate("secded:13,8 --combinational --out today");
    assert_eq!(folder.icarus("secded_13_8_decoder_tb.v today/secded_13_8_decoder.v"), "PASS");
}
