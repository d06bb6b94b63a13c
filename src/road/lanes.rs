//! The road's cross-section. Traffic keeps right.

use serde::{Deserialize, Serialize};

use crate::sim::check::{Checked, Invalid, within};

/// The paved strip outside the outermost lanes.
pub const SHOULDER_M: f64 = 2.0;

/// Which way a lane runs along the reference line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Direction {
    #[default]
    Forward,
    Backward,
}

impl Direction {
    /// The sign of the change of station while driving.
    pub fn sign(self) -> f64 {
        match self {
            Self::Forward => 1.0,
            Self::Backward => -1.0,
        }
    }
}

/// One lane. Index 0 is the outermost lane of its direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lane {
    pub direction: Direction,
    pub index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Lanes {
    pub forward: u32,
    pub backward: u32,
    pub width_m: f64,
    pub median_m: f64,
}

impl Default for Lanes {
    fn default() -> Self {
        Self { forward: 1, backward: 1, width_m: 3.5, median_m: 0.0 }
    }
}

impl Lanes {
    pub fn check(&self) -> Checked {
        within("forward", self.forward, 0..=16)?;
        within("backward", self.backward, 0..=16)?;
        within("width_m", self.width_m, 2.75..=10.0)?;
        within("median_m", self.median_m, 0.0..=100.0)?;
        if self.forward + self.backward == 0 {
            let remedy = "set `forward` or `backward` to 1 or more";
            return Err(Invalid::new("forward", "the road has no lane", remedy));
        }
        Ok(())
    }

    pub fn count(&self, direction: Direction) -> u32 {
        match direction {
            Direction::Forward => self.forward,
            Direction::Backward => self.backward,
        }
    }

    /// The offset of the line that lies `lanes` lane widths outward of the median.
    pub fn offset_at_m(&self, direction: Direction, lanes: f64) -> f64 {
        -direction.sign() * (self.median_m / 2.0 + lanes * self.width_m)
    }

    pub fn centre_offset_m(&self, lane: Lane) -> f64 {
        let lanes = f64::from(self.count(lane.direction) - lane.index) - 0.5;
        self.offset_at_m(lane.direction, lanes)
    }

    /// The offset of a direction's outer edge.
    pub fn edge_offset_m(&self, direction: Direction) -> f64 {
        self.offset_at_m(direction, f64::from(self.count(direction)))
    }

    /// The offsets of the guard rails on the right, in the median if it has room, and on the left.
    pub fn rails_m(&self) -> (f64, Option<f64>, f64) {
        let beyond_m = SHOULDER_M + 0.3;
        let [right_m, left_m] = [Direction::Forward, Direction::Backward].map(|way| self.edge_offset_m(way));
        (right_m - beyond_m, (self.median_m >= 1.0).then_some(0.0), left_m + beyond_m)
    }

    /// The lower and the higher offset of the rails that enclose a direction's lanes.
    pub fn between_rails_m(&self, direction: Direction) -> (f64, f64) {
        let (right_m, median_m, left_m) = self.rails_m();
        match direction {
            Direction::Forward => (right_m, median_m.unwrap_or(left_m)),
            Direction::Backward => (median_m.unwrap_or(right_m), left_m),
        }
    }

    /// The distance from the reference line to the farther edge.
    pub fn half_width_m(&self) -> f64 {
        f64::max(-self.edge_offset_m(Direction::Forward), self.edge_offset_m(Direction::Backward))
    }
}
