//! Modulations and convolutional codes, and their bit errors by the NIST model.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeRate {
    Half,
    TwoThirds,
    ThreeQuarters,
    FiveSixths,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coding {
    /// On one subcarrier: 1 for BPSK, 2 for QPSK, 4 for 16-QAM and so on.
    pub coded_bits: u32,
    pub code: CodeRate,
}

impl Coding {
    /// In one OFDM symbol.
    pub fn data_bits(self, subcarriers: u32) -> u32 {
        let input_bits = self.code.spectrum().input_bits;
        subcarriers * self.coded_bits * input_bits / (input_bits + 1)
    }

    /// The union bound for hard Viterbi decoding.
    pub fn bit_error(self, sinr: f64) -> f64 {
        let (weight, energy) = if self.coded_bits == 1 {
            (0.5, 1.0)
        } else {
            let (levels, axis_bits) = (f64::from(1 << (self.coded_bits / 2)), f64::from(self.coded_bits / 2));
            ((levels - 1.0) / (levels * axis_bits), 2.0 * (levels * levels - 1.0) / 3.0)
        };
        let raw_error = weight * libm::erfc((sinr / energy).sqrt());
        let bhattacharyya = (4.0 * raw_error * (1.0 - raw_error)).sqrt();
        let spectrum = self.code.spectrum();
        let step = bhattacharyya.powi(spectrum.distance_step);
        let series = spectrum.bit_errors.iter().rev().fold(0.0, |sum, &errors| sum * step + errors as f64);
        (series * bhattacharyya.powi(spectrum.free_distance) / (2.0 * f64::from(spectrum.input_bits)))
            .min(0.5)
    }
}

/// The distance spectrum of the constraint-length 7 code and its punctured forms.
struct Spectrum {
    input_bits: u32,
    free_distance: i32,
    distance_step: i32,
    bit_errors: &'static [u64],
}

impl CodeRate {
    #[rustfmt::skip]
    fn spectrum(self) -> Spectrum {
        match self {
            Self::Half => Spectrum {
                input_bits: 1, free_distance: 10, distance_step: 2,
                bit_errors: &[36, 211, 1_404, 11_633, 77_433, 502_690, 3_322_763, 21_292_910, 134_365_911],
            },
            Self::TwoThirds => Spectrum {
                input_bits: 2, free_distance: 6, distance_step: 1,
                bit_errors: &[3, 70, 285, 1_276, 6_160, 27_128, 117_019, 498_860, 2_103_891, 8_784_123],
            },
            Self::ThreeQuarters => Spectrum {
                input_bits: 3, free_distance: 5, distance_step: 1,
                bit_errors: &[42, 201, 1_492, 10_469, 62_935, 379_644, 2_253_373, 13_073_811, 75_152_755, 428_005_675],
            },
            Self::FiveSixths => Spectrum {
                input_bits: 5, free_distance: 4, distance_step: 1,
                bit_errors: &[92, 528, 8_694, 79_453, 792_114, 7_375_573, 67_884_974, 610_875_423, 5_427_275_376, 47_664_215_639],
            },
        }
    }
}
