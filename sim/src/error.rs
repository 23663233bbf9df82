//! Why a simulation could not be run. A failed check is a result, not an error.

/// Why a simulation could not be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Bad input or an impossible request.
    #[error(transparent)]
    Input(#[from] panelgen_panel::Error),
    /// A tool is missing or failed.
    #[error(transparent)]
    Tool(#[from] panelgen_toolchain::Error),
    /// The board's design could not be made.
    #[error(transparent)]
    Board(#[from] panelgen_bsp::Error),
    /// The gateware could not be printed.
    #[error(transparent)]
    Print(#[from] panelgen_hdl::PrintError),
    /// The compiled model could not be loaded.
    #[error(
        "cannot load the compiled model: {0}\n  help: delete panelgen's cache folder and try again"
    )]
    Load(String),
    /// The pseudo-terminal of a live simulation failed.
    #[error(
        "the pseudo-terminal failed: {0}\n  help: check that /dev/ptmx exists and that you may open it"
    )]
    Terminal(String),
    /// The Verilog stopped the simulation, as a model of a primitive does when it is misused.
    #[error("the simulation stopped: {0}")]
    Stopped(String),
}
