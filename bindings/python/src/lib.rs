//! The Python module. It only converts values: `fecgen.pyi` has its types, and the library does the work.

mod code;
mod coder;
mod hardware;
mod symbols;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// Reference codecs, and a generator of error-correction hardware.
#[pymodule(name = "fecgen")]
mod module {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::code::{Code, Crc, Decoded, DecodedWords};
    #[pymodule_export]
    use super::coder::{Decoder, Encoder, Frame};
    #[pymodule_export]
    use super::hardware::{Answer, Case, Cases, Core, Port};

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }

    /// Gives what `fecgen info --json` says of any name.
    #[pyfunction]
    fn info<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let info = py.detach(|| fecgen::info(name)).map_err(super::value_error)?;
        py.import("json")?.call_method1("loads", (info.json,))
    }

    /// Runs the `fecgen` command on `sys.argv`, as the whole of a program, and gives its exit status.
    #[pyfunction]
    fn main(py: Python) -> PyResult<u8> {
        let arguments: Vec<OsString> = py.import("sys")?.getattr("argv")?.extract()?;
        // Python's own handler would note Ctrl-C, and act on it only once the command had ended.
        let signal = py.import("signal")?;
        signal.call_method1("signal", (signal.getattr("SIGINT")?, signal.getattr("SIG_DFL")?))?;
        Ok(py.detach(|| fecgen::run_command(arguments.into_iter().skip(1))))
    }
}
