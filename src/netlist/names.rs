//! Which names and time scales Verilog tools accept.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::error::{Result, bail};

/// Leaves room for the suffixes of module and file names, within every tool's limit.
const LONGEST_NAME: usize = 100;

/// The reserved words of Verilog and SystemVerilog, since many tools read `.v` files as the latter.
const KEYWORDS: &str = "\
    accept_on alias always always_comb always_ff always_latch and assert assign assume automatic \
    before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle \
    checker class clocking cmos config const constraint context continue cover covergroup \
    coverpoint cross deassign default defparam design disable dist do edge else end endcase \
    endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface \
    endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable \
    endtask enum event eventually expect export extends extern final first_match for force \
    foreach forever fork forkjoin function generate genvar global highz0 highz1 if iff ifnone \
    ignore_bins illegal_bins implements implies import incdir include initial inout input inside \
    instance int integer interconnect interface intersect join join_any join_none large let \
    liblist library local localparam logic longint macromodule mailbox matches medium modport module nand \
    negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package \
    packed parameter pmos posedge primitive priority process program property protected pull0 pull1 \
    pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence \
    rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran \
    rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared semaphore sequence \
    shortint shortreal showcancelled signed small soft solve specify specparam static std string \
    strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table tagged \
    task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand \
    trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var \
    vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with within \
    wone wor wreal xnor xor";

fn is_keyword(name: &str) -> bool {
    static ALL: LazyLock<FxHashSet<&str>> = LazyLock::new(|| KEYWORDS.split(' ').collect());
    ALL.contains(name)
}

/// Accepts a plain Verilog identifier. `what` says what it names, for the message.
pub(crate) fn check_identifier(what: &str, name: &str) -> Result<()> {
    if !name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
        bail!("the {what} {name:?} must start with a letter or `_`");
    }
    if let Some(bad) = name.chars().find(|&c| !c.is_ascii_alphanumeric() && c != '_') {
        bail!("the {what} {name:?} has {bad:?} in it; use only ASCII letters, digits and `_`");
    }
    if is_keyword(name) {
        bail!("the {what} `{name}` is a reserved word in Verilog or SystemVerilog");
    }
    Ok(())
}

/// Accepts a name for a generated top module, which also names its files.
pub(crate) fn check_module_name(name: &str) -> Result<()> {
    check_identifier("module name", name)?;
    if name.len() > LONGEST_NAME {
        bail!("the module name has {} characters; use at most {LONGEST_NAME}", name.len());
    }
    Ok(())
}

/// Accepts `1ns/1ps` and its like, and returns it with no spaces.
pub(crate) fn check_timescale(text: &str) -> Result<String> {
    let plain = text.replace(' ', "").to_lowercase();
    let power_of_ten = |time: &str| {
        let (number, unit) = time.split_at(time.find(|c: char| !c.is_ascii_digit())?);
        let unit = ["fs", "ps", "ns", "us", "ms", "s"].iter().position(|&known| known == unit)?;
        Some(3 * unit + ["1", "10", "100"].iter().position(|&known| known == number)?)
    };
    let times = plain.split_once('/');
    match times.and_then(|(unit, precision)| power_of_ten(unit).zip(power_of_ten(precision))) {
        Some((unit, precision)) if precision <= unit => Ok(plain),
        Some(_) => bail!("--timescale {plain}: the precision is coarser than the unit; swap them"),
        None => bail!(
            "--timescale {text:?}: write a unit and a precision, as in 1ns/1ps; \
             each is 1, 10 or 100 of s, ms, us, ns, ps or fs"
        ),
    }
}

/// The first of `stem`, `{stem}_2`, `{stem}_3` and so on that is free, and no reserved word.
pub(super) fn free_name(stem: &str, mut is_free: impl FnMut(&str) -> bool) -> String {
    let mut names =
        std::iter::once(stem.into()).chain((2..).map(|count| format!("{stem}_{count}")));
    names.find(|name: &String| !is_keyword(name) && is_free(name)).expect("the names have no end")
}
