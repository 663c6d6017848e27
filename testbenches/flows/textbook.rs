//! The circuits of hdl/textbook.rs, and the example that runs them.

#[path = "../../hdl/run_textbook.rs"]
#[allow(dead_code)]
mod runner;

use std::sync::LazyLock;

use fecgen::Field;
use itertools::{Itertools, izip};
use vcd::{Command, Value};

use crate::common::command::{Run, output_of};
use crate::common::folder::Folder;
use crate::common::support::reference;
use crate::examples::example;
use runner::bench::{Ports, Vector};
use runner::textbook::{ChienSearch, Divider, PremultipliedDivider, TimesAlpha};
use runner::vectors::{ChienInputs, DividerInputs, every_division, every_product, every_search};

// Worked examples E11 to E13. The dividers' registers have s0 lowest, and the sums start at the load.
const LOW_END: [u8; 7] = [0b0001, 0b0010, 0b0100, 0b1000, 0b0111, 0b1111, 0b1000];
const PREMULTIPLIED: [u8; 7] = [0b0111, 0b1110, 0b1011, 0b0001, 0b0010, 0b0011, 0b0001];
const R1: [u8; 16] = [11, 5, 10, 7, 14, 15, 13, 9, 1, 2, 4, 8, 3, 6, 12, 11];
const R2: [u8; 16] = [10, 14, 13, 1, 4, 3, 12, 5, 7, 15, 9, 2, 8, 6, 11, 10];
const R3: [u8; 16] = [12, 10, 15, 1, 8, 12, 10, 15, 1, 8, 12, 10, 15, 1, 8, 12];
const SUMS: [u8; 16] = [12, 0, 9, 6, 3, 1, 10, 2, 6, 4, 0, 1, 5, 0, 14, 12];
const TIMES_ALPHA: [u8; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 3, 1, 7, 5, 11, 9, 15, 13];
const TIMES_ALPHA2: [u8; 16] = [0, 4, 8, 12, 3, 7, 11, 15, 6, 2, 14, 10, 5, 1, 13, 9];
const TIMES_ALPHA3: [u8; 16] = [0, 8, 3, 11, 6, 14, 5, 13, 12, 4, 15, 7, 10, 2, 9, 1];

/// Each circuit's name, its flip-flops, and the arguments that generate fecgen's own.
const CIRCUITS: [(&str, usize, &str); 6] = [
    ("divider", 4, "cyclic:7,3,g=0x17 --core remainder"),
    ("premultiplied_divider", 4, "cyclic:7,3,g=0x17 --core remainder --premultiplied"),
    ("times_alpha", 0, "gf:16 --core multiplier --by a^1"),
    ("times_alpha2", 0, "gf:16 --core multiplier --by a^2"),
    ("times_alpha3", 0, "gf:16 --core multiplier --by a^3"),
    ("chien_search", 16, "bch:15,5 --core chien"),
];

/// What the example prints, and a folder with what it writes. It runs once for all the tests.
fn results() -> (&'static str, Folder) {
    static RESULTS: LazyLock<(String, Vec<(String, String)>)> = LazyLock::new(|| {
        let folder = Folder::new();
        let printed = output_of(example("textbook").arg(folder.root()));
        let files = folder.files().into_iter().map(|name| (folder.read(&name), name));
        (printed, files.collect())
    });
    let (printed, files) = &*RESULTS;
    let folder = Folder::new();
    for (text, name) in files {
        folder.write(name, text);
    }
    (printed, folder)
}

/// A signal's values after each rising edge of a trace.
fn traced(folder: &Folder, circuit: &str, signal: &str) -> Vec<u8> {
    let text = folder.read(&format!("textbook_{circuit}.vcd"));
    let mut trace = vcd::Parser::new(text.as_bytes());
    let path = ["uut"].into_iter().chain(signal.split('.')).collect_vec();
    let code = trace.parse_header().unwrap().find_var(&path).unwrap().code;
    let (mut value, mut values) = (0, Vec::new());
    for command in trace.map(Result::unwrap) {
        match command {
            Command::Timestamp(time) if time > 0 && time % 10_000 == 0 => values.push(value),
            Command::ChangeScalar(id, bit) if id == code => value = u8::from(bit == Value::V1),
            Command::ChangeVector(id, bits) if id == code => {
                value = u8::from_str_radix(&bits.to_string(), 2).unwrap();
            }
            _ => {}
        }
    }
    values
}

#[test]
fn the_circuits_agree_with_the_reference_on_every_input() {
    let (divisions, searches) = (128 * 7 * 6, 65_536 * 17);
    let counts = [divisions, divisions, 16, 16, 16, searches];
    let expected = izip!(CIRCUITS, counts)
        .map(|((name, ..), count)| format!("{name}: {count} vectors agree with the reference"));
    assert_eq!(results().0.lines().take(6).collect_vec(), expected.collect_vec());
}

#[track_caller]
fn fails<C: Ports>(vectors: impl IntoIterator<Item = Vector<C>>) {
    let problem = runner::exercise::<C>("circuit", vectors, Vec::new()).err().expect("it passed");
    assert!(problem.starts_with("circuit: vector ") && problem.contains("reference"), "{problem}");
}

#[test]
fn a_circuit_with_other_taps_fails() {
    fails::<Divider>(every_division(&reference("cyclic:7,3,g=0x1D"), 0));
    fails::<PremultipliedDivider>(every_division(&reference("cyclic:7,3,g=0x17"), 0));
    fails::<TimesAlpha>(every_product(&"gf:16".parse().unwrap(), 2));
    fails::<ChienSearch>(every_search(&"gf:16,poly=0x19".parse().unwrap()));
}

#[test]
fn a_circuit_with_miswired_controls_fails() {
    let divisions = every_division(&reference("cyclic:7,3,g=0x17"), 0);
    let faults: [fn(DividerInputs) -> DividerInputs; 3] = [
        |inputs| DividerInputs { enable: true, ..inputs },
        |inputs| DividerInputs { first: false, ..inputs },
        |inputs| DividerInputs { enable: inputs.enable | inputs.first, ..inputs },
    ];
    for fault in faults {
        fails::<Divider>(divisions.iter().map(|&(inputs, outputs)| (fault(inputs), outputs)));
    }

    let field: Field = "gf:16".parse().unwrap();
    let faults: [fn(ChienInputs) -> ChienInputs; 3] = [
        |inputs| ChienInputs { enable: true, ..inputs },
        |inputs| ChienInputs { load: inputs.load & inputs.enable, ..inputs },
        |inputs| ChienInputs { load: inputs.load & !inputs.enable, ..inputs },
    ];
    for fault in faults {
        fails::<ChienSearch>(
            every_search(&field).map(|(inputs, outputs)| (fault(inputs), outputs)),
        );
    }
}

#[test]
fn the_example_refuses_what_is_no_folder() {
    let folder = Folder::new();
    folder.write("notes", "kept");
    for (argument, saying) in [("--help", "the only argument"), ("notes", "cannot write in notes")]
    {
        Run::of(example("textbook").arg(argument).current_dir(folder.root())).ends(1, saying);
    }
    assert_eq!(folder.files(), ["notes"]);
}

#[test]
fn the_traces_show_the_worked_examples() {
    let (_, folder) = results();
    for (circuit, signal, values) in [
        ("divider", "remainder", &LOW_END[..]),
        ("premultiplied_divider", "remainder", &PREMULTIPLIED),
        ("times_alpha", "data_out", &TIMES_ALPHA),
        ("times_alpha2", "data_out", &TIMES_ALPHA2),
        ("times_alpha3", "data_out", &TIMES_ALPHA3),
        ("chien_search", "r1.q", &R1),
        ("chien_search", "r2.q", &R2),
        ("chien_search", "r3.q", &R3),
        ("chien_search", "sum", &SUMS),
        ("chien_search", "is_root", &SUMS.map(|sum| u8::from(sum == 0))),
    ] {
        assert_eq!(traced(&folder, circuit, signal), values, "{signal} of {circuit}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_verilog_gives_the_worked_examples_in_icarus() {
    let (_, folder) = results();
    folder.write("bench.v", include_str!("textbook_tb.v"));
    let sources = CIRCUITS.map(|(name, ..)| format!("textbook_{name}.v")).join(" ");

    let mut expected = vec!["search 0001 1 0".to_string(); 16];
    expected.extend(SUMS.map(|sum| format!("search cab1 {sum} {}", u8::from(sum == 0))));
    expected.extend(izip!(LOW_END, PREMULTIPLIED).map(|(a, b)| format!("divide {a} {b}")));
    let products = izip!(TIMES_ALPHA, TIMES_ALPHA2, TIMES_ALPHA3);
    expected.extend(products.map(|(a, b, c)| format!("multiply {a} {b} {c}")));
    assert_eq!(folder.simulate(&format!("bench.v {sources}")).lines().collect_vec(), expected);
}

#[test]
#[ignore = "needs yosys"]
fn the_verilog_synthesises_with_the_figures_registers_and_no_latch() {
    let (_, folder) = results();
    for (name, flip_flops, _) in CIRCUITS {
        let script = format!(
            "read_verilog textbook_{name}.v; synth -flatten -top textbook_{name}; check -assert
             select -assert-count {flip_flops} t:*DFF*; select -assert-none t:*LATCH*"
        );
        folder.write("synth.ys", script);
        folder.run("yosys synth.ys").ends(0, "End of script");
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_verilog_has_the_ports_and_behaviour_of_the_generated_cores() {
    let (_, folder) = results();
    let compare = |name: &str, arguments: &str| {
        let core = folder.generate(arguments);
        // The induction is slow unless ABC has first merged the registers that are always equal.
        let script = format!(
            "read_verilog textbook_{name}.v {core}.v; proc
             miter -equiv -flatten {core} textbook_{name} miter; hierarchy -top miter; flatten
             techmap; dffunmap; setundef -zero -init; abc -dff -script +strash;scorr;map; opt
             sat -verify -prove trigger 0 -tempinduct -maxsteps 4"
        );
        folder.write("prove.ys", script);
        folder.run("yosys prove.ys")
    };
    for (name, _, arguments) in CIRCUITS {
        compare(name, arguments).ends(0, "Induction step proven");
    }
    compare("chien_search", "bch:15,5,poly=0x19 --core chien").ends(1, "proof did fail");
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn the_verilog_passes_verify_and_is_proved() {
    let (_, folder) = results();
    for (name, _, arguments) in CIRCUITS {
        for command in ["verify", "prove"] {
            folder.json(
                0,
                &format!("{command} {arguments} --rtl textbook_{name}.v --top textbook_{name}"),
            );
        }
    }
}
