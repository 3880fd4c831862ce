//! The commands in the manual's `console` blocks print what the manual shows. `UPDATE_DOCS=1` rewrites the blocks.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn output_of(command: &str, folder: &Path) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_testpaths")).parent().unwrap();
    let mut shell = Command::new("/bin/sh");
    shell.env_clear().env("PATH", format!("{}:/usr/bin:/bin", binaries.display())).current_dir(folder);
    let output = shell.args(["-c", &format!("exec 2>&1; {command}")]).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success(), "{command}: {text}");
    text.replace("\r\n", "\n")
}

/// Runs a page in an empty folder beside `examples`. A block after "… as `NAME`:" is saved there under that name.
fn check(page: &str) {
    let (path, folder) =
        (Path::new(ROOT).join("docs").join(page), PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(page));
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    std::os::unix::fs::symlink(Path::new(ROOT).join("examples"), folder.join("examples")).unwrap();

    let written = fs::read_to_string(&path).unwrap();
    let mut parts: Vec<String> = written.split("```").map(str::to_owned).collect();
    let mut commands = 0;
    for block in (1..parts.len()).step_by(2) {
        let (language, body) = parts[block].split_once('\n').unwrap();
        let name = parts[block - 1].trim_end().strip_suffix("`:").and_then(|text| text.rsplit_once(" as `"));
        if let Some((_, name)) = name {
            fs::write(folder.join(name), body).unwrap();
        } else if language == "console" {
            let mut shown = "console\n".to_owned();
            for command in body.lines().filter_map(|line| line.strip_prefix("$ ")) {
                shown += &format!("$ {command}\n{}", output_of(command, &folder));
                commands += 1;
            }
            parts[block] = shown;
        }
    }
    assert!(commands > 0, "{page} has no command");
    match env::var_os("UPDATE_DOCS") {
        Some(_) => fs::write(path, parts.join("```")).unwrap(),
        None => assert_eq!(parts.join("```"), written, "if this change is meant, run the test with UPDATE_DOCS=1"),
    }
}

#[test]
fn the_tutorial_is_true() {
    check("tutorial.md");
}

#[test]
fn the_comparison_of_criteria_is_true() {
    check("criteria.md");
}

#[test]
fn the_example_of_a_log_is_true() {
    check("runs.md");
}
