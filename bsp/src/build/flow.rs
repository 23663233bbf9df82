//! Runs Yosys, nextpnr and the packer in one folder.

use super::{
    ClockResult, Outcome,
    report::{self, Report},
};
use crate::{Error, Target, error::users_fault, family::Flow};
use panelgen_toolchain::{CacheEntry, Tool, Toolchain, write_atomic};
use std::{fs, path::Path};

/// The top module, and the stem of the files in a build folder.
pub const NAME: &str = "panelgen";

/// A placement is good enough to stop looking when every clock has this much to spare.
pub const WANTED_MARGIN: f64 = 1.05;

const SEEDS: u32 = 24;

pub const OUTCOME: &str = "outcome.json";

/// The folder of a finished build of `verilog`, which may not have closed timing.
///
/// Tools get only fixed relative paths: the WebAssembly ones cannot see every folder, and no text
/// of the user's reaches a script.
pub fn run(target: &Target, verilog: &str, tools: &Toolchain) -> Result<CacheEntry, Error> {
    let flow = target.board().family().flow();
    let constraints = target.constraints();
    let mut key = vec![
        env!("CARGO_PKG_VERSION").to_owned(),
        synthesis_script(target),
        router_arguments(target).join(" "),
    ];
    for tool in [Tool::Yosys, flow.router, flow.packer] {
        key.push(tools.identity(tool)?);
    }
    let mut key: Vec<&[u8]> = key.iter().map(String::as_bytes).collect();
    key.extend([verilog.as_bytes(), constraints.as_bytes()]);
    tools.cached("builds", &key, |folder| {
        write_atomic(&folder.join(format!("{NAME}.v")), verilog.as_bytes())?;
        write_atomic(
            &folder.join(format!("{NAME}.{}", flow.constraints)),
            constraints.as_bytes(),
        )?;
        let mut commands = Vec::new();
        let mut run = |tool: Tool, arguments: Vec<String>, log: &str| {
            let borrowed: Vec<&str> = arguments.iter().map(String::as_str).collect();
            let said = tools.run(tool, &borrowed, folder, log)?;
            commands.push((tool.name().to_owned(), arguments));
            Ok(said)
        };
        tools.progress("synthesising with Yosys");
        let has_source = target.design().options().source.is_some();
        run(
            Tool::Yosys,
            vec!["-p".into(), synthesis_script(target)],
            "yosys.log",
        )
        .map_err(|error| match error {
            Error::Tool(failed) if has_source => {
                users_fault(failed).map_or_else(Error::Tool, Error::Input)
            }
            other => other,
        })?;
        let mut outcome = place_and_route(target, tools, folder, &mut run)?;
        if outcome.margin() >= 1.0 {
            tools.progress("packing the bitstream");
            let mut arguments = Vec::from_iter(flow.pack_arguments.iter().map(|&flag| flag.into()));
            arguments.extend([
                flow.routed[0].1.into(),
                format!("{NAME}.{}", flow.bitstream),
            ]);
            run(flow.packer, arguments, "pack.log")?;
        }
        outcome.commands = commands;
        let json = serde_json::to_vec_pretty(&outcome).expect("plain data serialises");
        Ok(write_atomic(&folder.join(OUTCOME), &json)?)
    })
}

fn synthesis_script(target: &Target) -> String {
    let family = target.board().family();
    let (synthesis, placement) = (family.flow().synthesis, family.placement(target));
    format!(
        "read_verilog -sv {NAME}.v; {synthesis} -top {NAME}; {placement}write_json netlist.json"
    )
}

fn router_arguments(target: &Target) -> Vec<String> {
    let family = target.board().family();
    let Flow {
        constraints,
        routed,
        ..
    } = family.flow();
    let mut arguments = family.router_arguments(target.board());
    arguments.extend([format!("--{constraints}"), format!("{NAME}.{constraints}")]);
    // Timing is judged from the report, crossings included.
    let fixed = [
        "--json",
        "netlist.json",
        "--report",
        report::FILE,
        "--timing-allow-fail",
    ];
    arguments.extend(fixed.map(String::from));
    arguments.extend(
        routed
            .iter()
            .flat_map(|&(flag, file)| [flag.into(), file.into()]),
    );
    arguments
}

type Runner<'a> = dyn FnMut(Tool, Vec<String>, &str) -> Result<String, Error> + 'a;

/// Tries seeds in order, so that the result depends on nothing else. It leaves the best one's
/// routed design in `folder`.
fn place_and_route(
    target: &Target,
    tools: &Toolchain,
    folder: &Path,
    run: &mut Runner,
) -> Result<Outcome, Error> {
    let family = target.board().family();
    let flow = family.flow();
    let rename_routed = |from: &str, to: &str| {
        flow.routed.iter().try_for_each(|(_, file)| {
            let [from, to] = [from, to].map(|prefix| folder.join(format!("{prefix}{file}")));
            fs::rename(&from, to).map_err(|cause| panelgen_toolchain::Error::io(&from, cause))
        })
    };
    let mut best: Option<Outcome> = None;
    for seed in 1..=SEEDS {
        tools.progress(&format!("placing and routing with seed {seed}"));
        let mut arguments = router_arguments(target);
        arguments.extend(["--seed".into(), seed.to_string()]);
        let log = run(flow.router, arguments, &format!("nextpnr-seed{seed}.log"))?;
        report::check_log(&log)?;
        let report = Report::read(folder)?;
        let mut clocks: Vec<ClockResult> = report.clocks(&target.clocks())?;
        clocks.extend(family.crossings(target, &report, folder)?);
        let outcome = Outcome {
            seed,
            clocks,
            resources: report.resources(flow),
            commands: Vec::new(),
        };
        let margin = outcome.margin();
        if best.as_ref().is_none_or(|best| margin > best.margin()) {
            rename_routed("", "best-")?;
            best = Some(outcome);
        }
        if margin >= WANTED_MARGIN {
            break;
        }
    }
    rename_routed("best-", "")?;
    Ok(best.expect("at least one seed was tried"))
}
