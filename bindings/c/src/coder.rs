//! The encoder or decoder of any name, as a stream of frames.

use std::collections::VecDeque;
use std::ffi::{c_char, c_int};
use std::sync::Mutex;

use fecgen::{Coded, Coder};

use crate::FECGEN_FAILED;
use crate::boundary::{Result, free, handle, input, new_handle, number, output};

/// The encoder or the decoder of a code, a CRC, a convolutional code, a scrambler or a link. It keeps
/// its state from frame to frame, so use one for each stream. Calls from several threads take turns.
pub struct FecgenCoder(Mutex<Stream>);

struct Stream {
    /// It is gone once the stream has ended.
    coder: Option<Coder>,
    waiting: VecDeque<Coded>,
}

const ENDED: &str = "this stream has been finished; make another";

impl FecgenCoder {
    fn new(coder: Coder) -> Self {
        Self(Mutex::new(Stream { coder: Some(coder), waiting: VecDeque::new() }))
    }

    fn with<T>(&self, work: impl FnOnce(&mut Stream) -> Result<T>) -> Result<T> {
        work(&mut *self.0.lock().map_err(|_| "an earlier fault has spoilt this stream")?)
    }

    /// Queues the frames that `step` gives, and counts those that wait.
    fn step(
        &self,
        step: impl FnOnce(&mut Option<Coder>) -> Option<fecgen::Result<Vec<Coded>>>,
    ) -> Result<usize> {
        self.with(|stream| {
            stream.waiting.extend(step(&mut stream.coder).ok_or(ENDED)??);
            Ok(stream.waiting.len())
        })
    }
}

/// Makes the encoder of a name, such as "crc-32" or "ccsds-tm".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_encoder_new(name: *const c_char) -> *mut FecgenCoder {
    unsafe { new_handle(name, |name| Ok(FecgenCoder::new(Coder::encoder(name)?))) }
}

/// Makes the decoder of a name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_decoder_new(name: *const c_char) -> *mut FecgenCoder {
    unsafe { new_handle(name, |name| Ok(FecgenCoder::new(Coder::decoder(name)?))) }
}

/// Frees an encoder or a decoder. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_coder_free(coder: *mut FecgenCoder) {
    unsafe { free(coder) }
}

/// Takes the next frame, and returns how many frames wait to be pulled.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_push(
    coder: *const FecgenCoder,
    symbols: *const u16,
    length: usize,
) -> c_int {
    number(|| {
        let (coder, frame) = unsafe { (handle(coder)?, input("the frame", symbols, length)?) };
        coder.step(|coder| Some(coder.as_mut()?.push(frame)))
    })
}

/// Does the same with a soft value for each bit of a convolutional code: positive for 1, and negative for 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_push_soft(
    coder: *const FecgenCoder,
    values: *const i8,
    length: usize,
) -> c_int {
    number(|| {
        let (coder, values) =
            unsafe { (handle(coder)?, input("the list of values", values, length)?) };
        coder.step(|coder| Some(coder.as_mut()?.push_soft(values)))
    })
}

/// Ends the stream, and returns how many frames wait, with any that were held back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_finish(coder: *const FecgenCoder) -> c_int {
    number(|| unsafe { handle(coder) }?.step(|coder| Some(coder.take()?.finish())))
}

/// Writes the oldest waiting frame, and returns its length. Unless `status` is NULL, it gets the number of
/// symbols that were changed, or FECGEN_FAILED. With a `room` of 0 the frame stays, and only its length is told.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_pull(
    coder: *const FecgenCoder,
    symbols: *mut u16,
    room: usize,
    status: *mut c_int,
) -> c_int {
    let pull = |stream: &mut Stream| {
        let frame = stream.waiting.front().ok_or("no frame is waiting")?;
        let (length, verdict) = (
            frame.symbols.len(),
            if frame.failed { FECGEN_FAILED } else { frame.corrected.try_into()? },
        );
        if room > 0 {
            unsafe { output("the frame", symbols, room, &frame.symbols) }?;
            stream.waiting.pop_front();
        }
        if !status.is_null() {
            unsafe { status.write_unaligned(verdict) };
        }
        Ok(length)
    };
    number(|| unsafe { handle(coder) }?.with(pull))
}
