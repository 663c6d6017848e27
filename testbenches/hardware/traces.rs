//! The VCD and the GTKWave view.

use std::collections::HashMap;

use vcd::{Command, Parser};

use crate::folder::Folder;

const SIMULATE: &str = "simulate bch:15,5 x^14+x^5+x^2 --name bch --vcd 'my trace.vcd'";

#[test]
fn the_trace_has_the_hierarchy_a_timescale_and_a_closing_time() {
    let folder = Folder::new();
    folder.fecgen(SIMULATE).text();
    let text = folder.read("my trace.vcd");
    let mut parser = Parser::new(text.as_bytes());
    let header = parser.parse_header().unwrap();
    assert!(header.timescale.is_some() && header.find_var(&["bch", "m_axis_tdata"]).is_some());

    let commands: Vec<_> = parser.map(Result::unwrap).collect();
    assert!(matches!(commands.last(), Some(Command::Timestamp(_))));
    let finals: HashMap<_, _> = commands
        .iter()
        .filter_map(|command| {
            if let Command::ChangeVector(code, value) = command {
                Some((*code, value.to_string()))
            } else {
                None
            }
        })
        .collect();
    for (name, value) in [("s1", "1011"), ("s3", "0010"), ("s5", "0111")] {
        assert_eq!(finals[&header.find_var(&["bch", "syndromes", name]).unwrap().code], value);
    }
}

#[test]
fn a_replay_traces_the_stream_up_to_its_word() {
    let folder = Folder::new();
    let report = folder.json(0, "verify rs:15,9 --replay 5000 --vcd replay.vcd");
    assert!((5001..6000).contains(&report["words"].as_u64().unwrap()), "{report}");
    assert!(
        folder.read("replay.vcd").contains("$scope module forney")
            && folder.path("replay.gtkw").is_file()
    );
}

/// Yosys runs the Verilog on the inputs of the trace, and compares the signals at every time.
#[track_caller]
fn replay_in_yosys(folder: &Folder, top: &str, trace: &str) {
    let clock = if folder.read(trace).contains(" clk ") { "-clock clk" } else { "" };
    // A trace does not hold the contents of memories, which our simulator starts at zero.
    let sim = format!("sim {clock} -zinit -r {trace} -scope {top} -sim-cmp");
    folder.run(&format!("yosys -q -p 'read_verilog {top}.v; prep -top {top}; {sim}'")).text();
}

#[test]
#[ignore = "needs yosys and gtkwave"]
fn yosys_replays_every_trace_with_no_difference() {
    let folder = Folder::new();
    for (core, word) in [
        ("rs:7,3 --core encoder", "1,2,3"),
        ("rs:15,9 --erasures --optimize speed", "x^3"),
        ("bch:15,5 --core syndrome", "x^3"),
        ("bch:15,5 --core chien", "x^3"),
        ("cyclic:7,3,g=0x17 --core remainder", "x^5"),
        ("hamming:7,4 --combinational", "x^3"),
    ] {
        folder.generate(&format!("{core} --name dut"));
        for command in
            [format!("simulate {core} {word}"), format!("verify {core} --words 9 --replay 6")]
        {
            folder.fecgen(&format!("{command} --name dut --vcd t.vcd")).text();
            replay_in_yosys(&folder, "dut", "t.vcd");
        }
    }
    folder.fecgen("demo --out .").text();
    replay_in_yosys(&folder, "bch_15_5_decoder", "decoder.vcd");
    replay_in_yosys(&folder, &folder.generate("bch:15,5 --core chien"), "chien.vcd");
}

#[test]
#[ignore = "needs gtkwave and xvfb"]
fn gtkwave_opens_the_view_from_another_folder_and_names_the_values() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("out")).unwrap();
    folder.fecgen(&SIMULATE.replace("'my", "'out/my")).text();
    let script = "gtkwave::setMarker 225\n\
                  for {set i 0} {$i < [gtkwave::getTotalNumTraces]} {incr i} {\n\
                      puts \"[gtkwave::getTraceNameFromIndex $i] [gtkwave::getTraceValueAtMarkerFromIndex $i]\"\n\
                  }\n\
                  gtkwave::/File/Quit\n";
    folder.write("list.tcl", script);
    let run = folder.run("timeout 60 xvfb-run -a gtkwave -S list.tcl 'out/my trace.gtkw'");
    run.shows("s1[3:0] a^7\ns3[3:0] a^1\ns5[3:0] a^10");
    assert!(run.stdout.contains("search_valid searching"), "{}", run.stdout);
}
