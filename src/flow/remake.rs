//! The command in a file's header, which makes that file again.

use itertools::Itertools;

use super::File;
use crate::circuit::Core;

impl File {
    /// The generators know only the core, so they name `fecgen generate` with its arguments.
    /// This names `command` in its place.
    pub fn made_by(self, core: &Core, command: &str) -> Self {
        let usual = format!("fecgen generate {}\n", core.arguments());
        Self { text: self.text.replace(&usual, &format!("{command}\n")), ..self }
    }
}

/// The command that is running. `--force` is left out, so that a pasted command loses no edits.
pub(crate) fn typed_command() -> String {
    let arguments = std::env::args_os().skip(1).filter(|argument| argument != "--force");
    format!("fecgen {}", arguments.map(|word| shell_word(&word.to_string_lossy())).format(" "))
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
