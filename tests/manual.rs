//! The manual says what the program does.

use std::path::Path;

use crate::support::*;

/// The words of a command line, where double quotes keep blanks.
fn words(line: &str) -> Vec<&str> {
    line.split('"')
        .enumerate()
        .flat_map(|(k, part)| if k % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .collect()
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().flatten() {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy_folder(&from, &to);
        } else {
            std::fs::copy(from, to).unwrap();
        }
    }
}

/// Runs each `$ homotopia` line of a page. The lines after it are its output, with `...` for any lines.
fn follow(page: &str) {
    let folder = tempfile::tempdir().unwrap();
    copy_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"), &folder.path().join("examples"));
    let blocks = page.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
    let transcripts: Vec<&str> = blocks.flat_map(|block| block.split("$ homotopia ").skip(1)).collect();
    for transcript in &transcripts {
        let (line, shown) = transcript.split_once('\n').unwrap();
        let done = command().current_dir(&folder).args(words(line)).output().unwrap();
        // Only a check that the page shows to fail has the status 1.
        let finds_fault = line.starts_with("check ") && !shown.contains(" 0 differ, 0 missing");
        assert_eq!(done.status.code(), Some(finds_fault.into()), "{line}\n{}", String::from_utf8_lossy(&done.stderr));
        let output = String::from_utf8(done.stdout).unwrap();
        let mut rest = output.as_str();
        for (k, piece) in shown.split("...\n").enumerate() {
            let at = rest
                .find(piece)
                .filter(|&at| k > 0 || at == 0)
                .unwrap_or_else(|| panic!("`{line}` shows\n{piece}but prints\n{output}"));
            rest = &rest[at + piece.len()..];
        }
        assert!(rest.is_empty() || shown.ends_with("...\n"), "`{line}` also prints\n{rest}");
    }
    assert!(transcripts.len() >= 3);
}

#[test]
fn the_readme() {
    let readme = include_str!("../README.md");
    follow(readme);
    let first = readme.lines().find_map(|line| line.strip_prefix("scripts/run ")).unwrap();
    assert!(output(first).contains("S(t) = 20\n    + 18*hbar1*t + 45*hbar1^2*t + 60*hbar1^3*t"));
}

#[test]
fn the_tutorial() {
    follow(include_str!("../docs/tutorial.md"));
}

#[test]
fn the_page_of_solve() {
    follow(include_str!("../docs/solve.md"));
}

#[test]
fn the_page_of_pdes() {
    follow(include_str!("../docs/partial.md"));
}

#[test]
fn the_page_of_other_equations() {
    follow(include_str!("../docs/equations.md"));
}

#[test]
fn the_papers() {
    follow(include_str!("../docs/papers.md"));
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let (help, completions) = (output("--help"), output("completions bash"));
    let listed = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names: Vec<&str> = listed
        .lines()
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !matches!(*name, "" | "help"))
        .collect();
    for name in &names {
        assert!(output(&format!("{name} --help")).contains(&format!("Example:\n  homotopia {name} ")), "{name}");
        assert!(
            completions.contains(name) && include_str!("../docs/commands.md").contains(&format!("| `{name} ")),
            "{name}"
        );
    }
    assert_eq!(names.len(), 14);
}

#[test]
fn every_example_is_built_in() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap().flatten();
    let mut names: Vec<String> =
        files.filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".ham")?.to_owned())).collect();
    names.sort();
    assert_eq!(homotopia::examples().map(|(name, _)| name).collect::<Vec<_>>(), names);
    assert!(homotopia::examples().all(|(_, text)| text.starts_with("# ")));
}
