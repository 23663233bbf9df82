//! `panelgen setup`

use crate::{failure::Outcome, output::Output};
use serde_json::json;

pub fn run(out: &Output) -> Outcome {
    let done = out.tools()?.setup()?;
    let folder = done.folder.to_string_lossy();
    let result = json!({"folder": folder, "already_installed": done.already_installed});
    let verb = if done.already_installed {
        "were already"
    } else {
        "are now"
    };
    out.result(&result, || {
        format!("The tools {verb} installed in {folder}\n")
    })
}
