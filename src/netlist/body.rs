//! The statements of a module, in no one language. Wires and instances come in the order of the data's
//! path, under their headings. Then come a process for the registers with a reset, and one for those without.

use itertools::Itertools;

use super::design::{Driver, Item, ModuleId, Netlist};
use super::expr::{Expr, Net, SignalId};
use super::memory::MemoryInstance;

pub(super) struct Body<'a> {
    /// Each has some logic.
    pub sections: Vec<Section<'a>>,
    pub processes: Vec<ClockedProcess<'a>>,
}

pub(super) struct Section<'a> {
    /// It may be empty.
    pub heading: &'a str,
    pub logic: Vec<Concurrent<'a>>,
}

pub(super) enum Concurrent<'a> {
    /// Logic has a statement for each slice, so that each bit's equation can be read. Each is an
    /// assignment, or a chain of `if` and `else` with one assignment in each branch.
    Wire(SignalId, Vec<Sequential<'a>>),
    /// A wire of signals and constants side by side, the first lowest.
    Bus(SignalId, &'a [Net]),
    Stage(ModuleId),
    /// A memory, and the signal that it drives.
    Memory(MemoryInstance<'a>, SignalId),
}

pub(super) struct ClockedProcess<'a> {
    pub has_reset: bool,
    pub statements: Vec<Sequential<'a>>,
}

pub(super) enum Sequential<'a> {
    Comment(&'a str),
    /// The bits of a signal from `low` upward take a value, which has no select or concatenation in it.
    Assign {
        signal: SignalId,
        low: usize,
        value: Net,
    },
    If {
        test: BitTest,
        then: Vec<Sequential<'a>>,
        otherwise: Vec<Sequential<'a>>,
    },
}

/// It holds if a bit has this level.
#[derive(Clone, Copy)]
pub(super) struct BitTest {
    pub bit: Net,
    pub level: bool,
}

/// A heading, and the items that were written under it.
type Headed<'a> = (&'a str, &'a [Item]);

/// A register's update, with what decides where it is printed.
struct Update<'a> {
    heading: &'a str,
    enable: Net,
    statements: Vec<Sequential<'a>>,
}

impl Netlist {
    pub(super) fn body(&self, module: ModuleId) -> Body<'_> {
        let starts_section = |item: &Item| matches!(item, Item::Comment(_) | Item::Stage(_));
        let items = &self.modules[module].items;
        let runs = items.chunk_by(|a, b| !matches!(a, Item::Stage(_)) && !starts_section(b));
        let headed = runs.map(|items| match items {
            [Item::Comment(heading), items @ ..] => (heading.as_str(), items),
            _ => ("", items),
        });
        let headed = headed.collect_vec();
        let section = |&(heading, items): &_| {
            let logic =
                <[Item]>::iter(items).filter_map(|item| self.concurrent(item)).collect_vec();
            (!logic.is_empty()).then_some(Section { heading, logic })
        };
        let process = |has_reset| self.process(&headed, has_reset);
        Body {
            sections: headed.iter().filter_map(section).collect(),
            processes: [true, false].into_iter().filter_map(process).collect(),
        }
    }

    fn concurrent(&self, item: &Item) -> Option<Concurrent<'_>> {
        let id = match *item {
            Item::Comment(_) | Item::Memory(_) => return None,
            Item::Stage(stage) => return Some(Concurrent::Stage(stage)),
            Item::Drive(id) => id,
        };
        let Driver::Wire(value) = self.signals[id].driver else {
            return Some(Concurrent::Memory(self.memory_instance(id)?, id));
        };
        let is_plain =
            |&part: &Net| matches!(self.expr(part), Expr::Signal { .. } | Expr::Constant(_));
        Some(match self.expr(value) {
            Expr::Concat(parts) if parts.iter().all(is_plain) => Concurrent::Bus(id, parts),
            _ => Concurrent::Wire(id, self.assignments(id, 0, value)),
        })
    }

    /// A select is an `if`, and a concatenation is a statement for each part.
    fn assignments(&self, signal: SignalId, low: usize, value: Net) -> Vec<Sequential<'_>> {
        match self.expr(value) {
            held if *held == (Expr::Signal { id: signal, low }) => Vec::new(),
            &Expr::Select { condition, then, otherwise } => {
                let [then, otherwise] =
                    [then, otherwise].map(|net| self.assignments(signal, low, net));
                self.branch(condition, then, otherwise)
            }
            Expr::Concat(parts) => {
                let starts = parts
                    .iter()
                    .scan(low, |next, part| Some(std::mem::replace(next, *next + part.width())));
                let parts = parts.iter().zip(starts);
                parts.flat_map(|(&part, low)| self.assignments(signal, low, part)).collect()
            }
            _ => vec![Sequential::Assign { signal, low, value }],
        }
    }

    fn branch<'a>(
        &self,
        condition: Net,
        then: Vec<Sequential<'a>>,
        otherwise: Vec<Sequential<'a>>,
    ) -> Vec<Sequential<'a>> {
        let (bit, level) = match self.expr(condition) {
            Expr::Constant(bits) if bits[0] => return then,
            &Expr::Not(inner) => (inner, false),
            _ => (condition, true),
        };
        let (level, then, otherwise) =
            if then.is_empty() { (!level, otherwise, then) } else { (level, then, otherwise) };
        vec![Sequential::If { test: BitTest { bit, level }, then, otherwise }]
    }

    /// One process for all the registers that have a reset, or for all that have none.
    fn process<'a>(
        &'a self,
        sections: &[Headed<'a>],
        has_reset: bool,
    ) -> Option<ClockedProcess<'a>> {
        let (mut updates, mut resets, mut reset_signal) = (Vec::new(), Vec::new(), None);
        for &(heading, items) in sections {
            for item in items {
                if let &Item::Drive(id) = item
                    && let Driver::Register { next, enable, reset } = self.signals[id].driver
                    && reset.is_some() == has_reset
                {
                    let signal = &self.signals[id];
                    let heading = if signal.has_own_heading { &signal.meaning } else { heading };
                    updates.push(Update {
                        heading,
                        enable,
                        statements: self.assignments(id, 0, next),
                    });
                    if let Some((condition, value)) = reset {
                        resets.extend(self.assignments(id, 0, value));
                        reset_signal = Some(condition);
                    }
                }
            }
        }
        if updates.is_empty() {
            return None;
        }
        let block = self.merged(self.under_enables(updates));
        let statements = match reset_signal {
            Some(condition) => self.branch(condition, resets, block),
            None => block,
        };
        Some(ClockedProcess { has_reset, statements })
    }

    /// Neighbours with one enable share an `if`. A heading stands over the first update that has it.
    fn under_enables<'a>(&self, mut updates: Vec<Update<'a>>) -> Vec<Sequential<'a>> {
        let (mut block, mut headed) = (Vec::new(), None);
        for run in updates.chunk_by_mut(|a, b| self.is_same(a.enable, b.enable)) {
            let mut statements = Vec::new();
            for update in run.iter_mut() {
                let is_new = headed.replace(update.heading) != Some(update.heading);
                // The rest of a long heading, such as a matrix, stands with the wires.
                let first_paragraph = update.heading.lines().next().filter(|_| is_new);
                statements.extend(first_paragraph.map(Sequential::Comment));
                statements.append(&mut update.statements);
            }
            block.extend(self.branch(run[0].enable, statements, Vec::new()));
        }
        block
    }

    /// Joins neighbouring statements that test the same thing under one `if`.
    /// That is sound in a clocked process, where no assignment changes what a later test reads.
    fn merged<'a>(&self, block: Vec<Sequential<'a>>) -> Vec<Sequential<'a>> {
        let mut joined = Vec::new();
        for statement in block {
            match (joined.last_mut(), statement) {
                (
                    Some(Sequential::If { test, then, otherwise }),
                    Sequential::If { test: other, then: more, otherwise: more_otherwise },
                ) if test.level == other.level && self.is_same(test.bit, other.bit) => {
                    then.extend(more);
                    otherwise.extend(more_otherwise);
                }
                (_, statement) => joined.push(statement),
            }
        }
        let within = |statement| match statement {
            Sequential::If { test, then, otherwise } => {
                Sequential::If { test, then: self.merged(then), otherwise: self.merged(otherwise) }
            }
            other => other,
        };
        joined.into_iter().map(within).collect()
    }
}
