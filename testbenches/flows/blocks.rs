//! The typed blocks, in rust_hdl's simulator and in its Verilog.

use fecgen::blocks::*;
use fecgen::rust_hdl::prelude::*;
use fecgen::{Field, Options, Reference, Symbol};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::folder::Folder;
use crate::common::support::code;

fn settle(block: &mut impl Block) {
    assert!(simulate(block, 100));
}

/// Gives a block one rising edge.
macro_rules! tick {
    ($block:ident) => {
        for level in [false, true] {
            $block.clk.next = level.into();
            settle(&mut $block);
        }
    };
}

/// An encoder and a decoder, with a channel between them that damages a word's first symbol.
#[derive(LogicBlock)]
struct Link {
    clock: Signal<In, Clock>,
    reset: Signal<In, Bit>,
    data: Signal<In, Bits<4>>,
    valid: Signal<In, Bit>,
    last: Signal<In, Bit>,
    ready: Signal<In, Bit>,
    in_word: DFF<Bit>,
    encoder: Encoder<4>,
    decoder: Decoder<4, 3>,
}

impl Logic for Link {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_word);
        self.encoder.clk.next = self.clock.val();
        self.encoder.rst.next = self.reset.val();
        self.encoder.s_axis_tdata.next = self.data.val();
        self.encoder.s_axis_tvalid.next = self.valid.val();
        self.encoder.s_axis_tlast.next = self.last.val();
        self.encoder.m_axis_tready.next = self.decoder.s_axis_tready.val();

        self.decoder.clk.next = self.clock.val();
        self.decoder.rst.next = self.reset.val();
        self.decoder.s_axis_tdata.next = self.encoder.m_axis_tdata.val();
        self.decoder.s_axis_tvalid.next = self.encoder.m_axis_tvalid.val();
        self.decoder.s_axis_tlast.next = self.encoder.m_axis_tlast.val();
        self.decoder.m_axis_tready.next = self.ready.val();

        if !self.in_word.q.val() {
            self.decoder.s_axis_tdata.next = !self.encoder.m_axis_tdata.val();
        }
        if self.encoder.m_axis_tvalid.val() & self.decoder.s_axis_tready.val() {
            self.in_word.d.next = !self.encoder.m_axis_tlast.val();
        }
    }
}

#[test]
fn a_link_corrects_its_channel_under_random_pauses() {
    let (code, options) = (code("rs:15,9"), Options::default());
    let link = Link {
        clock: Signal::default(),
        reset: Signal::default(),
        data: Signal::default(),
        valid: Signal::default(),
        last: Signal::default(),
        ready: Signal::default(),
        in_word: DFF::default(),
        encoder: Encoder::new(&code, &options).unwrap(),
        decoder: Decoder::new(&code, &options).unwrap(),
    };
    let reference = Reference::new(&code).unwrap();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let messages: Vec<Symbol> = (0..20 * 9).map(|_| rng.random_range(0..16)).collect();
    let codewords: Vec<_> =
        messages.chunks(9).flat_map(|message| reference.encode(message).unwrap()).collect();

    let mut simulation = Simulation::new();
    simulation.add_clock(5, |x: &mut Box<Link>| x.clock.next = !x.clock.val());
    simulation.add_testbench(move |mut sim: Sim<Link>| {
        let mut rng = rng.clone();
        let mut x = sim.init()?;
        x.reset.next = true;
        wait_clock_cycle!(sim, clock, x);
        x.reset.next = false;
        let (mut sent, mut received, mut waiting) = (0, 0, false);
        while received < codewords.len() {
            x.valid.next = waiting || sent < messages.len() && rng.random_bool(0.7);
            x.data.next = messages[sent % messages.len()].to_bits();
            x.last.next = sent % 9 == 8;
            x.ready.next = rng.random_bool(0.7);
            x = sim.wait(1, x)?;

            waiting = x.valid.val() && !x.encoder.s_axis_tready.val();
            sent += usize::from(x.valid.val() && !waiting);
            if x.ready.val() && x.decoder.m_axis_tvalid.val() {
                let last = received % 15 == 14;
                assert_eq!(x.decoder.m_axis_tdata.val().to_u16(), codewords[received]);
                assert_eq!(x.decoder.m_axis_tlast.val(), last);
                // Every beat has the word's status: one symbol corrected.
                assert_eq!(x.decoder.m_axis_tuser.val().index(), 1 << 1);
                received += 1;
            }
            assert!(!x.encoder.framing_error.val() && !x.decoder.framing_error.val());
            wait_clock_cycle!(sim, clock, x);
        }
        sim.done(x)
    });
    simulation.run(Box::new(link), 100_000).unwrap();
}

/// Joins the two blocks by hand, through a channel that turns one value round.
#[test]
fn a_viterbi_block_corrects_what_its_encoder_sends() {
    let (name, mut options) = ("conv:15/17,puncture=11/10,tail=zero", Options::default());
    options.parallel = Some(1);
    let mut encoder = ConvolutionalEncoder::<1, 1, 1>::new(name, &options).unwrap();
    (options.error_mask, options.traceback) = (true, Some(16));
    let mut decoder = ViterbiDecoder::<3, 1, 1, 2>::new(name, &options).unwrap();
    (encoder.rst.next, decoder.rst.next) = (true, true);
    tick!(encoder);
    tick!(decoder);
    (encoder.rst.next, decoder.rst.next, decoder.m_axis_tready.next) = (false, false, true);

    let message = [true, false, true, true, false, false, true, false];
    let (mut next, mut passed, mut received, mut errors) = (0, 0, Vec::new(), Vec::new());
    for _ in 0..200 {
        settle(&mut decoder);
        (encoder.s_axis_tvalid.next, encoder.s_axis_tlast.next) = (next < 8, next == 7);
        encoder.s_axis_tdata.next = message[next % 8];
        encoder.m_axis_tready.next = decoder.s_axis_tready.val();
        settle(&mut encoder);
        let bit = encoder.m_axis_tdata.val().any() != (passed == 4);
        decoder.s_axis_tdata.next = if bit { 3 } else { 5 }.into();
        decoder.s_axis_tvalid.next = encoder.m_axis_tvalid.val();
        decoder.s_axis_tlast.next = encoder.m_axis_tlast.val();
        next += usize::from(next < 8 && encoder.s_axis_tready.val());
        passed += usize::from(encoder.m_axis_tvalid.val() && decoder.s_axis_tready.val());
        if decoder.m_axis_tvalid.val() {
            received.push(decoder.m_axis_tdata.val());
            errors.push(decoder.m_axis_errors.val().index());
        }
        tick!(encoder);
        tick!(decoder);
    }
    // Value 4 is the second generator's, in step 2.
    assert_eq!((&received[..], &errors[..]), (&message[..], &[0, 0, 2, 0, 0, 0, 0, 0][..]));
    let error = ViterbiDecoder::<8, 1, 1, 1>::new("dvb-t", &Options::default()).unwrap_err();
    assert!(error.to_string().contains("no convolutional code"));
}

/// Joins the two blocks by hand, for two messages of different lengths, modes and tags.
#[test]
fn packets_keep_their_length_mode_and_tag_through_both_blocks() {
    let mut options = Options::default();
    (options.variable_length, options.tag_bits) = (true, Some(3));
    options.modes = vec![code("rs:15,13")];
    let mut encoder = PacketEncoder::<4, 1, 1, 3>::new(&code("rs:15,9"), &options).unwrap();
    (options.error_mask, options.strip_parity) = (true, true);
    let mut decoder = PacketDecoder::<4, 1, 1, 3, 1, 3>::new(&code("rs:15,9"), &options).unwrap();
    (encoder.rst.next, decoder.rst.next) = (true, true);
    tick!(encoder);
    tick!(decoder);
    (encoder.rst.next, decoder.rst.next, decoder.m_axis_tready.next) = (false, false, true);

    // The symbol, the mode, the tag and whether it is last.
    let sent = [(1, 0, 5, false), (2, 0, 5, false), (3, 0, 5, true), (4, 1, 2, true)];
    let (mut next, mut passed, mut received, mut errors) = (0, 0, Vec::new(), Vec::new());
    for _ in 0..200 {
        let (symbol, mode, tag, last) = sent[next % 4];
        settle(&mut decoder);
        encoder.m_axis_tready.next = decoder.s_axis_tready.val();
        (encoder.s_axis_tvalid.next, encoder.s_axis_tlast.next) = (next < 4, last);
        encoder.s_axis_tdata.next = bits(symbol);
        (encoder.s_axis_tid.next, encoder.s_axis_tdest.next) = (bits(mode), bits(tag));
        settle(&mut encoder);
        next += usize::from(next < 4 && encoder.s_axis_tready.val());

        let is_hit = passed == 1;
        passed += usize::from(encoder.m_axis_tvalid.val() && decoder.s_axis_tready.val());
        decoder.s_axis_tdata.next = if is_hit { bits(11) } else { encoder.m_axis_tdata.val() };
        decoder.s_axis_tvalid.next = encoder.m_axis_tvalid.val();
        decoder.s_axis_tlast.next = encoder.m_axis_tlast.val();
        decoder.s_axis_tid.next = encoder.m_axis_tid.val();
        decoder.s_axis_tdest.next = encoder.m_axis_tdest.val();
        tick!(encoder);
        tick!(decoder);
        if decoder.m_axis_tvalid.val() {
            let (symbol, last) = (decoder.m_axis_tdata.val().to_u64(), decoder.m_axis_tlast.val());
            let (mode, tag) = (decoder.m_axis_tid.val(), decoder.m_axis_tdest.val());
            received.push((symbol, mode.to_u64(), tag.to_u64(), last));
            errors.push(decoder.m_axis_errors.val().to_u64());
        }
    }
    assert_eq!(received, sent);
    assert_eq!(errors, [0, 2 ^ 11, 0, 0]);
}

#[test]
fn the_packet_blocks_append_and_check_a_crc() {
    let (crc, mut options) = ("crc-32".parse().unwrap(), Options::default());
    options.parallel = Some(64);
    let mut encoder = PacketEncoder::<64, 8, 1, 1>::crc(&crc, &options).unwrap();
    let mut decoder = PacketDecoder::<64, 8, 1, 1, 1, 1>::crc(&crc, &options).unwrap();
    (encoder.m_axis_tready.next, decoder.m_axis_tready.next) = (true, true);
    (encoder.s_axis_tdata.next, encoder.s_axis_tkeep.next) = (bits(0x31), bits(1));
    encoder.s_axis_tlast.next = true;

    let mut received = Vec::new();
    for clock in 0..20 {
        (encoder.rst.next, decoder.rst.next) = (clock == 0, clock == 0);
        encoder.s_axis_tvalid.next = clock == 1 || clock == 2;
        let error = u64::from(clock == 2 + encoder.core().latency());
        decoder.s_axis_tdata.next = bits(encoder.m_axis_tdata.val().to_u64() ^ error);
        decoder.s_axis_tkeep.next = encoder.m_axis_tkeep.val();
        decoder.s_axis_tvalid.next = encoder.m_axis_tvalid.val();
        decoder.s_axis_tlast.next = encoder.m_axis_tlast.val();
        tick!(encoder);
        tick!(decoder);
        if decoder.m_axis_tvalid.val() {
            let (data, failed) = (decoder.m_axis_tdata.val(), decoder.m_axis_tuser.val());
            received.push((data.to_u64(), failed.to_u64()));
        }
    }
    assert_eq!(received, [(0x83_DCEF_B731, 0), (0x83_DCEF_B730, 1)]);
}

#[test]
fn six_erasures_are_filled_after_the_stated_latency() {
    let code = code("rs:15,9");
    let codeword = Reference::new(&code).unwrap().encode(&[1, 2, 3, 4, 5, 6, 7, 8, 9]).unwrap();
    let mut decoder = ErasureDecoder::<4, 1, 4>::new(&code, &Options::default()).unwrap();
    decoder.rst.next = true;
    tick!(decoder);
    decoder.rst.next = false;
    decoder.m_axis_tready.next = true;

    let mut output = Vec::new();
    for clock in 0..decoder.core().latency() + 14 {
        let erased = clock < 6;
        decoder.s_axis_tvalid.next = clock < 15;
        decoder.s_axis_tlast.next = clock == 14;
        decoder.s_axis_tuser.next = erased.into();
        decoder.s_axis_tdata.next = if erased { 0 } else { codeword[clock % 15] }.to_bits();
        tick!(decoder);
        if decoder.m_axis_tvalid.val() {
            output.push(decoder.m_axis_tdata.val().to_u16());
        }
    }
    assert_eq!(output, codeword);
    assert!(decoder.m_axis_tlast.val());
    assert_eq!(decoder.m_axis_tuser.val(), 6 << 1);
}

#[test]
fn a_premultiplied_remainder_wider_than_a_machine_word_is_the_parity() {
    let code = code("dvb-t");
    let message: Vec<Symbol> = (0..188).collect();
    let codeword = Reference::new(&code).unwrap().encode(&message).unwrap();
    let mut options = Options::default();
    options.premultiplied = true;
    let mut divider = Remainder::<8, 128>::new(&code, &options).unwrap();

    // Twice, since `first` must clear what the first word left.
    for (index, symbol) in message.iter().enumerate().cycle().take(2 * 188) {
        divider.first.next = index == 0;
        divider.data_in.next = symbol.to_bits();
        for enable in [true, false] {
            divider.enable.next = enable;
            tick!(divider);
        }
    }
    let coefficient = |degree: usize| divider.remainder.val().get_bits::<8>(8 * degree).to_u16();
    assert_eq!((0..16).rev().map(coefficient).collect::<Vec<_>>(), codeword[188..]);
}

#[test]
fn combinational_blocks_correct_one_error_and_flag_two() {
    let (code, options) = (code("secded:72,64"), Options::default());
    let mut encoder = CombinationalEncoder::<64, 72>::new(&code, &options).unwrap();
    let mut decoder = CombinationalDecoder::<72, 72, 1>::new(&code, &options).unwrap();
    encoder.data_in.next = 0x0123_4567_89AB_CDEF.into();
    settle(&mut encoder);
    let codeword = encoder.data_out.val();
    assert_eq!(codeword.get_bits::<64>(0), encoder.data_in.val());

    let flip = |word: Bits<72>, bit| word.replace_bit(bit, !word.get_bit(bit));
    for bit in 0..72 {
        decoder.data_in.next = flip(codeword, bit);
        settle(&mut decoder);
        assert_eq!(decoder.data_out.val(), codeword);
        assert!(decoder.corrected.val() == 1 && !decoder.failed.val());

        decoder.data_in.next = flip(decoder.data_in.val(), (bit + 1) % 72);
        settle(&mut decoder);
        assert!(decoder.corrected.val() == 0 && decoder.failed.val());
    }
}

#[test]
fn a_wrong_width_names_the_port_and_the_right_type() {
    let error = Decoder::<8, 4>::new(&code("dvb-t"), &Options::default()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the port `m_axis_tuser` of dvb_t_decoder has 5 bits, not 4; write Decoder<8, 5>"
    );
    let error = Syndrome::<0, 0>::new(&code("bch:15,5")).unwrap_err();
    assert!(error.to_string().ends_with("has 1 bit, not 0; write Syndrome<1, 24>"), "{error}");
}

#[test]
fn a_code_that_does_not_suit_the_block_is_an_error() {
    let error = Chien::<4, 4>::new(&code("secded:13,8")).unwrap_err();
    assert!(error.to_string().contains("is for bch and rs codes"), "{error}");
    let error = ErasureDecoder::<1, 1, 3>::new(&code("bch:15,5"), &Options::default()).unwrap_err();
    assert!(error.to_string().contains("is for Reed-Solomon codes"), "{error}");
}

#[test]
fn a_stream_block_refuses_to_lose_its_ready_ports() {
    let mut options = Options::default();
    options.no_backpressure = true;
    let error = Decoder::<1, 3>::new(&code("bch:15,5"), &options).unwrap_err();
    assert!(error.to_string().starts_with("--no-backpressure does not apply to a block"));
}

fn verilog(block: fecgen::Result<impl Block>) -> String {
    let mut block = block.unwrap();
    block.connect_all();
    generate_verilog(&block)
}

/// Verilator warns of any port that is missing, left over or of another width.
#[test]
#[ignore = "needs verilator"]
fn every_block_has_exactly_the_ports_of_its_core() {
    let (rs, secded, options) = (code("rs:15,9"), code("secded:13,8"), Options::default());
    let folder = Folder::new();
    for text in [
        verilog(Encoder::<4>::new(&rs, &options)),
        verilog(Decoder::<4, 3>::new(&rs, &options)),
        verilog(ErasureDecoder::<4, 1, 4>::new(&rs, &options)),
        verilog(CombinationalEncoder::<8, 13>::new(&secded, &options)),
        verilog(CombinationalDecoder::<13, 13, 1>::new(&secded, &options)),
        verilog(Remainder::<4, 24>::new(&rs, &options)),
        verilog(Syndrome::<4, 24>::new(&rs)),
        verilog(Chien::<16, 4>::new(&rs)),
        verilog(Multiplier::<4>::new(rs.alphabet(), 3)),
    ] {
        folder.write("top.v", &text);
        folder.run("verilator --lint-only -Wall -Wno-DECLFILENAME top.v").text();
    }
}

#[derive(LogicBlock)]
struct Chain {
    x: Signal<In, Bits<4>>,
    y: Signal<Out, Bits<4>>,
    steps: [Multiplier<4>; 3],
}

impl Logic for Chain {
    #[hdl_gen]
    fn update(&mut self) {
        self.steps[0].data_in.next = self.x.val();
        self.steps[1].data_in.next = self.steps[0].data_out.val();
        self.steps[2].data_in.next = self.steps[1].data_out.val();
        self.y.next = self.steps[2].data_out.val();
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn copies_of_a_core_and_another_of_the_same_name_share_a_design() {
    let fields: [Field; 3] =
        ["gf:16", "gf:16", "gf:16,poly=0x19"].map(|name| name.parse().unwrap());
    let steps = fields.each_ref().map(|field| Multiplier::new(field, 2).unwrap());
    assert_eq!(steps[0].core().name(), steps[2].core().name());

    let folder = Folder::new();
    folder.write("top.v", verilog(Ok(Chain { x: Signal::default(), y: Signal::default(), steps })));
    folder.write(
        "bench.v",
        "module bench;
            reg [3:0] x;
            wire [3:0] y;
            top chain (x, y);
            integer i;
            initial for (i = 0; i < 16; i = i + 1) begin #1 x = i; #1 $display(\"%0d\", y); end
        endmodule",
    );
    let product = |x| fields.iter().fold(x, |x, field| field.mul(x, 2)).to_string() + "\n";
    assert_eq!(folder.simulate("bench.v top.v"), (0..16).map(product).collect::<String>());
    folder.run("yosys -q -p synth top.v").text();
}
