//! Everything that `generate` writes for a core.

use super::template::{context, render};
use super::{File, Language, MARK, data_sheet, testbench};
use crate::draw;
use crate::error::Result;
use crate::kind::Core;
use crate::verify::Word;

impl Core {
    /// Makes all that `fecgen generate --language LANGUAGE --seed SEED` writes, without the checksums:
    /// the core, its testbench and vectors, a FuseSoC file, and the data sheet with its pictures.
    ///
    /// ```
    /// let core = fecgen::Core::named("bch:15,5", &fecgen::Options::default())?;
    /// let files = core.files(fecgen::Language::Vhdl, 1)?;
    /// assert_eq!([&files[0].name, &files[1].name], ["bch_15_5_decoder.vhd", "bch_15_5_decoder_tb.vhd"]);
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn files(&self, language: Language, seed: u64) -> Result<Vec<File>> {
        files(self, hdl(self, language)?, language, Vec::new(), seed, &seed_option(seed))
    }

    /// Makes a self-checking testbench in Verilog, and then the vector files that it reads from the folder
    /// that it runs in. They are what `fecgen generate --seed SEED` writes, without the checksums.
    ///
    /// ```
    /// let core = fecgen::Core::new(&"bch:15,5".parse()?, &fecgen::Options::default())?;
    /// let files = core.testbench(1)?;
    /// assert_eq!(files[0].name, "bch_15_5_decoder_tb.v");
    /// assert!(files[1..].iter().all(|vectors| files[0].text.contains(&vectors.name)));
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn testbench(&self, seed: u64) -> Result<Vec<File>> {
        testbench_for(self, Language::Verilog, Vec::new(), seed)
    }

    /// Writes the data sheet in Markdown: the code, the ports, the order of bits and the timing.
    ///
    /// ```
    /// let core = fecgen::Core::new(&"dvb-t".parse()?, &fecgen::Options::default())?;
    /// assert!(core.data_sheet().contains("`s_axis_tdata`"));
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn data_sheet(&self) -> String {
        data_sheet::text(self, Language::Verilog)
    }

    /// Draws the pictures that the data sheet shows, as SVG: the circuit, and then one word's timing if there is a clock.
    ///
    /// ```
    /// let core = fecgen::Core::new(&"cyclic:7,3,g=0x17".parse()?, &fecgen::Options::default())?;
    /// let pictures = core.pictures()?;
    /// assert!(pictures.iter().all(|picture| core.data_sheet().contains(&picture.name)));
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn pictures(&self) -> Result<Vec<File>> {
        let (name, header) = (self.name(), self.header(""));
        let mut files =
            vec![File { name: format!("{name}.svg"), text: draw::drawing(self, &header) }];
        if self.netlist.is_clocked() {
            let text = draw::timing_diagram(self, &header)?;
            files.push(File { name: format!("{name}_timing.svg"), text });
        }
        Ok(files)
    }
}

fn testbench_for(
    core: &Core,
    language: Language,
    words: Vec<Word>,
    seed: u64,
) -> Result<Vec<File>> {
    let mut files = testbench::files(core, language, words, seed)?;
    // `$fscanf` stops at a comment, so a file that it reads has its header last.
    for file in files.iter_mut().filter(|file| !file.text.contains(MARK)) {
        file.text += &core.header("// ");
    }
    Ok(files)
}

pub(crate) fn hdl(core: &Core, language: Language) -> Result<File> {
    let text = if language == Language::Vhdl { core.vhdl()? } else { core.verilog() };
    Ok(File { name: format!("{}.{}", core.name(), language.extension()), text })
}

/// Makes all of a core's files, the HDL first. The testbench runs `words`, or random ones from
/// `seed` if there are none. `options` are those of `generate` that say so, each after a space.
pub(crate) fn files(
    core: &Core,
    hdl: File,
    language: Language,
    words: Vec<Word>,
    seed: u64,
    options: &str,
) -> Result<Vec<File>> {
    let testbench = testbench_for(core, language, words, seed)?;
    let values = context! {
        header => core.header("# "),
        name => core.name(),
        version => env!("CARGO_PKG_VERSION"),
        // A JSON string is also a YAML string.
        description => serde_json::Value::from(core.summary()).to_string(),
        is_vhdl => language == Language::Vhdl,
        hdl => &hdl.name,
        testbench => testbench.iter().map(|file| file.name.clone()).collect::<Vec<_>>(),
    };
    let fusesoc = render(include_str!("templates/fusesoc.core"), values);
    let descriptions = [("core", fusesoc), ("md", data_sheet::text(core, language))]
        .map(|(extension, text)| File { name: format!("{}.{extension}", core.name()), text });
    let command = format!("fecgen generate {}{}{options}", core.arguments(), language.option());
    let files = [hdl].into_iter().chain(testbench).chain(descriptions).chain(core.pictures()?);
    Ok(files.map(|file| file.made_by(core, &command)).collect())
}

/// Gives the option of `generate` for a seed, after a space.
pub(crate) fn seed_option(seed: u64) -> String {
    if seed == 1 { String::new() } else { format!(" --seed {seed}") }
}
