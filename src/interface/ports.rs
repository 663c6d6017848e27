//! A port: its role, name, width and meaning. Each kind of core lists its own in a table.

/// The name of `tkeep` on a core with no streams.
pub(crate) const KEEP: &str = "keep";

/// Defines each role with the name that it has unless a core's table gives it another.
macro_rules! roles {
    ($($(#[$doc:meta])* $role:ident = $name:literal,)+) => {
        /// The part that a port plays, whatever it is called.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Role {
            $($(#[$doc])* $role,)+
        }

        impl Role {
            pub const COUNT: usize = [$($name),+].len();

            pub fn is_named(name: &str) -> bool {
                name == KEEP || [$($name),+].contains(&name)
            }

            /// Its usual name, which is the one that it has on a core with streams.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$role => $name,)+
                }
            }
        }
    };
}

roles! {
    Clock = "clk",
    Reset = "rst",
    InData = "s_axis_tdata",
    InValid = "s_axis_tvalid",
    InReady = "s_axis_tready",
    InLast = "s_axis_tlast",
    InStart = "s_axis_start",
    InEnd = "s_axis_end",
    InParity = "s_axis_parity",
    InErased = "s_axis_tuser",
    InKeep = "s_axis_tkeep",
    InMode = "s_axis_tid",
    InTag = "s_axis_tdest",
    OutData = "m_axis_tdata",
    OutValid = "m_axis_tvalid",
    OutReady = "m_axis_tready",
    OutLast = "m_axis_tlast",
    OutStart = "m_axis_start",
    /// `Failed` in bit 0, and `Corrected` above it.
    OutStatus = "m_axis_tuser",
    OutKeep = "m_axis_tkeep",
    OutMode = "m_axis_tid",
    OutTag = "m_axis_tdest",
    OutErrors = "m_axis_errors",
    Failed = "failed",
    Corrected = "corrected",
    Detected = "detected",
    ErrorCount = "error_count",
    ErasureCount = "erasure_count",
    FramingError = "framing_error",
    Locked = "locked",
    Enable = "enable",
    First = "first",
    InState = "state_in",
    Load = "load",
    IsRoot = "is_root",
    Syndrome = "syndrome",
    Write = "write",
    WriteAddress = "write_address",
    WriteStrobe = "write_strobe",
    Inject = "inject",
    Read = "read",
    ReadAddress = "read_address",
    /// Someone else's RAM with one port may have this in place of `Read`.
    Request = "request",
    Scrub = "scrub",
    ErrorValid = "error_valid",
    ErrorAddress = "error_address",
    ErrorSyndrome = "error_syndrome",
    ErrorFailed = "error_failed",
}

impl Role {
    /// The end of its name, such as `tdata`, which is the same on both streams.
    pub fn field(self) -> &'static str {
        self.name().rsplit('_').next().unwrap_or_default()
    }

    /// Whether it is part of a decoder's verdict on a word.
    pub fn is_status(self) -> bool {
        use Role::*;
        matches!(self, OutStatus | Failed | Corrected | Detected | ErrorCount | ErasureCount)
    }
}

/// The heading that a port is listed under.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Group {
    ClockAndReset,
    InputStream,
    OutputStream,
    Status,
    Inputs,
    Outputs,
    WritePort,
    ReadPort,
    ErrorReports,
}

impl Group {
    pub fn heading(self) -> &'static str {
        match self {
            Self::ClockAndReset => "Clock and reset",
            Self::InputStream => "Input stream",
            Self::OutputStream => "Output stream",
            Self::Status => "Status",
            Self::Inputs => "Inputs",
            Self::Outputs => "Outputs",
            Self::WritePort => "Write port",
            Self::ReadPort => "Read port",
            Self::ErrorReports => "Error reports",
        }
    }
}

/// A port of a core's top module.
#[derive(Clone, Copy, Debug)]
pub struct Port {
    /// Its name in the Verilog.
    pub name: &'static str,
    /// It is an output otherwise.
    pub is_input: bool,
    /// Its number of bits.
    pub width: usize,
    /// What it carries, as the data sheet has it.
    pub meaning: &'static str,
    pub(crate) role: Role,
    pub(crate) group: Group,
    /// Its value matters only while all these are high. The first is its stream's valid.
    pub(crate) matters_with: &'static [Role],
    /// What a narrow table calls it.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) label: &'static str,
}

impl Port {
    /// Whether it is part of a stream's beats, and so must hold still while a beat waits.
    pub(crate) fn is_payload(&self) -> bool {
        !self.matters_with.is_empty()
    }

    /// Whether this is its own name, or the one that it has on a core with streams.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        name == self.name || name == self.role.name()
    }

    pub(crate) fn named(self, name: &'static str) -> Self {
        Self { name, label: name, ..self }
    }

    pub(crate) fn labelled(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    pub(crate) fn with(self, matters_with: &'static [Role]) -> Self {
        Self { matters_with, ..self }
    }

    /// A port of no bits is left out of the interface.
    pub(crate) fn only_if(self, is_present: bool) -> Self {
        Self { width: if is_present { self.width } else { 0 }, ..self }
    }
}

pub(crate) fn input(role: Role, width: usize, meaning: &'static str) -> Port {
    let (name, group) = (role.name(), Group::Inputs);
    Port { role, name, is_input: true, width, group, meaning, matters_with: &[], label: name }
}

pub(crate) fn output(role: Role, width: usize, meaning: &'static str) -> Port {
    Port { is_input: false, group: Group::Outputs, ..input(role, width, meaning) }
}

pub(crate) fn group<const N: usize>(group: Group, ports: [Port; N]) -> Vec<Port> {
    ports.map(|port| Port { group, ..port }).into()
}

pub(crate) fn clock() -> Port {
    let clock = input(Role::Clock, 1, "Everything happens on its rising edge.");
    Port { group: Group::ClockAndReset, ..clock }
}

pub(crate) fn data_in(width: usize, meaning: &'static str) -> Port {
    input(Role::InData, width, meaning).named("data_in")
}

pub(crate) fn data_out(width: usize, meaning: &'static str) -> Port {
    output(Role::OutData, width, meaning).named("data_out")
}
