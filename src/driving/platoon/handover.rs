//! The gentle way from the gap that a follower has to the one that it wants. A controller that was given the
//! whole difference at once would close it quickly, and each car behind would add its own speed to that.

use crate::driving::controllers::{HandoverSettings, Spacing};
use crate::sim::CONTROL_PERIOD_S;

/// A headway that changed freely at rest would be a jump once the car moves off.
const LEAST_SPEED_MPS: f64 = 10.0;
/// A gap that is wider by more than this closes faster, in proportion.
const WIDE_M: f64 = 15.0;
/// The change ends at this rate, because the ends of several cars' changes add up.
const EASE_OUT_MPS2: f64 = 0.15;
/// Of a wide gap, at most this much counts as headway, and the rest as gap at rest.
const MAX_EXTRA_HEADWAY_S: f64 = 1.0;
/// The change pauses while the car accelerates or brakes harder than these already.
const CALM_ACCEL_MPS2: f64 = 2.3;
const CALM_DECEL_MPS2: f64 = 1.0;
/// It fades out over this much speed, as the car nears the limit of catching up or dropping back.
const FADE_MPS: f64 = 2.0;

/// What decides how fast a gap may change.
#[derive(Clone, Copy, Debug)]
pub struct Circumstances {
    pub speed_mps: f64,
    pub demand_mps2: f64,
    /// The leader's speed, if it is heard, and the speed that the platoon was told to drive.
    pub leader_mps: Option<f64>,
    pub planned_mps: f64,
    /// Whether the gap must open whatever else happens, as for a car that has lost its link.
    pub is_urgent: bool,
}

impl Circumstances {
    /// The most that the car may drive to close a gap.
    pub fn catch_up_mps(&self, settings: &HandoverSettings) -> f64 {
        self.leader_mps.unwrap_or(self.planned_mps) + settings.catch_up_mps
    }

    /// `change_m` is negative for a gap that is to close.
    fn rate_mps(&self, settings: &HandoverSettings, change_m: f64) -> f64 {
        let fade = |spare_mps: f64| (spare_mps / FADE_MPS).clamp(0.0, 1.0);
        let share = match change_m < 0.0 {
            true if self.demand_mps2 > CALM_ACCEL_MPS2 => 0.0,
            true => (-change_m / WIDE_M).max(1.0) * fade(self.catch_up_mps(settings) - self.speed_mps),
            false if self.is_urgent => 1.0,
            false if self.demand_mps2 < -CALM_DECEL_MPS2 => 0.0,
            false => self
                .leader_mps
                .map_or(1.0, |leader_mps| fade(self.speed_mps + settings.catch_up_mps - leader_mps)),
        };
        share * settings.rate_mps
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Handover {
    spacing: Spacing,
    is_under_way: bool,
}

impl Handover {
    pub fn settled_at(spacing: Spacing) -> Self {
        Self { spacing, is_under_way: false }
    }

    /// One that sets out from the gap that the car has.
    pub fn from_gap(gap_m: f64, speed_mps: f64, wanted: Spacing) -> Self {
        let surplus_m = gap_m - wanted.gap_m(speed_mps);
        let spacing = if surplus_m > 0.0 {
            let extra_s = surplus_m * speed_mps / speed_mps.max(LEAST_SPEED_MPS).powi(2);
            let headway_s = wanted.headway_s + extra_s.min(MAX_EXTRA_HEADWAY_S);
            Spacing { standstill_m: gap_m - headway_s * speed_mps, headway_s }
        } else {
            let standstill_m = wanted.standstill_m.min(gap_m);
            let lacking_m = standstill_m + wanted.headway_s * speed_mps - gap_m;
            Spacing { standstill_m, headway_s: (wanted.headway_s - lacking_m / speed_mps.max(1.0)).max(0.0) }
        };
        Self { spacing, is_under_way: true }
    }

    pub fn spacing(&self) -> Spacing {
        self.spacing
    }

    pub fn is_under_way(&self) -> bool {
        self.is_under_way
    }

    /// Sets out from the present spacing, because the wanted one is about to jump.
    pub fn begin(&mut self) {
        self.is_under_way = true;
    }

    /// One control period nearer to `wanted`. Outside a handover the spacing follows that at once.
    pub fn advance(&mut self, wanted: Spacing, settings: &HandoverSettings, circumstances: &Circumstances) {
        if !self.is_under_way {
            return *self = Self::settled_at(wanted);
        }
        let (present, speed_mps) = (self.spacing, circumstances.speed_mps.max(LEAST_SPEED_MPS));
        let (standstill_m, headway_s) =
            (wanted.standstill_m - present.standstill_m, wanted.headway_s - present.headway_s);
        let way_m = standstill_m.abs() + headway_s.abs() * speed_mps;
        let ending_mps = settings.rate_mps.max(1.0) * (2.0 * EASE_OUT_MPS2 * way_m).sqrt();
        let step_m = circumstances.rate_mps(settings, standstill_m + headway_s * speed_mps).min(ending_mps)
            * CONTROL_PERIOD_S;
        if way_m <= step_m {
            return *self = Self::settled_at(wanted);
        }
        self.spacing = Spacing {
            standstill_m: present.standstill_m + standstill_m * step_m / way_m,
            headway_s: present.headway_s + headway_s * step_m / way_m,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WANTED: Spacing = Spacing { standstill_m: 3.0, headway_s: 0.5 };

    #[test]
    fn it_sets_out_from_the_present_gap_at_any_speed() {
        for (gap_m, speed_mps) in
            [(40.0, 25.0), (140.0, 25.0), (20.0, 0.0), (5.0, 25.0), (2.0, 0.0), (4.0, 5.0)]
        {
            let spacing = Handover::from_gap(gap_m, speed_mps, WANTED).spacing();
            assert!((spacing.gap_m(speed_mps) - gap_m).abs() < 1e-9, "{spacing:?}");
            assert!(speed_mps > 0.0 || spacing.headway_s == WANTED.headway_s);
        }
    }

    #[test]
    fn a_gap_closes_at_its_rate_unless_the_car_is_fast_already() {
        let closed_in_a_second_m = |speed_mps| {
            let circumstances = Circumstances {
                speed_mps,
                demand_mps2: 0.0,
                leader_mps: Some(25.0),
                planned_mps: 0.0,
                is_urgent: false,
            };
            let mut handover = Handover::from_gap(28.0, speed_mps, WANTED);
            (0..10).for_each(|_| handover.advance(WANTED, &HandoverSettings::default(), &circumstances));
            28.0 - handover.spacing().gap_m(speed_mps)
        };
        for (speed_mps, expected_m) in [(25.0, 1.0), (32.0, 0.5), (33.0, 0.0)] {
            assert!((closed_in_a_second_m(speed_mps) - expected_m).abs() < 1e-9, "{speed_mps}");
        }
    }
}
