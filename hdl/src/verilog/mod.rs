//! Prints a rust-hdl design as Verilog-2005.
//!
//! rust-hdl's own printer drops parentheses, makes every literal 32 bits wide, passes clocks
//! through procedural blocks and always writes initial values, so its Verilog can differ from the
//! Rust and cannot pass a lint. This one reads the same syntax tree, gives every operand its Rust
//! width, folds constants and writes registers as `always @(posedge ...)`.

mod expr;
mod gather;
mod lower;
mod statement;
mod write;

use rust_hdl::prelude::{Block, Verilog, Wrapper, check_all};

/// A design that cannot be printed. For panelgen's own blocks this is a bug.
#[derive(Debug, thiserror::Error)]
#[error("cannot turn the gateware into Verilog: {0}\n  help: please report this as a bug")]
pub struct PrintError(String);

/// Which way a port points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
    Inout,
}

/// A port of a printed module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    pub name: String,
    pub direction: Direction,
    pub width: usize,
}

/// How to print.
#[derive(Clone, Debug)]
pub struct Style {
    /// The top module's name, and the prefix of every other module's.
    pub name: String,
    /// Whether registers start at zero. Without that, the design must rely on its reset.
    pub initial_values: bool,
    /// New names for top-level ports, such as `plus_0` to `lvds0_clock_p`.
    pub renamed_ports: Vec<(String, String)>,
}

impl Style {
    pub fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            initial_values: true,
            renamed_ports: Vec::new(),
        }
    }
}

/// A design as text, with the ports of its top module.
#[derive(Clone, Debug)]
pub struct Printed {
    pub text: String,
    pub ports: Vec<Port>,
}

/// Prints `top` and everything in it.
///
/// A register whose name ends in `_copy` is marked `keep`, so that synthesis leaves deliberate
/// duplicates apart. So is a signal whose name starts with `clock_`, for constraints to find.
pub fn print(top: &mut dyn Block, style: &Style) -> Result<Printed, PrintError> {
    top.connect_all();
    check_all(top).map_err(|fault| PrintError(format!("{fault:?}")))?;
    let mut module = gather::gather(top)
        .ok_or_else(|| PrintError("a signal is signed, or wider than 128 bits".into()))?;
    for atom in &mut module.atoms {
        let renamed = style
            .renamed_ports
            .iter()
            .find(|(old, _)| *old == atom.name);
        if let Some((_, new)) = renamed {
            atom.name.clone_from(new);
        }
    }
    let text = write::design(&module, style).map_err(PrintError)?;
    Ok(Printed {
        text,
        ports: module.ports().map(|(_, port)| port).collect(),
    })
}

/// The present value of each port of `block` in rust-hdl's simulator, in the order of
/// [`Printed::ports`].
pub fn port_values(block: &dyn Block) -> Vec<u128> {
    let module = gather::gather_ports(block);
    module.ports().map(|(atom, _)| atom.value).collect()
}

/// The Verilog of a block that only instantiates a vendor's primitive or a user's module.
pub fn instance(code: String) -> Verilog {
    Verilog::Wrapper(Wrapper {
        code,
        cores: String::new(),
    })
}

/// Entries for [`Style::renamed_ports`]: the elements of each `Vec` of ports get the names given.
pub fn numbered_ports(groups: &[(&str, &[&str])]) -> Vec<(String, String)> {
    let named = groups.iter().flat_map(|(field, names)| {
        let numbered = names.iter().enumerate();
        numbered.map(move |(index, name)| (format!("{field}_{index}"), (*name).to_owned()))
    });
    named.collect()
}
