//! Runs the commands that the manual shows. In a `console` block, a line `$ COMMAND`
//! is followed by all that it prints, and a line `...` stands for any lines. A command
//! must succeed, unless the lines that are shown say that it fails.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::folder::Folder;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> impl Iterator<Item = PathBuf> {
    let docs =
        fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|end| end == "md"))
        .chain([Path::new(ROOT).join("README.md")])
        .sorted()
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        [line, rest @ ..] => {
            printed.first().is_some_and(|first| first.trim_end() == *line)
                && fits(rest, &printed[1..])
        }
    }
}

/// The exit status that these lines of output stand for.
fn status_told_by(lines: &[&str]) -> i32 {
    let status = |line: &&str| match line.split([':', ' ']).next() {
        _ if line.contains("error: ") => 2,
        Some("FAIL" | "INCOMPLETE" | "Failure") => 1,
        _ => line.contains(r#""failed":true"#).into(),
    };
    lines.iter().map(status).max().unwrap_or(0)
}

/// Runs each example of a page. One that does not do as it shows is an error, with what it did.
#[cfg(unix)]
fn run_examples(page: &str) -> Vec<Result<(), String>> {
    let binaries = Path::new(env!("CARGO_BIN_EXE_fecgen")).parent().unwrap();
    let folder = Folder::new();
    for name in ["testbenches", "sim", "synth"] {
        std::os::unix::fs::symlink(Path::new(ROOT).join(name), folder.path(name)).unwrap();
    }
    let run_example = |example: &str| {
        let example = example.replace("\\\n", "");
        let (command, shown) = example.split_once('\n').unwrap_or((&example, ""));
        let script = format!("PATH='{}':$PATH\nexec 2>&1\n{command}\n", binaries.display());
        folder.write("example.sh", script);
        let run = folder.run("sh -e example.sh");
        let [shown, printed] =
            [shown, &run.stdout].map(|text| text.trim_end().lines().collect_vec());
        // A testbench prints FAIL and still exits with 0, so what was printed has to agree too.
        let statuses = [run.status, status_told_by(&shown), status_told_by(&printed)];
        match fits(&shown, &printed) && statuses.iter().all_equal() {
            true => Ok(()),
            false => Err(format!("$ {command}\n{}(exit status {})", run.stdout, run.status)),
        }
    };
    let blocks = page.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
    blocks.flat_map(|block| block.split("\n$ ").skip(1)).map(run_example).collect()
}

#[test]
#[cfg(unix)]
#[ignore = "needs every tool"]
fn the_commands_print_what_the_manual_shows() {
    let results =
        pages().flat_map(|page| run_examples(&fs::read_to_string(page).unwrap())).collect_vec();
    let wrong = results.iter().filter_map(|result| result.as_ref().err()).join("\n\n");
    assert!(results.len() > 20 && wrong.is_empty(), "{wrong}");
}

#[test]
#[ignore = "needs iverilog"]
fn the_commands_in_the_readmes_table_of_jobs_succeed() {
    let folder = Folder::new();
    folder.write("sent.ts", (0..12 * 188_u32).map(|place| (place.pow(2) / 7) as u8).collect_vec());
    folder.write("frames.bin", &fs::read(folder.path("sent.ts")).unwrap()[..3 * 223]);
    for preparation in [
        "encode dvb-t --format raw --input sent.ts --output coded.bin",
        "encode dvb-t --format raw --input sent.ts --output-format hex --output words.txt",
        "encode ccsds-tm --format raw --input frames.bin --output-format s8 --output pass.s8",
        "generate dvb-t --name mine --out .",
    ] {
        folder.fecgen(preparation).text();
    }
    let readme = fs::read_to_string(Path::new(ROOT).join("README.md")).unwrap();
    let rows = readme.lines().skip_while(|line| !line.starts_with("| to |"));
    let quoted = rows.take_while(|line| line.starts_with('|')).flat_map(|row| row.split('`'));
    let commands = quoted.filter_map(|text| text.strip_prefix("fecgen ")).collect_vec();
    assert!(commands.len() > 4, "{commands:?}");
    for command in commands {
        // Icarus is slow over the usual number of words.
        let fewer = if command.starts_with("verify") { " --words 4" } else { "" };
        folder.fecgen(&format!("{command}{fewer}")).text();
    }
    let [decoded, sent] =
        ["packets.ts", "sent.ts"].map(|name| fs::read(folder.path(name)).unwrap());
    assert_eq!(decoded, sent);
}

#[test]
#[cfg(unix)]
fn an_example_cannot_hide_a_failure() {
    let check = "fecgen check bch:15,7 t.vcd";
    let examples = [
        ("fecgen simulate bch:15,5 x^14+x^5+x^2 --vcd t.vcd\n...".into(), true),
        (format!("{check}\n...\nFAIL: 1 mismatched"), true),
        (format!("{check}\n..."), false),
        (format!("{check} > report.txt"), false),
        (format!("{check} || true\n..."), false),
        ("fecgen info bch:15,6\n...".into(), false),
        ("fecgen encode rs:7,3 0,0,0\n0 0 0 0 0 0 1".into(), false),
    ];
    let page = examples.iter().map(|(example, _)| format!("$ {example}\n")).join("");
    let results = run_examples(&format!("```console\n{page}```"));
    assert_eq!(results.iter().map(Result::is_ok).collect_vec(), examples.map(|(_, holds)| holds));
}

#[test]
fn the_manuals_links_lead_to_files() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.starts_with("http")) {
            assert!(page.parent().unwrap().join(target).exists(), "{}: {target}", page.display());
        }
    }
}
