//! Guards the first run of a YoWASP tool.
//!
//! That run compiles WebAssembly to machine code and writes it in place, under any other
//! process that has the file mapped. So first runs take turns.

use crate::error::At;
use crate::lock::Lock;
use crate::run::ask;
use crate::{Error, Tool, Toolchain};
use std::path::PathBuf;
use std::process::Command;

impl Toolchain {
    /// Whether the tool is a YoWASP build with no machine code in YoWASP's cache.
    pub(crate) fn needs_first_run(&self, tool: Tool) -> Result<bool, Error> {
        let path = self.locate(tool)?.path;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let Some(package) = tool
            .yowasp_package()
            .filter(|_| name.starts_with("yowasp-"))
        else {
            return Ok(false);
        };
        let module = match tool {
            Tool::Iceunpack => Tool::Icepack,
            other => other,
        };
        let folder = self.yowasp_cache().join(format!("{package}/{module}.wasm"));
        if !folder
            .read_dir()
            .is_ok_and(|mut files| files.next().is_some())
        {
            return Ok(true);
        }
        // Wait in case the file is still being written. A read-only cache has no writer.
        drop(Lock::shared(&self.first_run_lock(tool)));
        Ok(false)
    }

    pub(crate) fn first_run(&self, tool: Tool) -> Result<(), Error> {
        self.warm(tool, self.command(tool)?)
    }

    /// Runs `command` once, with no other first run of its package under way.
    pub(crate) fn warm(&self, tool: Tool, mut command: Command) -> Result<(), Error> {
        self.progress(&match tool {
            Tool::Yosys => format!("Preparing {tool}; the first time takes a minute or two"),
            _ => format!("Preparing {tool}"),
        });
        let path = self.first_run_lock(tool);
        let lock = Lock::exclusive(&path, || {})?;
        command
            .arg(tool.probe_arg())
            .stdin(lock.as_stdin().at(&path)?);
        ask(tool, &mut command).map(drop)
    }

    /// It lives in YoWASP's cache, which several panelgen folders may share.
    fn first_run_lock(&self, tool: Tool) -> PathBuf {
        let package = tool.yowasp_package().unwrap_or_default();
        self.yowasp_cache().join(format!("panelgen-{package}.lock"))
    }

    pub(crate) fn yowasp_cache(&self) -> PathBuf {
        if let Some(path) = self.var("YOWASP_CACHE_DIR") {
            return self.start_dir.join(path);
        }
        let user = directories::BaseDirs::new();
        let caches = user
            .as_ref()
            .map_or(&*self.cache_dir, |user| user.cache_dir());
        caches.join("YoWASP")
    }
}
