//! Overtaking in the oncoming lane: follow, intend, confirm, complete, or abort. A [`Rule`] judges, and
//! the same state machine drives under both.

mod careful;
mod claim;
mod judgement;
mod literal;
mod picture;
mod pilot;
mod settings;
mod thesis;

pub use claim::Claim;
pub use settings::{OvertakingSettings, Rule};

use crate::driving::driver_input::{DriverInput, Orders, Outstanding, Pace};
use crate::driving::lane_change;
use crate::road::{Lane, Lanes};
use crate::sensing::Odometry;
use crate::sim::{CarId, Manoeuvre, Progress, Reason, SimTime, Stage};
use crate::v2x::Intent;
use crate::vehicle::Course;
use careful::Careful;
use judgement::{Judgement, Room, Scene};
use literal::Literal;
use picture::{Known, Picture};
use pilot::{Pair, TIGHT_GAP_M};

/// An overtake starts from no farther behind than this.
const START_WITHIN_M: f64 = 50.0;
/// Unasked, a car passes what is slower by this.
const SLOWER_MPS: f64 = 2.0;
const CRAWL_PAST_MPS: f64 = 6.0;
const PAUSE_BETWEEN: SimTime = SimTime::from_millis(3_000);
/// Pulling out, the car brakes for its target only this long before it would hit it.
const TARGET_REACTION_S: f64 = 0.7;

#[derive(Clone, Copy)]
struct Attempt {
    target: Known,
    home: Lane,
    out: Lane,
}

#[derive(Clone)]
pub struct Overtaker {
    settings: OvertakingSettings,
    asked: bool,
    /// The rule for the next attempt.
    next_rule: Rule,
    stage: Option<Stage>,
    /// When the stage began, or the last attempt ended.
    since: SimTime,
    attempt: Option<Attempt>,
    judgement: Judgement,
    picture: Picture,
    careful: Careful,
    literal: Literal,
}

impl Overtaker {
    /// It plans with no more than the car's own top speed.
    pub fn new(mut settings: OvertakingSettings, top_speed_mps: Option<f64>) -> Self {
        settings.top_speed_mps = settings.top_speed_mps.min(top_speed_mps.unwrap_or(f64::INFINITY));
        Self {
            settings,
            asked: false,
            next_rule: settings.rule,
            stage: None,
            since: SimTime::ZERO,
            attempt: None,
            judgement: Judgement::default(),
            picture: Picture::default(),
            careful: Careful::default(),
            literal: Literal::default(),
        }
    }

    /// The wish stands until an attempt has ended, either way.
    pub fn ask(&mut self, rule: Option<Rule>) {
        (self.asked, self.next_rule) = (true, rule.unwrap_or(self.next_rule));
    }

    pub fn status(&self) -> Option<(Stage, Option<Reason>)> {
        Some((self.stage?, self.judgement.objection))
    }

    pub fn top_speed_mps(&self) -> f64 {
        self.settings.top_speed_mps
    }

    pub fn claim(&self) -> Option<Claim> {
        self.judgement.claim
    }

    pub fn room(&self) -> Option<Room> {
        self.judgement.room
    }

    /// The car's own lane, and the one in which it passes.
    pub fn lanes(&self) -> Option<[Lane; 2]> {
        self.attempt.map(|attempt| [attempt.home, attempt.out])
    }

    /// The lane changes that are still to come, each from its odometer reading on.
    pub fn plan(&self, own: &Odometry, mut course: Course, lanes: &Lanes) -> Vec<(f64, Course)> {
        let (Some(Attempt { home, out, .. }), Some(claim)) = (self.attempt, self.claim()) else {
            return Vec::new();
        };
        let length_m =
            |speed_mps| lane_change::length_at_m(speed_mps, own.length_m, self.settings.lane_change_s);
        let out_m = own.odometer_m + own.speed_mps * self.judgement.waits_s;
        let back_m = (claim.odometer_m - length_m(claim.speed_mps)).max(out_m);
        let changes = [(out, out_m, length_m(own.speed_mps)), (home, back_m, length_m(claim.speed_mps))];
        let to_come = if !self.is_out() { 2 } else { usize::from(course.lane() == out) };
        let planned = changes[2 - to_come..].iter().map(|&(lane, from_m, length_m)| {
            course.steer(lanes, lane, from_m, length_m);
            (from_m, course)
        });
        planned.collect()
    }

    /// A command that has yet to lead to an attempt.
    pub fn waits(&self) -> Option<Outstanding> {
        (self.asked && !self.is_under_way())
            .then_some(Outstanding::Waiting(Manoeuvre::Overtake, self.judgement.objection))
    }

    pub fn is_under_way(&self) -> bool {
        self.stage.is_some_and(|stage| stage != Stage::Follow)
    }

    pub fn is_out(&self) -> bool {
        matches!(self.stage, Some(Stage::Confirm | Stage::Complete | Stage::Abort))
    }

    pub fn target_while_out(&self) -> Option<CarId> {
        self.attempt.filter(|_| self.is_out()).map(|attempt| attempt.target.car)
    }

    /// A car that is not `free` belongs to a platoon.
    pub fn decide(&mut self, input: &DriverInput, wanted_mps: f64, free: bool, orders: &mut Orders) {
        if input.own.crashed {
            if self.waits().is_some() {
                orders.answer(Manoeuvre::Overtake, Progress::Cancelled(Reason::Stopped));
            }
            return self.end(input.now);
        }
        if !self.is_under_way() {
            if !self.asked && !self.settings.automatic && self.stage.is_none() && self.attempt.is_none() {
                return self.judgement = Judgement::default();
            }
            let has_lane = input.road.lanes.passing_lane(input.course.lane()).is_some();
            if !(has_lane && free) && std::mem::take(&mut self.asked) {
                orders.answer(
                    Manoeuvre::Overtake,
                    Progress::Cancelled(if has_lane { Reason::Busy } else { Reason::NoLane }),
                );
            }
            let rested = self.since == SimTime::ZERO || input.now - self.since >= PAUSE_BETWEEN;
            let held_up =
                input.front.is_some_and(|track| (-1.0..wanted_mps - SLOWER_MPS).contains(&track.speed_mps));
            self.stage = (self.asked || self.settings.automatic && held_up && rested && free && has_lane)
                .then_some(Stage::Follow);
            if self.stage.is_none() {
                return (self.attempt, self.judgement) = (None, Judgement::default());
            }
            self.settings.rule = self.next_rule;
        }
        orders.scan = true;
        if !input.surround.switched_on {
            return;
        }
        self.picture.update(input, self.settings.rule, self.is_under_way());
        if !self.is_under_way() {
            let attempt = self.prepare(input);
            self.attempt = attempt.ok();
            self.judgement = attempt.err().map(Judgement::against).unwrap_or_default();
        }
        let (Some(stage), Some(attempt)) = (self.stage, &mut self.attempt) else { return };
        attempt.target = self.picture.get(attempt.target.car).copied().unwrap_or(attempt.target);
        let attempt = Attempt { target: attempt.target.predicted(input.now, f64::INFINITY), ..*attempt };
        let returns = self.is_out() && input.course.lane() == attempt.home;
        if stage != Stage::Abort && !returns {
            self.judge(input, attempt, stage, orders);
        }
        match self.stage {
            Some(Stage::Intend) => orders.intent = Intent::Signal,
            Some(Stage::Confirm | Stage::Complete) => self.pass(input, attempt, orders),
            Some(Stage::Abort) => self.drop_back(input, attempt, orders),
            _ => {}
        }
    }

    fn prepare(&self, input: &DriverInput) -> Result<Attempt, Reason> {
        let home = input.course.lane();
        let out = input.road.lanes.passing_lane(home).ok_or(Reason::NoLane)?;
        if input.is_shifting() {
            return Err(Reason::Busy);
        }
        let front = input.front.filter(|track| track.gap_m < START_WITHIN_M);
        let target = front.and_then(|track| self.picture.get(track.car)).filter(|known| !known.oncoming);
        Ok(Attempt {
            target: *target.ok_or(if input.blind { Reason::Blind } else { Reason::NoTarget })?,
            home,
            out,
        })
    }

    fn judge(
        &mut self,
        input: &DriverInput,
        Attempt { target, home, out }: Attempt,
        stage: Stage,
        orders: &mut Orders,
    ) {
        let (lanes, now) = (&input.road.lanes, input.now);
        let scene = Scene {
            input,
            settings: &self.settings,
            picture: &self.picture,
            target,
            pair: Pair::new(input.own, &target),
            home: lanes.only(home),
            out: lanes.only(out),
        };
        self.judgement = match self.settings.rule {
            _ if input.stopping => Judgement::against(Reason::Stopped),
            Rule::Careful => self.careful.judge(&scene, stage, self.since),
            Rule::Literal => self.literal.judge(&scene, stage),
        };
        let next = match (stage, self.judgement.objection.filter(|_| self.judgement.gives_up)) {
            (Stage::Follow, Some(_)) => return,
            (Stage::Intend, Some(reason)) => {
                self.give_up(Progress::Cancelled, reason, orders);
                return self.end(now);
            }
            (_, Some(reason)) => {
                self.give_up(Progress::Aborted, reason, orders);
                self.judgement.claim = None;
                Stage::Abort
            }
            _ if !self.judgement.advances => return,
            (Stage::Follow, None) => {
                orders.report(Manoeuvre::Overtake, Progress::Began);
                Stage::Intend
            }
            (Stage::Intend, None) => {
                orders.steer = Some((out, lane_change::length_m(input.own, self.settings.lane_change_s)));
                Stage::Confirm
            }
            _ => Stage::Complete,
        };
        (self.stage, self.since) = (Some(next), now);
    }

    /// Giving up for oncoming traffic or a lost link is what the rules are for, and the figures count that. Any other
    /// end of a commanded overtake gets a note.
    fn give_up(&self, how: fn(Reason) -> Progress, reason: Reason, orders: &mut Orders) {
        match reason {
            _ if !self.asked => orders.report(Manoeuvre::Overtake, how(reason)),
            Reason::Oncoming | Reason::NoLink => orders.report(Manoeuvre::Overtake, how(reason)),
            _ => orders.answer(Manoeuvre::Overtake, how(reason)),
        }
    }

    fn pass(&mut self, input: &DriverInput, Attempt { target, home, .. }: Attempt, orders: &mut Orders) {
        let (settings, pair) = (&self.settings, Pair::new(input.own, &target));
        let steers_round = input.front.is_some_and(|track| track.car == target.car)
            && pair.gap_m() > TARGET_REACTION_S * pair.closing_mps() + 1.0;
        let accel_mps2 = pair.passing_mps2(settings);
        (orders.intent, orders.pace) = (
            Intent::Overtake,
            if steers_round { Pace::PullingOut(accel_mps2) } else { Pace::Accel(accel_mps2) },
        );
        if input.course.lane() != home && pair.may_cut_in(settings, self.judgement.return_gap_m) {
            orders.steer = Some((home, lane_change::length_m(input.own, settings.lane_change_s)));
            (self.stage, self.judgement.room) = (Some(Stage::Complete), None);
        } else if input.course.lane() == home && orders.steer.is_none() && !input.is_shifting() {
            orders.report(Manoeuvre::Overtake, Progress::Completed);
            self.end(input.now);
        }
    }

    /// Behind the rearmost vehicle of its lane that it has not left behind. It goes on past one that stands.
    fn drop_back(&mut self, input: &DriverInput, Attempt { target, home, .. }: Attempt, orders: &mut Orders) {
        let (settings, lanes) = (&self.settings, input.road.lanes.only(home));
        let others = self
            .picture
            .all()
            .filter(|known| !known.oncoming && known.lanes.meets(lanes) && known.car != target.car);
        let known = others.map(|known| known.predicted(input.now, f64::INFINITY)).chain([target]);
        let pairs = known.map(|known| Pair::new(input.own, &known)).filter(|pair| !pair.is_left_behind());
        let beside = pairs.min_by(|a, b| a.gap_m().total_cmp(&b.gap_m()));
        if input.course.lane() != home && beside.is_none_or(|pair| pair.may_fall_in(settings)) {
            let ahead_m = lane_change::length_m(input.own, settings.lane_change_s);
            orders.steer = Some((home, beside.map_or(ahead_m, |pair| pair.falling_in_m(settings))));
        }
        let returns = orders.steer.is_some() || input.course.lane() == home;
        let onward_mps2 = (CRAWL_PAST_MPS - input.own.speed_mps).clamp(0.0, settings.accel_mps2);
        let pace = match beside {
            None => Pace::Accel(onward_mps2),
            Some(pair) if !returns && pair.other_stands() => Pace::Accel(onward_mps2),
            Some(pair) if !returns => Pace::PullingOut(pair.dropping_mps2(settings)),
            Some(pair) if pair.closing_mps() < -1.0 => Pace::PullingOut(settings.accel_mps2),
            Some(pair) => Pace::PullingOut(
                pair.matching_mps2(settings)
                    + if pair.gap_m() > 2.0 * TIGHT_GAP_M { onward_mps2 } else { 0.0 },
            ),
        };
        (orders.intent, orders.pace) = (Intent::Overtake, pace);
        let stands_behind = input.own.speed_mps == 0.0 && input.front.is_some();
        if input.course.lane() == home && (!input.is_shifting() || stands_behind) {
            self.end(input.now);
        }
    }

    fn end(&mut self, now: SimTime) {
        (self.asked, self.stage, self.since) = (false, None, now);
        (self.attempt, self.judgement) = (None, Judgement::default());
    }
}
