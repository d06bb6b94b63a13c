//! The OFDM rates of a 10 MHz channel: their airtime and their bit errors.

use serde::{Deserialize, Serialize};

use crate::sim::SimTime;

/// Training fields and SIGNAL symbol (IEEE 802.11, clause 17, at half clock).
pub const PREAMBLE: SimTime = SimTime::from_micros(40);
const SYMBOL: SimTime = SimTime::from_micros(8);
const SERVICE_AND_TAIL_BITS: u32 = 16 + 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Modulation {
    Bpsk,
    Qpsk,
    Qam16,
    Qam64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum CodeRate {
    Half,
    TwoThirds,
    ThreeQuarters,
}

/// Written in a scenario as its number of Mbit/s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "f64", into = "f64")]
pub struct Rate {
    bits_per_symbol: u32,
    modulation: Modulation,
    code: CodeRate,
}

const fn rate(bits_per_symbol: u32, modulation: Modulation, code: CodeRate) -> Rate {
    Rate { bits_per_symbol, modulation, code }
}

const RATES: [Rate; 8] = [
    rate(24, Modulation::Bpsk, CodeRate::Half),
    rate(36, Modulation::Bpsk, CodeRate::ThreeQuarters),
    rate(48, Modulation::Qpsk, CodeRate::Half),
    rate(72, Modulation::Qpsk, CodeRate::ThreeQuarters),
    rate(96, Modulation::Qam16, CodeRate::Half),
    rate(144, Modulation::Qam16, CodeRate::ThreeQuarters),
    rate(192, Modulation::Qam64, CodeRate::TwoThirds),
    rate(216, Modulation::Qam64, CodeRate::ThreeQuarters),
];

impl Default for Rate {
    fn default() -> Self {
        RATES[2]
    }
}

impl From<Rate> for f64 {
    fn from(rate: Rate) -> Self {
        f64::from(rate.bits_per_symbol) / 8.0
    }
}

impl TryFrom<f64> for Rate {
    type Error = String;

    fn try_from(mbps: f64) -> Result<Self, String> {
        RATES.into_iter().find(|&rate| f64::from(rate) == mbps).ok_or_else(|| {
            format!("802.11p has no rate of {mbps} Mbit/s: use 3, 4.5, 6, 9, 12, 18, 24 or 27")
        })
    }
}

impl Rate {
    /// The time on the air of a frame of `bytes`, MAC header and checksum included.
    pub fn airtime(self, bytes: u32) -> SimTime {
        let symbols = (SERVICE_AND_TAIL_BITS + 8 * bytes).div_ceil(self.bits_per_symbol);
        PREAMBLE + SYMBOL * i64::from(symbols)
    }

    /// The natural logarithm of the chance that one nanosecond of payload survives.
    pub fn log_survival_per_ns(self, sinr: f64) -> f64 {
        let bits_per_ns = f64::from(self.bits_per_symbol) / SYMBOL.nanos() as f64;
        bits_per_ns * (-self.decoded_bit_error(sinr).min(0.5)).ln_1p()
    }

    /// The union bound for hard Viterbi decoding, known as the NIST model.
    fn decoded_bit_error(self, sinr: f64) -> f64 {
        let (weight, energy) = match self.modulation {
            Modulation::Bpsk => (1.0, 1.0),
            Modulation::Qpsk => (1.0, 2.0),
            Modulation::Qam16 => (3.0 / 4.0, 10.0),
            Modulation::Qam64 => (7.0 / 12.0, 42.0),
        };
        let raw_error = weight * 0.5 * libm::erfc((sinr / energy).sqrt());
        let bhattacharyya = (4.0 * raw_error * (1.0 - raw_error)).sqrt();
        let spectrum = self.code.spectrum();
        let step = bhattacharyya.powi(spectrum.distance_step);
        let series =
            spectrum.bit_errors.iter().rev().fold(0.0, |sum, &errors| sum * step + f64::from(errors));
        series * bhattacharyya.powi(spectrum.free_distance) / (2.0 * spectrum.input_bits)
    }
}

/// The distance spectrum of the constraint-length 7 code and its punctured forms.
struct Spectrum {
    input_bits: f64,
    free_distance: i32,
    distance_step: i32,
    bit_errors: &'static [u32],
}

impl CodeRate {
    #[rustfmt::skip]
    fn spectrum(self) -> Spectrum {
        match self {
            Self::Half => Spectrum {
                input_bits: 1.0, free_distance: 10, distance_step: 2,
                bit_errors: &[36, 211, 1_404, 11_633, 77_433, 502_690, 3_322_763, 21_292_910, 134_365_911],
            },
            Self::TwoThirds => Spectrum {
                input_bits: 2.0, free_distance: 6, distance_step: 1,
                bit_errors: &[3, 70, 285, 1_276, 6_160, 27_128, 117_019, 498_860, 2_103_891, 8_784_123],
            },
            Self::ThreeQuarters => Spectrum {
                input_bits: 3.0, free_distance: 5, distance_step: 1,
                bit_errors: &[42, 201, 1_492, 10_469, 62_935, 379_644, 2_253_373, 13_073_811, 75_152_755, 428_005_675],
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::radio::units::Db;

    #[test]
    fn airtime_follows_the_standards_formula_at_all_eight_rates() {
        let airtimes_us = RATES.map(|rate| rate.airtime(336).nanos() / 1_000);
        assert_eq!(airtimes_us, [944, 648, 496, 344, 272, 192, 160, 144]);
    }

    #[test]
    fn frame_errors_match_ns3_at_all_eight_rates() {
        let table = include_str!("../../../tests/reference/ns3_frame_errors.csv");
        assert_eq!(table.lines().count(), 9);
        for line in table.lines().skip(1) {
            let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let rate = Rate::try_from(cells[0]).unwrap();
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
