//! `panelgen sim`

use crate::{
    args::{DesignArgs, board_help, out_folder},
    failure::{Failure, Outcome, Status},
    output::{Output, bullets, row, table},
};
use panelgen_bsp::{Board, Target};
use panelgen_sim::{Report, Simulation};
use std::path::PathBuf;

/// Run the gateware in Verilator against a virtual panel, and save the picture
#[derive(clap::Args)]
pub struct Args {
    #[arg(long, help = board_help() + " [default: an ideal serialiser]")]
    board: Option<String>,
    /// How many frames to save
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u32).range(1..))]
    frames: u32,
    /// Write a waveform of the power sequence and the first lines, for GTKWave or Surfer
    #[arg(long)]
    trace: bool,
    /// Run the power delays whole, instead of about 1000 times faster
    #[arg(long)]
    real_time: bool,
    /// Build, and run the gate-level netlist instead of the Verilog
    #[arg(long, requires = "board")]
    netlist: bool,
    /// The folder for the pictures [default: out/PANEL-BOARD]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    design: DesignArgs,
}

pub fn run(args: &Args, out: &Output) -> Outcome {
    let design = args.design.design(out)?;
    let board = args.board.as_deref().map(Board::open).transpose()?;
    let folder = out_folder(
        args.out.as_deref(),
        design.panel(),
        board.as_ref().map_or("ideal", Board::name),
    );
    let simulation = match board {
        Some(board) if args.netlist => Simulation::of_netlist(Target::new(design, board)?),
        Some(board) => Simulation::on_board(Target::new(design, board)?),
        None => Simulation::ideal(design),
    };
    let simulation = simulation
        .frames(args.frames)
        .real_time(args.real_time)
        .trace(args.trace);
    print(&simulation.run(&out.tools()?, &folder)?, out)
}

/// Prints measured beside allowed, and fails if a check did.
pub fn print(report: &Report, out: &Output) -> Outcome {
    out.result(report, || {
        let mut rows = vec![row!["", "CHECK", "MEASURED", "ALLOWED"]];
        for check in &report.checks {
            let verdict = if check.passed { "ok" } else { "FAIL" };
            rows.push(row![verdict, check.name, check.measured, check.limit]);
        }
        let files = report.frames.iter().chain(&report.trace);
        let files: String = files
            .map(|path| format!("Wrote {}\n", path.display()))
            .collect();
        let verdict = if report.passed { "Passed" } else { "Failed" };
        format!(
            "{}\n{}\n{files}{verdict}\n",
            table(&rows),
            bullets(&report.notes)
        )
    })?;
    let failed = report.checks.iter().filter(|check| !check.passed);
    let failed: Vec<String> = failed
        .map(|check| {
            format!(
                "\n  {}: {} (allowed: {})",
                check.name, check.measured, check.limit
            )
        })
        .collect();
    if failed.is_empty() {
        return Ok(());
    }
    Err(Failure::new(
        Status::CheckFailed,
        format!("the virtual panel objects{}", failed.concat()),
    ))
}
