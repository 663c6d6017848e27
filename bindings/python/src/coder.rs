//! The encoder and the decoder of any name, which keep their state from frame to frame.

use std::sync::Mutex;

use fecgen::{Coded, Coder, Field};
use pyo3::prelude::*;

use crate::symbols::{self, Sort};
use crate::value_error;

/// A frame that comes out. `at` is where a link's decoder found it, in sent bits from the start.
#[pyclass(frozen, get_all, module = "fecgen")]
pub(crate) struct Frame {
    symbols: Py<PyAny>,
    failed: bool,
    corrected: usize,
    at: Option<u64>,
}

struct Stream {
    /// It is gone once the stream has ended. Frames that were held back get the sort of the latest input.
    state: Mutex<Option<(Coder, Option<Sort>)>>,
    out: Field,
}

const ENDED: &str = "this stream has been finished; make another";

impl Stream {
    fn new(py: Python, name: &str, make: fn(&str) -> fecgen::Result<Coder>) -> PyResult<Self> {
        let coder = py.detach(|| make(name)).map_err(value_error)?;
        Ok(Self { out: coder.alphabets()[1].clone(), state: Mutex::new(Some((coder, None))) })
    }

    fn push(
        &self,
        py: Python,
        sort: Sort,
        push: impl FnOnce(&mut Coder) -> fecgen::Result<Vec<Coded>> + Send,
    ) -> PyResult<Vec<Frame>> {
        let kept = sort.clone_ref(py);
        // The lock is waited for without the interpreter's, so two threads cannot block each other.
        let frames = py.detach(|| {
            let mut state = self.state.lock().map_err(value_error)?;
            let (coder, latest) = state.as_mut().ok_or_else(|| value_error(ENDED))?;
            *latest = Some(kept);
            push(coder).map_err(value_error)
        });
        self.frames(py, frames?, &sort)
    }

    fn push_symbols(&self, symbols: &Bound<PyAny>) -> PyResult<Vec<Frame>> {
        let (frame, sort) = symbols::word(symbols, &self.out)?;
        self.push(symbols.py(), sort, |coder| coder.push(&frame))
    }

    fn finish(&self, py: Python) -> PyResult<Vec<Frame>> {
        let (frames, sort) = py.detach(|| {
            let state = self.state.lock().map_err(value_error)?.take();
            let (coder, sort) = state.ok_or_else(|| value_error(ENDED))?;
            PyResult::Ok((coder.finish().map_err(value_error)?, sort))
        })?;
        self.frames(py, frames, &sort.unwrap_or(Sort::List))
    }

    fn frames(&self, py: Python, frames: Vec<Coded>, sort: &Sort) -> PyResult<Vec<Frame>> {
        let frame = |Coded { symbols, failed, corrected, at, .. }| {
            Ok(Frame { symbols: sort.of(py, &symbols, &self.out)?.unbind(), failed, corrected, at })
        };
        frames.into_iter().map(frame).collect()
    }
}

/// The encoder of any name: a code, a CRC, a convolutional code, a scrambler or a link. Use one for each stream.
#[pyclass(frozen, module = "fecgen")]
pub(crate) struct Encoder(Stream);

#[pymethods]
impl Encoder {
    #[new]
    fn new(py: Python, name: &str) -> PyResult<Self> {
        Stream::new(py, name, Coder::encoder).map(Self)
    }

    /// Takes the next message, and gives the frames that are sent for it.
    fn push(&self, symbols: &Bound<PyAny>) -> PyResult<Vec<Frame>> {
        self.0.push_symbols(symbols)
    }

    /// Ends the stream, and gives any frames that were held back.
    fn finish(&self, py: Python) -> PyResult<Vec<Frame>> {
        self.0.finish(py)
    }
}

/// The decoder of any name. That of a link with a marker takes bits, in pieces of any size.
#[pyclass(frozen, module = "fecgen")]
pub(crate) struct Decoder(Stream);

#[pymethods]
impl Decoder {
    #[new]
    fn new(py: Python, name: &str) -> PyResult<Self> {
        Stream::new(py, name, Coder::decoder).map(Self)
    }

    /// Takes what is received next, and gives the messages that are found, those that failed among them.
    fn push(&self, symbols: &Bound<PyAny>) -> PyResult<Vec<Frame>> {
        self.0.push_symbols(symbols)
    }

    /// Takes a soft value for each bit of a convolutional code: positive for 1, negative for 0, and 0 for nothing known.
    fn push_soft(&self, values: &Bound<PyAny>) -> PyResult<Vec<Frame>> {
        let (soft, sort) = symbols::soft_values(values)?;
        self.0.push(values.py(), sort, |coder| coder.push_soft(&soft))
    }

    /// Ends the stream, and gives any frames that were held back.
    fn finish(&self, py: Python) -> PyResult<Vec<Frame>> {
        self.0.finish(py)
    }
}
