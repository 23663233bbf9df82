//! Installs the tools and prints what `doctor` finds.

use panelgen_toolchain::{Error, Toolchain};

fn main() -> Result<(), Error> {
    let tools = Toolchain::new()?.with_progress(|line| eprintln!("{line}"));
    println!("{}", tools.setup()?.folder.display());
    for status in tools.doctor() {
        let state = status.problem.or(status.version).unwrap_or_default();
        println!("{:16}{state}", status.tool);
    }
    Ok(())
}
