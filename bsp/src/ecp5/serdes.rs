//! The DCUA as two transmit lanes at 2.7 Gbit/s. None of its settings has been tried on silicon.

use super::serdes_control::{SciBus, SerdesResets};
use panelgen_hdl::internal::instance;
use rust_hdl::prelude::*;

/// The reference times 20, and the analogue settings that LiteICLink uses.
const DUAL_PARAMETERS: [(&str, &str); 18] = [
    ("MACROPDB", "0b1"),
    ("IB_PWDNB", "0b1"),
    ("TXPLL_PWDNB", "0b1"),
    ("REFCK_MODE", "0b000"),
    ("TX_VCO_CK_DIV", "0b000"),
    ("BITCLK_LOCAL_EN", "0b1"),
    ("SYNC_LOCAL_EN", "0b1"),
    ("CMUSETI4CPP", "0d3"),
    ("CMUSETI4CPZ", "0d3"),
    ("CMUSETICP4P", "0b01"),
    ("CMUSETICP4Z", "0b101"),
    ("SETPLLRC", "0d1"),
    ("SETIRPOLY_AUX", "0b01"),
    ("SETIRPOLY_CH", "0b01"),
    ("SETICONST_AUX", "0b01"),
    ("SETICONST_CH", "0b10"),
    ("REQ_ISET", "0b011"),
    ("PD_ISET", "0b11"),
];

/// Raw 10-bit codes, two a clock, into 50 ohm. The drive's slices are set at run time.
const CHANNEL_PARAMETERS: [(&str, &str); 8] = [
    ("UC_MODE", "0b1"),
    ("ENC_BYPASS", "0b1"),
    ("TPWDNB", "0b1"),
    ("RTERM_TX", "0d19"),
    ("TX_GEAR_MODE", "0b1"),
    ("FF_TX_H_CLK_EN", "0b1"),
    ("FF_TX_F_CLK_DIS", "0b1"),
    ("TDRV_POST_EN", "0b1"),
];

#[derive(LogicBlock, Default)]
pub(crate) struct Dcua {
    /// 135 MHz.
    pub reference: Signal<In, Clock>,
    pub resets: Signal<In, SerdesResets>,
    pub sci: Signal<In, SciBus>,
    /// Takes the lane out of electrical idle.
    pub lanes_on: [Signal<In, Bit>; 2],
    pub codes: [Signal<In, Bits<20>>; 2],
    pub link_clock: Signal<Out, Clock>,
    pub unlocked: Signal<Out, Bit>,
    _site: u8,
}

impl Dcua {
    pub fn at(site: u8) -> Self {
        Self {
            _site: site,
            ..Self::default()
        }
    }
}

impl Logic for Dcua {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.link_clock.connect();
        self.unlocked.connect();
    }

    fn hdl(&self) -> Verilog {
        let (resets, sci) = (SerdesResets::default(), SciBus::default());
        let mut parameters =
            Vec::from_iter(DUAL_PARAMETERS.map(|(name, value)| format!(".D_{name}(\"{value}\")")));
        let dual_reset = resets.get_my_offset_dual();
        let mut ports = vec![
            ".D_REFCLKI(reference), .D_FFC_MACROPDB(1'b1), .D_FFS_PLOL(unlocked), .CH0_FF_TX_PCLK(link_clock)".to_owned(),
            format!(".D_FFC_MACRO_RST(!resets[{dual_reset}]), .D_FFC_DUAL_RST(!resets[{dual_reset}]), .D_FFC_TRST(!resets[{dual_reset}])"),
            format!(".D_FFC_SYNC_TOGGLE(resets[{}])", resets.get_my_offset_sync_toggle()),
            format!(".D_SCIRD(1'b0), .D_SCIWSTN(!sci[{}])", sci.get_my_offset_write()),
        ];
        ports.extend((0..6).map(|bit| {
            format!(
                ".D_SCIADDR{bit}(sci[{}])",
                sci.get_my_offset_address() + bit
            )
        }));
        ports.extend(
            (0..8).map(|bit| format!(".D_SCIWDATA{bit}(sci[{}])", sci.get_my_offset_data() + bit)),
        );
        for channel in 0..2 {
            parameters.extend(
                CHANNEL_PARAMETERS.map(|(name, value)| format!(".CH{channel}_{name}(\"{value}\")")),
            );
            let select = sci.get_my_offset_channels() + channel;
            let own = [
                "FFC_TXPWDNB(1'b1)".to_owned(),
                format!("FFC_LANE_TX_RST(!resets[{}])", resets.get_my_offset_lanes()),
                format!("FFC_EI_EN(!lanes_on_{channel})"),
                "FF_TXI_CLK(link_clock)".into(),
                format!("SCIEN(sci[{select}])"),
                format!("SCISEL(sci[{select}])"),
            ];
            // The second code starts at bit 12.
            let data = (0..20)
                .map(|bit| format!("FF_TX_D_{}(codes_{channel}[{bit}])", bit + bit / 10 * 2));
            ports.extend(
                own.into_iter()
                    .chain(data)
                    .map(|port| format!(".CH{channel}_{port}")),
            );
        }
        instance(format!(
            "// Only LOC chooses the pins.\n(* LOC = \"DCU{}\" *)\nDCUA #(\n    {}\n) dcu (\n    {}\n);",
            self._site,
            parameters.join(",\n    "),
            ports.join(",\n    ")
        ))
    }
}
