//! Finds, installs and runs Yosys, nextpnr and Verilator for panelgen.
