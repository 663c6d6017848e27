//! Flash pages: `--page` and `--parity-at` for `encode`, `decode` and `identify`.

use std::fs;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::command::fecgen_reading;
use crate::common::folder::Folder;
use crate::support::Random;

const PAGES: usize = 8;

/// Writes `data.bin`, and gives its pages with two erased ones after the first.
fn dump(folder: &Folder, layout: &str, data: usize) -> Vec<u8> {
    let mut random = Random::new(1);
    folder.write("data.bin", (0..PAGES * data).map(|_| random.below(256) as u8).collect_vec());
    let mut pages = folder.fecgen(&format!("encode {layout} --format raw --input data.bin")).bytes;
    let page = pages.len() / PAGES;
    pages.splice(page..page, vec![0xFF; 2 * page]);
    pages
}

#[test]
fn a_page_has_linuxs_parity_at_the_end_of_its_spare() {
    let data = (0..2048).map(|byte| byte as u8).collect_vec();
    let encode = |options: &str| {
        fecgen_reading(&format!("encode {options} --format raw --input -"), &data).bytes
    };
    let page = encode("nand-t8,mask=erased --page 2048+64");
    let parity = &page[2060..2073];
    assert_eq!(parity[..4], [0x46, 0xED, 0xC5, 0xB8]);
    assert_eq!(page, [&data[..], &[0xFF; 12], &parity.repeat(4)].concat());

    let spare = [&[0xFF; 2], parity, &[0xFF]].concat().repeat(4);
    assert_eq!(
        encode("nand-t8,mask=erased --page 2048+64 --parity-at 2+16"),
        [&data[..], &spare].concat()
    );
    // Each sector is as it is in a file of words, with its spare bits and its order of bits.
    for code in ["nand-t4", "nand-t4,mask=erased", "nand-t4 --lsb-first"] {
        assert_eq!(encode(&format!("{code} --page 512+7")), encode(code), "{code}");
    }
}

#[test]
fn decode_corrects_each_sector_and_counts_the_erased_ones_apart() {
    for code in ["nand-t4", "nand-t4,mask=erased", "bch:k=4096,t=4,mask=0x5A5A5A5A5A"] {
        let (folder, layout) = (Folder::new(), format!("{code} --page 2048+64 --parity-at 8+14"));
        let written = dump(&folder, &layout, 2048);
        let mut read = written.clone();
        // Sector 1 of page 0 has an error in its data and one in its parity. An erased sector has four.
        for (at, flip) in [(600, 0x10), (2048 + 8 + 14, 0x80), (2112 + 5, 0x0F)] {
            read[at] ^= flip;
        }
        folder.write("dump.bin", &read);
        let decode = format!("decode {layout} --format raw --input dump.bin");
        let run = folder.fecgen(&decode);
        run.ends(
            0,
            "40 sectors: 31 clean, 1 corrected (2 symbols), 8 erased (4 symbols flipped), 0 failed",
        );
        assert_eq!(run.bytes, written, "{code}");
        let data = written.chunks(2112).flat_map(|page| &page[..2048]).copied().collect_vec();
        assert_eq!(folder.fecgen(&format!("{decode} --message")).bytes, data, "{code}");

        let run = folder.fecgen(&format!("{decode} --json"));
        let sectors: Vec<Value> =
            run.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let facts = |index: usize| {
            json!(["page", "sector", "erased", "positions"].map(|key| &sectors[index][key]))
        };
        assert_eq!(facts(1), json!([0, 1, false, [51, 4147 - 8 * 88 - 3]]));
        assert_eq!(facts(5), json!([1, 1, true, []]));

        // One zero more than t is no erased sector.
        read[2112 + 6] ^= 1;
        folder.write("dump.bin", &read);
        let run = folder.fecgen(&decode);
        run.ends(1, "page 1, sector 0: uncorrectable, left as received");
        assert_eq!(run.bytes[2112..2624], read[2112..2624]);
    }
}

#[test]
fn a_code_of_bytes_has_pages_too() {
    let (folder, layout) = (Folder::new(), "rs:132,128 --page 512+16");
    let written = dump(&folder, layout, 512);
    let mut read = written.clone();
    (read[130], read[517], read[528]) = (!read[130], !read[517], 0xEE);
    let run = fecgen_reading(&format!("decode {layout} --format raw --input -"), read);
    run.ends(0, "1 corrected (2 symbols), 8 erased (1 symbol flipped)");
    assert_eq!(run.bytes, written);
}

#[test]
fn identify_gives_the_command_that_decodes_a_dump() {
    for (layout, data, errors_a_sector) in [
        ("nand-t8,mask=erased --page 2048+64", 2048, 0),
        ("nand-t4 --page 2048+64 --parity-at 8+16 --lsb-first", 2048, 0),
        ("bch:8528,8192,mask=0x123456789 --page 4096+224 --parity-at 2", 4096, 0),
        ("bch:4174,4096,poly=0x2027 --page 512+16", 512, 0),
        ("nand-t8,mask=erased --page 2048+64 --parity-at 2", 2048, 3),
    ] {
        let (folder, mut random) = (Folder::new(), Random::new(2));
        let written = dump(&folder, layout, data);
        let (mut read, page) = (written.clone(), written.len() / (PAGES + 2));
        let sectors = (0..PAGES + 2)
            .cartesian_product(0..data / 512)
            .map(|(index, sector)| index * page + sector * 512);
        for start in sectors {
            for _ in 0..errors_a_sector + usize::from(random.below(8) == 0) {
                read[start + random.below(512)] ^= 1 << random.below(8);
            }
        }
        folder.write("dump.bin", &read);
        let found = &folder.json(0, "identify --format raw --input dump.bin")[0];
        let command = found["command"].as_str().unwrap().strip_prefix("fecgen ").unwrap();
        assert_eq!(folder.fecgen(command).bytes, written, "{layout}: {command}");
        assert_eq!(
            found["options"].as_array().unwrap().iter().filter_map(Value::as_str).join(" "),
            layout.split_once(' ').unwrap().1
        );
        assert_eq!(
            found["erased"].as_u64().unwrap() * (PAGES as u64 + 2),
            2 * found["words"].as_u64().unwrap()
        );
    }
}

#[test]
fn noise_has_no_layout_and_a_dump_that_is_decoded_as_words_gets_a_hint() {
    let folder = Folder::new();
    folder
        .write("dump.bin", dump(&folder, "nand-t8,mask=erased --page 2048+64 --parity-at 2", 2048));
    let decode = "decode nand-t8,mask=erased --format raw --input dump.bin --output out.bin";
    folder.fecgen(decode).ends(
        2,
        "looks like flash pages of nand-t8,mask=erased; add --page 2048+64 --parity-at 2.",
    );
    folder.fecgen(&format!("{decode} --page 2048+64")).ends(1, "No sector that is written decodes");

    let mut random = Random::new(3);
    folder.write("dump.bin", (0..6 * 528).map(|_| random.below(256) as u8).collect_vec());
    folder.fecgen(decode).ends(2, "add --page, as in --page 512+16");
    folder
        .fecgen("identify --format raw --input dump.bin --page 512+16")
        .ends(1, "No binary BCH code fits");
}

#[test]
fn sectors_that_a_weak_code_corrects_by_chance_are_no_evidence() {
    let data = (0..4 * 8192_u64).map(|i| (i.pow(3) / 17 / 251) as u8).collect_vec();
    let encode = "encode bch:2060,2048 --page 8192+256 --parity-at 0 --format raw --input -";
    let mut pages = fecgen_reading(encode, data).bytes;
    // Only the first sectors keep their parity. Half of the others are then one bit from a codeword.
    pages.chunks_mut(8448).for_each(|page| page.copy_within(2..256, 8194));
    fecgen_reading("identify --page 8192+256 --field gf:4096 --format raw --input -", pages)
        .ends(1, "No binary BCH code fits");
}

#[test]
fn a_layout_that_cannot_be_is_refused_before_anything_is_written() {
    let folder = Folder::new();
    folder.write("dump.bin", [0xFF; 2 * 2112]);
    for (arguments, reason) in [
        ("nand-t8 --page 2048+32", "the parity does not fit the spare of 32 bytes"),
        ("nand-t8 --page 2048+64 --parity-at 13", "would end at 65; give a smaller offset or step"),
        ("nand-t8 --page 2048+64 --parity-at 0+12", "they would overlap"),
        ("nand-t8 --page 2000+112", "not whole sectors of 512"),
        (
            "nand-t8 --page 2048+128",
            "dump.bin is not whole pages of 2176 bytes: it has 1 and 2048 bytes over",
        ),
        ("nand-t8 --page 2048", "as in 2048+64"),
        ("nand-t8 --parity-at 2", "--page"),
        ("nand-t8 --page 2048+64 --interleave 2", "--page does not go with interleaving"),
        ("nand-t8 --page 2048+64 --variable-length", "--page does not go with --variable-length"),
        ("bch:15,5 --page 2048+64", "a message of whole bytes"),
        ("rs:15,11 --page 2048+64", "GF(16)"),
        ("crc-32 --page 2048+64", "--page does not apply"),
        ("ccsds-tm --page 2048+64", "--page does not apply"),
    ] {
        folder
            .fecgen(&format!("decode {arguments} --format raw --input dump.bin --output out.bin"))
            .is_refused(reason);
        assert!(!fs::exists(folder.path("out.bin")).unwrap());
    }
    folder
        .fecgen("encode nand-t8 --page 2048+64 --format raw --input dump.bin")
        .is_refused("not whole pages of 2048 bytes");
    folder.fecgen("decode nand-t8 --page 2048+64 --input dump.bin").is_refused("give --format raw");
}
