//! The commands that could not be carried out, and why. They go into the run's notes.

use std::fmt;

use bevy::prelude::*;

use super::fleet::CarId;
use super::manoeuvre::{Manoeuvre, Reason};
use super::time::SimTime;

/// A long run of refusals says no more than its first ones.
const MAX_LISTED: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    GaveUp(CarId, Manoeuvre, Reason),
    /// A manoeuvre that had not begun when the run ended.
    StillWaiting(CarId, Manoeuvre, Option<Reason>),
    Unfinished(CarId, Manoeuvre),
    NoCutIn(CarId),
    AlreadyStopping(CarId),
    NothingToEase(CarId),
    NothingToResume,
    Crashed(CarId),
    OffTheRoad(CarId),
    NoRadio(CarId),
    NoSuchUnit(usize),
    NoSpareUnit,
    NoFollowers {
        platoon: usize,
    },
    HeadwayUnused {
        leader: CarId,
    },
    AboveTopSpeed(CarId),
    HeldByStop(CarId),
    WeakerBrakes {
        car: CarId,
        than: CarId,
    },
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::GaveUp(car, what, why) => write!(f, "car {car} gave up {what}: {why} (`{}`)", why.key()),
            Self::StillWaiting(car, what, None) => write!(f, "car {car} was still waiting to begin {what}"),
            Self::StillWaiting(car, what, Some(why)) => {
                write!(f, "car {car} was still waiting to begin {what}: {why} (`{}`)", why.key())
            }
            Self::Unfinished(car, what) => write!(f, "car {car} had not finished {what}"),
            Self::NoCutIn(car) => {
                write!(f, "nobody cut in ahead of car {car}: no car in the next lane found room")
            }
            Self::AlreadyStopping(car) => {
                write!(f, "`EmergencyBrake` changed nothing: car {car} was stopping at least as hard already")
            }
            Self::NothingToEase(car) => {
                write!(f, "`EaseWarning` changed nothing: car {car} held no collision warning")
            }
            Self::NothingToResume => {
                write!(f, "`Resume` changed nothing: there was no emergency stop or warning")
            }
            Self::Crashed(car) => write!(f, "car {car} could not obey a command, because it had crashed"),
            Self::OffTheRoad(car) => {
                write!(f, "car {car} could not obey a command, because it was not on the road")
            }
            Self::NoSuchUnit(unit) => {
                write!(f, "a command for the roadside changed nothing: unit {unit} was not there")
            }
            Self::NoSpareUnit => write!(
                f,
                "`AddUnit` changed nothing: every spare unit was in use; list more in `roadside.units`"
            ),
            Self::NoRadio(car) => write!(f, "`Falsify` changed nothing: car {car} has no radio"),
            Self::NoFollowers { platoon } => {
                write!(
                    f,
                    "a command for the followers of platoon {platoon} found none; it holds once there are some"
                )
            }
            Self::HeadwayUnused { leader } => write!(
                f,
                "`SetHeadway` changed nothing behind car {leader}: the controller keeps a gap of its own"
            ),
            Self::HeldByStop(car) => {
                write!(
                    f,
                    "car {car} was in an emergency stop, and takes up its new speed only after `Resume`"
                )
            }
            Self::WeakerBrakes { car, than } => write!(
                f,
                "car {car} was told to join car {than}, whose brakes are quicker or stronger; a platoon's gaps do not \
                 allow for that, so an emergency stop may end in a collision"
            ),
            Self::AboveTopSpeed(car) => {
                write!(f, "car {car} was asked for more than its `control.top_speed_mps`")
            }
        }
    }
}

/// Each kind once, with its first and its last instant, and at how many instants it happened.
#[derive(Resource, Clone, Default)]
pub struct Refusals {
    listed: Vec<(Refusal, [SimTime; 2], usize)>,
    unlisted: usize,
}

impl Refusals {
    pub fn add(&mut self, at: SimTime, refusal: Refusal) {
        if let Some((_, [_, last], times)) = self.listed.iter_mut().find(|(known, ..)| *known == refusal) {
            *times += usize::from(std::mem::replace(last, at) != at);
        } else if self.listed.len() < MAX_LISTED {
            self.listed.push((refusal, [at; 2], 1));
        } else {
            self.unlisted += 1;
        }
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        let listed = self.listed.iter().map(|(refusal, [first, last], times)| match times {
            1 => format!("at {} s, {refusal}", first.secs()),
            _ => format!("{times} times from {} to {} s, {refusal}", first.secs(), last.secs()),
        });
        listed.chain(
            (self.unlisted > 0).then(|| format!("{} more commands were not carried out", self.unlisted)),
        )
    }
}
