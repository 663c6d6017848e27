//! Block codes, a word at a time.

use std::ffi::{c_char, c_int};

use fecgen::{Code, Reference};

use crate::boundary::{free, handle, input, new_handle, number, output};

/// The word cannot be corrected, or the frame has failed its check.
pub const FECGEN_FAILED: c_int = -1;

/// A block code. It keeps no state.
pub struct FecgenCode {
    code: Code,
    reference: Reference,
}

/// Makes a code from its name, such as "rs:255,239" or "dvb-t".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_code_new(name: *const c_char) -> *mut FecgenCode {
    let make = |name: &str| {
        let code = name.parse()?;
        Ok(FecgenCode { reference: Reference::new(&code)?, code })
    };
    unsafe { new_handle(name, make) }
}

/// Frees a code. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_code_free(code: *mut FecgenCode) {
    unsafe { free(code) }
}

/// Gives the symbols of a codeword.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_n(code: *const FecgenCode) -> c_int {
    number(|| Ok(unsafe { handle(code) }?.code.n()))
}

/// Gives the symbols of a message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_k(code: *const FecgenCode) -> c_int {
    number(|| Ok(unsafe { handle(code) }?.code.k()))
}

/// Gives the number of errors that are corrected.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_t(code: *const FecgenCode) -> c_int {
    number(|| Ok(unsafe { handle(code) }?.code.t()))
}

/// Gives the number of values that a symbol can have.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_alphabet_size(code: *const FecgenCode) -> c_int {
    number(|| Ok(unsafe { handle(code) }?.code.alphabet().size()))
}

/// Writes the codeword of a message, and returns n. The two may be one buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_encode(
    code: *const FecgenCode,
    message: *const u16,
    length: usize,
    codeword: *mut u16,
    room: usize,
) -> c_int {
    number(|| unsafe {
        let symbols = handle(code)?.reference.encode(input("the message", message, length)?)?;
        output("the codeword", codeword, room, &symbols)
    })
}

/// Corrects a word where it lies, and returns how many symbols changed. If it returns FECGEN_FAILED, the word is as it was.
/// `erased` has the indices of any unknown symbols. The word's message is written too, unless `room` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_decode(
    code: *const FecgenCode,
    word: *mut u16,
    length: usize,
    erased: *const u32,
    erasures: usize,
    message: *mut u16,
    room: usize,
) -> c_int {
    number(|| unsafe {
        let erased: Vec<_> = input("the list of erasures", erased, erasures)?
            .iter()
            .map(|&index| index as usize)
            .collect();
        let decoded = handle(code)?
            .reference
            .decode_with_erasures_at(input("the word", word, length)?, &erased)?;
        if room > 0 {
            output("the message", message, room, &decoded.message)?;
        }
        output("the word", word, length, &decoded.codeword)?;
        Ok(if decoded.failed { FECGEN_FAILED } else { c_int::try_from(decoded.corrected())? })
    })
}
