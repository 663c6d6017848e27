//! `generate --language vhdl`, and its files in GHDL.

use crate::common::command::Run;
use crate::common::folder::Folder;
use crate::data_sheet::blocks;
use crate::support::CORES;

fn generate(folder: &Folder, arguments: &str) -> String {
    folder.generate(&format!("{arguments} --language vhdl"))
}

fn testbench(folder: &Folder, name: &str) -> Run {
    folder.run(&format!("ghdl -c {name}.vhd {name}_tb.vhd -r {name}_tb"))
}

#[test]
#[ignore = "needs ghdl"]
fn the_component_and_its_instance_can_be_pasted() {
    for arguments in CORES {
        let folder = Folder::new();
        let name = generate(&folder, arguments);
        let sheet = folder.read(&format!("{name}.md"));
        let [declarations, instance] = blocks(&sheet, "vhdl").collect::<Vec<_>>()[..] else {
            panic!("{sheet}");
        };
        let has_clock = instance.contains(" clk => ");
        let ports = if has_clock { "port (clk, rst : in std_logic := '0');" } else { "" };
        folder.write(
            "user.vhd",
            format!(
                "library ieee; use ieee.std_logic_1164.all;\nentity user is {ports} end entity;\n\
                 architecture pasted of user is\n{declarations}begin\n{instance}end architecture;\n"
            ),
        );
        let run = folder.run(&format!("ghdl -c -Wbinding {name}.vhd user.vhd -r user --no-run"));
        assert_eq!((run.text(), &run.stderr[..]), ("", ""), "{arguments}");
    }
}

#[test]
#[ignore = "needs ghdl"]
fn a_testbench_fails_a_broken_core_and_vectors_that_are_cut_off_or_missing() {
    for (arguments, vectors, sound, broken) in [
        ("rs:7,3", "_out.hex", "not is_equal(roots_i, length_held2)", "'0'"),
        ("secded:13,8 --combinational", "_vectors.hex", " xor ", " or "),
    ] {
        let folder = Folder::new();
        let name = generate(&folder, arguments);
        let (core, vectors) = (format!("{name}.vhd"), format!("{name}{vectors}"));
        let fails = |saying| {
            let run = testbench(&folder, &name);
            run.ends(1, saying);
            assert!(!run.stdout.contains("PASS"), "{arguments}");
        };
        assert!(testbench(&folder, &name).text().ends_with("PASS"));

        let text = folder.read(&core);
        folder.write(&core, text.replace(sound, broken));
        fails("FAIL");
        folder.write(&core, text);

        let rows = folder.read(&vectors);
        folder.write(&vectors, &rows[..=rows[..rows.len() / 2].rfind('\n').unwrap()]);
        fails("FAIL");
        folder.write(&vectors, rows + "\n");
        assert!(testbench(&folder, &name).text().ends_with("PASS"));
        std::fs::remove_file(folder.path(&vectors)).unwrap();
        fails("no vectors");
    }
}

#[test]
fn the_data_sheets_command_makes_the_vhdl_again() {
    let folder = Folder::new();
    let name = generate(&folder, "rs:15,9 --erasures");
    let files =
        || [".vhd", "_tb.vhd", ".core", ".md"].map(|end| folder.read(&format!("{name}{end}")));
    let before = files();
    let again = blocks(&before[3], "sh").next().unwrap().strip_prefix("fecgen generate ").unwrap();
    assert_eq!(folder.generate(again), name);
    assert!(files() == before);
    assert!(!folder.files().iter().any(|file| file.ends_with(".v")));
}

#[test]
fn what_vhdl_cannot_have_is_refused_before_anything_is_written() {
    let folder = Folder::new();
    for (option, reason) in [
        ("--timescale 1ns/1ps", "--timescale"),
        ("--name Signal", "reserved in VHDL"),
        ("--name two__lines", "--name"),
        ("--name last_", "--name"),
    ] {
        folder.fecgen(&format!("generate rs:7,3 --language vhdl {option}")).is_refused(reason);
    }
    assert!(folder.files().is_empty());
}
