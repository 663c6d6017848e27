//! A module of run-time widths, dressed in rust_hdl's `Block` and `Atom` traits.

use rust_hdl::core::ast::{Verilog, VerilogLiteral};
use rust_hdl::core::atom::{Atom, AtomKind};
use rust_hdl::core::constraint::PinConstraint;
use rust_hdl::core::module_defines::ModuleDefines;
use rust_hdl::core::probe::Probe;
use rust_hdl::prelude::{Block, Logic, TypeDescriptor, TypeKind, VCDValue, bits};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum SignalClass {
    Input,
    OutputWire,
    OutputReg,
    Wire,
    Reg,
    Constant(u32),
}

pub(super) struct Declaration {
    pub name: String,
    pub width: usize,
    pub role: SignalClass,
    /// These lines go above it. Only an input of one bit may have any.
    pub attributes: Vec<String>,
}

impl Declaration {
    pub fn new(name: impl Into<String>, width: usize, role: SignalClass) -> Self {
        Self { name: name.into(), width, role, attributes: Vec::new() }
    }
}

/// A whole module, as rust_hdl prints it.
pub(super) fn module(name: &str, declarations: Vec<Declaration>, body: String) -> String {
    let mut defines = ModuleDefines::default();
    let block = ModuleBlock { declarations, body };
    block.accept(name, &mut defines);
    // rust_hdl ends with the name as a comment, and tools read `// synopsys_rs` as a directive.
    let text = defines.defines();
    let text = text.trim().strip_suffix(&format!(" // {name}")).expect("rust_hdl ends a module so");
    let mut text = format!("{text}\n");
    // rust_hdl prints no attributes, and a port can have them only where it is declared.
    for Declaration { name, attributes, .. } in &block.declarations {
        for attribute in attributes {
            let line = text.find(&format!("    input wire  {name};")).expect("it is declared so");
            text.insert_str(line, &format!("    {attribute}\n"));
        }
    }
    text
}

/// This exists only to be printed: our own simulator runs the netlist.
struct ModuleBlock {
    declarations: Vec<Declaration>,
    body: String,
}

impl Logic for ModuleBlock {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        Verilog::Custom(self.body.clone())
    }
}

impl Block for ModuleBlock {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(name, self);
        for declaration in &self.declarations {
            probe.visit_atom(&declaration.name, declaration);
        }
        probe.visit_end_scope(name, self);
    }
}

impl Atom for Declaration {
    fn bits(&self) -> usize {
        self.width
    }

    fn kind(&self) -> AtomKind {
        match self.role {
            SignalClass::Input => AtomKind::InputParameter,
            SignalClass::OutputWire => AtomKind::OutputPassthrough,
            SignalClass::OutputReg => AtomKind::OutputParameter,
            SignalClass::Wire => AtomKind::StubOutputSignal,
            SignalClass::Reg => AtomKind::LocalSignal,
            SignalClass::Constant(_) => AtomKind::Constant,
        }
    }

    fn descriptor(&self) -> TypeDescriptor {
        TypeDescriptor { name: format!("Bits::<{}>", self.width), kind: TypeKind::Bits(self.width) }
    }

    fn connected(&self) -> bool {
        true
    }

    fn changed(&self) -> bool {
        false
    }

    fn vcd(&self) -> VCDValue {
        false.into()
    }

    fn id(&self) -> usize {
        0
    }

    /// A literal takes its width from a type, so there is a case for each.
    fn verilog(&self) -> VerilogLiteral {
        let SignalClass::Constant(value) = self.role else { return false.into() };
        macro_rules! of_its_width {
            ($($width:literal)*) => {
                match self.width {
                    $($width => bits::<$width>(value.into()).into(),)*
                    width => panic!("{} is too wide for a named constant: {width} bits", self.name),
                }
            };
        }
        of_its_width!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24)
    }

    fn constraints(&self) -> Vec<PinConstraint> {
        Vec::new()
    }
}
