//! FPGA boards for panelgen: clocks, pads, builds and wiring.
