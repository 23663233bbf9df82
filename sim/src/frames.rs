//! Saves the first frames of a run as PNG files.

use crate::{
    Error,
    panel::{Check, Frame},
};
use panelgen_toolchain::write_atomic;
use std::path::{Path, PathBuf};

pub(crate) fn unwritable(folder: &Path, cause: &std::io::Error) -> panelgen_panel::Error {
    let problem = format!("cannot write into {}: {cause}", folder.display());
    panelgen_panel::Error::new(problem, "", "pass another folder as --out")
}

pub(crate) struct FrameFiles {
    folder: PathBuf,
    wanted: usize,
    pub paths: Vec<PathBuf>,
}

impl FrameFiles {
    /// Makes the folder now, so that a bad one is found before the tools take their time.
    pub fn new(folder: &Path, wanted: u32) -> Result<Self, Error> {
        std::fs::create_dir_all(folder).map_err(|cause| unwritable(folder, &cause))?;
        Ok(Self {
            folder: folder.to_owned(),
            wanted: wanted as usize,
            paths: Vec::new(),
        })
    }

    pub fn is_full(&self) -> bool {
        self.paths.len() == self.wanted
    }

    pub fn save(&mut self, frame: &Frame) -> Result<(), Error> {
        if !self.is_full() {
            let path = self
                .folder
                .join(format!("frame-{}.png", self.paths.len() + 1));
            write_atomic(&path, &frame.to_png())?;
            self.paths.push(path);
        }
        Ok(())
    }

    pub fn check(&self) -> Check {
        Check::new(
            "frames saved",
            self.is_full(),
            self.paths.len().to_string(),
            self.wanted.to_string(),
        )
    }
}
