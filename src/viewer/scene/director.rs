//! A camera that finds the action by itself, and cuts between shots.

use bevy::prelude::*;

use super::camera::{CHASE, CameraRig, Shot, View};
use crate::driving::Mode;
use crate::metrics::CarState;
use crate::sim::Stage;
use crate::viewer::playback::Playback;

/// No shot is cut sooner, unless something more pressing happens.
const SHOT_S: f64 = 6.0;

const FROM_AHEAD: Shot = Shot { azimuth_rad: 2.75, elevation_rad: 0.2, distance_m: 20.0, lead_m: -14.0 };
const FROM_ABOVE: Shot = Shot { azimuth_rad: -0.55, elevation_rad: 0.42, distance_m: 34.0, lead_m: 24.0 };
const OVER_THE_SHOULDER: Shot =
    Shot { azimuth_rad: -0.2, elevation_rad: 0.24, distance_m: 21.0, lead_m: 22.0 };
const CLOSE: Shot = Shot { azimuth_rad: -1.0, elevation_rad: 0.36, distance_m: 19.0, lead_m: 2.0 };

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interest {
    #[default]
    Routine,
    Trouble,
    Manoeuvre,
    Emergency,
    Crash,
}

fn interest(car: &CarState) -> Interest {
    match car.mode {
        Mode::Crashed => Interest::Crash,
        Mode::Emergency => Interest::Emergency,
        _ if car.stage.is_some_and(|stage| stage != Stage::Follow) => Interest::Manoeuvre,
        Mode::Fallback | Mode::Apart | Mode::DeadReckoning => Interest::Trouble,
        _ => Interest::Routine,
    }
}

/// `cut` holds when the present shot began, and why.
pub fn direct(
    mut playback: ResMut<Playback>,
    mut rig: ResMut<CameraRig>,
    mut cut: Local<Option<(f64, Interest)>>,
) {
    if rig.view != View::Director {
        return *cut = None;
    }
    let (now_s, cars) = (playback.time_s(), &playback.frame().snapshot.cars);
    let star = cars.iter().rev().max_by_key(|car| interest(car)).copied();
    let pressing = star.as_ref().map_or(Interest::Routine, interest);
    if cut.is_some_and(|(at_s, why)| (at_s..at_s + SHOT_S).contains(&now_s) && pressing <= why) {
        return;
    }
    if let Some(star) = star.filter(|_| pressing > Interest::Routine) {
        playback.select(star.car);
    }
    let platoon = playback.selected_platoon();
    let (leader, behind) = (platoon.first(), platoon.get(4).or(platoon.last()));
    let (subject, shot) = match (pressing, (now_s / SHOT_S) as u64 % 3) {
        (Interest::Crash, _) => (None, CLOSE),
        (Interest::Manoeuvre, _) if platoon.len() == 1 => (None, OVER_THE_SHOULDER),
        (Interest::Manoeuvre | Interest::Emergency, _) | (_, 1) => (behind, FROM_ABOVE),
        (Interest::Routine, 2) => (leader, FROM_AHEAD),
        (Interest::Routine, _) => (behind, CHASE),
        _ => (None, CHASE),
    };
    subject.into_iter().for_each(|car| playback.select(car.car));
    rig.cut_to(shot);
    *cut = Some((now_s, pressing));
}
