//! Colours, named by their role. Those that carry meaning stay apart for colour-blind vision, and
//! are never the only sign of it.

use bevy::prelude::*;
use bevy_egui::egui::Color32;

use crate::driving::Mode;
use crate::radio::{Fate, Reception};
use crate::sim::Stage;

#[derive(Clone, Copy, PartialEq)]
pub struct Rgb(pub u8, pub u8, pub u8);

impl Rgb {
    pub fn scene(self) -> Color {
        Color::srgb_u8(self.0, self.1, self.2)
    }

    pub fn ui(self) -> Color32 {
        Color32::from_rgb(self.0, self.1, self.2)
    }
}

pub const GOOD: Rgb = Rgb(60, 215, 190);
pub const DEGRADED: Rgb = Rgb(245, 175, 30);
pub const ALARM: Rgb = Rgb(250, 80, 62);
pub const WARNING_PULSE: Rgb = Rgb(255, 235, 90);
pub const ATTACK: Rgb = Rgb(255, 90, 220);
pub const SELECTION: Rgb = Rgb(255, 255, 255);
pub const RECORDING: Rgb = Rgb(150, 30, 30);
pub const LIDAR: Rgb = Rgb(190, 255, 90);
pub const GHOST: Rgb = Rgb(150, 235, 255);
pub const PARKED: Rgb = Rgb(150, 158, 170);

pub const SKY: Rgb = Rgb(78, 140, 220);
pub const HAZE: Rgb = Rgb(200, 219, 236);
pub const HILLS: Rgb = Rgb(160, 187, 205);
pub const GRASS: Rgb = Rgb(106, 142, 78);
pub const VERGE: Rgb = Rgb(128, 146, 90);
pub const ASPHALT: Rgb = Rgb(72, 75, 82);
pub const PAVEMENT: Rgb = Rgb(150, 149, 144);
pub const SQUARE: Rgb = Rgb(134, 133, 128);
pub const KERB: Rgb = Rgb(182, 180, 174);
pub const CONCRETE: Rgb = Rgb(164, 162, 154);
pub const PARK: Rgb = Rgb(96, 146, 72);
pub const WOOD: Rgb = Rgb(70, 108, 60);
pub const WATER: Rgb = Rgb(66, 116, 160);
pub const WALLS: [Rgb; 8] = [
    Rgb(226, 214, 188),
    Rgb(222, 192, 134),
    Rgb(172, 108, 84),
    Rgb(204, 202, 196),
    Rgb(212, 168, 140),
    Rgb(232, 228, 218),
    Rgb(170, 180, 176),
    Rgb(190, 164, 130),
];
pub const FLAT_ROOFS: [Rgb; 4] = [Rgb(104, 106, 110), Rgb(84, 88, 94), Rgb(112, 134, 122), Rgb(128, 98, 88)];
pub const TILED_ROOFS: [Rgb; 3] = [Rgb(158, 78, 58), Rgb(132, 70, 56), Rgb(82, 80, 84)];
pub const WINDOW: Rgb = Rgb(74, 96, 124);
pub const LAMPLIGHT: Rgb = Rgb(255, 208, 138);
pub const LIGHT_GO: Rgb = Rgb(40, 235, 150);
pub const LIGHT_YIELD: Rgb = Rgb(20, 150, 100);
pub const MARKING: Rgb = Rgb(232, 232, 226);
pub const STEEL: Rgb = Rgb(178, 184, 190);
pub const BARK: Rgb = Rgb(92, 68, 48);
pub const FOLIAGE: [Rgb; 3] = [Rgb(52, 102, 58), Rgb(72, 122, 60), Rgb(44, 88, 62)];

pub const GLASS: Rgb = Rgb(28, 38, 52);
pub const RUBBER: Rgb = Rgb(24, 24, 26);
pub const HEADLIGHT: Rgb = Rgb(255, 250, 225);
pub const TAIL_LIGHT: Rgb = Rgb(105, 16, 16);
pub const LIT_TAIL_LIGHT: Rgb = Rgb(176, 22, 18);
pub const INDICATOR: Rgb = Rgb(255, 168, 20);
/// Background traffic wears any of these, which are all duller than the colours of the modes.
pub const TRAFFIC: [Rgb; 6] = [
    Rgb(104, 116, 132),
    Rgb(78, 108, 92),
    Rgb(164, 168, 172),
    Rgb(62, 78, 104),
    Rgb(112, 72, 74),
    Rgb(138, 132, 118),
];
pub const BRAKE_LIGHT: Rgb = Rgb(255, 40, 25);

pub const UNIT: Rgb = Rgb(120, 200, 255);
pub const COAT: Rgb = Rgb(255, 110, 20);
pub const SKIN: Rgb = Rgb(214, 170, 135);
pub const FREQUENCIES: [Rgb; 7] = [GOOD, DEGRADED, ATTACK, UNIT, LIDAR, SELECTION, ALARM];

/// From bright to dark: the highest age of each band, its colour and its name.
pub const STALENESS: [(f32, Rgb, &str); 6] = [
    (0.15, Rgb(253, 231, 37), "known to 0.15 s"),
    (0.4, Rgb(250, 160, 50), "0.4 s"),
    (1.0, Rgb(225, 85, 95), "1 s"),
    (3.0, Rgb(165, 35, 150), "3 s"),
    (f32::MAX, Rgb(70, 10, 160), "older"),
    (f32::INFINITY, Rgb(35, 35, 40), "unknown"),
];

/// The index of a band of [`STALENESS`].
pub fn staleness_band(age_s: f32) -> usize {
    STALENESS.partition_point(|band| band.0 < age_s)
}

pub const MODES: [Mode; 16] = [
    Mode::Leading,
    Mode::Cooperative,
    Mode::Fallback,
    Mode::Acc,
    Mode::DeadReckoning,
    Mode::Cruising,
    Mode::Emergency,
    Mode::Crashed,
    Mode::Apart,
    Mode::Overtaking,
    Mode::BySight,
    Mode::Cautious,
    Mode::Yielding,
    Mode::Outside,
    Mode::Roaming,
    Mode::Human,
];

/// A mode's colour and its name on screen.
pub fn mode(mode: Mode) -> (Rgb, &'static str) {
    match mode {
        Mode::Leading => (Rgb(238, 240, 244), "leader"),
        Mode::Cooperative => (Rgb(40, 125, 235), "cooperative"),
        Mode::Fallback => (DEGRADED, "LiDAR fallback"),
        Mode::Acc => (Rgb(204, 121, 167), "ACC"),
        Mode::DeadReckoning => (Rgb(140, 95, 230), "beacons only"),
        Mode::Cruising => (PARKED, "no target"),
        Mode::Emergency => (Rgb(205, 40, 60), "emergency stop"),
        Mode::Crashed => (Rgb(122, 84, 60), "crashed"),
        Mode::Apart => (Rgb(230, 110, 30), "cut off"),
        Mode::Overtaking => (Rgb(0, 170, 125), "overtaking"),
        Mode::BySight => (Rgb(110, 170, 190), "by sight"),
        Mode::Cautious => (Rgb(225, 205, 70), "warned"),
        Mode::Yielding => (Rgb(255, 130, 150), "yielding"),
        Mode::Outside => (Rgb(160, 230, 60), "your program"),
        Mode::Roaming => (Rgb(70, 130, 200), "on its own path"),
        Mode::Human => (TRAFFIC[0], "traffic"),
        Mode::Absent => (PARKED, "off the road"),
    }
}

pub fn stage(stage: Stage) -> &'static str {
    match stage {
        Stage::Follow => "Follow: waits to overtake",
        Stage::Intend => "Intend: announces an overtake",
        Stage::Confirm => "Confirm: pulls out",
        Stage::Complete => "Complete: passes and returns",
        Stage::Abort => "Abort: drops back",
        Stage::Ask => "Asks, and waits for an answer",
        Stage::Approach => "Join: approaches the tail",
        Stage::Close => "Join: closes the gap",
        Stage::Depart => "Leave: looks for room",
        Stage::Poll => "Lane change: polls the platoon",
        Stage::Shift => "Changes lane",
    }
}

pub fn reception(reception: Reception) -> (Rgb, &'static str) {
    match reception {
        Reception::Strong => (GOOD, "strong signal"),
        Reception::Weak => (DEGRADED, "weak signal"),
        Reception::None => (ALARM, "no signal"),
    }
}

pub fn fate(fate: Fate) -> (Rgb, &'static str) {
    match fate {
        Fate::Delivered => (GOOD, "delivered"),
        Fate::Weak => (PARKED, "weak"),
        Fate::Collision => (ALARM, "collision"),
        Fate::Busy => (DEGRADED, "busy"),
        Fate::HalfDuplex => (Rgb(110, 150, 255), "half duplex"),
        Fate::Impaired => (WARNING_PULSE, "impaired"),
        Fate::Unsent => (Rgb(204, 121, 167), "unsent"),
    }
}

/// From the leader's end of a platoon, at 0, to its tail, at 1.
pub fn along_platoon(share: f32) -> Color32 {
    Rgb(90, 190, 255).ui().lerp_to_gamma(Rgb(255, 150, 70).ui(), share)
}

/// The colours that carry meaning.
pub fn signals() -> impl Iterator<Item = [u8; 3]> {
    let marks = [GOOD, ALARM, WARNING_PULSE, ATTACK, SELECTION, LIDAR, GHOST, BRAKE_LIGHT, LIGHT_GO];
    MODES.map(|each| mode(each).0).into_iter().chain(marks).map(|Rgb(red, green, blue)| [red, green, blue])
}
