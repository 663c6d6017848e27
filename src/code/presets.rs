//! The codes of published standards.

/// A standard's code under a short name.
pub(crate) struct Preset {
    pub name: &'static str,
    /// The same code by family and parameters.
    pub definition: &'static str,
    pub used_by: &'static str,
    /// What the standard does around the code, and other things to know.
    pub quirks: &'static [&'static str],
}

const DUAL_BASIS: &str =
    "Words are in the dual basis, as they are sent. Polynomials and matrices are conventional.";
const CCSDS_INTERLEAVING: &str =
    "At interleave depth I (1 to 5, or 8), byte p of a block is in codeword p mod I.";
const ETHERNET_SOURCE: &str =
    "The generator matches public implementations, and is unchecked against the standard's text.";
const NAND_BIT_ORDER: &str = "Bytes are taken in address order, most significant bit first.";

pub(crate) const PRESETS: &[Preset] = &[
    Preset {
        name: "dvb-t",
        definition: "rs:204,188,first-root=0",
        used_by: "DVB-T outer code (EN 300 744)",
        quirks: &[
            "The code covers the packet's sync byte.",
            "The packet is scrambled before it is encoded.",
        ],
    },
    Preset {
        name: "atsc",
        definition: "rs:207,187,first-root=0",
        used_by: "ATSC 8-VSB outer code (A/53)",
        quirks: &["The code does not cover the packet's sync byte."],
    },
    Preset {
        name: "g709",
        definition: "rs:255,239,first-root=0",
        used_by: "Optical transport network (ITU-T G.709)",
        quirks: &[
            "A row of the frame holds 16 codewords, interleaved byte by byte.",
            "Each byte is sent most significant bit first.",
        ],
    },
    Preset {
        name: "ccsds-223",
        definition: "rs:255,223,poly=0x187,first-root=112,root-step=11,basis=dual",
        used_by: "Space telemetry, E = 16 (CCSDS 131.0-B)",
        quirks: &[DUAL_BASIS, CCSDS_INTERLEAVING],
    },
    Preset {
        name: "ccsds-239",
        definition: "rs:255,239,poly=0x187,first-root=120,root-step=11,basis=dual",
        used_by: "Space telemetry, E = 8 (CCSDS 131.0-B)",
        quirks: &[DUAL_BASIS, CCSDS_INTERLEAVING],
    },
    Preset {
        name: "ccsds-223-conv",
        definition: "rs:255,223,poly=0x187,first-root=112,root-step=11",
        used_by: "ccsds-223 in the conventional basis",
        quirks: &["Some satellites send this variant; the standard's own format is ccsds-223."],
    },
    Preset {
        name: "kr4",
        definition: "rs:528,514,first-root=0",
        used_by: "Ethernet RS-FEC (IEEE 802.3 clause 91)",
        quirks: &[ETHERNET_SOURCE],
    },
    Preset {
        name: "kp4",
        definition: "rs:544,514,first-root=0",
        used_by: "Ethernet RS-FEC (IEEE 802.3 clause 91)",
        quirks: &[ETHERNET_SOURCE],
    },
    Preset {
        name: "qr-1m",
        definition: "rs:26,16,m=8,first-root=0",
        used_by: "QR Code version 1, level M (ISO/IEC 18004)",
        quirks: &["Other versions and levels change only n and k."],
    },
    Preset {
        name: "datamatrix-10x10",
        definition: "rs:8,3,m=8,poly=0x12D",
        used_by: "Data Matrix, 10 x 10 (ISO/IEC 16022)",
        quirks: &[],
    },
    Preset {
        name: "datamatrix-24x24",
        definition: "rs:60,36,m=8,poly=0x12D",
        used_by: "Data Matrix, 24 x 24 (ISO/IEC 16022)",
        quirks: &[],
    },
    Preset {
        name: "cd-c1",
        definition: "rs:32,28,m=8,first-root=0",
        used_by: "Compact disc, inner code (ECMA-130)",
        quirks: &["The parity is inverted on the disc."],
    },
    Preset {
        name: "cd-c2",
        definition: "rs:28,24,m=8,first-root=0",
        used_by: "Compact disc, outer code (ECMA-130)",
        quirks: &[
            "On the disc the parity is symbols 12 to 15, inverted.",
            "The encoder here appends the parity instead. Decoding is the same for both layouts.",
        ],
    },
    Preset {
        name: "qr-format",
        definition: "bch:15,5",
        used_by: "QR Code format bits (ISO/IEC 18004)",
        quirks: &["The codeword is XORed with 0x5412 before it is drawn."],
    },
    Preset {
        name: "pocsag",
        definition: "bch:31,21",
        used_by: "POCSAG paging",
        quirks: &["An even-parity bit follows the codeword, making 32 bits."],
    },
    Preset {
        name: "p25-nid",
        definition: "bch:63,16",
        used_by: "P25 network identifier",
        quirks: &[
            "The message is the 12-bit NAC and then the 4-bit DUID.",
            "A 64th bit follows: the XOR of the two low DUID bits, not an overall parity.",
        ],
    },
    Preset {
        name: "golay23",
        definition: "cyclic:23,12,g=0xC75",
        used_by: "Binary Golay code, as in P25",
        quirks: &["The mirror-image generator 0xAE3 gives a Golay code with other codewords."],
    },
    Preset {
        name: "dvb-s2-short",
        definition: "bch:7200,7032,m=14,poly=0x402B",
        used_by: "DVB-S2 short frame, rate 1/2 (EN 302 307-1)",
        quirks: &["Other rates have other lengths."],
    },
    Preset {
        name: "dvb-s2-normal",
        definition: "bch:32400,32208,m=16,poly=0x1002D",
        used_by: "DVB-S2 normal frame, rate 1/2 (EN 302 307-1)",
        quirks: &["Other rates have other lengths, and some have t = 10 or t = 8."],
    },
    Preset {
        name: "nand-t4",
        definition: "bch:4148,4096",
        used_by: "NAND flash, 512-byte sector, as in Linux",
        quirks: &[
            NAND_BIT_ORDER,
            "The parity fills 7 bytes, of which the last 4 bits are zero padding.",
            "Linux XORs the parity with 28 13 CC 39 96 AC 7F, so an erased sector is all 0xFF.",
        ],
    },
    Preset {
        name: "nand-t8",
        definition: "bch:4200,4096",
        used_by: "NAND flash, 512-byte sector, as in Linux",
        quirks: &[
            NAND_BIT_ORDER,
            "The parity fills 13 bytes, with no padding.",
            "Linux XORs the parity with EF 51 2E 09 ED 93 9A C2 97 79 E5 24 B5, so an erased sector is all 0xFF.",
        ],
    },
];

/// A rate, with its n and k.
type Frame = (&'static str, usize, usize);

/// The frames of DVB-S2, by the preset that has their field.
pub(super) const DVB_S2_FRAMES: [(&str, &[Frame]); 2] = [
    (
        "dvb-s2-normal",
        &[
            ("1/4", 16200, 16008),
            ("1/3", 21600, 21408),
            ("2/5", 25920, 25728),
            ("1/2", 32400, 32208),
            ("3/5", 38880, 38688),
            ("2/3", 43200, 43040),
            ("3/4", 48600, 48408),
            ("4/5", 51840, 51648),
            ("5/6", 54000, 53840),
            ("8/9", 57600, 57472),
            ("9/10", 58320, 58192),
        ],
    ),
    (
        "dvb-s2-short",
        &[
            ("1/4", 3240, 3072),
            ("1/3", 5400, 5232),
            ("2/5", 6480, 6312),
            ("1/2", 7200, 7032),
            ("3/5", 9720, 9552),
            ("2/3", 10800, 10632),
            ("3/4", 11880, 11712),
            ("4/5", 12600, 12432),
            ("5/6", 13320, 13152),
            ("8/9", 14400, 14232),
        ],
    ),
];
