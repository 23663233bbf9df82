//! `panelgen completions`

use crate::{Cli, failure::Outcome, output::Output};
use clap::CommandFactory;

/// Print a completion script for a shell
#[derive(clap::Args)]
pub struct Args {
    shell: clap_complete::Shell,
}

pub fn run(args: &Args, out: &Output) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "panelgen", &mut script);
    out.bytes(&script)
}
