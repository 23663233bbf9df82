//! `panelgen flash`

use super::build;
use crate::{
    failure::Outcome,
    output::{Output, shell_words},
};
use panelgen_bsp::Flash;
use panelgen_toolchain::Tool;
use serde_json::json;
use std::ffi::OsString;

/// Build if needed, and program the board with openFPGALoader
#[derive(clap::Args)]
#[group(id = "flash")]
pub struct Args {
    /// Build, then print the command instead of running it
    #[arg(long)]
    dry_run: bool,
    /// Write the board's flash, so that the design survives a power cycle
    #[arg(long)]
    persist: bool,
    #[command(flatten)]
    build: build::Args,
}

pub fn run(args: &Args, out: &Output) -> Outcome {
    let (target, folder) = args.build.target(out)?;
    let flash = Flash::new(target.board(), args.persist)?;
    if flash.persists() && !args.persist {
        out.notes(&["this board cannot load SRAM, so its flash is written".into()]);
    }
    let tools = out.tools()?;
    let program: OsString = match tools.locate(Tool::OpenFpgaLoader) {
        Ok(found) => found.path.into(),
        Err(_) if args.dry_run => Tool::OpenFpgaLoader.name().into(),
        Err(missing) => return Err(missing.into()),
    };
    let built = target.build(&tools, &folder)?;
    out.warnings(&built.warnings);
    let bitstream = build::bitstream(&built, &folder)?;
    if !args.dry_run {
        flash.run(&tools, bitstream)?;
    }
    let words = [program].into_iter().chain(flash.arguments(bitstream));
    let command: Vec<String> = words
        .map(|word| word.to_string_lossy().into_owned())
        .collect();
    let result = json!({
        "command": command,
        "bitstream": bitstream.to_string_lossy(),
        "persists": flash.persists(),
        "flashed": !args.dry_run,
    });
    out.result(&result, || match (args.dry_run, flash.persists()) {
        (true, _) => shell_words(&command) + "\n",
        (false, true) => "Wrote the board's flash. The design starts at every power-on.\n".into(),
        (false, false) => {
            "Loaded the FPGA. The design is lost at power-off; --persist keeps it.\n".into()
        }
    })
}
