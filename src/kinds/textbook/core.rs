//! A textbook circuit whose options have been accepted.

use super::{circuit, ports};
use crate::code::{Code, Family};
use crate::error::{Result, bail};
use crate::field::{Field, Poly, Symbol};
use crate::interface::ports::data_out;
use crate::interface::{CoreKind, Format, Interface, Options, Shape};
use crate::kind::{Given, Kind, Origin, Timing};
use crate::kinds::block::options::BlockOptions;
use crate::kinds::block::{limits, module_stem};
use crate::netlist::Builder;

/// This bounds n times t, which is the size of the vectors that test a Chien search.
const LARGEST_CHIEN_SEARCH: usize = 1 << 21;

#[derive(Clone)]
pub(crate) struct Textbook {
    pub circuit: Circuit,
    pub interface: Interface,
    /// A Chien search is loaded with this, whatever word it is given.
    pub locator: Option<Poly>,
}

#[derive(Clone)]
pub(crate) enum Circuit {
    /// The shift register that divides by g(x). With `premultiplied` the word enters at its high end.
    Divider {
        code: Code,
        premultiplied: bool,
    },
    Syndromes(Code),
    Chien(Code),
    Multiplier {
        field: Field,
        constant: Symbol,
    },
}

impl Textbook {
    pub fn new(code: &Code, options: &Options, origin: Origin) -> Result<Self> {
        let (mut given, core) = (Given::new(options, origin)?, options.core);
        let is_serial = core != CoreKind::Chien;
        let parallel = given.take_if(is_serial, |o| &mut o.parallel).or(Some(1));
        let msb_first = given.take_if(is_serial, |o| &mut o.msb_first);
        let premultiplied = given.take_if(core == CoreKind::Remainder, |o| &mut o.premultiplied);
        check_circuit(code, core)?;
        given.refuse_the_rest(&format!("{core} core"))?;
        let of_a_block_core = BlockOptions { parallel, interleave: 1, ..BlockOptions::default() };
        let lanes = limits::lanes(std::slice::from_ref(code), &of_a_block_core, origin)?;

        let format = Format { msb_first, ..Format::plain(lanes, code.symbol_bits()) };
        let shape_with = |symbols_out| Shape::fixed(format, code.n(), symbols_out);
        let (circuit, shape, ports, output_field) = match (core, code.roots()) {
            (CoreKind::Syndrome, Some(roots)) => {
                let meaning = "The symbols taken so far, evaluated at each root.";
                let result =
                    data_out(roots.count * roots.field.degree(), meaning).named("syndromes");
                let shape = shape_with(roots.count);
                (
                    Circuit::Syndromes(code.clone()),
                    shape,
                    ports::serial(&shape, result),
                    &roots.field,
                )
            }
            (CoreKind::Chien, Some(roots)) => {
                let size = code.n() * code.t();
                if origin == Origin::Generated && size > LARGEST_CHIEN_SEARCH {
                    bail!(
                        "--core chien takes n * t up to {LARGEST_CHIEN_SEARCH}, and {code} has {size}"
                    );
                }
                let ports = ports::chien(code.t(), roots.field.degree());
                (Circuit::Chien(code.clone()), shape_with(code.n()), ports, &roots.field)
            }
            _ => {
                let meaning = match premultiplied {
                    true => "The symbols taken so far, times x^(n-k), modulo g(x).",
                    false => "The symbols taken so far, modulo g(x).",
                };
                let result =
                    data_out(code.parity() * code.symbol_bits(), meaning).named("remainder");
                let (circuit, shape) = (
                    Circuit::Divider { code: code.clone(), premultiplied },
                    shape_with(code.parity()),
                );
                (circuit, shape, ports::serial(&shape, result), code.alphabet())
            }
        };
        let name = given.name(format!("{}_{core}", module_stem(code)));
        let mut interface = Interface::new(name, shape, ports, code.alphabet());
        (interface.fields[1], interface.lengths[0].parity) = (output_field.clone(), code.parity());
        Ok(Self { circuit, interface, locator: None })
    }

    pub fn multiplier(
        field: &Field,
        constant: Symbol,
        options: &Options,
        origin: Origin,
    ) -> Result<Self> {
        let given = Given::new(options, origin)?;
        given.refuse_the_rest("multiplier core")?;
        if field.characteristic() != 2 {
            bail!("{field} is software only, since it has odd characteristic");
        }
        field.check_symbols(&[constant])?;
        let name = given.name(format!(
            "gf{}_times_{}",
            field.size(),
            field.power_name(constant).replace('^', "")
        ));
        let shape = Shape::fixed(Format::plain(1, field.degree()), 1, 1);
        let interface = Interface::new(name, shape, ports::multiplier(field.degree()), field);
        Ok(Self {
            circuit: Circuit::Multiplier { field: field.clone(), constant },
            interface,
            locator: None,
        })
    }
}

impl Kind for Textbook {
    fn interface(&self) -> &Interface {
        &self.interface
    }

    #[cfg(feature = "cli")]
    fn with_locator(&self, polynomial: &str) -> Result<std::sync::Arc<dyn Kind>> {
        let Circuit::Chien(code) = &self.circuit else {
            bail!(Options: "only a Chien search takes one; give --core chien")
        };
        let locator = Poly::parse(polynomial, code.field(), code.t())?;
        Ok(std::sync::Arc::new(Self { locator: Some(locator), ..self.clone() }))
    }

    fn build(&self, m: &mut Builder) -> Timing {
        let interface = &self.interface;
        match &self.circuit {
            Circuit::Divider { code, premultiplied } => {
                circuit::remainder(m, interface, code, *premultiplied)
            }
            Circuit::Syndromes(code) => circuit::syndromes(m, interface, code),
            Circuit::Chien(code) => circuit::chien(m, interface, code),
            Circuit::Multiplier { field, constant } => {
                circuit::multiplier(m, interface, field, *constant)
            }
        }
        Timing::of(match self.circuit {
            Circuit::Divider { .. } | Circuit::Syndromes(_) => interface.shape.beats_in(),
            Circuit::Chien(_) => 2,
            Circuit::Multiplier { .. } => 0,
        })
    }
}

/// Refuses a textbook circuit that the code does not have.
fn check_circuit(code: &Code, core: CoreKind) -> Result<()> {
    let is_nonbinary_bch = code.family() == Family::Bch
        && !code.is_binary()
        && code.field().size() != code.alphabet().size();
    if is_nonbinary_bch && matches!(core, CoreKind::Syndrome | CoreKind::Chien) {
        bail!("--core {core} is for binary BCH and Reed-Solomon codes, and {code} is neither");
    }
    match core {
        _ if code.mode_set().is_some() => {
            bail!("{code}, which has modes, does not go with --core {core}; leave one of them out")
        }
        CoreKind::Multiplier => {
            bail!("a multiplier is built from a field and a constant, not from a code")
        }
        CoreKind::Remainder if code.generator().is_none() => {
            bail!("--core remainder needs a generator polynomial, and {code} has none")
        }
        CoreKind::Syndrome | CoreKind::Chien if code.roots().is_none() => {
            bail!("--core {core} is for bch and rs codes, and {code} is neither")
        }
        _ if code.layers().changes_words() || (core == CoreKind::Chien && code.has_layers()) => {
            bail!(
                "--core {core} is a circuit of a plain code, and {code} has keys that lie around one; name {}",
                code.mother()
            )
        }
        _ => Ok(()),
    }
}
