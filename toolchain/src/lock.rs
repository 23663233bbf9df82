//! File locks, which hold between threads and processes and die with their holder.

use crate::Error;
use crate::error::At;
use std::fs::{self, File, TryLockError};
use std::path::Path;
use std::process::Stdio;

/// Held until dropped.
pub(crate) struct Lock(File);

impl Lock {
    /// Takes the lock alone, calling `on_wait` first if someone else has it.
    pub fn exclusive(path: &Path, on_wait: impl FnOnce()) -> Result<Self, Error> {
        if let Some(lock) = Self::if_free(path)? {
            return Ok(lock);
        }
        on_wait();
        let file = open(path)?;
        file.lock().at(path)?;
        Ok(Self(file))
    }

    pub fn if_free(path: &Path) -> Result<Option<Self>, Error> {
        let file = open(path)?;
        match file.try_lock() {
            Ok(()) => Ok(Some(Self(file))),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(cause)) => Err(Error::io(path, cause)),
        }
    }

    pub fn shared(path: &Path) -> Result<Self, Error> {
        let file = open(path)?;
        file.lock_shared().at(path)?;
        Ok(Self(file))
    }

    /// The empty lock file as a child's standard input. If we are killed, the lock then lasts
    /// as long as the child does.
    pub fn as_stdin(&self) -> std::io::Result<Stdio> {
        self.0.try_clone().map(Stdio::from)
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing is not enough while another thread's fork holds a copy of the descriptor.
        let _ = self.0.unlock();
    }
}

fn open(path: &Path) -> Result<File, Error> {
    if let Some(parent) = path.parent() {
        fs::create_dir_all(parent).at(parent)?;
    }
    let mut options = File::options();
    options.read(true).append(true).create(true);
    options.open(path).at(path)
}
