//! The time of day. It changes only the picture.

use bevy::prelude::*;

use crate::viewer::palette::{self, Rgb};

#[derive(Resource, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Daylight {
    Day,
    Dusk,
    Night,
}

pub struct Ambience {
    pub sky: Rgb,
    /// Of the horizon, and of fog.
    pub haze: Rgb,
    pub hills: Rgb,
    /// The colour and the illuminance of the sun or the moon, and where that stands.
    pub sun: (Rgb, f32),
    pub toward_sun: Vec3,
    pub ambient: (Rgb, f32),
}

impl Daylight {
    pub const ALL: [(Self, &str); 3] = [(Self::Day, "Day"), (Self::Dusk, "Dusk"), (Self::Night, "Night")];

    pub fn next(self) -> Self {
        Self::ALL[(self as usize + 1) % Self::ALL.len()].0
    }

    /// Whether headlights, street lamps and windows are lit.
    pub fn has_lamps(self) -> bool {
        self != Self::Day
    }

    pub fn ambience(self) -> Ambience {
        match self {
            Self::Day => Ambience {
                sky: palette::SKY,
                haze: palette::HAZE,
                hills: palette::HILLS,
                sun: (Rgb(255, 251, 242), 2_600.0),
                toward_sun: Vec3::new(-0.35, 1.0, 0.55),
                ambient: (Rgb(244, 248, 255), 520.0),
            },
            Self::Dusk => Ambience {
                sky: Rgb(52, 66, 126),
                haze: Rgb(226, 160, 124),
                hills: Rgb(150, 112, 120),
                sun: (Rgb(255, 170, 104), 2_000.0),
                toward_sun: Vec3::new(-1.0, 0.22, 0.3),
                ambient: (Rgb(196, 196, 255), 330.0),
            },
            Self::Night => Ambience {
                sky: Rgb(6, 9, 24),
                haze: Rgb(30, 36, 58),
                hills: Rgb(16, 20, 36),
                sun: (Rgb(170, 190, 255), 190.0),
                toward_sun: Vec3::new(0.5, 1.0, -0.3),
                ambient: (Rgb(190, 200, 255), 110.0),
            },
        }
    }
}
