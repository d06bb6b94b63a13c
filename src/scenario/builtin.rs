//! The scenarios, maps, drive cycles and studies inside the binary.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::import::built_in;

/// A kind of input file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Scenario,
    Map,
    Cycle,
    Study,
    /// It is streamed, and only its outline is attached.
    Trace,
    /// A network's file or its demand's, of which only an outline or a fingerprint is attached.
    Network,
    /// The picture of a network, which only a recording has.
    StreetMap,
}

macro_rules! embed {
    ($folder:literal, $extension:literal: $($name:literal),+) => {
        &[$(($name, include_str!(concat!("../../", $folder, "/", $name, $extension)))),+]
    };
}

impl Kind {
    /// Each name with its text. A network has only a line about it here.
    pub fn builtins(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Scenario => embed!("scenarios", ".ron":
                "platoon", "outage", "dos", "emergency-brake", "controller-benchmark", "jammer",
                "broadcast", "overtake", "overtake-abort", "overtake-outage", "overtake-incident", "highway", "beaconing", "platoon-join", "vcast", "shockwave", "rsu-highway", "pedestrian", "tdma-clusters",
                "emulator-crowd", "collision-warning", "long-platoon", "town", "green-wave", "blind-corner"),
            Self::Map => {
                embed!("maps", ".ron": "highway", "straight", "oval", "rural", "motorway", "ring", "two-lane")
            }
            Self::Network => &built_in::NETWORKS,
            Self::Trace | Self::StreetMap => &[],
            Self::Cycle => embed!("assets/cycles", ".csv": "us06", "hwfet", "udds"),
            Self::Study => embed!("scenarios/studies", ".ron":
                "emergency", "emergency-hops", "headway-by-burst", "headway-by-radio", "flow", "adaptive-headway",
                "filters", "delivery", "dsrc-plus", "beaconing", "detection-by-loss", "detection-by-speed",
                "overtaking-safety",
                "vcast", "vcast-range", "vcast-rate", "vcast-walk", "shockwave", "shockwave-share", "rsu-cases", "pedestrian",
                "tdma-load", "single-domain", "speed-advice", "intersection-warning"),
        }
    }

    pub fn is_builtin(self, name: &str) -> bool {
        self.builtins().iter().any(|builtin| builtin.0.eq_ignore_ascii_case(name))
    }

    pub fn max_bytes(self) -> u64 {
        match self {
            Self::Scenario | Self::Map | Self::Study => 8 << 20,
            Self::Cycle | Self::Trace | Self::Network | Self::StreetMap => 32 << 20,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Scenario => "scenario",
            Self::Map => "map",
            Self::Cycle => "drive cycle",
            Self::Study => "study",
            Self::Trace => "trace",
            Self::Network | Self::StreetMap => "network",
        })
    }
}
