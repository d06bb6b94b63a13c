//! What a network adds to the driving of a platoon car.

use super::way_ahead::Outlook;
use crate::driving::arbiter::StreetCeiling;
use crate::driving::controllers::ControlSettings;
use crate::driving::kinematics::needed_decel_mps2;
use crate::sim::{CarId, SimTime};
use crate::v2x::Inbox;
use crate::vehicle::streets::{StreetCar, Streets, Style};

/// A follower may pass the limit by this factor, or it could never close a gap.
const FOLLOWER_FACTOR: f64 = 1.15;
/// A car whose successor is farther behind than the first waits for it, until it is nearer than the second. Both are
/// beyond a gap of 1.5 s.
const STRAGGLING_M: [f64; 2] = [45.0, 20.0];
/// It then drives at this share of the limit, but no slower than this.
const WAITING: (f64, f64) = (0.5, 3.0);
const SPEED_GAIN_PER_S: f64 = 1.0;
/// For a vehicle that is only too near, a car brakes no harder than this.
const EASING_MPS2: f64 = 1.5;

pub fn platoon_style(control: &ControlSettings, lag_s: f64, is_leader: bool) -> Style {
    Style {
        accel_mps2: control.max_accel_mps2.clamp(0.5, 2.0),
        decel_mps2: control.max_decel_mps2.clamp(1.0, 3.0),
        max_decel_mps2: control.avoidance.max_decel_mps2.max(control.max_decel_mps2),
        jam_gap_m: control.standstill_gap_m.clamp(1.0, 3.0),
        headway_s: if is_leader { 1.2 } else { 0.6 } + lag_s,
        top_speed_mps: f64::INFINITY,
        speed_factor: if is_leader { 1.0 } else { FOLLOWER_FACTOR },
        lag_s,
        is_careless: false,
    }
}

/// Whether the car should let its successor catch up. While it hears nothing, it goes on as it was.
pub(super) fn waits(was_waiting: bool, inbox: &Inbox, station_m: f64, speed_mps: f64, now: SimTime) -> bool {
    let heard = |successor| inbox.neighbours.get(successor, now);
    inbox.membership.successor.is_some_and(|successor| {
        heard(successor).map_or(was_waiting, |heard| {
            let beacon = &heard.beacon;
            let behind_m = station_m - beacon.station_m - beacon.speed_mps * (now - heard.sent_at).secs();
            behind_m - f64::from(beacon.length_m) > STRAGGLING_M[usize::from(was_waiting)] + 1.5 * speed_mps
        })
    })
}

/// `followed` is the vehicle that is left to the car's controller.
pub(super) fn ceiling(
    streets: &Streets,
    car: CarId,
    outlook: Outlook,
    [predecessor, followed]: [Option<CarId>; 2],
    is_waiting: bool,
) -> StreetCeiling {
    let (own, network) = (&streets[car], &*streets.network);
    let StreetCar { speed_mps, ref style, .. } = *own;
    let limit_mps = own.desired_mps(&network[own.step().lane]);
    let allowed_mps =
        if is_waiting { (WAITING.0 * limit_mps).max(WAITING.1).min(limit_mps) } else { limit_mps };
    let coming_mps = speed_mps + own.accel_mps2 * style.lag_s;
    let keeping_mps2 = (SPEED_GAIN_PER_S * (allowed_mps - coming_mps)).max(-EASING_MPS2);

    let behind_mps2 = |gap_m: f64, ahead: &StreetCar| {
        let room_m = (gap_m - style.jam_gap_m / 2.0 - speed_mps * style.lag_s).max(0.05);
        let needed_mps2 = needed_decel_mps2(speed_mps, room_m, ahead.speed_mps, (-ahead.accel_mps2).max(0.0));
        let idm_mps2 = style.following_mps2(speed_mps, gap_m, ahead.speed_mps);
        idm_mps2.max(-EASING_MPS2.max(1.3 * needed_mps2))
    };
    let stranger = own.leader.filter(|ahead| Some(ahead.car) != followed);
    let stranger_mps2 = stranger.map_or(f64::INFINITY, |ahead| behind_mps2(ahead.gap_m, &streets[ahead.car]));
    // A predecessor in another lane is not to be passed.
    let beside = predecessor
        .filter(|&ahead| own.leader.is_none_or(|leader| leader.car != ahead))
        .and_then(|ahead| streets.get(ahead));
    let beside_mps2 = beside.map_or(f64::INFINITY, |ahead| {
        let gap_m = ahead.station_m(network) - own.station_m(network) - (ahead.length_m + own.length_m) / 2.0;
        // One that has got ahead all the same must not stand in its predecessor's way for ever.
        if gap_m < -own.length_m { f64::INFINITY } else { behind_mps2(gap_m, ahead).max(-style.decel_mps2) }
    });
    StreetCeiling {
        driving_mps2: keeping_mps2
            .min(outlook.slowing_mps2)
            .min(stranger_mps2)
            .min(beside_mps2)
            .max(-style.max_decel_mps2),
        halting_mps2: outlook.halting_mps2.max(-style.max_decel_mps2),
    }
}
