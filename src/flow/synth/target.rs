//! The devices that `synth` knows.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Target {
    /// Lattice iCE40 HX8K, in the CT256 package
    #[default]
    Ice40Hx8k,
    /// Lattice iCE40 UltraPlus 5K, in the SG48 package
    Ice40Up5k,
    /// Lattice ECP5 LFE5U-25F, speed grade 6, in the CABGA381 package
    #[value(name = "ecp5-25k")]
    #[strum(to_string = "ecp5-25k")]
    Ecp5_25k,
    /// Lattice ECP5 LFE5U-85F, speed grade 6, in the CABGA756 package
    #[value(name = "ecp5-85k")]
    #[strum(to_string = "ecp5-85k")]
    Ecp5_85k,
    /// Xilinx 7 series: cell counts from Yosys, with no place and route
    Xc7,
}

pub(super) struct Placer {
    pub tool: &'static str,
    /// These options name the device and its package.
    pub device: &'static str,
    pub pins: usize,
    /// What nextpnr calls a logic cell.
    pub cell: &'static str,
}

impl Target {
    /// Counts the inputs of the device's LUTs, if they have more than the usual four.
    pub fn wider_luts(self) -> Option<usize> {
        (self == Self::Xc7).then_some(6)
    }

    pub fn can_place(self) -> bool {
        self.placer().is_some()
    }

    pub(super) fn command(self) -> &'static str {
        match self {
            Self::Ice40Hx8k | Self::Ice40Up5k => "synth_ice40",
            // Wide LUTs are built of several LUT4s, and XOR logic gains nothing from them.
            Self::Ecp5_25k | Self::Ecp5_85k => "synth_ecp5 -nowidelut",
            Self::Xc7 => "synth_xilinx -family xc7 -flatten -noiopad -nowidelut",
        }
    }

    pub(super) fn placer(self) -> Option<Placer> {
        let ice40 =
            |device, pins| Placer { tool: "nextpnr-ice40", device, pins, cell: "ICESTORM_LC" };
        let ecp5 =
            |device, pins| Placer { tool: "nextpnr-ecp5", device, pins, cell: "TRELLIS_COMB" };
        match self {
            Self::Ice40Hx8k => Some(ice40("--hx8k --package ct256", 206)),
            Self::Ice40Up5k => Some(ice40("--up5k --package sg48", 39)),
            Self::Ecp5_25k => Some(ecp5("--25k --package CABGA381", 197)),
            Self::Ecp5_85k => Some(ecp5("--85k --package CABGA756", 365)),
            Self::Xc7 => None,
        }
    }
}
