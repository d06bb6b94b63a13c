//! Which way a connector leads, as arrows, indicators and map messages tell it.

use bevy::math::DVec2;
use serde::{Deserialize, Serialize};

use super::graph::{Connector, RoadNetwork};

/// A smaller change of heading goes straight on, and a larger one goes back.
const TURN_RAD: [f64; 2] = [0.6, 2.7];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Turning {
    #[default]
    Straight,
    Left,
    Right,
    Back,
}

impl Turning {
    fn between(before: DVec2, after: DVec2) -> Self {
        match before.angle_to(after) {
            left_rad if left_rad.abs() > TURN_RAD[1] => Self::Back,
            left_rad if left_rad > TURN_RAD[0] => Self::Left,
            left_rad if left_rad < -TURN_RAD[0] => Self::Right,
            _ => Self::Straight,
        }
    }

    pub fn of(connector: &Connector, network: &RoadNetwork) -> Self {
        Self::between(network[connector.from].shape.end_heading(), network[connector.to].shape.heading(0.0))
    }
}
