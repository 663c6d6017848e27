//! Writing a netlist: signals, registers, memories and modules.

use rustc_hash::FxHashSet;

use super::design::{
    Budget, Contents, Driver, Item, Module, ModuleId, NamedConstant, Netlist, Shown, Signal, TOP,
};
use super::expr::{Arena, Expr, Net, SignalId};
use super::figure::Radix;
use super::mapper::Mapper;
use super::names::free_name;
use super::timeline::Timeline;
use super::wires::{Wires, joined};

/// Builds a [`Netlist`]. A fault in the generator panics, since no input of a user's is to blame:
/// a wrong width where it is made, and a signal left undriven once the generator has returned.
pub(crate) struct Builder {
    pub(super) netlist: Netlist,
    pub(super) module: ModuleId,
    /// The innermost instance, or the top module: the one whose ports are being declared.
    pub(super) port_owner: ModuleId,
    /// The conditions of the enclosing [`when`](Self::when)s, the outermost first.
    pub(super) conditions: Vec<Net>,
    pub(super) timeline: Timeline,
    pub(super) mapper: Mapper,
    /// The wires that already feed a register. Cutting them would build their logic twice.
    pub(super) settled: FxHashSet<SignalId>,
    replica: Option<Replica>,
}

/// The copy that is being built, of a circuit that has several side by side.
struct Replica {
    /// This starts the names of its modules, and of all that it adds to its `home` module.
    prefix: String,
    home: ModuleId,
    is_first: bool,
}

impl Netlist {
    /// An empty top module.
    pub(super) fn new(summary: &str, budget: Budget) -> Self {
        let top = Module::new(String::new(), None, summary);
        Self { modules: vec![top], budget, arena: Arena::new(budget.lut_inputs), ..Self::default() }
    }

    /// Opens the design for a generator or a pass to add to.
    pub(super) fn edit<R>(&mut self, body: impl FnOnce(&mut Builder) -> R) -> R {
        let mut arena = std::mem::take(&mut self.arena);
        let result = arena.lend(|| {
            let mut builder = Builder {
                mapper: Mapper::new(self.budget.lut_inputs),
                netlist: std::mem::take(self),
                module: TOP,
                port_owner: TOP,
                conditions: Vec::new(),
                timeline: Timeline::default(),
                settled: FxHashSet::default(),
                replica: None,
            };
            let result = body(&mut builder);
            *self = builder.netlist;
            result
        });
        self.arena = arena;
        result
    }
}

impl Builder {
    /// Places what `body` builds in a module of its own, inside the present one.
    /// A second module of the same name there becomes `{name}_2`.
    pub fn module<R>(&mut self, name: &str, summary: &str, body: impl FnOnce(&mut Self) -> R) -> R {
        let (parent, stage) = (Some(self.module), self.netlist.modules.len());
        let name = free_name(&self.own_name(name), |name| {
            self.netlist.modules.iter().all(|other| other.parent != parent || other.name != name)
        });
        self.netlist.modules.push(Module::new(name, parent, summary));
        self.push(Item::Stage(stage));
        self.inside(stage, body)
    }

    /// Keeps synthesis from looking through what `body` builds. ABC tries to prove every signal that is
    /// seldom high constant, which takes many minutes behind deep XOR logic. Registers cut that short, so
    /// only a circuit with no clock gets a [module](Self::module) for it.
    pub fn boundary<R>(
        &mut self,
        name: &str,
        summary: &str,
        body: impl FnOnce(&mut Self) -> R,
    ) -> R {
        if self.netlist.port("rst").is_some() {
            return body(self);
        }
        self.module(name, summary, |m| {
            m.netlist.modules[m.module].is_boundary = true;
            body(m)
        })
    }

    /// Builds a circuit for each item. If there are several, their names start with
    /// `{name}{index}_`, and only the first is shown.
    pub fn side_by_side<T, R>(
        &mut self,
        name: &str,
        items: impl IntoIterator<Item = T>,
        mut body: impl FnMut(&mut Self, T) -> R,
    ) -> Vec<R> {
        let items: Vec<T> = items.into_iter().collect();
        if items.len() == 1 {
            return items.into_iter().map(|item| body(self, item)).collect();
        }
        let outer = self.replica.take();
        let build = |(index, item)| {
            let is_first = index == 0 && outer.as_ref().is_none_or(|outer| outer.is_first);
            self.replica =
                Some(Replica { prefix: format!("{name}{index}"), home: self.module, is_first });
            body(self, item)
        };
        let results = items.into_iter().enumerate().map(build).collect();
        self.replica = outer;
        results
    }

    pub(super) fn is_first_copy(&self) -> bool {
        self.replica.as_ref().is_none_or(|copy| copy.is_first)
    }

    pub(super) fn own_name(&self, name: &str) -> String {
        let copy = self.replica.as_ref().filter(|copy| copy.home == self.module);
        joined(copy.map_or("", |copy| &copy.prefix), name)
    }

    pub(super) fn inside<R>(&mut self, module: ModuleId, body: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.module, module);
        let result = body(self);
        self.module = outer;
        result
    }

    /// The registers and memory ports that `body` drives change only on clocks when
    /// `condition` holds, as well as the conditions of every `when` around this one.
    pub fn when<R>(&mut self, condition: Net, body: impl FnOnce(&mut Self) -> R) -> R {
        self.under([&self.conditions[..], &[condition]].concat(), body)
    }

    /// Builds `body` under these conditions alone, in place of the present ones.
    pub(super) fn under<R>(
        &mut self,
        conditions: Vec<Net>,
        body: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let outer = std::mem::replace(&mut self.conditions, conditions);
        let result = body(self);
        self.conditions = outer;
        result
    }

    pub(super) fn enable(&self) -> Net {
        Net::all(self.conditions.iter().copied())
    }

    pub fn budget(&self) -> Budget {
        self.netlist.budget
    }

    /// Runs a generator in a design that is then thrown away, to learn what it would cost.
    pub fn trial<R>(&self, body: impl FnOnce(&mut Self) -> R) -> R {
        Netlist::new("", self.budget()).edit(body)
    }

    pub fn note_layout(&mut self, layout: String) {
        self.netlist.layouts.push(layout);
    }

    /// Puts a heading over the logic that follows.
    pub fn comment(&mut self, text: impl Into<String>) {
        self.push(Item::Comment(text.into()));
    }

    /// Says what a signal is, for the list of ports of each module that it enters or leaves.
    /// Returns the value. Only a whole signal takes an explanation, and its first one stands.
    pub fn explain(&mut self, value: Net, meaning: impl Into<String>) -> Net {
        if let Some(id) = self.whole_signal(value)
            && self.netlist.signals[id].meaning.is_empty()
        {
            self.netlist.signals[id].meaning = meaning.into();
        }
        value
    }

    /// Explains a register that the builder adds among a generator's own, and puts that
    /// explanation above its update.
    pub(super) fn explain_apart(&mut self, register: Net, meaning: impl Into<String>) -> Net {
        if let Some(id) = self.whole_signal(register) {
            self.netlist.signals[id].has_own_heading = true;
        }
        self.explain(register, meaning)
    }

    /// A constant that the Verilog calls by name.
    pub fn constant(&mut self, name: &str, width: usize, value: usize, meaning: &str) -> Net {
        let net = Net::constant(width, value);
        let (name, meaning, value) = (name.to_uppercase(), meaning.into(), value as u32);
        self.netlist.constants.insert(net, NamedConstant { name, meaning, width, value });
        net
    }

    /// A signal that is driven later, by [`assign`](Self::assign) or [`next`](Self::next).
    pub fn declare(&mut self, name: impl Into<String>, width: usize) -> Net {
        let name = self.own_name(&name.into());
        assert!(width > 0, "{name} has no bits");
        self.netlist.signals.push(Signal {
            name,
            module: self.module,
            width,
            driver: Driver::Nothing,
            meaning: String::new(),
            group: "",
            has_own_heading: false,
            is_instance_input: false,
            is_kept: false,
        });
        self.signal(self.netlist.signals.len() - 1)
    }

    pub(super) fn signal(&self, id: SignalId) -> Net {
        Net::new(self.netlist.signals[id].width, Expr::Signal { id, low: 0 })
    }

    /// Names a value. Constants and whole signals need no second name and come back as they are.
    pub fn wire(&mut self, name: impl Into<String>, value: Net) -> Net {
        if value.constant_bits().is_some() || self.whole_signal(value).is_some() {
            return value;
        }
        let wire = self.declare(name, value.width());
        self.assign(wire, value);
        wire
    }

    pub fn assign(&mut self, wire: Net, value: Net) {
        self.drive(wire, Driver::Wire(value));
    }

    /// Makes a declared signal a register that takes `value` on each enabled clock.
    pub fn next(&mut self, register: Net, value: Net) {
        self.drive_register(register, value, None);
    }

    /// Makes a declared signal a register that takes `value`, and that `rst` sets to `initial`.
    pub fn next_from(&mut self, register: Net, initial: Net, value: Net) {
        let reset = self.reset();
        self.drive_register(register, value, Some((reset, initial)));
    }

    /// Makes a declared signal a register that takes `value`, and that `rst` clears.
    pub fn next_from_zero(&mut self, register: Net, value: Net) {
        self.next_from(register, Net::zero(register.width()), value);
    }

    /// Returns `value` one enabled clock later. A constant needs no register.
    pub fn register(&mut self, name: impl Into<String>, value: Net) -> Net {
        if value.constant_bits().is_some() {
            return value;
        }
        let register = self.declare(name, value.width());
        self.next(register, value);
        register
    }

    /// Returns `value` one enabled clock later, from a register that `rst` clears.
    pub fn flag(&mut self, name: impl Into<String>, value: Net) -> Net {
        let register = self.declare(name, value.width());
        self.next_from_zero(register, value);
        register
    }

    /// Declares a bundle of the same shape as `like`, to be driven later.
    pub fn declare_like<T: Wires>(&mut self, name: &str, like: &T) -> T {
        like.map(name, &mut |name, net| self.declare(name, net.width()))
    }

    /// Calls [`wire`](Self::wire) for each of a bundle's values.
    pub fn wires<T: Wires>(&mut self, name: &str, values: &T) -> T {
        values.map(name, &mut |name, net| self.wire(name, net))
    }

    /// Calls [`register`](Self::register) for each of a bundle's values.
    pub fn registers<T: Wires>(&mut self, name: &str, values: &T) -> T {
        values.map(name, &mut |name, net| self.register(name, net))
    }

    /// Calls [`assign`](Self::assign) for each of a bundle's signals.
    pub fn assign_each<T: Wires>(&mut self, wires: &T, values: &T) {
        wires
            .nets()
            .into_iter()
            .zip(values.nets())
            .for_each(|(wire, value)| self.assign(wire, value));
    }

    /// Calls [`next`](Self::next) for each of a bundle's signals.
    pub fn next_each<T: Wires>(&mut self, registers: &T, values: &T) {
        let pairs = registers.nets().into_iter().zip(values.nets());
        pairs.for_each(|(register, value)| self.next(register, value));
    }

    /// Lists a signal among those that tables and waveform views open on.
    pub fn show(&mut self, net: Net, radix: Radix) {
        self.show_while(net, radix, Net::high());
    }

    /// Shows a signal that means something only while `valid` is high.
    pub fn show_while(&mut self, net: Net, radix: Radix, valid: Net) {
        if let Some(signal) = self.whole_signal(net)
            && self.is_first_copy()
        {
            let valid = self.whole_signal(valid);
            self.netlist.shown.retain(|shown| shown.signal != signal);
            self.netlist.shown.push(Shown { signal, radix, valid });
        }
    }

    /// Changes the radix of a port of the top module that is shown.
    pub fn show_port(&mut self, name: &str, radix: Radix) {
        let port = self.netlist.port(name);
        let own = self.netlist.shown.iter_mut().filter(|shown| Some(shown.signal) == port);
        own.for_each(|shown| shown.radix = radix);
    }

    /// Undoes [`show`](Self::show).
    pub fn hide(&mut self, net: Net) {
        let signal = self.whole_signal(net);
        self.netlist.shown.retain(|shown| Some(shown.signal) != signal);
    }

    /// Replaces each value that an item reads.
    pub(super) fn rewrite(&mut self, item: &Item, mut f: impl FnMut(&mut Self, Net) -> Net) {
        match *item {
            Item::Comment(_) | Item::Stage(_) => {}
            Item::Memory(id) => {
                if let Contents::Written { address, data, enable } =
                    self.netlist.memories[id].contents
                {
                    let [address, data, enable] = [address, data, enable].map(|net| f(self, net));
                    self.netlist.memories[id].contents =
                        Contents::Written { address, data, enable };
                }
            }
            Item::Drive(id) => {
                self.netlist.signals[id].driver = match self.netlist.signals[id].driver {
                    Driver::Wire(value) => Driver::Wire(f(self, value)),
                    Driver::Register { next, enable, reset } => {
                        Driver::Register { next: f(self, next), enable: f(self, enable), reset }
                    }
                    Driver::Read { memory, address, enable } => {
                        Driver::Read { memory, address: f(self, address), enable: f(self, enable) }
                    }
                    driver @ (Driver::Nothing | Driver::Input) => driver,
                }
            }
        }
    }

    pub(super) fn whole_signal(&self, net: Net) -> Option<SignalId> {
        match net.expr() {
            Expr::Signal { id, .. } if self.netlist.signals[id].width == net.width() => Some(id),
            _ => None,
        }
    }

    pub(super) fn push(&mut self, item: Item) {
        self.netlist.modules[self.module].items.push(item);
    }

    fn drive_register(&mut self, register: Net, next: Net, reset: Option<(Net, Net)>) {
        self.drive(register, Driver::Register { next, enable: self.enable(), reset });
        let mut pending = vec![next];
        while let Some(net) = pending.pop() {
            match net.expr() {
                Expr::Signal { id, .. } => match self.netlist.signals[id].driver {
                    Driver::Wire(value) if self.settled.insert(id) => pending.push(value),
                    _ => {}
                },
                other => pending.extend(other.operands()),
            }
        }
    }

    /// A signal lives in the module that drives it, unless it is an instance's input.
    pub(super) fn drive(&mut self, target: Net, driver: Driver) {
        let id = signal_id(target);
        let is_port = self.netlist.declared_ports(self.netlist.signals[id].module).contains(&id);
        assert!(
            !is_port || self.module == self.netlist.driven_in(id),
            "the port {} is driven from the wrong module",
            self.netlist.path(id)
        );
        let signal = &mut self.netlist.signals[id];
        assert_eq!(signal.driver, Driver::Nothing, "{} is driven twice", signal.name);
        if let Driver::Wire(value) | Driver::Register { next: value, .. } = driver {
            assert_eq!(
                signal.width,
                value.width(),
                "{} is given a value of another width",
                signal.name
            );
        }
        signal.driver = driver;
        if signal.is_instance_input {
            assert!(matches!(driver, Driver::Wire(_)), "the input {} takes `assign`", signal.name);
        } else {
            signal.module = self.module;
        }
        self.push(Item::Drive(id));
    }
}

pub(super) fn signal_id(net: Net) -> SignalId {
    match net.expr() {
        Expr::Signal { id, low: 0 } => id,
        other => panic!("expected a declared signal, not {other:?}"),
    }
}
