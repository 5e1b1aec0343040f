//! The commands in the manual and in `--help` work as written.

use std::fs;
use std::path::PathBuf;

use crate::sandbox::{Sandbox, checkout, commands};

/// The `sh` blocks of a page.
pub fn blocks(page: &str) -> Vec<&str> {
    page.split("```sh\n").skip(1).map(|rest| rest.split("\n```").next().unwrap()).collect()
}

fn needs_checkout(block: &str) -> bool {
    ["cargo ", "hw-tests/", "bench/", "fuzz/", "packaging/", "ffi/", ".ci/"]
        .iter()
        .any(|start| block.starts_with(start))
}

fn pages() -> impl Iterator<Item = PathBuf> {
    let docs = fs::read_dir(checkout("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.chain([checkout("README.md")]).filter(|page| page.extension().is_some_and(|e| e == "md"))
}

#[test]
fn every_page_runs_in_an_empty_folder() {
    std::thread::scope(|scope| {
        for page in pages() {
            scope.spawn(move || {
                let text = fs::read_to_string(&page).unwrap();
                let script: Vec<_> =
                    blocks(&text).into_iter().filter(|block| !needs_checkout(block)).collect();
                let run = Sandbox::new().shell(&format!("set -x\n{}", script.join("\n")));
                let tail: Vec<_> = run.stderr.lines().rev().take(8).collect();
                assert_eq!(run.code, Some(0), "{}: {tail:#?}", page.display());
            });
        }
    });
}

#[test]
fn every_command_has_an_example_that_works() {
    std::thread::scope(|scope| {
        for (name, help) in commands() {
            scope.spawn(move || {
                let (_, examples) = help.split_once("\nExample").expect(&name);
                let lines = examples.lines().skip(1).take_while(|line| !line.is_empty());
                // Any verdict will do, but no refusal.
                let script: String = lines
                    .filter(|line| !line.contains("/dev/s"))
                    .map(|line| format!("{line} || [[ $? == [13] ]]\n"))
                    .collect();
                assert!(script.contains(&format!("discgauge {name}")), "{name}: {script}");
                let run = Sandbox::new().shell(&script);
                assert_eq!(run.code, Some(0), "{name}: {script}{}", run.stderr);
            });
        }
    });
}

#[test]
fn links_and_named_tests_exist() {
    let sources = walkdir::WalkDir::new(checkout("crates")).into_iter().flatten();
    let sources = sources.filter(|file| file.path().extension().is_some_and(|e| e == "rs"));
    let code: String = sources.map(|file| fs::read_to_string(file.path()).unwrap()).collect();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1).filter(|link| !link.starts_with("http")) {
            let file = link.split([')', '#']).next().unwrap();
            assert!(page.parent().unwrap().join(file).exists(), "{}: {file}", page.display());
        }
    }
    let clauses = fs::read_to_string(checkout("docs/standards.md")).unwrap();
    let last_cells = clauses.lines().filter_map(|row| row.strip_suffix('|')?.rsplit('|').next());
    for test in last_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)) {
        assert!(code.contains(&format!("fn {test}(")), "docs/standards.md names no test: {test}");
    }
}
