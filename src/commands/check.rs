//! `panelgen check`

use super::sim;
use crate::{
    args::{PanelArgs, out_folder, read_text},
    failure::Outcome,
    output::Output,
};
use panelgen_sim::GeneratorCheck;
use std::path::PathBuf;

/// Run your own timing generator against the virtual panel
#[derive(clap::Args)]
pub struct Args {
    /// The generator's module [default: the only one that no other instantiates]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// How many frames to save
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u32).range(1..))]
    frames: u32,
    /// The folder for the pictures [default: out/PANEL-check]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    panel: PanelArgs,
    /// Verilog files that make one pixel a clock
    #[arg(required = true, value_name = "FILE", help_heading = None)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    ports: Ports,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Ports (those with the usual names are found without these)")]
struct Ports {
    /// The pixel clock
    #[arg(long, value_name = "PORT")]
    clock: Option<String>,
    /// An active-high reset
    #[arg(long, value_name = "PORT")]
    reset: Option<String>,
    /// An active-low reset
    #[arg(long, value_name = "PORT")]
    reset_n: Option<String>,
    /// Data enable
    #[arg(long, value_name = "PORT")]
    de: Option<String>,
    /// The horizontal sync
    #[arg(long, value_name = "PORT")]
    hsync: Option<String>,
    /// The vertical sync
    #[arg(long, value_name = "PORT")]
    vsync: Option<String>,
    /// Red, of any width
    #[arg(long, value_name = "PORT")]
    red: Option<String>,
    /// Green, of any width
    #[arg(long, value_name = "PORT")]
    green: Option<String>,
    /// Blue, of any width
    #[arg(long, value_name = "PORT")]
    blue: Option<String>,
    /// Hold another input at a value instead of 0; may be repeated
    #[arg(long, value_name = "PORT=N", value_parser = tie)]
    tie: Vec<(String, u64)>,
}

fn tie(text: &str) -> Result<(String, u64), &'static str> {
    let parsed = text
        .split_once('=')
        .and_then(|(port, value)| Some((port.to_owned(), value.parse().ok()?)));
    parsed.ok_or("write a port and a whole number, as in enable=1")
}

pub fn run(args: &Args, out: &Output) -> Outcome {
    let panel = args.panel.open()?;
    out.notes(panel.assumptions());
    let texts = args
        .files
        .iter()
        .map(|path| read_text(path))
        .collect::<Outcome<_>>()?;
    let check = GeneratorCheck::new(&panel, texts, args.top.as_deref());
    let mut check = check
        .map_err(|error| error.within(args.files[0].display()))?
        .frames(args.frames);
    let ports = &args.ports;
    for (role, name) in [
        ("clock", &ports.clock),
        ("reset", &ports.reset),
        ("reset-n", &ports.reset_n),
        ("de", &ports.de),
        ("hsync", &ports.hsync),
        ("vsync", &ports.vsync),
        ("red", &ports.red),
        ("green", &ports.green),
        ("blue", &ports.blue),
    ] {
        if let Some(name) = name {
            check = check.port(role, name)?;
        }
    }
    for (name, value) in &ports.tie {
        check = check.tie(name, *value)?;
    }
    let folder = out_folder(args.out.as_deref(), &panel, "check");
    sim::print(&check.run(&out.tools()?, &folder)?, out)
}
