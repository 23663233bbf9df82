//! Tests with mock tools in a scratch folder and an environment of their own.

mod cache;
mod lookup;
mod setup;
mod verilator;
mod write;

use crate::Toolchain;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The space in its name catches missing quotes.
fn scratch() -> tempfile::TempDir {
    tempfile::Builder::new()
        .prefix("panelgen test")
        .tempdir()
        .unwrap()
}

/// A toolchain started in `root`, with only `root/bin` on its `PATH`.
fn tools(root: &Path, vars: &[(&str, &str)]) -> Toolchain {
    let base = [
        ("PANELGEN_DATA_DIR", "data"),
        ("PANELGEN_CACHE_DIR", "cache"),
        ("YOWASP_CACHE_DIR", "yowasp"),
        ("PATH", &root.join("bin").display().to_string()),
        ("ROOT", &root.display().to_string()),
    ];
    let env = base
        .iter()
        .chain(vars)
        .map(|(name, value)| (name.into(), value.into()));
    Toolchain::from_env(env.collect(), root.into()).unwrap()
}

/// A child writes the script: a file we hold open while another test forks cannot be run.
fn script(root: &Path, name: &str, body: &str) -> PathBuf {
    let path = root.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    let text = format!(
        "#!/bin/sh\nPATH='{}'\n{body}\n",
        std::env::var("PATH").unwrap()
    );
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"printf %s "$1" > "$0" && chmod +x "$0""#]);
    assert!(shell.arg(&path).arg(text).status().unwrap().success());
    path
}

fn read(path: PathBuf) -> String {
    fs::read_to_string(path).unwrap()
}
