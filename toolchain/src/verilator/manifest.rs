//! Reads the list of files and switches that Verilator writes for make.

/// The parts of `Vmodel_classes.mk`.
#[derive(Debug, Default)]
pub(super) struct Manifest {
    /// Generated files that run every cycle, without `.cpp`.
    pub fast: Vec<String>,
    /// Generated files that run once.
    pub slow: Vec<String>,
    /// The files of Verilator's runtime that the model needs.
    pub runtime: Vec<String>,
    /// Switches such as `VM_TRACE=1`.
    pub switches: Vec<String>,
}

impl Manifest {
    pub fn parse(makefile: &str) -> Self {
        let mut manifest = Self::default();
        for line in makefile.replace("\\\n", " ").lines() {
            let words: Vec<&str> = line.split_whitespace().collect();
            match words[..] {
                [name, "+=", ref files @ ..] => {
                    let list = match name {
                        "VM_CLASSES_FAST" | "VM_SUPPORT_FAST" => &mut manifest.fast,
                        "VM_CLASSES_SLOW" | "VM_SUPPORT_SLOW" => &mut manifest.slow,
                        "VM_GLOBAL_FAST" | "VM_GLOBAL_SLOW" => &mut manifest.runtime,
                        _ => continue,
                    };
                    list.extend(files.iter().map(|&file| file.to_owned()));
                }
                [name, "=", value] if name.starts_with("VM_") && name != "VM_PARALLEL_BUILDS" => {
                    manifest.switches.push(format!("{name}={value}"));
                }
                _ => {}
            }
        }
        manifest
    }

    /// Whether the model has delays, which Verilator turns into C++20 coroutines.
    pub fn has_timing(&self) -> bool {
        self.switches.iter().any(|switch| switch == "VM_TIMING=1")
    }
}
