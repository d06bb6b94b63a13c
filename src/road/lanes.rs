//! The road's cross-section. Traffic keeps right.

use serde::{Deserialize, Serialize};

use crate::sim::check::{Checked, Invalid, within};

/// The paved strip outside the outermost lanes.
pub const SHOULDER_M: f64 = 2.0;

/// Which way a lane runs along the reference line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Direction {
    /// Toward higher stations.
    #[default]
    Forward,
    /// Toward station 0.
    Backward,
}

impl Direction {
    /// The sign of the change of station while driving.
    pub(crate) fn sign(self) -> f64 {
        match self {
            Self::Forward => 1.0,
            Self::Backward => -1.0,
        }
    }

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}

/// A side, as a driver sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Side {
    /// Toward the middle of the road.
    Left,
    /// Toward its edge.
    Right,
}

/// One lane, as a vehicle that drives in a direction counts them: from 0 at its own edge of the road,
/// and on into the oncoming lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lane {
    pub direction: Direction,
    pub index: u32,
}

/// Some of the road's lanes, whichever way they are driven.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LaneSet(u32);

impl LaneSet {
    pub const ALL: Self = Self(u32::MAX);

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Each lane alone.
    pub fn each(mut self) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let lowest = self.0 & self.0.wrapping_neg();
            self.0 ^= lowest;
            (lowest != 0).then_some(Self(lowest))
        })
    }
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
        let lanes = f64::from(self.count(lane.direction)) - f64::from(lane.index) - 0.5;
        if lanes > 0.0 {
            self.offset_at_m(lane.direction, lanes)
        } else {
            self.offset_at_m(lane.direction.opposite(), -lanes)
        }
    }

    /// The next lane of the same direction.
    pub fn beside(&self, lane: Lane, side: Side) -> Option<Lane> {
        let index = if side == Side::Left { lane.index + 1 } else { lane.index.checked_sub(1)? };
        (index < self.count(lane.direction)).then_some(Lane { index, ..lane })
    }

    /// The oncoming lane, if it is the next to the left and no rail is in the way.
    pub fn passing_lane(&self, lane: Lane) -> Option<Lane> {
        let open = self.rails_m().1.is_none() && self.count(lane.direction.opposite()) > 0;
        (open && lane.index + 1 == self.count(lane.direction))
            .then_some(Lane { index: lane.index + 1, ..lane })
    }

    pub fn only(&self, lane: Lane) -> LaneSet {
        LaneSet(match lane.direction {
            Direction::Forward => 1 << lane.index,
            Direction::Backward => 1 << (self.forward + self.backward - 1 - lane.index),
        })
    }

    /// The lanes that a body covers. A shoulder or the median counts as the lane beside it.
    pub fn covered(&self, offset_m: f64, half_width_m: f64) -> LaneSet {
        let lanes_per_m = self.width_m.recip();
        let from_right = |offset_m: f64| {
            let outward = ((offset_m.abs() - self.median_m / 2.0) * lanes_per_m) as u32;
            let lane = if offset_m < 0.0 {
                self.forward.saturating_sub(outward.saturating_add(1))
            } else {
                self.forward.saturating_add(outward)
            };
            lane.min(self.forward + self.backward - 1)
        };
        let (right, left) = (from_right(offset_m - half_width_m), from_right(offset_m + half_width_m));
        LaneSet((u32::MAX << right) & (u32::MAX >> (31 - left)))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_body_covers_the_lanes_under_it_from_either_direction() {
        let lanes = Lanes { forward: 2, backward: 1, width_m: 3.5, median_m: 0.5 };
        let [forward, backward] =
            [Direction::Forward, Direction::Backward].map(|direction| move |index| Lane { direction, index });
        for (index, offset_m) in [(0, -5.5), (1, -2.0), (2, 2.0)] {
            for lane in [forward(index), backward(2 - index)] {
                assert_eq!(lanes.centre_offset_m(lane), offset_m);
                assert_eq!(lanes.covered(offset_m, 1.25), lanes.only(lane));
            }
        }
        assert!(lanes.covered(-3.7, 0.9).each().eq([0, 1].map(|index| lanes.only(forward(index)))));
        assert_eq!(lanes.covered(-30.0, 0.9), lanes.only(forward(0)));
        assert_eq!(lanes.passing_lane(forward(1)), Some(forward(2)));
        assert_eq!(Lanes { median_m: 3.0, ..lanes }.passing_lane(forward(1)), None);
    }
}
