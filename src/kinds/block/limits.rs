//! The widths and sizes that a core may have.

use super::architecture::{self, LONGEST_WHOLE_WORD, most_lanes};
use super::options::BlockOptions;
use crate::code::{Code, Family};
use crate::error::{Result, bail};
use crate::kind::Origin;

const DEEPEST_INTERLEAVING: usize = 64;
const MOST_SYMBOLS_A_BLOCK: usize = 1 << 18;
const MOST_ROOTS: usize = 512;
/// The limit of the encoder's shift register, which holds the parity of every codeword in a block.
const MOST_PARITY_BITS: usize = 16384;
/// Lanes times roots times m^2: about the gates of the syndromes and the Chien search.
const LARGEST_DATAPATH: usize = 1 << 21;
/// (roots times m)^2 over the beats of a word: about the gates of the solver.
const LARGEST_SOLVER: usize = 1 << 20;

/// Someone else's core is limited only by the memory that its words take.
const MOST_FOREIGN_SYMBOLS: usize = 1 << 20;

/// The symbols of a beat, once the core is known to be within the limits.
pub(crate) fn lanes(modes: &[Code], options: &BlockOptions, origin: Origin) -> Result<usize> {
    if origin != Origin::Generated {
        return foreign_lanes(&modes[0], options);
    }
    modes.iter().try_for_each(check_code)?;
    check_depth(&modes[0], options.interleave)?;
    let longest = modes.iter().max_by_key(|mode| mode.n()).expect("a core has a mode");
    let lanes = our_lanes(longest, options, options.variable_length || modes.len() > 1)?;
    modes.iter().try_for_each(|mode| check_size(mode, options, lanes)).map(|()| lanes)
}

fn foreign_lanes(code: &Code, options: &BlockOptions) -> Result<usize> {
    if code.alphabet().characteristic() != 2 {
        bail!("{code} is software only, since its field has odd characteristic");
    }
    let (n, depth) = (code.n(), options.interleave);
    if !(1..=MOST_FOREIGN_SYMBOLS / n).contains(&depth) {
        bail!(
            "--interleave {depth} is out of range for {code}: give 1 to {}",
            MOST_FOREIGN_SYMBOLS / n
        );
    }
    let is_whole = is_word_code(code) || options.combinational;
    let lanes = options.parallel.unwrap_or(if is_whole { n * depth } else { 1 });
    if options.combinational && lanes != n {
        bail!("--parallel {lanes}: a combinational core takes a whole word; leave it out");
    }
    if !(1..=MOST_FOREIGN_SYMBOLS).contains(&lanes) {
        bail!("--parallel {lanes} is out of range: give 1 to {MOST_FOREIGN_SYMBOLS}");
    }
    check_interleave(depth, lanes).map(|()| lanes)
}

/// Refuses a code that we build no hardware for.
fn check_code(code: &Code) -> Result<()> {
    let reason = match code.family() {
        Family::RsEval => Some("its codewords do not contain the message"),
        _ if code.alphabet().characteristic() != 2 => Some("its field has odd characteristic"),
        Family::Bch if !code.is_binary() && code.field().size() != code.alphabet().size() => {
            Some("BCH hardware is binary; for larger symbols use a Reed-Solomon code")
        }
        _ => None,
    };
    if let Some(reason) = reason {
        bail!(
            "{code} is software only, since {reason}. `info`, `encode` and `decode` work with it"
        );
    }
    Ok(())
}

/// `code` is the longest mode.
fn our_lanes(code: &Code, options: &BlockOptions, is_flexible: bool) -> Result<usize> {
    let n = code.n();
    let is_whole = options.combinational || is_word_code(code);
    let depth = options.interleave;
    let lanes = options.parallel.unwrap_or(if is_whole { n * depth } else { 1 });
    if lanes != n * depth && (options.combinational || code.generator().is_none()) {
        bail!("--parallel {lanes}: this core takes {code} a whole word at a time; leave it out");
    }
    let (most, longest) = (most_lanes(code), LONGEST_WHOLE_WORD / code.symbol_bits());
    if is_flexible && !(1..=most.min(n)).contains(&lanes) {
        bail!("--parallel {lanes} is out of range for {code}: give 1 to {}", most.min(n));
    }
    if lanes == n * depth && n > longest.max(most) {
        let fix = match code.generator() {
            None => String::new(),
            Some(_) if options.combinational => "; leave out --combinational".into(),
            Some(_) => format!("; give --parallel {most} or less"),
        };
        bail!("{code} is too long to take whole: the limit is n = {}{fix}", longest.max(most));
    }
    if depth > 1 {
        return interleaved_lanes(code, lanes, depth);
    }
    if lanes != n && !(1..=most.min(n)).contains(&lanes) {
        let may_be_whole = (most + 1..=longest).contains(&n)
            && check_size(code, options, n).is_ok()
            && (!options.is_decoder || architecture::choose(code, options, n).is_ok());
        let or_whole = if may_be_whole { format!(", or {n}") } else { String::new() };
        bail!("--parallel {lanes} is out of range for {code}: give 1 to {}{or_whole}", most.min(n));
    }
    Ok(lanes)
}

fn interleaved_lanes(code: &Code, lanes: usize, depth: usize) -> Result<usize> {
    let (block, longest) = (code.n() * depth, LONGEST_WHOLE_WORD / code.symbol_bits());
    let most = most_lanes(code).min(block);
    if lanes == block && block > longest.max(most) {
        let fix = if code.generator().is_some() {
            format!("--parallel {} or less", widest_for(depth, most))
        } else {
            "a smaller --interleave".into()
        };
        bail!(
            "{depth} words of {code} are too long to take whole: the limit is {} symbols; give {fix}",
            longest.max(most)
        );
    }
    if lanes != block && !(1..=most).contains(&lanes) {
        bail!("--parallel {lanes} is out of range for {depth} words of {code}: give 1 to {most}");
    }
    if lanes != block && lanes > widest_for(depth, most) {
        bail!(
            "--parallel {lanes} with --interleave {depth}: one must divide the other; the nearest is --parallel {}",
            widest_for(depth, most)
        );
    }
    check_interleave(depth, lanes)?;
    Ok(lanes)
}

/// The most lanes, up to `most`, that go with so many interleaved words.
fn widest_for(depth: usize, most: usize) -> usize {
    (1..=most).rfind(|&lanes| check_interleave(depth, lanes).is_ok()).unwrap_or(1)
}

fn check_depth(code: &Code, depth: usize) -> Result<()> {
    let deepest = DEEPEST_INTERLEAVING.min(MOST_SYMBOLS_A_BLOCK / code.n());
    if !(1..=deepest).contains(&depth) {
        bail!("--interleave {depth} is out of range for {code}: give 1 to {deepest}");
    }
    Ok(())
}

fn solver_work(code: &Code) -> usize {
    code.roots().map_or(0, |roots| (roots.count * roots.field.degree()).pow(2))
}

/// Gives the fewest clocks that a solver within the limit takes for a word.
pub(super) fn fewest_solver_clocks(code: &Code) -> usize {
    solver_work(code).div_ceil(LARGEST_SOLVER)
}

fn check_size(code: &Code, options: &BlockOptions, lanes: usize) -> Result<()> {
    let depth = options.interleave;
    let held = if options.is_decoder { 1 } else { depth };
    let parity_bits = (code.mother().n() - code.k()) * code.symbol_bits() * held;
    if parity_bits > MOST_PARITY_BITS {
        bail!(
            "this core would hold {parity_bits} bits of parity; the limit in hardware is {MOST_PARITY_BITS}"
        );
    }
    if let Some(roots) = code.roots() {
        if roots.count > MOST_ROOTS {
            bail!(
                "{code} has {} consecutive roots; the limit in hardware is {MOST_ROOTS} (t = {})",
                roots.count,
                MOST_ROOTS / 2
            );
        }
        let mut widest = LARGEST_DATAPATH / (roots.count * roots.field.degree().pow(2));
        if options.is_decoder {
            let work = solver_work(code) as u64;
            widest = widest.min((LARGEST_SOLVER as u64 * code.n() as u64 / work) as usize);
        }
        if lanes > widest && options.combinational {
            bail!("{code} taken whole is larger than any device; leave out --combinational");
        }
        if lanes > widest {
            bail!(
                "--parallel {lanes} with t = {} is larger than any device; give at most {}",
                code.t(),
                widest_for(depth, widest.min(most_lanes(code)))
            );
        }
    }
    Ok(())
}

/// Each codeword must keep to its own lanes.
fn check_interleave(depth: usize, lanes: usize) -> Result<()> {
    let suits = |lanes: &usize| lanes.is_multiple_of(depth) || depth.is_multiple_of(*lanes);
    if !suits(&lanes) {
        let (below, above) = ((1..lanes).rfind(suits), (lanes..).find(suits));
        bail!(
            "--parallel {lanes} with --interleave {depth}: one must divide the other; the nearest are --parallel {} and {}",
            below.unwrap_or(1),
            above.unwrap_or(depth)
        );
    }
    Ok(())
}

/// Whether a core takes a whole word of the code on each clock, unless it is told otherwise.
fn is_word_code(code: &Code) -> bool {
    matches!(code.family(), Family::Hamming | Family::Secded | Family::Linear)
}
