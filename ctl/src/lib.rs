//! Controls a running panelgen design over its serial port.
