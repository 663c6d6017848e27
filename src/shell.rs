//! Quoting for the command in a file's header.

use itertools::Itertools;

/// Spells the other letters of quoted arguments in ASCII, since VHDL-93 allows only some bytes even in a comment.
pub(crate) fn in_ascii(command: &str) -> String {
    let escaped = |letter: char| match letter.is_ascii() {
        true => letter.to_string(),
        false => format!(
            "'$'{}''",
            letter.to_string().bytes().map(|byte| format!(r"\x{byte:02x}")).format("")
        ),
    };
    command.chars().map(escaped).collect()
}

/// An argument as a shell needs it, with nothing in it that would end a comment of any kind.
pub(crate) fn shell_word(text: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "@%+=:,./-_^".contains(letter);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.into();
    }
    let escaped = |letter: char| match letter {
        '\'' => r"'\''".into(),
        _ if letter.is_ascii_control() => format!(r"'$'\x{:02x}''", u32::from(letter)),
        _ => letter.to_string(),
    };
    format!("'{}'", text.chars().map(escaped).join("").replace("->", "-''>"))
}
