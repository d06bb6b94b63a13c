//! The frame formats and rates of IEEE 802.11: their timing and their errors.

use serde::{Deserialize, Serialize};

use super::coding::CodeRate::{FiveSixths, Half, ThreeQuarters, TwoThirds};
use super::coding::{CodeRate, Coding};
use crate::sim::SimTime;
use crate::sim::check::{Checked, Invalid, Under, within};

pub const DEFAULT_MBPS: f64 = 6.0;
const SERVICE_AND_TAIL_BITS: u32 = 16 + 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Format {
    /// 802.11p, in 10 MHz. All others take 20 MHz.
    Ofdm10,
    /// 802.11a.
    Ofdm20,
    /// 802.11n, mixed format: one more spatial stream for every eight schemes.
    Ht { mcs: u32 },
    /// 802.11ac, one stream.
    Vht { mcs: u32 },
    /// 802.11ax, one user and one stream.
    He { mcs: u32 },
}

const fn coding(coded_bits: u32, code: CodeRate) -> Coding {
    Coding { coded_bits, code }
}

#[rustfmt::skip]
const LEGACY_SCHEMES: [Coding; 8] = [
    coding(1, Half), coding(1, ThreeQuarters), coding(2, Half), coding(2, ThreeQuarters),
    coding(4, Half), coding(4, ThreeQuarters), coding(6, TwoThirds), coding(6, ThreeQuarters),
];

#[rustfmt::skip]
const NUMBERED_SCHEMES: [Coding; 12] = [
    coding(1, Half), coding(2, Half), coding(2, ThreeQuarters), coding(4, Half),
    coding(4, ThreeQuarters), coding(6, TwoThirds), coding(6, ThreeQuarters), coding(6, FiveSixths),
    coding(8, ThreeQuarters), coding(8, FiveSixths), coding(10, ThreeQuarters), coding(10, FiveSixths),
];

/// The intervals of channel access, which follow the channel's width.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    pub slot: SimTime,
    pub sifs: SimTime,
    /// The airtime of an acknowledgement at the lowest rate.
    pub ack: SimTime,
}

#[derive(Clone, Copy, Debug)]
pub struct Rate {
    format: Format,
    coding: Coding,
    /// Over all spatial streams.
    data_subcarriers: u32,
    pub preamble: SimTime,
    symbol: SimTime,
}

impl Rate {
    pub fn new(format: Format, mbps: f64) -> Checked<Self> {
        let rate = |coding, data_subcarriers, preamble_ns, symbol_ns| Self {
            format,
            coding,
            data_subcarriers,
            preamble: SimTime::from_nanos(preamble_ns),
            symbol: SimTime::from_nanos(symbol_ns),
        };
        let numbered = |mcs: u32, highest: u32, schemes: u32| {
            if mbps != DEFAULT_MBPS {
                let remedy = "remove `rate_mbps`, or use the format `Ofdm10` or `Ofdm20`";
                return Err(Invalid::new("rate_mbps", "this format takes its rate from its `mcs`", remedy));
            }
            within("mcs", mcs, 0..=highest)
                .under("format")
                .map(|()| NUMBERED_SCHEMES[(mcs % schemes) as usize])
        };
        match format {
            Format::Ofdm10 | Format::Ofdm20 => {
                let symbol_ns = if format == Format::Ofdm10 { 8_000 } else { 4_000 };
                let rates = LEGACY_SCHEMES.map(|coding| rate(coding, 48, 5 * symbol_ns, symbol_ns));
                rates.into_iter().find(|rate| rate.mbps() == mbps).ok_or_else(|| {
                    let remedy =
                        format!("use one of {}", rates.map(|rate| rate.mbps().to_string()).join(", "));
                    Invalid::new("rate_mbps", format!("{format:?} has no rate of {mbps} Mbit/s"), remedy)
                })
            }
            Format::Ht { mcs } => {
                let (coding, streams) = (numbered(mcs, 31, 8)?, mcs / 8 + 1);
                let training_fields = i64::from(streams.next_power_of_two());
                Ok(rate(coding, 52 * streams, 32_000 + 4_000 * training_fields, 4_000))
            }
            Format::Vht { mcs } => Ok(rate(numbered(mcs, 8, 12)?, 52, 40_000, 4_000)),
            Format::He { mcs } => Ok(rate(numbered(mcs, 11, 12)?, 234, 43_200, 13_600)),
        }
    }

    fn mbps(self) -> f64 {
        f64::from(self.coding.data_bits(self.data_subcarriers)) * 1e3 / self.symbol.nanos() as f64
    }

    pub fn width_mhz(self) -> f64 {
        if self.format == Format::Ofdm10 { 10.0 } else { 20.0 }
    }

    pub fn timing(self) -> Timing {
        let micros = if self.format == Format::Ofdm10 { [13, 32, 88] } else { [9, 16, 44] };
        let [slot, sifs, ack] = micros.map(SimTime::from_micros);
        Timing { slot, sifs, ack }
    }

    /// The time on the air of a frame of `bytes`, MAC header and checksum included.
    pub fn airtime(self, bytes: u32) -> SimTime {
        let delimiter_bytes =
            if matches!(self.format, Format::Vht { .. } | Format::He { .. }) { 4 } else { 0 };
        let bits = SERVICE_AND_TAIL_BITS + 8 * (bytes + delimiter_bytes);
        self.preamble + self.symbol * i64::from(bits.div_ceil(self.coding.data_bits(self.data_subcarriers)))
    }

    /// The natural logarithm of the chance that one nanosecond of payload survives.
    pub fn log_survival_per_ns(self, sinr: f64) -> f64 {
        self.mbps() / 1e3 * (-self.coding.bit_error(sinr)).ln_1p()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::radio::units::Db;

    #[test]
    fn airtime_follows_the_standards_formula_at_all_eight_rates() {
        let airtimes_us = [3.0, 4.5, 6.0, 9.0, 12.0, 18.0, 24.0, 27.0]
            .map(|mbps| Rate::new(Format::Ofdm10, mbps).unwrap().airtime(336).nanos() / 1_000);
        assert_eq!(airtimes_us, [944, 648, 496, 344, 272, 192, 160, 144]);
    }

    #[test]
    fn the_20_mhz_formats_have_their_standard_rates_and_airtimes() {
        for (format, given_mbps, mbps, airtime_us) in [
            (Format::Ofdm20, 54.0, 54.0, 72.0),
            (Format::Ht { mcs: 0 }, 6.0, 6.5, 456.0),
            (Format::Ht { mcs: 15 }, 6.0, 130.0, 64.0),
            (Format::Ht { mcs: 31 }, 6.0, 260.0, 60.0),
            (Format::Vht { mcs: 8 }, 6.0, 78.0, 76.0),
            (Format::He { mcs: 11 }, 6.0, 143.4, 70.4),
        ] {
            let rate = Rate::new(format, given_mbps).unwrap();
            assert!((rate.mbps() - mbps).abs() < 0.05, "{format:?}");
            assert_eq!(rate.airtime(336), SimTime::from_secs(airtime_us / 1e6), "{format:?}");
        }
    }

    #[test]
    fn frame_errors_match_ns3_at_all_eight_rates() {
        let table = include_str!("../../../tests/reference/ns3_frame_errors.csv");
        assert_eq!(table.lines().count(), 9);
        for line in table.lines().skip(1) {
            let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let rate = Rate::new(Format::Ofdm10, cells[0]).unwrap();
            let loss_at = |sinr_db: f64| {
                let payload_ns = 336.0 * 8.0 / cells[0] * 1e3;
                -(rate.log_survival_per_ns(Db(sinr_db).ratio()) * payload_ns).exp_m1()
            };
            for (&sinr_db, loss) in cells[1..].iter().zip([0.9, 0.5, 0.1, 0.01]) {
                assert!(loss_at(sinr_db - 0.02) > loss && loss > loss_at(sinr_db + 0.02), "{line}");
            }
        }
    }
}
