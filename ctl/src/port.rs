//! Opening a serial port, and finding the board's.

use crate::{Connection, Error, wire::Line};
use serialport::{ClearBuffer, SerialPort, SerialPortType};
use std::{io, thread, time::Duration};

const FTDI: u16 = 0x0403;
const FT2232H: u16 = 0x6010;
/// FTDI, Silicon Labs, WCH and Prolific.
const USUAL_MAKERS: [u16; 4] = [FTDI, 0x10C4, 0x1A86, 0x067B];

impl Line for Box<dyn SerialPort> {
    fn discard(&mut self) -> io::Result<()> {
        Ok(self.clear(ClearBuffer::Input)?)
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.set_timeout(Duration::from_secs(1))?;
        self.write_all(bytes)
    }

    fn receive(&mut self, wait: Duration) -> io::Result<Option<u8>> {
        self.set_timeout(wait)?;
        let mut byte = [0];
        match self.read_exact(&mut byte) {
            Err(cause) if cause.kind() == io::ErrorKind::TimedOut => Ok(None),
            read => read.map(|()| Some(byte[0])),
        }
    }
}

impl Connection {
    /// Opens `port`. Each request may take `timeout`, with its retries.
    pub fn open(port: &str, timeout: Duration) -> Result<Self, Error> {
        let builder = serialport::new(port, 115_200);
        // On a pseudo-terminal, the exclusive flag would outlive a run that is killed.
        #[cfg(unix)]
        let builder = builder.exclusive(false);
        let line = builder.open().map_err(|cause| Error::Port {
            port: port.into(),
            cause: cause.into(),
        })?;
        Ok(Self::over(Box::new(line), port, timeout))
    }

    /// Asks the USB serial ports for their status, and opens the only one that answers.
    ///
    /// Ports of other makers than the usual adapters' are asked only if none of those answers.
    pub fn find(timeout: Duration) -> Result<Self, Error> {
        // serialport panics without this folder, which some containers lack.
        if cfg!(target_os = "linux") && std::fs::read_dir("/sys/class/tty").is_err() {
            return Err(Error::NotFound(vec![
                "/sys/class/tty cannot be read".into(),
            ]));
        }
        let ports = serialport::available_ports()
            .map_err(|cause| Error::NotFound(vec![cause.to_string()]))?;
        let mut rounds = [Vec::new(), Vec::new()];
        for port in ports {
            // macOS lists each port twice, as tty.* and as cu.*.
            if let SerialPortType::UsbPort(usb) = port.port_type
                && !port.port_name.starts_with("/dev/tty.")
                && let Some(round) = round(usb.vid, usb.pid, usb.interface)
            {
                rounds[round].push(port.port_name);
            }
        }
        search(&rounds, |port| Self::open(port, timeout))
    }
}

/// When a port is asked: first, second or never.
pub(crate) fn round(maker: u16, product: u16, interface: Option<u8>) -> Option<usize> {
    // Interface 0 is wired to JTAG or the flash, where stray bytes could do harm.
    let may_be_jtag = (maker, product) == (FTDI, FT2232H) && interface != Some(1);
    (!may_be_jtag).then_some(usize::from(!USUAL_MAKERS.contains(&maker)))
}

pub(crate) fn search(
    rounds: &[Vec<String>],
    open: impl Fn(&str) -> Result<Connection, Error> + Sync,
) -> Result<Connection, Error> {
    let ask = |port: &str| {
        let mut board = open(port)?;
        board.status().map(|_| board)
    };
    let mut tried = Vec::new();
    for ports in rounds {
        // All at once, so that silent ports cost one timeout between them.
        let answers = thread::scope(|scope| {
            let asked = Vec::from_iter(ports.iter().map(|port| scope.spawn(|| ask(port))));
            Vec::from_iter(asked.into_iter().filter_map(|thread| thread.join().ok()))
        });
        let mut boards = Vec::new();
        for answer in answers {
            match answer {
                Ok(board) => boards.push(board),
                Err(Error::Timeout { port, .. }) => tried.push(format!("{port}: no reply")),
                Err(other) => tried.extend(other.to_string().lines().map(String::from)),
            }
        }
        if boards.len() > 1 {
            return Err(Error::Several(
                boards.iter().map(|board| board.port().into()).collect(),
            ));
        }
        if let Some(board) = boards.pop() {
            return Ok(board);
        }
    }
    Err(Error::NotFound(tried))
}
