//! The codes of published standards.

use super::preset::{Preset, Source};

pub(super) const DUAL_BASIS: &str =
    "Words are in the dual basis, as they are sent. Polynomials and matrices are conventional.";
const CCSDS_INTERLEAVING: &str = "At interleave depth I (1 to 5, or 8), byte p of a block is in codeword p mod I: add --interleave I.";
const CCSDS_RANDOMISER: &str = "The block is usually randomised after it is encoded, with FF 48 0E C0 .., and follows the marker 1ACFFC1D. \
    Take both off first: that sequence can be a codeword itself, so a randomised block may decode as clean, with wrong data.";
const ETHERNET_LANES: &str = "The message is scrambled 64B/66B blocks, transcoded to 257 bits. The symbols are then dealt out to the lanes.";
const DATA_MATRIX: &str = "The message is the text as the symbol's encodation gives it, with its padding: an ASCII character is its code plus 1.";
const COMPACT_DISC: &str = "Delay lines stand before, between and after the two codes, so a word's bytes come from several frames. Undo them first.";
const PON_SCRAMBLER: &str =
    "The frame is also scrambled (G.987.3, clause 10.4), which is left to you.";
const NAND_BIT_ORDER: &str = "Bytes are taken in address order, most significant bit first.";
const LOWEST_BIT_FIRST: &str = "Each byte is sent lowest bit first: add --lsb-first.";
const RATES: &str = "The key rate= chooses another rate, as in rate=2/3.";
pub(super) const BASEBAND: &str =
    "The frame is scrambled before it is encoded, and an LDPC code follows.";

const DUMP978: Source = Source::Public("mutability/dump978");
const GNU_RADIO: Source = Source::Public("gnuradio/gnuradio");
const HDMI: Source = Source::Public("hdl-util/hdmi");
const LASER: Source = Source::Public("sidneycadot/Laser2Wav");
const LINUX: Source = Source::Public("torvalds/linux");
const MMDVM: Source = Source::Public("g4klx/MMDVMHost");
const OP25: Source = Source::Public("boatbod/op25");
const YAMCS: Source = Source::Public("yamcs/yamcs");
const ZXING: Source = Source::Public("zxing/zxing");

/// The note that names a telemetry code's whole link.
macro_rules! ccsds_link {
    ($link:literal) => {
        concat!(
            "The link ",
            $link,
            " has the randomiser, the marker and a convolutional code too. It takes interleave=I, and rate=none for no convolutional code."
        )
    };
}

/// A frame of DVB-S2 at another rate than 1/2.
macro_rules! dvb_s2 {
    ($frame:literal, $rate:literal, $n:literal, $k:literal, $poly:literal) => {
        Preset {
            name: concat!("dvb-s2-", $frame, ",rate=", $rate),
            definition: concat!("bch:", $n, ",", $k, ",poly=", $poly),
            used_by: concat!("DVB-S2 ", $frame, " frame, rate ", $rate, " (EN 302 307-1)"),
            quirks: &[BASEBAND],
            source: GNU_RADIO,
        }
    };
}

pub(crate) const PRESETS: &[Preset] = &[
    Preset {
        name: "dvb-t",
        definition: "rs:204,188,first-root=0",
        used_by: "DVB-T outer code (EN 300 744)",
        quirks: &[
            "The code covers the packet's sync byte.",
            "The packet is scrambled before it is encoded, so a decoded message is still scrambled.",
            "A convolutional interleaver of 12 branches follows, and then a convolutional code. Undo both first.",
            "The link dvb-s does all of that, and is DVB-T's coding too. The link dvb-c stops before the convolutional code.",
        ],
        source: GNU_RADIO,
    },
    Preset {
        name: "atsc",
        definition: "rs:207,187,first-root=0",
        used_by: "ATSC 8-VSB outer code (A/53)",
        quirks: &[
            "The code does not cover the packet's sync byte.",
            "The packet is scrambled before it is encoded, so a decoded message is still scrambled.",
            "A convolutional interleaver of 52 branches follows, and then a trellis code. Undo both first.",
        ],
        source: GNU_RADIO,
    },
    Preset {
        name: "g709",
        definition: "rs:255,239,first-root=0",
        used_by: "Optical transport network (ITU-T G.709)",
        quirks: &[
            "A row of the frame holds 16 codewords, interleaved byte by byte: add --interleave 16.",
            "The frame is scrambled after it is encoded, but for its alignment bytes. Undo that first.",
            "Each byte is sent most significant bit first.",
        ],
        source: Source::Standard,
    },
    Preset {
        name: "ccsds-223",
        definition: "rs:255,223,poly=0x187,first-root=112,root-step=11,basis=dual",
        used_by: "Space telemetry, E = 16 (CCSDS 131.0-B)",
        quirks: &[DUAL_BASIS, CCSDS_INTERLEAVING, CCSDS_RANDOMISER, ccsds_link!("ccsds-tm")],
        source: Source::Standard,
    },
    Preset {
        name: "ccsds-239",
        definition: "rs:255,239,poly=0x187,first-root=120,root-step=11,basis=dual",
        used_by: "Space telemetry, E = 8 (CCSDS 131.0-B)",
        quirks: &[DUAL_BASIS, CCSDS_INTERLEAVING, CCSDS_RANDOMISER, ccsds_link!("ccsds-tm,e=8")],
        source: Source::Standard,
    },
    Preset {
        name: "ccsds-223-conv",
        definition: "rs:255,223,poly=0x187,first-root=112,root-step=11",
        used_by: "ccsds-223 in the conventional basis",
        quirks: &[
            "Some satellites send this variant; the standard's own format is ccsds-223.",
            CCSDS_INTERLEAVING,
            CCSDS_RANDOMISER,
            ccsds_link!("ccsds-tm,basis=conventional"),
        ],
        source: Source::Public("quiet/libfec"),
    },
    Preset {
        name: "kr4",
        definition: "rs:528,514,first-root=0",
        used_by: "Ethernet RS-FEC (IEEE 802.3 clause 91)",
        quirks: &[ETHERNET_LANES],
        source: Source::Public("richard259/serdespy"),
    },
    Preset {
        name: "kp4",
        definition: "rs:544,514,first-root=0",
        used_by: "Ethernet RS-FEC (IEEE 802.3 clause 91)",
        quirks: &[ETHERNET_LANES],
        source: Source::Public("richard259/serdespy"),
    },
    Preset {
        name: "qr-1m",
        definition: "rs:26,16,m=8,first-root=0",
        used_by: "QR Code version 1, level M (ISO/IEC 18004)",
        quirks: &[
            "The symbol's modules are XORed with one of eight patterns. Undo that first.",
            "Other versions and levels change n and k. Most interleave several codewords, whose messages follow each other in the data: separate them first.",
        ],
        source: ZXING,
    },
    Preset {
        name: "datamatrix-10x10",
        definition: "rs:8,3,m=8,poly=0x12D",
        used_by: "Data Matrix, 10 x 10 (ISO/IEC 16022)",
        quirks: &[DATA_MATRIX],
        source: ZXING,
    },
    Preset {
        name: "datamatrix-24x24",
        definition: "rs:60,36,m=8,poly=0x12D",
        used_by: "Data Matrix, 24 x 24 (ISO/IEC 16022)",
        quirks: &[DATA_MATRIX],
        source: ZXING,
    },
    Preset {
        name: "cd-c1",
        definition: "rs:32,28,m=8,first-root=0",
        used_by: "Compact disc, inner code (ECMA-130)",
        quirks: &["The parity is inverted on the disc: add mask=0xFFFFFFFF.", COMPACT_DISC],
        source: LASER,
    },
    Preset {
        name: "cd-c2",
        definition: "rs:28,24,m=8,first-root=0",
        used_by: "Compact disc, outer code (ECMA-130)",
        quirks: &[
            "On the disc the parity is symbols 12 to 15, inverted: add mask=0xFFFFFFFF000000000000000000000000.",
            "Here the message is the first 24 symbols, which are not the disc's data. Take that from the corrected word, around symbols 12 to 15.",
            COMPACT_DISC,
        ],
        source: LASER,
    },
    Preset {
        name: "qr-format",
        definition: "bch:15,5",
        used_by: "QR Code format bits (ISO/IEC 18004)",
        quirks: &["The codeword is XORed with 0x5412 before it is drawn: add mask=0x5412."],
        source: ZXING,
    },
    Preset {
        name: "pocsag",
        definition: "bch:31,21",
        used_by: "POCSAG paging",
        quirks: &[
            "An even-parity bit follows the codeword, making 32 bits: add extend=1.",
            "A batch is the synchronisation word 7CD215D8 and then 16 words.",
        ],
        source: Source::Public("EliasOenal/multimon-ng"),
    },
    Preset {
        name: "p25-nid",
        definition: "bch:63,16",
        used_by: "P25 network identifier",
        quirks: &[
            "The message is the 12-bit NAC and then the 4-bit DUID.",
            "A 64th bit follows: the XOR of the two low DUID bits, not an overall parity. --format hex-bytes or raw ignores it, and writes it as 0.",
            "On the air, a status symbol of two bits stands inside the word. Take it out first.",
        ],
        source: OP25,
    },
    Preset {
        name: "golay23",
        definition: "cyclic:23,12,g=0xC75",
        used_by: "Binary Golay code, as in P25",
        quirks: &["The mirror-image generator 0xAE3 gives a Golay code with other codewords."],
        source: OP25,
    },
    Preset {
        name: "dvb-s2-short",
        definition: "bch:7200,7032,m=14,poly=0x402B",
        used_by: "DVB-S2 short frame, rate 1/2 (EN 302 307-1)",
        quirks: &[RATES, BASEBAND],
        source: GNU_RADIO,
    },
    Preset {
        name: "dvb-s2-normal",
        definition: "bch:32400,32208,m=16,poly=0x1002D",
        used_by: "DVB-S2 normal frame, rate 1/2 (EN 302 307-1)",
        quirks: &[RATES, BASEBAND],
        source: GNU_RADIO,
    },
    Preset {
        name: "nand-t4",
        definition: "bch:4148,4096",
        used_by: "NAND flash, 512-byte sector, as in Linux",
        quirks: &[
            NAND_BIT_ORDER,
            "The parity fills 7 bytes, of which the last 4 bits are zero padding.",
            "Linux XORs the parity with 28 13 CC 39 96 AC 7F, so an erased sector is all 0xFF: add mask=erased.",
        ],
        source: LINUX,
    },
    Preset {
        name: "nand-t8",
        definition: "bch:4200,4096",
        used_by: "NAND flash, 512-byte sector, as in Linux",
        quirks: &[
            NAND_BIT_ORDER,
            "The parity fills 13 bytes, with no padding.",
            "Linux XORs the parity with EF 51 2E 09 ED 93 9A C2 97 79 E5 24 B5, so an erased sector is all 0xFF: add mask=erased.",
        ],
        source: LINUX,
    },
    Preset {
        name: "golay24",
        definition: "cyclic:24,12,g=0xC75,extend=1",
        used_by: "Extended Golay code, as in P25 and DMR",
        quirks: &[],
        source: MMDVM,
    },
    Preset {
        name: "ccsds-tc",
        definition: "cyclic:63,56,g=0xC5,mask=0x7F",
        used_by: "Space telecommand (CCSDS 231.0-B)",
        quirks: &[
            "The mask inverts the parity, as it is sent.",
            "A zero filler bit follows, making 64 bits: add --format hex-bytes or raw.",
            "The blocks stand between EB90 and C5C5C5C5C5C5C579, and the last is filled with 55.",
            "The frame may be randomised before it is encoded, with FF 39 9E 5A .., and a decoded message then still is.",
            "The link ccsds-cltu does all of that. For a randomised frame, give it randomizer=255.",
        ],
        source: YAMCS,
    },
    Preset {
        name: "ccsds-aos",
        definition: "rs:10,6,m=4,first-root=6",
        used_by: "AOS frame header (CCSDS 732.0-B)",
        quirks: &["The code covers the header of a frame, and not its data."],
        source: YAMCS,
    },
    Preset {
        name: "uat-short",
        definition: "rs:30,18,poly=0x187,first-root=120",
        used_by: "UAT basic ADS-B message (DO-282)",
        quirks: &[],
        source: DUMP978,
    },
    Preset {
        name: "uat-long",
        definition: "rs:48,34,poly=0x187,first-root=120",
        used_by: "UAT long ADS-B message (DO-282)",
        quirks: &[],
        source: DUMP978,
    },
    Preset {
        name: "uat-uplink",
        definition: "rs:92,72,poly=0x187,first-root=120",
        used_by: "UAT ground uplink (DO-282)",
        quirks: &[
            "A block is 6 codewords, and its byte p is in codeword p mod 6. The payload is their messages one after the other: add interleave=6,apart=message.",
        ],
        source: DUMP978,
    },
    Preset {
        name: "mode-s",
        definition: "cyclic:112,88,g=0x1FFF409",
        used_by: "Mode S long message, ADS-B",
        quirks: &[
            "A short message has 56 bits: add --variable-length.",
            "Some formats XOR an address onto the parity: give it as mask=.",
        ],
        source: Source::Public("public ADS-B decoders"),
    },
    Preset {
        name: "galileo-has",
        definition: "rs:255,32",
        used_by: "Galileo High Accuracy Service",
        quirks: &[
            "Receivers fill in erasures, and correct no errors: add correct=0.",
            "A page holds one symbol of each of 53 codewords.",
        ],
        source: Source::Public("gnss-sdr/gnss-sdr"),
    },
    Preset {
        name: "dab-plus",
        definition: "rs:120,110,m=8,first-root=0",
        used_by: "DAB+ audio superframe",
        quirks: &[
            "A superframe is I codewords, interleaved byte by byte, where I is the kbit/s over 8: add --interleave I.",
            "Energy dispersal, a convolutional code and a time interleaver follow. Undo them first.",
        ],
        source: Source::Public("Opendigitalradio/dablin"),
    },
    Preset {
        name: "dmr-rs",
        definition: "rs:12,9,m=8",
        used_by: "DMR link control",
        quirks: &[
            "The parity has a mask that depends on the type of burst: add mask=0x969696 for a voice header, or mask=0x999999 for a terminator.",
            "A product code, BPTC(196,96), and its interleaver follow. Undo them first.",
        ],
        source: MMDVM,
    },
    Preset {
        name: "bluetooth-fec",
        definition: "cyclic:15,10,g=0x35",
        used_by: "Bluetooth rate 2/3 FEC",
        quirks: &[
            "The payload is whitened before it is encoded, so a decoded message is still whitened.",
        ],
        source: Source::Public("greatscottgadgets/libbtbb"),
    },
    Preset {
        name: "rds",
        definition: "cyclic:26,16,g=0x5B9,mask=0xFC/0x198/0x168/0x1B4",
        used_by: "Radio Data System, on FM broadcasts",
        quirks: &[
            "A group is the four blocks A, B, C and D, each with its own mask. The first word must be a block A; for a capture that starts elsewhere, `identify` gives the masks in its order.",
            "A group of version B has 0x350 on its third block, which fails here. For such groups add mask=0xFC/0x198/0x350/0x1B4.",
            "The bits are coded differentially on the air. Undo that first.",
        ],
        source: Source::Public("windytan/redsea"),
    },
    Preset {
        name: "hdmi-header",
        definition: "cyclic:32,24,g=0x1C1",
        used_by: "HDMI packet header",
        quirks: &[LOWEST_BIT_FIRST],
        source: HDMI,
    },
    Preset {
        name: "hdmi-packet",
        definition: "cyclic:64,56,g=0x1C1",
        used_by: "HDMI subpacket",
        quirks: &[LOWEST_BIT_FIRST],
        source: HDMI,
    },
    Preset {
        name: "hdmi-frl",
        definition: "rs:255,251,first-root=0",
        used_by: "HDMI 2.1 fixed rate link",
        quirks: &["A block is 4 words, interleaved."],
        source: Source::Public("Intel's document 683798"),
    },
    Preset {
        name: "usb4",
        definition: "rs:198,194,first-root=0",
        used_by: "USB4, generations 2 and 3",
        quirks: &[],
        source: Source::SecondHand,
    },
    Preset {
        name: "xgpon-down",
        definition: "rs:248,216,first-root=0",
        used_by: "XG-PON downstream",
        quirks: &[PON_SCRAMBLER],
        source: Source::SecondHand,
    },
    Preset {
        name: "xgpon-up",
        definition: "rs:248,232,first-root=0",
        used_by: "XG-PON upstream",
        quirks: &[PON_SCRAMBLER],
        source: Source::SecondHand,
    },
    Preset {
        name: "10gbase-r",
        definition: "cyclic:2112,2080,g=0x100A00805,burst=11",
        used_by: "Ethernet BASE-R FEC (IEEE 802.3 clause 74)",
        quirks: &["The PN-2112 scrambler follows the encoder. Undo it first."],
        source: Source::SecondHand,
    },
    Preset {
        name: "jesd204c",
        definition: "cyclic:2074,2048,g=0x4220211,burst=9",
        used_by: "JESD204C FEC",
        quirks: &[
            "The message is the scrambled data of a multiblock. Its parity is sent in the sync headers of the next one.",
        ],
        source: Source::Public("analogdevicesinc/hdl"),
    },
    dvb_s2!("normal", "1/4", 16200, 16008, "0x1002D"),
    dvb_s2!("normal", "1/3", 21600, 21408, "0x1002D"),
    dvb_s2!("normal", "2/5", 25920, 25728, "0x1002D"),
    dvb_s2!("normal", "3/5", 38880, 38688, "0x1002D"),
    dvb_s2!("normal", "2/3", 43200, 43040, "0x1002D"),
    dvb_s2!("normal", "3/4", 48600, 48408, "0x1002D"),
    dvb_s2!("normal", "4/5", 51840, 51648, "0x1002D"),
    dvb_s2!("normal", "5/6", 54000, 53840, "0x1002D"),
    dvb_s2!("normal", "8/9", 57600, 57472, "0x1002D"),
    dvb_s2!("normal", "9/10", 58320, 58192, "0x1002D"),
    dvb_s2!("short", "1/4", 3240, 3072, "0x402B"),
    dvb_s2!("short", "1/3", 5400, 5232, "0x402B"),
    dvb_s2!("short", "2/5", 6480, 6312, "0x402B"),
    dvb_s2!("short", "3/5", 9720, 9552, "0x402B"),
    dvb_s2!("short", "2/3", 10800, 10632, "0x402B"),
    dvb_s2!("short", "3/4", 11880, 11712, "0x402B"),
    dvb_s2!("short", "4/5", 12600, 12432, "0x402B"),
    dvb_s2!("short", "5/6", 13320, 13152, "0x402B"),
    dvb_s2!("short", "8/9", 14400, 14232, "0x402B"),
];
