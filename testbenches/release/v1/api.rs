//! A program written against the first release, which uses each of its public items.
//! It must compile and pass as it is, whatever options and variants are added.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::ExitCode;
use std::str::FromStr;
use std::time::Duration;

use clap::{Args, FromArgMatches, ValueEnum};
use fecgen::blocks::{
    Chien, CombinationalDecoder, CombinationalEncoder, Decoder, Encoder, ErasureDecoder,
    Multiplier, Remainder, Syndrome,
};
use fecgen::rust_hdl::prelude::{Bit, Bits, Block, Clock, In, Logic, Out, Signal};
use fecgen::{
    Algorithm, Architecture, Code, Core, CoreKind, Decoded, Error, Field, Optimize, Options,
    Reference, Result, Symbol, Transform, Values,
};

#[test]
fn types_keep_their_traits() {
    fn shared<T: Debug + Send + Sync + Unpin + 'static>() {}
    fn value<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn named<T: FromStr<Err = Error> + Display + Eq>() {}
    fn choice<T: Copy + Eq + ValueEnum>() {}
    fn comparable<T: Eq>() {}
    fn with_default<T: Default>() {}
    fn printable<T: Display>() {}
    fn error<T: std::error::Error + From<std::io::Error>>() {}
    fn arguments<T: Args + FromArgMatches>() {}
    fn unwinds<T: UnwindSafe + RefUnwindSafe>() {}

    let _ = [shared::<Core>, shared::<Reference>, shared::<Error>, unwinds::<Core>, error::<Error>];
    let _ = [value::<Code>, value::<Field>, value::<Transform>, value::<Decoded>, value::<Options>];
    let _ = [named::<Code>, named::<Field>, comparable::<Decoded>, comparable::<Options>];
    let _ = [choice::<CoreKind>, choice::<Architecture>, choice::<Optimize>];
    let _ = [choice::<Algorithm>, choice::<Values>, arguments::<Options>];
    let _ = [with_default::<CoreKind>, with_default::<Optimize>, with_default::<Values>];
    let _ = [printable::<CoreKind>, printable::<Architecture>, printable::<Optimize>];
    let _: fn() -> ExitCode = fecgen::run_command_line;
    let _: fn(&Core, Duration) -> Result<[f64; 2]> = fecgen::simulator_speed;
    let refusal: Result<Code, Error> = "bch:15,6".parse();
    assert!(refusal.unwrap_err().to_string().contains("bch:15,5"));
}

#[test]
fn variants_keep_their_names_and_numbers() {
    fn check<T: ValueEnum>(variants: &[T], number: fn(&T) -> usize, names: &str) {
        for (index, (variant, name)) in variants.iter().zip(names.split(' ')).enumerate() {
            assert_eq!(variant.to_possible_value().unwrap().get_name(), name);
            assert_eq!(number(variant), index);
        }
    }
    {
        use CoreKind::*;
        let kinds = [Decoder, Encoder, Remainder, Syndrome, Chien, Multiplier];
        check(&kinds, |&kind| kind as usize, "decoder encoder remainder syndrome chien multiplier");
    }
    {
        use Architecture::*;
        let all = [Meggitt, Peterson, BerlekampMassey, Table];
        check(&all, |&one| one as usize, "meggitt peterson berlekamp-massey table");
    }
    {
        use Algorithm::*;
        let all = [Peterson, Euclid, BerlekampMassey, BerlekampWelch, Meggitt, Table, Search];
        let names = "peterson euclid berlekamp-massey berlekamp-welch meggitt table search";
        check(&all, |&one| one as usize, names);
        assert_eq!(BerlekampMassey.to_string(), "berlekamp-massey");
    }
    check(&[Optimize::Area, Optimize::Speed], |&one| one as usize, "area speed");
    check(&[Values::Forney, Values::Frequency], |&one| one as usize, "forney frequency");
}

#[test]
fn fields_and_transforms() -> Result<()> {
    let field: Field = "gf:16".parse()?;
    let sizes: [usize; 3] = [field.size(), field.characteristic(), field.degree()];
    assert_eq!((sizes, field.polynomial()), ([16, 2, 4], 0x13_u32));
    let results: [Symbol; 6] = [
        field.add(6, 3),
        field.sub(6, 3),
        field.neg(6),
        field.mul(6, 3),
        field.div(10, 3),
        field.inv(2),
    ];
    assert_eq!(results, [5_u16, 5, 6, 10, 6, 9]);
    assert_eq!((field.pow(2, 4_usize), field.alpha_pow(-1_i64)), (3, 9));
    assert_eq!((field.log(3), field.log(0)), (Some(4_usize), None));

    let transform = Transform::new(&field, 5)?;
    assert_eq!((transform.kernel(), transform.length()), (8, 5));
    let vector: Vec<Symbol> = vec![0, 15, 1, 0, 12];
    let spectrum = Transform::with_kernel(&field, 8)?.forward(&vector)?;
    assert_eq!(transform.inverse(&spectrum)?, vector);
    assert_eq!(transform.convolve(&vector, &[1, 0, 0, 0, 0])?, vector);
    assert_eq!(transform.locator(&[0, 1, 0, 0, 0])?, [1, 8]);
    assert_eq!(transform.evaluator(&[0, 7, 0, 0, 0])?, [7]);
    Ok(())
}

#[test]
fn codes_and_the_reference() -> Result<()> {
    let code: Code = "rs:7,3".parse()?;
    let sizes: [usize; 4] = [code.n(), code.k(), code.t(), code.distance()];
    let alphabet: &Field = code.alphabet();
    assert_eq!((sizes, alphabet.size()), ([7, 3, 2, 5], 8));
    let codeword: Vec<Symbol> = Reference::new(&code)?.encode(&[1, 2, 3])?;
    let euclid = Reference::with_algorithm(&code, Algorithm::Euclid, Values::Frequency)?;
    let decoded: Decoded = euclid.decode(&[5, 2, 3, 0, 0, 1, 3])?;
    assert_eq!(decoded.corrected(), 1_usize);
    let Decoded { codeword: found, message, failed, positions, .. } = decoded;
    assert_eq!(
        (&found, message, failed, positions),
        (&codeword, vec![1, 2, 3], false, vec![6_usize])
    );
    let erased = [true, true, true, false, false, false, false];
    assert_eq!(euclid.decode_with_erasures(&[0, 0, 0, 0, 0, 1, 3], &erased)?.codeword, codeword);
    Ok(())
}

#[test]
fn cores_and_their_options() -> Result<()> {
    let mut options = Options::default();
    options.core = CoreKind::Decoder;
    options.name = Some(String::from("inner"));
    options.architecture = Some(Architecture::BerlekampMassey);
    options.parallel = Some(1_usize);
    options.optimize = Optimize::Speed;
    options.interleave = 2_usize;
    (options.msb_first, options.erasures, options.low_latency) = (true, true, true);
    (options.strip_parity, options.combinational, options.premultiplied) = (true, false, false);
    let core = Core::new(&"rs:15,9".parse()?, &options)?;
    let (name, verilog): (&str, String) = (core.name(), core.verilog());
    assert!(name == "inner" && verilog.contains("module inner"));
    assert!(core.latency() > 15_usize && core.clocks_per_word() == 15_usize);
    let multiplier = Core::multiplier(&"gf:16".parse()?, 8, &Options::default())?;
    assert_eq!(multiplier.name(), "gf16_times_a3");
    Ok(())
}

/// Builds a block, and names each of its ports with its type.
macro_rules! block {
    ($block:expr, $name:literal, $($port:ident: $direction:ident $type:ty),+) => {{
        fn is_block(_: &(impl Block + Logic + Debug + Send)) {}
        let block = $block?;
        is_block(&block);
        $(let _: &Signal<$direction, $type> = &block.$port;)+
        let core: &Core = block.core();
        assert_eq!(core.name(), $name);
    }};
}

macro_rules! stream_block {
    ($block:expr, $name:literal $(, $($own:tt)+)?) => {
        block!(
            $block, $name, clk: In Clock, rst: In Bit, framing_error: Out Bit,
            s_axis_tdata: In Bits<4>, s_axis_tvalid: In Bit, s_axis_tready: Out Bit,
            s_axis_tlast: In Bit, m_axis_tdata: Out Bits<4>, m_axis_tvalid: Out Bit,
            m_axis_tready: In Bit, m_axis_tlast: Out Bit $(, $($own)+)?
        )
    };
}

#[test]
fn blocks_and_their_ports() -> Result<()> {
    let (rs, secded): (Code, Code) = ("rs:15,9".parse()?, "secded:13,8".parse()?);
    let options = Options::default();
    stream_block!(Encoder::<4>::new(&rs, &options), "rs_15_9_encoder");
    stream_block!(Decoder::<4, 3>::new(&rs, &options), "rs_15_9_decoder", m_axis_tuser: Out Bits<3>);
    stream_block!(
        ErasureDecoder::<4, 1, 4>::new(&rs, &options), "rs_15_9_decoder",
        s_axis_tuser: In Bits<1>, m_axis_tuser: Out Bits<4>
    );
    block!(
        CombinationalEncoder::<8, 13>::new(&secded, &options), "secded_13_8_encoder",
        data_in: In Bits<8>, data_out: Out Bits<13>
    );
    block!(
        CombinationalDecoder::<13, 13, 1>::new(&secded, &options), "secded_13_8_decoder",
        data_in: In Bits<13>, data_out: Out Bits<13>, corrected: Out Bits<1>, failed: Out Bit
    );
    block!(
        Remainder::<4, 24>::new(&rs, &options), "rs_15_9_remainder",
        clk: In Clock, enable: In Bit, first: In Bit, data_in: In Bits<4>, remainder: Out Bits<24>
    );
    block!(
        Syndrome::<4, 24>::new(&rs), "rs_15_9_syndrome",
        clk: In Clock, enable: In Bit, first: In Bit, data_in: In Bits<4>, syndromes: Out Bits<24>
    );
    block!(
        Chien::<16, 4>::new(&rs), "rs_15_9_chien", clk: In Clock, enable: In Bit, load: In Bit,
        locator: In Bits<16>, sum: Out Bits<4>, is_root: Out Bit
    );
    block!(
        Multiplier::<4>::new(rs.alphabet(), 8), "gf16_times_a3",
        data_in: In Bits<4>, data_out: Out Bits<4>
    );
    Ok(())
}
