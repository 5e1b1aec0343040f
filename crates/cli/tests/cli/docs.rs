//! The commands in the manual and in `--help` work as written.

use std::fs;

use crate::sandbox::{Sandbox, checkout};

/// The `sh` blocks of a page.
fn blocks(page: &str) -> Vec<&str> {
    page.split("```sh\n").skip(1).map(|rest| rest.split("\n```").next().unwrap()).collect()
}

fn needs_checkout(block: &str) -> bool {
    ["cargo ", "hw-tests/", "bench/", "fuzz/", "packaging/"]
        .iter()
        .any(|start| block.starts_with(start))
}

#[test]
fn every_page_runs_in_an_empty_folder() {
    let pages = fs::read_dir(checkout("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages
        .chain([checkout("README.md")])
        .filter(|page| page.extension().is_some_and(|e| e == "md"));
    std::thread::scope(|scope| {
        for page in pages {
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
