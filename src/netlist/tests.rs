//! The builder and its passes, on designs of a few lines.

use std::panic::catch_unwind;

use super::{Budget, Builder, Net, Netlist};

fn inverter(m: &mut Builder) {
    let input = m.input("a", 4);
    m.output("y", !input);
}

#[test]
fn a_build_inside_a_build_disturbs_neither() {
    let alone = Netlist::build("", Budget::default(), inverter).verilog("top");
    let outer = Netlist::build("", Budget::default(), |m| {
        let inverted = !m.input("a", 4);
        assert_eq!(Netlist::build("", Budget::default(), inverter).verilog("top"), alone);
        assert!(
            catch_unwind(|| Netlist::build("", Budget::default(), |_| panic!(
                "a faulty generator"
            )))
            .is_err()
        );
        m.output("y", inverted);
    });
    assert_eq!(outer.verilog("top"), alone);
}

#[test]
fn builds_on_several_threads_agree() {
    let build = || Netlist::build("", Budget::default(), inverter);
    let threads = [(); 4].map(|()| std::thread::spawn(build));
    for thread in threads {
        assert_eq!(thread.join().unwrap().verilog("top"), build().verilog("top"));
    }
}

#[test]
#[should_panic(expected = "a net of one design is used in another")]
fn a_net_cannot_enter_another_design() {
    Netlist::build("", Budget::default(), |m| {
        let foreign = m.input("a", 1);
        Netlist::build("", Budget::default(), |m| _ = m.output("y", !foreign));
    });
}

#[test]
fn a_bus_carries_only_the_members_that_are_read() {
    let netlist = Netlist::build("", Budget::default(), |m| {
        let input = m.input("a", 2);
        let values = m.module("source", "", |m| {
            let values = [input, !input, input.plus(1)].into_iter().enumerate();
            let mut values: Vec<_> =
                values.map(|(j, value)| m.register(format!("r{j}"), value)).collect();
            values.push(Net::constant(2, 1));
            m.numbered_bus("term", "Terms.", &values);
            values
        });
        let sum = m.module("sink", "", |m| m.register("sum", values[0] ^ values[2] ^ values[3]));
        m.output("y", sum);
    });
    let verilog = netlist.verilog("top");
    for text in [
        "in  [3:0] source_term  Terms. From the lowest bits up: term0, term2.",
        "assign source_term2 = source_term[(2)+:(2)];",
        "sum <= source_term0 ^ source_term2 ^ 2'd1;",
    ] {
        assert!(verilog.contains(text), "no {text:?} in:\n{verilog}");
    }
}

#[test]
fn two_delays_of_one_name_have_a_ram_and_a_start_each() {
    let netlist = Netlist::build("", Budget::default(), |m| {
        let [valid, data] = [("valid", 1), ("a", 64)].map(|(name, width)| m.input(name, width));
        let beat = m.stream(valid, valid, 1);
        for clocks in [8, 12] {
            let later = m.after("later", beat, clocks);
            let late = m.wait_for("late", beat.with(data), later).value;
            m.output(&format!("y{clocks}"), late);
        }
    });
    let verilog = netlist.verilog("top");
    for text in [
        "late_line [0:7];",
        "late_line_2 [0:15];",
        "late_write <= LATE_WRITE_START;",
        "late_write_2 <= LATE_WRITE_START_2;",
    ] {
        assert!(verilog.contains(text), "no {text:?} in:\n{verilog}");
    }
}
