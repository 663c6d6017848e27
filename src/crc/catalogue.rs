//! Greg Cook's Catalogue of parametrised CRC algorithms. The parameters are those of the crate
//! `crc-catalog`, which has no list of its entries and none of their aliases. Some of the aliases
//! here are not the catalogue's, but are in common use and have only one meaning.

use std::sync::LazyLock;

use super::{Crc, CrcLayout};

pub(crate) struct CatalogueEntry {
    /// The catalogue's own name, and then the aliases.
    pub names: Vec<String>,
    /// The parameters, with no name attached.
    pub crc: Crc,
    /// The check value and the residue are as the catalogue publishes them.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub check: u128,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub residue: u128,
}

/// `CRC_16_IBM_3740` is called `crc-16/ibm-3740`.
fn name_of(constant: &str) -> String {
    constant.to_lowercase().replacen('_', "-", 1).replacen('_', "/", 1).replace('_', "-")
}

macro_rules! listings {
    ($($constant:ident $($alias:literal)*,)+) => {
        vec![$({
            let entry = crc_catalog::$constant;
            CatalogueEntry {
                names: vec![name_of(stringify!($constant)), $($alias.into()),*],
                crc: Crc {
                    width: entry.width.into(),
                    poly: entry.poly.into(),
                    init: entry.init.into(),
                    refin: entry.refin,
                    refout: entry.refout,
                    xorout: entry.xorout.into(),
                    layout: CrcLayout::default(),
                    name: None,
                },
                check: entry.check.into(),
                residue: entry.residue.into(),
            }
        }),+]
    };
}

pub(crate) static CATALOGUE: LazyLock<Vec<CatalogueEntry>> = LazyLock::new(|| {
    listings! {
        CRC_3_GSM, CRC_3_ROHC,
        CRC_4_G_704 "crc-4/itu",
        CRC_4_INTERLAKEN,
        CRC_5_EPC_C1G2 "crc-5/epc",
        CRC_5_G_704 "crc-5/itu",
        CRC_5_USB, CRC_6_CDMA2000_A, CRC_6_CDMA2000_B, CRC_6_DARC,
        CRC_6_G_704 "crc-6/itu",
        CRC_6_GSM,
        CRC_7_MMC "crc-7" "crc-7/sd",
        CRC_7_ROHC, CRC_7_UMTS, CRC_8_AUTOSAR, CRC_8_BLUETOOTH, CRC_8_CDMA2000, CRC_8_DARC,
        CRC_8_DVB_S2, CRC_8_GSM_A, CRC_8_GSM_B, CRC_8_HITAG,
        CRC_8_I_432_1 "crc-8/itu",
        CRC_8_I_CODE, CRC_8_LTE,
        CRC_8_MAXIM_DOW "crc-8/maxim" "dow-crc" "crc-8/dallas" "crc-8/1-wire",
        CRC_8_MIFARE_MAD,
        CRC_8_NRSC_5 "crc-8/sensirion",
        CRC_8_OPENSAFETY, CRC_8_ROHC,
        CRC_8_SAE_J1850 "crc-8/sae" "crc-8/j1850",
        CRC_8_SMBUS "crc-8" "crc-8/pec",
        CRC_8_TECH_3250 "crc-8/aes" "crc-8/ebu",
        CRC_8_WCDMA,
        CRC_10_ATM "crc-10" "crc-10/i-610",
        CRC_10_CDMA2000, CRC_10_GSM,
        CRC_11_FLEXRAY "crc-11",
        CRC_11_UMTS, CRC_12_CDMA2000,
        CRC_12_DECT "x-crc-12",
        CRC_12_GSM,
        CRC_12_UMTS "crc-12/3gpp",
        CRC_13_BBC, CRC_14_DARC, CRC_14_GSM,
        CRC_15_CAN "crc-15",
        CRC_15_MPT1327,
        CRC_16_ARC "crc-16" "crc-16/lha" "crc-ibm" "arc" "crc-16/ibm",
        CRC_16_CDMA2000, CRC_16_CMS, CRC_16_DDS_110,
        CRC_16_DECT_R "r-crc-16",
        CRC_16_DECT_X "x-crc-16",
        CRC_16_DNP "crc-16/dnp3",
        CRC_16_EN_13757,
        CRC_16_GENIBUS "crc-16/darc" "crc-16/epc" "crc-16/epc-c1g2" "crc-16/i-code",
        CRC_16_GSM,
        CRC_16_IBM_3740 "crc-16/autosar" "crc-16/ccitt-false" "crc-ccitt-false" "crc-16/ccsds",
        CRC_16_IBM_SDLC "crc-16/iso-hdlc" "crc-16/iso-iec-14443-3-b" "crc-16/x-25" "crc-b"
            "x-25" "crc-16/hdlc" "crc-16/ax-25" "crc-16/ppp",
        CRC_16_ISO_IEC_14443_3_A "crc-a",
        CRC_16_KERMIT "crc-16/bluetooth" "crc-16/ccitt" "crc-16/ccitt-true" "crc-16/v-41-lsb"
            "crc-ccitt" "kermit",
        CRC_16_LJ1200, CRC_16_M17,
        CRC_16_MAXIM_DOW "crc-16/maxim",
        CRC_16_MCRF4XX,
        CRC_16_MODBUS "modbus",
        CRC_16_NRSC_5, CRC_16_OPENSAFETY_A, CRC_16_OPENSAFETY_B,
        CRC_16_PROFIBUS "crc-16/iec-61158-2",
        CRC_16_RIELLO,
        CRC_16_SPI_FUJITSU "crc-16/aug-ccitt",
        CRC_16_T10_DIF, CRC_16_TELEDISK, CRC_16_TMS37157,
        CRC_16_UMTS "crc-16/buypass" "crc-16/verifone",
        CRC_16_USB,
        CRC_16_XMODEM "crc-16/acorn" "crc-16/lte" "crc-16/v-41-msb" "xmodem" "zmodem",
        CRC_17_CAN_FD, CRC_21_CAN_FD, CRC_24_BLE, CRC_24_FLEXRAY_A, CRC_24_FLEXRAY_B,
        CRC_24_INTERLAKEN,
        CRC_24_LTE_A "crc-24a" "crc-24q" "crc-24/rtcm",
        CRC_24_LTE_B "crc-24b",
        CRC_24_OPENPGP "crc-24",
        CRC_24_OS_9, CRC_30_CDMA, CRC_31_PHILIPS,
        CRC_32_AIXM "crc-32q",
        CRC_32_AUTOSAR,
        CRC_32_BASE91_D "crc-32d",
        CRC_32_BZIP2 "crc-32/aal5" "crc-32/dect-b" "b-crc-32",
        CRC_32_CD_ROM_EDC,
        CRC_32_CKSUM "crc-32/posix" "cksum",
        CRC_32_ISCSI "crc-32c" "crc-32/base91-c" "crc-32/castagnoli" "crc-32/interlaken"
            "crc-32/nvme" "crc-32/sctp",
        CRC_32_ISO_HDLC "crc-32" "crc-32/adccp" "crc-32/v-42" "crc-32/xz" "pkzip"
            "crc-32/ethernet" "crc-32/ieee" "crc-32/ieee-802-3" "crc-32/zlib" "crc-32/gzip" "crc-32/zip"
            "crc-32/png",
        CRC_32_JAMCRC "jamcrc",
        CRC_32_MEF, CRC_32_MPEG_2,
        CRC_32_XFER "xfer",
        CRC_40_GSM,
        CRC_64_ECMA_182 "crc-64",
        CRC_64_GO_ISO, CRC_64_MS, CRC_64_NVME, CRC_64_REDIS, CRC_64_WE,
        CRC_64_XZ "crc-64/go-ecma",
        CRC_82_DARC,
    }
});

impl Crc {
    /// The entry that has its six parameters.
    pub(crate) fn listing(&self) -> Option<&'static CatalogueEntry> {
        CATALOGUE.iter().find(|listing| listing.crc.with_layout(self.layout) == *self)
    }

    /// The same CRC under the catalogue's own name for it, if there is one.
    pub(crate) fn by_listed_name(self) -> Self {
        Self { name: self.listing().map(|listing| listing.names[0].as_str()), ..self }
    }
}

/// People write `CRC-32`, `crc32` and `CRC_32` alike, so only letters and digits count.
pub(super) fn named(name: &str) -> Option<Crc> {
    let bare = |name: &str| name.replace(['-', '_', '/', '.', ' '], "");
    let wanted = bare(name);
    CATALOGUE.iter().find_map(|listing| {
        let name = listing.names.iter().find(|name| bare(name) == wanted)?;
        Some(Crc { name: Some(name), ..listing.crc })
    })
}
