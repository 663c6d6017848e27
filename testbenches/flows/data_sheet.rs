//! `NAME.md`, held against the core that it describes.

use crate::common::folder::Folder;
use crate::support::CORES;

/// Gives the text of each code block in a language.
pub fn blocks<'a>(sheet: &'a str, language: &str) -> impl Iterator<Item = &'a str> {
    sheet.split("```").filter_map(move |part| part.strip_prefix(language)?.strip_prefix('\n'))
}

fn block<'a>(sheet: &'a str, language: &str) -> &'a str {
    blocks(sheet, language).next().unwrap()
}

fn sheet_of(arguments: &str) -> String {
    let folder = Folder::new();
    folder.read(&format!("{}.md", folder.generate(arguments)))
}

#[test]
fn the_table_explains_each_port_of_the_verilog() {
    for arguments in CORES {
        let folder = Folder::new();
        let name = folder.generate(arguments);
        let verilog = folder.read(&format!("{name}.v"));
        let top = verilog.split_once("endmodule").unwrap().0;
        let sheet = folder.read(&format!("{name}.md"));
        let rows: Vec<_> = sheet.lines().filter(|line| line.starts_with("| `")).collect();

        let declarations = top.lines().filter_map(|line| line.trim().split_once("put "));
        let ports: Vec<_> = declarations.filter(|(way, _)| ["in", "out"].contains(way)).collect();
        assert_eq!(rows.len(), ports.len(), "{arguments}");
        for (direction, rest) in ports {
            let port = rest.trim_end_matches(';').rsplit(' ').next().unwrap();
            let top_bit = rest.split(['[', ':']).nth(1).map_or(0, |bit| bit.parse().unwrap());
            let start = format!("| `{port}` | {direction} | {} | ", top_bit + 1);
            let explained = |row: &&str| row.starts_with(&start) && row.ends_with(". |");
            assert!(rows.iter().any(explained), "no {start:?} in:\n{sheet}");
        }
    }
}

#[test]
fn its_command_makes_every_file_again_over_the_old_ones() {
    for arguments in CORES {
        let folder = Folder::new();
        let name = folder.generate(arguments);
        let files =
            || [".v", "_tb.v", ".core", ".md"].map(|end| folder.read(&format!("{name}{end}")));
        let before = files();
        let again = block(&before[3], "sh").strip_prefix("fecgen generate ").unwrap();
        assert_eq!(folder.generate(again), name);
        assert!(files() == before, "{arguments}");
    }
}

#[test]
fn it_gives_the_code_the_layout_and_the_timing() {
    let core = fecgen::Core::new(&"dvb-t".parse().unwrap(), &Default::default()).unwrap();
    let latency = format!("Latency: {} clocks", core.latency());
    for (arguments, fact) in [
        ("dvb-t", latency.as_str()),
        ("dvb-t", "a packet every 204 clocks, which is 7.37 message bits a clock"),
        ("dvb-t", "Roots: a^j for j = 0 to 15."),
        ("dvb-t", "Shortened from n = 255."),
        ("bch:15,5", "highest degree first: 0x537."),
        ("rs:15,9 --parallel 4 --core encoder", "3 beats in, 4 beats out"),
        ("rs:15,9 --parallel 4 --core encoder", "fills 1 lane going in and 3 coming out"),
        ("rs:15,9 --parallel 4 --msb-first", "first symbol is in the highest lane"),
        ("rs:15,11 --interleave 3", "symbol p in word p mod 3: 45 beats in"),
        ("rs:15,11 --interleave 3", "a packet every 45 clocks"),
        ("rs:15,11 --interleave 3", "On every beat, the status of its codeword."),
        ("bch:15,5 --low-latency", "on failure, unspecified"),
        ("ccsds-223 --core encoder", "Roots: a^(11 j) for j = 112 to 143."),
        ("ccsds-223 --core syndrome", "`data_in` is in the dual basis"),
        ("gf:16 --core multiplier --by a^4", "Constant: a^4 = 3."),
    ] {
        let sheet = sheet_of(arguments);
        assert!(sheet.contains(fact), "no {fact:?} in:\n{sheet}");
    }
}

#[test]
fn a_users_own_page_of_the_same_name_is_kept() {
    let folder = Folder::new();
    folder.write("notes.md", "My notes");
    assert_eq!(folder.fecgen("generate bch:15,5 --name notes").status, 2);
    assert_eq!(folder.read("notes.md"), "My notes");
}

#[test]
#[ignore = "needs verilator"]
fn the_instantiation_can_be_pasted() {
    for arguments in CORES {
        let folder = Folder::new();
        let name = folder.generate(arguments);
        let sheet = folder.read(&format!("{name}.md"));
        let pasted = block(&sheet, "verilog");
        folder.write(
            "user.v",
            format!(
                "`default_nettype none\nmodule user (input wire clk, rst);\n{pasted}endmodule\n"
            ),
        );
        let warnings = "-Wall -Wno-DECLFILENAME -Wno-UNUSED -Wno-UNDRIVEN";
        folder.run(&format!("verilator --lint-only {warnings} user.v {name}.v")).text();
    }
}
