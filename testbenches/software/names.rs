//! Naming a code.

use fecgen::{Code, Reference};
use proptest::prelude::*;

use crate::command::fecgen;
use crate::common::folder::Folder;
use crate::decoders::algebraic_code;
use crate::support::{Random, code, reference, seeded};

#[test]
fn names_reduce_to_their_shortest_form() {
    let names = [
        ("bch:k=4096,t=8", "bch:4200,4096"),
        ("bch:n=255,t=4", "bch:255,223"),
        ("bch:k=120,t=2", "bch:136,120"),
        ("bch:15,5,m=4,poly=x^4+x+1,first-root=1", "bch:15,5"),
        ("bch:8,3,q=3,poly=x^2+x+2,first-root=0", "bch:8,3,q=3,first-root=0"),
        (" RS: 204, 188, First_Root=0 ", "rs:204,188,first-root=0"),
        ("rs:k=188,t=8", "rs:204,188"),
        ("rs:26,16,poly=0x11d", "rs:26,16,m=8"),
        ("rs:26,16,q=256", "rs:26,16,m=8"),
        ("rs:8,4,q=9,poly=x^2-x-1", "rs:8,4,q=9,poly=17"),
        ("rs-eval:3,1,points=1/a/a^2", "rs-eval:3,1"),
        ("cyclic:7,3,g=x^4+x^2+x+1", "cyclic:7,3,g=0x17"),
        ("cyclic:23,g=0o6165", "cyclic:23,12,g=0xC75"),
        ("hamming:k=1024", "hamming:1035,1024"),
        ("secded:k=64", "secded:72,64"),
        ("secded:39", "secded:39,32"),
        ("DVB-T", "dvb-t"),
    ];
    for (name, shortest) in names {
        assert_eq!(code(name).to_string(), shortest);
        assert_eq!(code(name), code(shortest));
    }
    assert_eq!(code("g709"), code("rs:255,239,first-root=0"));
    assert_ne!(code("ccsds-223"), code("ccsds-223-conv"));
}

#[test]
fn a_preset_with_keys_changes_only_what_they_say() {
    let ccsds = "poly=0x187,first-root=112,root-step=11";
    let names = [
        ("ccsds-223,n=160", &*format!("rs:160,128,{ccsds},basis=dual")),
        ("CCSDS-223, k=32", &format!("rs:64,32,m=8,{ccsds},basis=dual")),
        ("ccsds-223,basis=conventional", &format!("rs:255,223,{ccsds}")),
        ("ccsds-223-conv,basis=dual", &format!("rs:255,223,{ccsds},basis=dual")),
        ("dvb-t,n=20", "rs:20,4,m=8,first-root=0"),
        ("dvb-t,n=255", "rs:255,239,first-root=0"),
        ("dvb-t,k=188,t=4", "rs:196,188,first-root=0"),
        ("dvb-t,first-root=1", "rs:204,188"),
        ("dvb-t,m=10", "rs:204,188,m=10,first-root=0"),
        ("dvb-t,n=204,t=8,m=8", "dvb-t"),
        ("qr-1m,poly=0x12D", "rs:26,16,m=8,poly=0x12D,first-root=0"),
        ("datamatrix-10x10,n=12,k=5,q=256", "rs:12,5,m=8,poly=0x12D"),
        ("nand-t8,k=4128", "bch:4232,4128"),
        ("nand-t8,k=64", "bch:168,64,m=13"),
        ("dvb-s2-normal,n=43200,t=10", "bch:43200,43040,poly=0x1002D"),
        ("golay23,k=8", "cyclic:19,8,g=0xC75"),
        ("golay23,g=0xAE3", "cyclic:23,12,g=0xAE3"),
    ];
    for (name, shortest) in names {
        assert_eq!(code(name).to_string(), shortest);
        assert_eq!(code(name), code(shortest));
    }
    fecgen("transform ccsds-223,n=160 1,1,1").shows("1 0 0");
}

#[test]
fn a_shortened_preset_gives_the_ends_of_its_codewords() {
    for (preset, k) in [("ccsds-223", 128), ("ccsds-239", 1), ("kp4", 9), ("dvb-s2-short", 100)] {
        let (whole, short) = (code(preset), code(&format!("{preset},k={k}")));
        let message = Random::new(1).symbols(&short, k);
        let zeros = vec![0; whole.k() - k];
        let padded = reference(preset).encode(&[&zeros[..], &message].concat()).unwrap();
        let sent = reference(&short.to_string()).encode(&message).unwrap();
        assert_eq!(sent, padded[zeros.len()..], "{preset}");
    }
}

#[test]
fn a_core_in_the_dual_basis_works_and_its_header_makes_it_again() {
    for core in ["encoder", "decoder"] {
        let name = "ccsds-239,n=40";
        fecgen(&format!("verify {name} --core {core} --words 200")).ends(0, "PASS");
        let folder = Folder::new();
        let top = folder.generate(&format!("{name} --core {core} --out first"));
        assert_eq!(top, format!("rs_40_24_{core}"));
        let verilog = folder.read(&format!("first/{top}.v"));
        let again = verilog.lines().find_map(|line| line.split_once("fecgen generate ")).unwrap();
        folder.generate(again.1);
        assert_eq!(folder.read(&format!("{top}.v")), verilog);
    }
}

#[test]
fn a_bad_name_gets_its_cause_and_a_fix() {
    let names = [
        ("bch:15,6", "the nearest are bch:15,7 (t = 2), bch:15,5 (t = 3)"),
        ("bch:15,5,t=2", "give t = 3, not 2"),
        ("bch:15", "give two of n, k and t"),
        ("bch:15,5,poly=0x1F", "not a primitive polynomial"),
        ("bch:15,5,m=4,poly=0x25", "needs one of degree 4"),
        ("bch:15,5,poly=x^4+", "a term is missing"),
        ("bch:15,5,root-step=3", "allows n up to 5"),
        ("bch:k=65000,t=100", "lower one of them"),
        ("bch:k=60000,t=3000", "k = 60000 need more than n = 65535, the most in GF(65536);"),
        ("bch:n=15,t=8", "t = 8 needs more than n = 15, the most in GF(16); lower t"),
        ("bch:n=15,t=3,root-step=3", "n = 5, the most in GF(16) with root-step=3"),
        ("dvb-s2,rate=2/3", "for dvb-s2, give mode=N"),
        ("dvbt", "did you mean 'dvb-t'?"),
        ("dvb-t,n=256", "allows n up to 255"),
        ("nand-t8,k=8088", "allows n up to 8191"),
        ("golay23,n=24", "allows n up to 23"),
        ("dvb-t,n=16", "leaves no room for a message"),
        ("dvb-t,t=4", "add the one to keep, n=204 or k=188"),
        ("dvb-t,100", "needs a key after a preset"),
        ("dvb-t,g=3", "unknown key 'g'"),
        ("ccsds-223:160,128", "write it like ccsds-223,n=160,k=128"),
        ("ccsds-223,poly=0x11D", "basis=dual is the CCSDS basis of GF(256) with poly=0x187"),
        ("rs:160,128,basis=dual", "this field is GF(256) with poly=0x11D"),
        ("rs:160,128,poly=0x187,basis=normal", "basis is dual or conventional"),
        ("bch:255,239,poly=0x187,basis=dual", "unknown key 'basis'"),
        ("dvbt,n=100", "did you mean 'dvb-t'?"),
        ("cyclic:7,3,g=(((1)))x^4+1", "brackets nest at most 2 deep"),
        ("haming:7,4", "did you mean 'hamming'?"),
        ("RS(255,223)", "write it like rs:255,223"),
        ("rs:7,3,frist-root=0", "did you mean 'first-root'?"),
        ("rs:7,3,m=3,m=3", "m is given twice"),
        ("rs:7,7", "must be less than n"),
        ("rs:7,0", "at least 1"),
        ("rs:7,3,q=10", "the nearest have 9 and 11"),
        ("rs:7,3,q=9,m=3", "disagrees with m=3; leave m out"),
        ("rs:7,3,m=17", "the exponent is 1 to 16"),
        ("rs:7,-3", "not a whole number"),
        ("rs:99999999999999999999,3", "too large"),
        ("rs:65536,65530", "above the limit of 65535"),
        ("rs:20000,100", "above the limit of 8192"),
        ("rs-eval:5,3,q=5", "list all 5 points"),
        ("rs-eval:3,1,q=5,points=1/2/1", "1 is given twice"),
        ("cyclic:7,4,g=0x17", "g has degree 4, but n - k = 3"),
        ("cyclic:7,3,g=0x16", "constant term 1"),
        ("hamming:7,5", "try hamming:9,5"),
        ("hamming:65535,65520", "k = 65520 is above the limit of 65519"),
        ("hamming:65535,65000", "has 16 parity bits, not 535; try hamming:65016,65000"),
        ("hamming:15,11,poly=0x1F", "leave it out, or write cyclic:15,11,g=0x1F"),
        ("secded:71,64", "try secded:72,64"),
        ("linear:1100/0110/1010", "row 1 + row 2 + row 3 is zero"),
        ("linear:110/01", "row 2 has 2 bits"),
        ("gf:16", "is a field"),
        ("", "unknown code ''"),
        ("рс:7,3", "unknown family"),
    ];
    for (name, reason) in names {
        fecgen(&format!("encode '{name}' 0")).is_refused(reason);
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_name_is_refused_or_gives_a_working_code(
        name in "(bch|rs|rs-eval|cyclic|hamming|secded|linear):([0-9]{1,2},[0-9]|[01/]{0,9}|[nkt]=[0-9])\
                 (,(n|k|t|q|m|g|poly|points|first-root|root-step)=([0-9]{1,2}|[0-9xa^+/*α(-]{0,6})){0,2}"
    ) {
        match name.parse::<Code>() {
            Err(error) => prop_assert!(error.to_string().contains(": ")),
            Ok(code) => {
                prop_assert_eq!(&code.to_string().parse::<Code>().unwrap(), &code);
                let reference = Reference::new(&code).unwrap();
                let sent = reference.encode(&vec![1; code.k()]).unwrap();
                let mut word = sent.clone();
                word[..code.t()].fill(0);
                prop_assert_eq!(reference.decode(&word).unwrap().codeword, sent);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_displayed_name_is_safe_in_a_shell_and_means_the_same_code(original in algebraic_code()) {
        let name = original.to_string();
        prop_assert!(name.chars().all(|c| c.is_ascii_alphanumeric() || ":,=-/".contains(c)));
        let codeword = |code: &Code| Reference::new(code)?.encode(&vec![1; code.k()]);
        prop_assert_eq!(codeword(&code(&name)).unwrap(), codeword(&original).unwrap());
    }
}
