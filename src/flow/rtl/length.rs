//! How many words a run of a user's core has, if it is not told.

use super::design::Engine;
use super::hdl_simulator::HdlSimulator;
use crate::verify::{Stimulus, words_within};

/// Gives as many words as take a simulator seconds at the most.
pub(crate) fn usual_words(engine: Engine, stimulus: &Stimulus) -> u64 {
    match engine {
        Engine::Builtin(_) => stimulus.words,
        Engine::Verilog(HdlSimulator::Verilator) => {
            words_within(&*stimulus.spec.kind, 10_000, 1 << 19)
        }
        // GHDL is about as fast as Icarus.
        Engine::Verilog(_) | Engine::Ghdl => words_within(&*stimulus.spec.kind, 1000, 1 << 14),
    }
}

/// Gives the usual run, with four streams of four blocks at the least. It is made longer if that
/// completes a round of the directed words, and takes no more than about a minute.
pub(crate) fn default_words(engine: Engine, stimulus: &Stimulus) -> u64 {
    let most_beats = match engine {
        Engine::Builtin(_) => 1 << 26,
        Engine::Verilog(HdlSimulator::Verilator) => 1 << 22,
        Engine::Verilog(_) | Engine::Ghdl => 1 << 18,
    };
    let shape = &stimulus.spec.interface.shape;
    // A wide beat takes as long as several.
    let beats = shape.beats_in() * shape.input.data_bits().div_ceil(64);
    let (fewest, most) = (
        usual_words(engine, stimulus).max(16 * shape.depth as u64),
        most_beats / beats * shape.depth,
    );
    let rounds = stimulus.spec.kind.directed_rounds().into_iter().map(|(words, _)| words);
    rounds.filter(|&words| words <= most as u64).fold(fewest, u64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flow::rtl::tests::{described, stimulus};
    use crate::interface::Options;
    use crate::simd::Simd;

    #[test]
    fn a_default_run_has_a_single_error_at_each_position_unless_that_is_very_slow() {
        let icarus = Engine::Verilog(HdlSimulator::Icarus);
        let (verilator, builtin) =
            (Engine::Verilog(HdlSimulator::Verilator), Engine::Builtin(Simd::widest()));
        for (code, engine, left_out) in [
            ("secded:266,256", icarus, None),
            ("secded:266,256", Engine::Ghdl, None),
            ("rs:15,9", icarus, None),
            ("g709", icarus, Some("single error in some bits")),
            ("g709", verilator, None),
            ("nand-t8", icarus, Some("error at some positions")),
            ("nand-t8", builtin, None),
        ] {
            let stimulus = stimulus(&described(code, Options::default()));
            let words = default_words(engine, &stimulus);
            assert_eq!(stimulus.random(words).not_exercised(), left_out, "{code}: {words} words");
        }
    }
}
