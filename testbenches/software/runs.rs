//! Raw files are decoded many words at a time, as bytes. That must give what one word at a time gives.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::command::fecgen_reading;

fn from_hex(text: &str) -> Vec<u8> {
    let digits = text.split_whitespace().collect::<String>();
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

#[test]
fn raw_output_is_that_of_single_words() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    // Each has the bytes of a message, and the bits that are flipped in a word on average.
    for (arguments, message, flips) in [
        ("bch:15,5", 1, 3),
        ("bch:k=61,t=3,mask=erased", 8, 3),
        ("bch:45,32,extend=1", 4, 2),
        ("bch:k=100,t=4,correct=2 --bit-order 32107654", 13, 2),
        ("secded:13,8 --lsb-first", 1, 1),
        ("nand-t4", 512, 4),
        ("rs:20,16,m=8 --bit-order 10325476", 16, 2),
        ("rs:30,26,m=8,puncture=2", 26, 2),
        ("nand-t4 --page 1024+32 --parity-at 2+8", 1024, 8),
        ("nand-t4,mask=erased --page 1024+32 --lsb-first", 1024, 8),
        ("rs:68,64,m=8 --page 128+16", 128, 4),
    ] {
        // The file is longer than the reader's buffer, so that some word lies across two reads.
        let words = if message > 100 { 70_000 / message } else { 500 };
        let messages: Vec<u8> = (0..words * message).map(|_| rng.random()).collect();
        let mut file =
            fecgen_reading(&format!("encode {arguments} --format raw --input -"), messages).bytes;
        let length = file.len() / words;
        file.chunks_mut(length).skip(30).step_by(7).for_each(|word| word.fill(0xFF));
        for _ in 0..flips * (words - 20) {
            let at = rng.random_range(20 * length..file.len());
            file[at] ^= 1 << rng.random_range(0..8);
        }
        for kept in ["", "--message"] {
            let line = format!("decode {arguments} {kept} --format raw --input -");
            let [raw, single] = [line.clone(), line + " --output-format hex-bytes"]
                .map(|line| fecgen_reading(&line, &file));
            assert_eq!((raw.status, &raw.stderr), (1, &single.stderr), "{arguments}");
            assert!(raw.bytes == from_hex(&single.stdout), "{arguments} {kept}");
        }
    }
}

#[test]
fn a_crc_is_checked_wherever_the_reads_end() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for length in [8188, 8193, 65_531, 65_532, 65_533, 65_535, 65_536, 200_000] {
        let message: Vec<u8> = (0..length).map(|_| rng.random()).collect();
        let check = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&message);
        let mut word = [&message[..], &check.to_le_bytes()].concat();
        let run = |command: &str, input: &[u8]| {
            fecgen_reading(&format!("{command} crc-32 --format raw --input -"), input)
        };
        assert!(run("encode", &message).bytes == word, "{length}");
        for (command, due) in [("decode", &word), ("decode --message", &message)] {
            let run = run(command, &word);
            assert!(run.status == 0 && run.bytes == *due, "{length}");
        }
        assert_eq!(run("decode --json", &word).json()["message_bytes"], length);
        word[length - 1] ^= 1;
        assert_eq!(run("decode", &word).status, 1);
    }
}
