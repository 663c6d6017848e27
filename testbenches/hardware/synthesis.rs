//! Yosys and nextpnr on the cores.

use serde_json::{Map, Value};

use crate::command::{Run, command, fecgen, json_of};
use crate::folder::Folder;
use crate::support::{Random, code, reference};

fn count(report: &Value, key: &str) -> u64 {
    report[key].as_u64().unwrap_or_else(|| panic!("no {key} in {report}"))
}

/// The clock rate that docs/results.md gives for a core on the HX8K.
fn recorded_mhz(core: &str) -> f64 {
    let (_, table) = include_str!("../../docs/results.md").split_once("<!-- options -->").unwrap();
    let row = |start: &str| table.lines().find(|line| line.starts_with(start)).unwrap().split('|');
    let mut cells = row("| core |").zip(row(&format!("| `{core}` |")));
    cells.find(|(heading, _)| heading.trim() == "MHz").unwrap().1.trim().parse().unwrap()
}

#[test]
#[ignore = "needs yosys"]
fn no_headline_core_has_grown_by_more_than_five_percent() {
    let recorded: Map<String, Value> =
        serde_json::from_str(include_str!("../../synth/luts.json")).unwrap();
    assert!(!recorded.is_empty());
    for (core, before) in recorded {
        let report = json_of(&format!("synth {core} --no-place"));
        let (luts, before) = (count(&report, "luts"), before.as_u64().unwrap());
        // A core that shrinks by much has lost logic, or its figures are stale.
        let allowed = 80 * before..=105 * before;
        assert!(allowed.contains(&(100 * luts)), "{core} has {luts} LUTs, and had {before}");
        let most_rams = if core.starts_with("conv") { 8 } else { 3 };
        assert!(count(&report, "block_rams") <= most_rams, "{core}");
    }
}

#[track_caller]
fn assert_rate_and_buffer(core: &str, report: &Value) {
    // The record is the median of three seeds, and this is one of them.
    let (mhz, recorded) = (report["fmax_mhz"].as_f64().unwrap(), recorded_mhz(core));
    assert!(mhz > 0.85 * recorded, "{core} runs at {mhz} MHz, and ran at {recorded}");
    let buffer = &report["stages"]["buffer"];
    assert!(
        count(buffer, "block_rams") > 0 && count(buffer, "flip_flops") < 40,
        "{core}: {report}"
    );
}

#[test]
#[ignore = "needs yosys and nextpnr-ice40"]
fn the_large_decoders_keep_their_recorded_clock_rates_and_their_buffers_in_block_ram() {
    for core in ["ccsds-223", "dvb-t --erasures"] {
        assert_rate_and_buffer(core, &json_of(&format!("synth {core}")));
    }
}

#[test]
#[ignore = "needs yosys and nextpnr-ice40"]
fn dvb_t_keeps_its_clock_rate_and_each_stage_gets_its_own_cells() {
    let folder = Folder::new();
    let report = folder.json(0, "synth dvb-t --out .");
    assert_rate_and_buffer("dvb-t", &report);
    let of = |stage: &str, key| count(&report["stages"][stage], key);
    // 16 syndromes of 8 bits, each bit with a sum to take in, and a few flags.
    assert!((128..136).contains(&of("syndromes", "flip_flops")), "{report}");
    assert!((128..384).contains(&of("syndromes", "luts")), "{report}");
    assert_eq!((of("forney", "block_rams"), of("buffer", "block_rams")), (1, 2), "{report}");
    let netlist = folder.read("dvb_t_decoder_netlist.v");
    for (key, cell) in [("luts", "SB_LUT4"), ("flip_flops", "SB_DFF"), ("block_rams", "SB_RAM")] {
        let cells = netlist.lines().filter(|line| line.trim_start().starts_with(cell));
        assert_eq!(cells.count() as u64, count(&report, key), "{key}");
    }
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn the_gate_level_netlists_pass_the_testbench() {
    let yosys = which::which("yosys").unwrap().canonicalize().unwrap();
    let cells = yosys.parent().unwrap().join("../share/yosys/ice40/cells_sim.v");
    for (name, words) in [("bch:15,5", 40), ("dvb-t", 4)] {
        let (folder, code, mut random) = (Folder::new(), code(name), Random::new(1));
        let word = |index: usize| {
            let codeword = reference(name).encode(&random.symbols(&code, code.k())).unwrap();
            itertools::join(random.damage(&code, &codeword, code.t() + 1 - index % 4, 0).0, " ")
                + "\n"
        };
        folder.write("words.txt", (0..words).map(word).collect::<String>());
        folder.fecgen(&format!("generate {name} --name dut --vectors words.txt")).text();
        folder.fecgen(&format!("synth {name} --name dut --no-place --out .")).text();
        assert!(folder.read("dut_netlist.v").contains("SB_LUT4"));
        let sources = format!(
            "-DNO_ICE40_DEFAULT_ASSIGNMENTS -s dut_tb dut_tb.v dut_netlist.v '{}'",
            cells.display()
        );
        assert_eq!(folder.icarus(&sources), "PASS", "{name}");
    }
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40 and nextpnr-ecp5"]
fn every_target_reports_its_figures() {
    for target in ["ice40-hx8k", "ice40-up5k", "ecp5-25k", "ecp5-85k", "xc7"] {
        // Wider than the smallest package.
        let report = json_of(&format!("synth secded:39,32 --target {target}"));
        assert!(count(&report, "luts") > 50 && count(&report, "flip_flops") > 100, "{report}");
        let is_fast = report["fmax_mhz"].as_f64().map(|mhz| mhz > 30.0);
        assert_eq!(is_fast, (target != "xc7").then_some(true), "{report}");
        assert_eq!(
            report["critical_path"].as_array().unwrap().is_empty(),
            target == "xc7",
            "{report}"
        );
    }
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40 0.4 and a recent nextpnr-ecp5"]
fn the_static_placer_runs_if_it_is_asked_for_and_nextpnr_has_it() {
    let folder = Folder::new();
    for (option, placer) in [("", "heap"), ("--placer static", "static")] {
        let report = folder.json(0, &format!("synth bch:15,5 --target ecp5-25k --out . {option}"));
        assert!(report["placer"] == placer && report["fmax_mhz"].as_f64() > Some(50.0), "{report}");
        assert_eq!(folder.read("nextpnr.log").contains("system potential"), placer == "static");
    }
    fecgen("synth bch:15,5 --placer static").is_refused("this nextpnr-ice40 has no static placer");
    fecgen("synth bch:15,5 --placer heap --target xc7").is_refused("--placer does not apply");
}

#[test]
#[ignore = "needs yosys and nextpnr-ice40"]
fn a_core_that_does_not_fit_says_so() {
    let run = fecgen("synth rs:8191,8190,m=13 --target ice40-up5k");
    assert_eq!(run.status, 1, "{}", run.stderr);
    assert!(
        run.stdout.contains("DOES NOT FIT ice40-up5k") && run.stdout.contains("ICESTORM_RAM"),
        "{}",
        run.stdout
    );
}

#[test]
#[ignore = "needs yosys"]
fn luts_that_serve_as_memory_are_counted() {
    let folder = Folder::new();
    let report = folder.json(0, "synth dvb-t --low-latency --target xc7 --name dut --out .");
    let netlist = folder.read("dut_netlist.v");
    let cells = |kind| netlist.lines().filter(|line| line.trim_start().starts_with(kind)).count();
    let memory = count(&report, "memory_luts");
    assert_eq!(memory as usize, cells("SRL") + 4 * (cells("RAM32M") + cells("RAM64M")));
    assert!(memory > 0 && count(&report, "luts") + memory <= 900, "{report}");
}

#[test]
#[ignore = "needs yosys"]
fn the_figures_are_given_though_the_files_cannot_be_kept() {
    let folder = Folder::new();
    folder.write("yosys.log", "mine");
    let run = folder.fecgen("synth bch:7,4 --core encoder --no-place --out . --json");
    run.is_refused("yosys.log exists and was not written by fecgen");
    assert!(run.json()["luts"].as_u64().unwrap() > 0);
    assert_eq!(folder.files(), ["yosys.log"]);
}

#[test]
#[ignore = "needs yosys and nextpnr-ice40"]
fn the_log_that_is_kept_is_of_the_seed_that_is_reported() {
    let folder = Folder::new();
    // The median is not the last of both.
    for seeds in ["1,2,3", "3,2,1"] {
        let report =
            folder.json(0, &format!("synth bch:15,5 --core encoder --seed {seeds} --out ."));
        let log = folder.read("nextpnr.log");
        let routed = log.lines().rfind(|line| line.contains("Max frequency")).unwrap();
        let fmax = report["fmax_mhz"].as_f64().unwrap();
        assert!(routed.contains(&format!(" {fmax:.2} MHz")), "{fmax}: {routed}");
    }
    let unplaced = fecgen("synth bch:7,4 --core encoder --target xc7 --seed 2");
    unplaced.is_refused("--seed does not apply to xc7");
}

#[test]
#[ignore = "needs yosys and nextpnr-ice40"]
fn a_core_is_placed_with_no_pin_but_the_clock() {
    let pins_of = |options: &str| {
        let folder = Folder::new();
        let report = folder.json(0, &format!("synth bch:15,5 --out . {options}"));
        assert!(report["fmax_mhz"].as_f64().unwrap() > 100.0, "{report}");
        let log = folder.read("nextpnr.log");
        let (_, used) = log.split_once("SB_IO:").unwrap();
        used.split_once('/').unwrap().0.trim().parse::<usize>().unwrap()
    };
    assert_eq!([pins_of(""), pins_of("--no-pins")], [14, 1]);
    fecgen("synth bch:15,5 --no-pins --target xc7").is_refused("--no-pins does not apply to xc7");
}

#[test]
#[cfg(unix)]
#[ignore = "needs yosys"]
fn a_router_that_has_stopped_gaining_is_reported_and_may_be_ended() {
    let with_stuck_router = |options: &str, seconds: u32| {
        let folder = Folder::new();
        let script = format!(
            "[ $1 = --version ] && echo 'Next Generation Place and Route (Version 0.4)' && exit
            echo 'Info: Routing 9000 arcs.'
            for step in $(seq 1000 1000 40000); do echo \"Info: $step | 1 1 | 900 100 | 5000| 0.1 0.1|\"; done
            sleep {seconds}
            echo 'ERROR: Failed to route'
            exit 1"
        );
        folder.write_program("nextpnr-ice40", &script);
        let path = format!("{}:{}", folder.root().display(), std::env::var("PATH").unwrap());
        Run::of(command(&format!("synth hamming:7,4 {options}")).env("PATH", path))
    };
    let reason = "the router has stopped gaining: 5000 of 9000 arcs are left";
    let warned = with_stuck_router("", 3);
    assert!(warned.stderr.contains(&format!("warning: {reason}")), "{}", warned.stderr);
    warned.ends(1, "Failed to route");
    with_stuck_router("--give-up", 600).ends(1, &format!("It was ended, since {reason}"));
}

#[test]
#[ignore = "needs yosys and nextpnr-ice40"]
fn a_core_below_the_least_clock_rate_fails() {
    let (folder, synth) = (Folder::new(), "synth bch:7,4 --core remainder --min-mhz");
    let report = folder.json(0, &format!("{synth} 12"));
    assert_eq!(report["meets_min_mhz"], true);
    let above = report["fmax_mhz"].as_f64().unwrap() + 0.01;
    folder.fecgen(&format!("{synth} {above}")).ends(1, "MHz is below --min-mhz");
    for (options, reason) in [
        ("0", "give a clock rate above 0"),
        ("nan", "give a clock rate above 0"),
        ("50 --no-place", "--no-place"),
        ("50 --target xc7", "--min-mhz does not apply to xc7"),
    ] {
        folder.fecgen(&format!("{synth} {options}")).is_refused(reason);
    }
    folder.fecgen("synth hamming:7,4 --combinational --min-mhz 50").is_refused("with no clock");
}
