//! `--format bits`, `--format hex-bytes`, and a CRC of bits.

use itertools::Itertools;
use serde_json::json;

use crate::command::{fecgen, fecgen_reading, json_of};
use crate::common::folder::Folder;
use crate::support::{Random, project};

fn unpacked(bits: &str) -> Vec<u8> {
    bits.bytes().map(|digit| digit - b'0').collect()
}

#[test]
fn a_bit_in_each_byte_is_read_and_written() {
    let (messages, words) = (unpacked("0010100001"), unpacked("001010011011100000010100110111"));
    let run =
        |line: &str, input: &[u8]| fecgen_reading(&format!("{line} --format bits -i -"), input);
    assert_eq!(run("encode bch:15,5", &messages).bytes, words);
    let mut damaged = words.clone();
    damaged[3] ^= 1;
    assert_eq!(run("decode bch:15,5 --message", &damaged).bytes, messages);
    assert_eq!(run("simulate bch:15,5", &damaged).bytes, words);
    assert_eq!(run("decode bch:15,5 --output-format hex", &damaged).text(), "14dc\n0537");
    assert_eq!(
        run("encode bch:15,5 --output-format hex --lsb-first", &messages[..5]).text(),
        "941d"
    );
    assert_eq!(run("encode bch:15,5 --variable-length", &[1]).bytes, words[19..]);
    assert_eq!(fecgen("encode bch:15,5 00101 --output-format bits").bytes, words[..15]);
    assert_eq!(run("encode hamming:7,4 --low-first", &[1, 0, 0, 0]).bytes, [1, 1, 0, 1, 0, 0, 0]);

    let folder = Folder::new();
    folder.write("words", &damaged);
    folder.generate("bch:15,5 --vectors words --format bits");

    run("decode bch:15,5", &words[..20]).is_refused("word 2: the last word is cut off");
    run("encode bch:15,5", b"00101").is_refused("leave out --format bits");
    run("encode bch:15,5", &[0, 1, 2, 0, 0]).is_refused("the byte 0x02");
    run("encode rs:7,3", &[0; 3]).is_refused("--format bits is for binary codes");
    run("encode bch:15,5 --lsb-first", &messages).is_refused("--lsb-first is about bytes");
    fecgen("encode rs:7,3 1,2,3 --output-format bits")
        .is_refused("--output-format bits is for binary");
}

#[test]
fn a_file_with_a_byte_for_each_bit_is_not_taken_as_raw() {
    let words = "001010011011100".repeat(4);
    let decode = |input: &[u8]| fecgen_reading("decode bch:15,5 --format raw -i -", input);
    decode(&unpacked(&words)).is_refused("give --format bits");
    decode(words.as_bytes()).is_refused("leave out --format raw");
    let mut zeros = vec![0; 4 * 525];
    [7, 600, 1300, 1301].into_iter().for_each(|place| zeros[place] = 1);
    fecgen_reading("decode nand-t8 --format raw -i -", zeros).ends(0, "3 corrected (4 symbols)");
    // A sector may hold any bytes.
    fecgen_reading("encode nand-t8 --format raw -i -", [1; 512]).ends(0, "give --format bits");
    fecgen_reading("encode bch:15,5 --format raw -i -", [1; 5]).is_refused("give --format bits");
}

#[test]
fn a_crc_of_any_width_takes_a_string_of_bits() {
    let bits = std::fs::read_to_string(project("testbenches/data/captures/bits28.txt")).unwrap();
    let word = format!("{}{:024b}", bits.trim(), 0xD1_2A02);
    assert_eq!(fecgen_reading("encode crc-24/lte-a -i -", &bits).text(), word);
    assert_eq!(fecgen_reading("encode crc-24/lte-a -i - --json", &bits).json()["crc"], 0xD1_2A02);
    assert_eq!(fecgen(&format!("decode crc-24/lte-a {word} --message")).text(), bits.trim());
    fecgen(&format!("decode crc-24/lte-a 0{}", &word[1..])).ends(1, "it carries the CRC 0xD12A02");
    let run = fecgen_reading("encode crc-24/lte-a --format bits -i -", unpacked(bits.trim()));
    assert_eq!(run.bytes, unpacked(&word));

    // A reflected CRC divides each byte lowest bit first.
    let digits = b"123456789".iter().map(|byte| format!("{:08b}", byte.reverse_bits())).join("");
    assert_eq!(json_of(&format!("encode crc-32 {digits}"))["crc"], 0xCBF4_3926_u32);
    assert_eq!(
        json_of("encode crc-8 '00000010 00000011'")["crc"],
        json_of("encode crc-8 2,3")["crc"]
    );
    assert_eq!(json_of("encode crc-8 1_01")["message"], json!([1, 0, 1]));
    assert_eq!(json_of("encode crc-8 '101 110'")["message"], json!([101, 110]));
    fecgen("encode crc-8 101").is_refused("write 1_01 for the bits, or 0x65 for the byte");
    fecgen("encode crc-32 '00000010 00000011'").is_refused("lowest bit first");
    fecgen("encode crc-8 10110 --output-format hex")
        .is_refused("give --output-format text or bits");
}

#[test]
fn a_crcs_core_takes_bits_too() {
    let word = fecgen("encode crc-16/xmodem 1101000").text().to_owned();
    let simulate = "simulate crc-16/xmodem --core encoder --no-table";
    assert_eq!(fecgen(&format!("{simulate} 1101000")).text(), word);
    let run = fecgen_reading(&format!("{simulate} --format bits -i -"), unpacked("1101000"));
    assert_eq!(run.bytes, unpacked(&word));
    fecgen(&format!("{simulate} --parallel 8 1101000")).is_refused("takes whole bytes");
    fecgen("simulate crc-7/mmc --format hex-bytes 400000000095").is_refused("spare bits");
}

#[test]
fn a_file_of_bits_is_one_word_of_a_crc() {
    let mut random = Random::new(1);
    let message = (0..70_000).map(|_| random.below(256) as u8).collect_vec();
    for name in ["crc-32", "crc-16/xmodem", "crc-16/xmodem,refout=true"] {
        let bits = fecgen_reading(
            &format!("encode {name} --format raw --output-format bits -i -"),
            &message,
        )
        .bytes;
        let decode = |option: &str, bits: &[u8]| {
            fecgen_reading(&format!("decode {name} --format bits -i - {option}"), bits)
        };
        let stripped = decode("--message", &bits);
        assert!(stripped.status == 0 && stripped.bytes == bits[..8 * message.len()], "{name}");
        let report = decode("--json", &bits[1..]).json();
        assert_eq!((&report["failed"], &report["message_bits"]), (&json!(true), &json!(559_999)));
    }
    let short =
        fecgen_reading("encode crc-3/gsm --format bits --output-format text -i -", [1, 1, 0, 1]);
    assert_eq!(short.text(), "1101110");
    fecgen_reading("encode crc-8 --format bits -i -", [1, 7]).is_refused("the byte 0x07");
}

#[test]
fn hex_bytes_have_their_spare_bits_last() {
    assert_eq!(fecgen("encode bch:15,5 28 --format hex-bytes").text(), "29b8");
    assert_eq!(
        fecgen("decode bch:15,5 39b9 --format hex-bytes --output-format hex").text(),
        "14dc"
    );
    // An SD card's first command ends with its CRC and a stop bit.
    assert_eq!(
        fecgen("decode crc-7/mmc 400000000095 --format hex-bytes --message").text(),
        "4000000000"
    );
    assert_eq!(fecgen("encode crc-7/mmc 4000000000 --format hex-bytes").text(), "400000000094");
    fecgen("decode crc-7/mmc 410000000095 --format hex-bytes").ends(1, "it carries the CRC 0x4A");
    fecgen("decode crc-7/mmc 400000000095 --format hex").is_refused("give --format hex-bytes");
    fecgen("encode rs:7,3 123 --format hex-bytes").is_refused("is for binary codes");
}

#[test]
fn a_ports_value_is_a_word_with_its_lowest_degree_first() {
    let folder = Folder::new();
    let top = folder.generate("secded:13,8 --core encoder --combinational");
    let vectors = folder.read(&format!("{top}_vectors.hex"));
    let rows = vectors.lines().filter(|line| !line.starts_with("//")).take(20).collect_vec();
    assert!(rows.len() > 8);
    for row in rows {
        let (data_in, data_out) = row.split(' ').next_tuple().unwrap();
        let decoded =
            fecgen(&format!("decode secded:13,8 0x{data_out} --format hex --low-first --message"));
        assert_eq!((decoded.text(), &*decoded.stderr), (data_in, ""));
    }
}
