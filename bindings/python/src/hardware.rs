//! Cores, and the words that they are checked on.

use fecgen::verify::{self, Verification};
use fecgen::{Language, Symbol};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBool, PyDict, PyList, PyTuple};

use crate::value_error;

/// A generated circuit. Its options are those of `fecgen generate`, as in `Core("dvb-t", low_latency=True)`.
#[pyclass(frozen, module = "fecgen")]
pub(crate) struct Core(fecgen::Core);

/// A port of a core's top module.
#[pyclass(frozen, get_all, module = "fecgen")]
pub(crate) struct Port {
    name: &'static str,
    is_input: bool,
    width: usize,
    meaning: &'static str,
}

/// What a core must give. `symbols` is `None` where the data is unspecified.
#[pyclass(frozen, get_all, module = "fecgen")]
#[derive(Clone)]
pub(crate) struct Answer {
    symbols: Option<Vec<Symbol>>,
    failed: bool,
    corrected: usize,
    errors: Vec<Symbol>,
    syndrome: Vec<Symbol>,
}

/// A word for a core. It has one answer, unless the core is a link's.
#[pyclass(frozen, get_all, module = "fecgen")]
pub(crate) struct Case {
    symbols: Vec<Symbol>,
    erased: Vec<usize>,
    mode: usize,
    tag: u64,
    answers: Vec<Answer>,
}

/// The words of one stream, each made when it is asked for.
#[pyclass(module = "fecgen")]
pub(crate) struct Cases(verify::Cases);

/// Spells an option as the command line does. A list repeats it.
fn flags(name: &str, value: &Bound<PyAny>) -> PyResult<Vec<String>> {
    let flag = format!("--{}", name.replace('_', "-"));
    if value.is_none() || value.is_instance_of::<PyBool>() {
        Ok(Vec::from_iter(value.is_truthy()?.then_some(flag)))
    } else if value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>() {
        value.try_iter()?.map(|item| Ok(format!("{flag}={}", item?))).collect()
    } else {
        Ok(vec![format!("{flag}={value}")])
    }
}

#[pymethods]
impl Core {
    #[new]
    #[pyo3(signature = (code, /, **options))]
    fn new(py: Python, code: &str, options: Option<&Bound<PyDict>>) -> PyResult<Self> {
        let mut arguments = Vec::new();
        for (name, value) in options.into_iter().flatten() {
            arguments.extend(flags(&name.to_string(), &value)?);
        }
        arguments.extend(["--".into(), code.into()]);
        py.detach(|| fecgen::Core::from_arguments(arguments)).map(Self).map_err(value_error)
    }

    /// The name of the top module.
    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn ports(&self) -> Vec<Port> {
        let port = |&fecgen::Port { name, is_input, width, meaning, .. }| Port {
            name,
            is_input,
            width,
            meaning,
        };
        self.0.ports().iter().map(port).collect()
    }

    /// The clocks from a word's first input to its first output, when nothing pauses.
    #[getter]
    fn latency(&self) -> usize {
        self.0.latency()
    }

    /// The clocks from one word to the next, when nothing pauses.
    #[getter]
    fn clocks_per_word(&self) -> usize {
        self.0.clocks_per_word()
    }

    fn verilog(&self, py: Python) -> String {
        py.detach(|| self.0.verilog())
    }

    fn vhdl(&self, py: Python) -> PyResult<String> {
        py.detach(|| self.0.vhdl()).map_err(value_error)
    }

    /// Gives the name and the text of each file that `fecgen generate` writes.
    #[pyo3(signature = (language = "verilog", seed = 1))]
    fn files<'py>(
        &self,
        py: Python<'py>,
        language: &str,
        seed: u64,
    ) -> PyResult<Bound<'py, PyDict>> {
        let unknown = |_| value_error(format!("{language:?} is no language; give verilog or vhdl"));
        let language: Language = language.parse().map_err(unknown)?;
        let files = py.detach(|| self.0.files(language, seed)).map_err(value_error)?;
        files.into_iter().map(|file| (file.name, file.text)).into_py_dict(py)
    }

    /// Gives the hard words that `fecgen verify --words COUNT --seed SEED` sends, each with its answer.
    #[pyo3(signature = (count, seed = 1))]
    fn cases(&self, py: Python, count: u64, seed: u64) -> PyResult<Cases> {
        let cases = || Verification::new(&self.0).map(|run| run.words(count).seed(seed).cases());
        py.detach(cases).map(Cases).map_err(value_error)
    }

    fn __repr__(&self) -> String {
        format!("<fecgen.{:?}>", self.0)
    }
}

#[pymethods]
impl Port {
    fn __repr__(&self) -> String {
        format!(
            "<fecgen.Port {} {}[{}]>",
            if self.is_input { "in" } else { "out" },
            self.name,
            self.width
        )
    }
}

#[pymethods]
impl Cases {
    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&mut self) -> Option<Case> {
        let verify::Case { word, answers, gives_up_failures, .. } = self.0.next()?;
        let answer = |verify::Answer { symbols, status, errors, syndrome, .. }| Answer {
            symbols: (!(status.failed && gives_up_failures)).then_some(symbols),
            failed: status.failed,
            corrected: status.corrected,
            errors,
            syndrome,
        };
        let verify::Word { symbols, erased, mode, tag, .. } = word;
        Some(Case {
            symbols,
            erased,
            mode,
            tag,
            answers: answers.into_iter().map(answer).collect(),
        })
    }
}
