//! What can go wrong between a design and a programmed board.

/// Why a design was not built or flashed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Bad input or an impossible request.
    #[error(transparent)]
    Input(#[from] panelgen_panel::Error),
    /// A tool is missing or failed.
    #[error(transparent)]
    Tool(#[from] panelgen_toolchain::Error),
    /// The gateware could not be printed.
    #[error(transparent)]
    Print(#[from] panelgen_hdl::PrintError),
    /// A tool ran, but its result cannot be used.
    #[error("{0}")]
    Unusable(String),
    /// The board is missing or could not be programmed.
    #[error("{0}")]
    Programmer(String),
}
