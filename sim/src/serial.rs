//! The host's end of the board's serial port, in ticks.

use std::collections::VecDeque;

pub struct SerialLine {
    ticks_per_bit: f64,
    /// Bytes still to send to the board.
    pub outgoing: VecDeque<u8>,
    /// Bytes that the board has sent.
    pub incoming: Vec<u8>,
    /// When the byte being sent began, and its ten bits.
    sending: Option<(u64, u16)>,
    /// When the byte being received began, the bits sampled so far, and their count.
    receiving: Option<(u64, u16, u32)>,
}

impl SerialLine {
    pub(crate) fn new(ticks_per_bit: f64) -> Self {
        Self {
            ticks_per_bit,
            outgoing: VecDeque::new(),
            incoming: Vec::new(),
            sending: None,
            receiving: None,
        }
    }

    fn after(&self, start: u64, bits: f64) -> u64 {
        start + (bits * self.ticks_per_bit).ceil() as u64
    }

    /// Whether the line to the board is low now, and when that may change.
    pub(crate) fn drive(&mut self, now: u64) -> (bool, u64) {
        if self
            .sending
            .is_none_or(|(start, _)| now >= self.after(start, 10.0))
        {
            self.sending = self
                .outgoing
                .pop_front()
                .map(|byte| (now, 0x200 | u16::from(byte) << 1));
        }
        let bit = self.sending.and_then(|(start, bits)| {
            let ends = (0..10).map(|index| {
                (
                    bits >> index & 1 == 0,
                    self.after(start, f64::from(index + 1)),
                )
            });
            ends.into_iter().find(|(_, end)| *end > now)
        });
        let (is_low, until) = bit.unwrap_or((false, u64::MAX));
        (is_low, until.min(self.next_sample().unwrap_or(u64::MAX)))
    }

    fn next_sample(&self) -> Option<u64> {
        self.receiving
            .map(|(start, _, count)| self.after(start, f64::from(count) + 0.5))
    }

    /// Call whenever the line from the board changes, and at the time that `drive` gave.
    pub(crate) fn observe(&mut self, now: u64, is_low: bool) {
        let is_due = self.next_sample().is_some_and(|due| now >= due);
        match &mut self.receiving {
            None if is_low => self.receiving = Some((now, 0, 0)),
            Some((_, bits, 9)) if is_due => {
                self.incoming
                    .extend((!is_low).then_some((*bits >> 1) as u8));
                self.receiving = None;
            }
            Some((_, bits, count)) if is_due => {
                *bits |= u16::from(!is_low) << *count;
                *count += 1;
            }
            _ => {}
        }
    }
}
