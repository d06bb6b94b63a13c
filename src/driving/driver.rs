//! A platoon car's controller. Any car can lead or follow, as its place in a platoon changes.

use bevy::prelude::*;

use super::arbiter::{self, Ceiling, StreetCeiling};
use super::avoidance::{Approach, Avoidance};
use super::controllers::{ControlInput, ControlSettings, Needs, OUTSIDE_ACCEL_MPS2, VehicleController, ask};
use super::driver_input::{Demand, DriverInput, Orders, Outstanding, Pace};
use super::knowledge::Knowledge;
use super::manoeuvres::{Overtaker, PlatoonManoeuvres};
use super::mode::Mode;
use super::obstacles::Attention;
use super::platoon::{Follower, Interruption, Leader};
use super::{compliance, lane_change};
use crate::road::{Lane, Road};
use crate::sensing::{Odometry, SeenCar, Track};
use crate::sim::{
    CallbackError, CallbackFailure, CarId, Choice, Chosen, EventKind, Reason, Refusal, SimTime, Stage,
};
use crate::v2x::{Formation, Heard, HeardCar, Membership, Order, OrderedGap, Warning};
use crate::vehicle::{Course, Crossing};

/// A car that is apart from its predecessor may drive this much faster than it.
const APART_SURPLUS_MPS: f64 = 1.0;

/// A car follows closely while its gap is no more than this beyond the one that it wants.
const CLOSE_M: f64 = 30.0;
const ORDERED_ACCEL_MPS2: f64 = 2.0;
/// A car that is above its top speed slows down at this rate.
const OVERSPEED_DECEL_MPS2: f64 = 2.0;
/// Unless a scenario sets a top speed, or asks for more.
const USUAL_TOP_SPEED_MPS: f64 = 45.0;

#[derive(Component, Clone)]
pub struct Driver {
    pub leader: Box<Leader>,
    pub follower: Box<Follower>,
    pub overtaker: Box<Overtaker>,
    pub manoeuvres: Box<PlatoonManoeuvres>,
    settings: ControlSettings,
    mode: Mode,
    /// The least braking of its emergency stop, which lasts until `Resume`.
    stop_decel_mps2: Option<f64>,
    avoidance: Avoidance,
    /// The predecessor, while it is close ahead.
    followed: Option<CarId>,
    /// The highest speed that the car has been asked for.
    asked_mps: f64,
    is_asked_too_much: bool,
    predecessor: Option<CarId>,
    /// Whether it has been following that predecessor directly.
    in_line: bool,
    /// The last speed that the roadside ordered, and the number of that order.
    ordered_speed: Option<(f64, u64)>,
    pub(super) gap: OrderedGap,
    /// What an outside program asks for: an acceleration to hold, and a lane to make for.
    pub outside_mps2: Option<f64>,
    pub outside_lane: Option<u32>,
    /// An unassisted controller that a program has installed. It drives whether the car leads or follows.
    installed: Option<Chosen<dyn VehicleController>>,
    /// What an unassisted controller wants in this period.
    unassisted: Option<Demand>,
    /// What the rules of a network allow in this period.
    pub(super) street: Option<StreetCeiling>,
}

impl Driver {
    pub fn new(
        parts: (Leader, Follower, Overtaker, PlatoonManoeuvres),
        settings: ControlSettings,
        predecessor: Option<CarId>,
        speed_mps: f64,
    ) -> Self {
        let (leader, follower, overtaker, manoeuvres) = parts;
        Self {
            mode: if predecessor.is_some() { follower.usual_mode() } else { Mode::Leading },
            settings,
            stop_decel_mps2: None,
            avoidance: Avoidance::default(),
            followed: predecessor,
            is_asked_too_much: false,
            asked_mps: speed_mps.max(settings.desired_mps).max(overtaker.top_speed_mps()),
            leader: leader.into(),
            follower: follower.into(),
            overtaker: overtaker.into(),
            manoeuvres: manoeuvres.into(),
            predecessor,
            in_line: predecessor.is_some(),
            ordered_speed: None,
            gap: OrderedGap::default(),
            outside_mps2: None,
            outside_lane: None,
            installed: None,
            unassisted: None,
            street: None,
        }
    }

    /// Takes the place of whatever drove the car. `start_mps` is the car's speed, if the run has yet to begin.
    pub fn install(&mut self, controller: Chosen<dyn VehicleController>, start_mps: Option<f64>) {
        (self.installed, self.outside_mps2) = (None, None);
        match (controller.code.needs(), start_mps) {
            (Needs::Unassisted, _) => self.installed = Some(controller),
            (_, Some(speed_mps)) => self.follower.start_with(controller, speed_mps),
            (_, None) => self.follower.set_controller(controller),
        }
    }

    /// The batch of the controller that is in charge.
    pub(super) fn batch(&self) -> Option<u64> {
        self.installed.as_ref().unwrap_or(self.follower.controller()).code.batch()
    }

    pub(super) fn controller_mut(&mut self) -> &mut Chosen<dyn VehicleController> {
        self.installed.as_mut().unwrap_or(self.follower.controller_mut())
    }

    /// The demand of a program or controller that wants no help.
    fn outside(&self) -> Option<Demand> {
        self.outside_mps2.map(Demand::constant).or(self.unassisted)
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// Returns the mode before.
    pub(super) fn enter(&mut self, mode: Mode) -> Mode {
        let is_overruled = |mode| matches!(mode, Mode::Emergency | Mode::Yielding | Mode::Outside);
        let finds_gap = self.mode == Mode::Cruising && mode != Mode::Cruising;
        if finds_gap || is_overruled(self.mode) && !is_overruled(mode) {
            self.follower.interrupt(Interruption::HeldUp);
        }
        std::mem::replace(&mut self.mode, mode)
    }

    /// What the car tells the one behind. `has_its_way` if no other rule has overruled its controller.
    pub(super) fn formation(&self, input: &DriverInput, has_its_way: bool) -> Formation {
        let own_mps = Some(input.own.speed_mps as f32);
        if !self.in_line {
            return Formation { leader_mps: own_mps, moves_with_leader: self.predecessor.is_none() };
        }
        let ahead = input.inbox.predecessor.beacon.announcement.formation;
        Formation {
            leader_mps: input.leader_mps().map(|leader_mps| leader_mps as f32),
            moves_with_leader: ahead.moves_with_leader && has_its_way && self.follower.keeps_constant_gap(),
        }
    }

    pub fn stop_decel_mps2(&self) -> Option<f64> {
        self.stop_decel_mps2
    }

    pub(super) fn stop(&mut self, decel_mps2: f64) {
        (self.stop_decel_mps2, self.mode) = (Some(decel_mps2), Mode::Emergency);
    }

    pub fn has_aeb(&self) -> bool {
        self.settings.avoidance.aeb
    }

    pub fn set_aeb(&mut self, enabled: bool) {
        self.settings.avoidance.aeb = enabled;
    }

    pub fn resume(&mut self) {
        self.stop_decel_mps2 = None;
    }

    /// `None` while the car leads.
    pub fn following(&self) -> Option<&Follower> {
        self.predecessor.map(|_| &*self.follower)
    }

    /// Its manoeuvre, and what holds that up.
    pub fn status(&self) -> Option<(Stage, Option<Reason>)> {
        self.overtaker.status().or(self.manoeuvres.status())
    }

    pub fn outstanding(&self) -> impl Iterator<Item = Outstanding> {
        self.overtaker.waits().into_iter().chain(self.manoeuvres.outstanding())
    }

    /// What it has been told since the last period, and cannot do.
    pub(super) fn refusals(&mut self, input: &DriverInput) -> impl Iterator<Item = Refusal> + use<> {
        let (membership, leads) = (&input.inbox.membership, self.predecessor.is_none());
        let is_unused = self.follower.take_unused_headway() && !leads;
        let is_too_fast = leads && self.leader.wanted_mps(input.now) > self.top_speed_mps();
        let is_new = !std::mem::replace(&mut self.is_asked_too_much, is_too_fast);
        let headway = is_unused.then_some(Refusal::HeadwayUnused { leader: membership.rank.leader });
        headway.into_iter().chain((is_too_fast && is_new).then_some(Refusal::AboveTopSpeed(membership.own)))
    }

    /// The roadside speaks to the leader alone, and each member passes the gap back.
    fn take_orders(&mut self, input: &DriverInput) {
        let standing = input.inbox.guidance.standing;
        let order = standing.order;
        if input.inbox.membership.predecessor().is_some() {
            self.gap = input.inbox.predecessor.beacon.announcement.gap;
        } else if order != Order::default() {
            let speed = order.speed_mps.map(|speed_mps| (speed_mps, standing.speed_issued));
            if std::mem::replace(&mut self.ordered_speed, speed) != speed
                && let Some((speed_mps, _)) = speed
            {
                let accel_mps2 = order.accel_mps2.unwrap_or(ORDERED_ACCEL_MPS2);
                self.leader.set_speed(input.own.speed_mps, speed_mps, accel_mps2, input.now);
            }
            let [headway_s, standstill_m] =
                [order.headway_s, order.standstill_gap_m].map(|value| Some(value? as f32));
            self.gap = OrderedGap { headway_s, standstill_m };
        }
        self.follower.obey(self.gap);
    }

    fn manoeuvre(&mut self, input: &DriverInput) -> Orders {
        let (mut orders, wanted_mps) = (Orders::default(), self.leader.wanted_mps(input.now));
        let membership = &input.inbox.membership;
        let alone = membership.predecessor().or(membership.successor).is_none();
        self.overtaker.decide(input, wanted_mps, alone && self.manoeuvres.is_idle(), &mut orders);
        if self.overtaker.is_under_way() {
            self.manoeuvres.refuse(&mut orders);
        } else {
            let settled = self.in_line && !self.follower.is_handing_over();
            // On a network a red light parts a platoon only for a time.
            if self.street.is_none() {
                let is_lost =
                    self.mode == Mode::Cruising && !input.blind && input.heard_predecessor().is_none();
                self.manoeuvres.watch_predecessor(input, is_lost, &mut orders);
            }
            self.manoeuvres.decide(input, (wanted_mps, self.leader.spacing()), settled, &mut orders);
        }
        if let Some(index) = self.outside_lane.take().filter(|&index| index != input.course.lane().index) {
            let length_m = lane_change::length_m(input.own, lane_change::DURATION_S);
            orders.steer = Some((Lane { index, ..input.course.lane() }, length_m));
        }
        orders
    }

    pub(super) fn follows_closely(&self, car: CarId) -> bool {
        self.followed == Some(car)
    }

    /// Whether the rules of a network leave the gap to a car to the controller.
    pub(super) fn is_left_to_follow(&self, car: CarId) -> bool {
        // A law on LiDAR alone amplifies the stops and starts of a town until cars collide.
        let has_only_lidar =
            self.follower.is_linked() == Some(false) || self.follower.usual_mode() == Mode::Acc;
        let takes_over = self.settings.avoidance.by_sight && has_only_lidar;
        self.follows_closely(car) && !takes_over
    }

    /// A human-like driver and an outside program only take note of a warning.
    fn acts_on_warnings(&self) -> bool {
        self.outside().is_none() && self.following().and_then(Follower::warn_decel_mps2).is_none()
    }

    /// Whether the car brakes at once and as hard as a warning says. It does so for its own hazard, and for one
    /// in its platoon that it follows in close order. Any other is an obstacle at a distance.
    pub(super) fn joins(
        &self,
        warning: &Warning,
        membership: &Membership,
        own: &Odometry,
        road: &Road,
    ) -> bool {
        let cars_between = membership.rank.position.saturating_sub(warning.rank.position);
        let pitch_m = own.length_m + self.follower.spacing().gap_m(own.speed_mps) + CLOSE_M;
        let is_in_close_order = warning.rank.leader == membership.rank.leader
            && warning.lanes.meets(own.lanes)
            && warning.ahead_m(own, road) <= f64::from(cars_between) * pitch_m;
        warning.origin == membership.own || is_in_close_order && self.acts_on_warnings()
    }

    fn avoid(&mut self, input: &DriverInput) -> Option<Ceiling> {
        let settings = &self.settings;
        let attention = Attention {
            beacon_timeout: settings.avoidance.beacons.then(|| SimTime::from_secs(settings.beacon_timeout_s)),
            distrusted: self.predecessor.filter(|_| self.follower.distrusts_beacons(input.now)),
            warnings: self.acts_on_warnings(),
            has_joined_stop: self.stop_decel_mps2.is_some(),
            lidar: settings.avoidance.aeb || !self.in_line,
            overtaken: self.overtaker.target_while_out(),
        };
        let room_m = if self.in_line { settings.standstill_gap_m } else { self.leader.room_m(input, 0.0) };
        let followed = self.followed.map(|car| (car, self.follower.left_alone_up_to_mps2()));
        let approach = Approach { followed, room_m };
        self.avoidance.ceiling(settings, input, approach, attention.obstacles(input))
    }

    /// Sets every rule's ceiling against the wish. An outside program has its way, but for an emergency stop.
    pub(super) fn arbitrate<'a>(
        &mut self,
        input: &DriverInput<'a>,
        wish: (Demand, Mode),
        seen: impl Iterator<Item = &'a Crossing>,
    ) -> (Demand, Mode) {
        let DriverInput { now, road, own, inbox, .. } = *input;
        if own.crashed {
            return (Demand::constant(0.0), Mode::Crashed);
        }
        let stop = self.stop_decel_mps2.map(|decel_mps2| Ceiling::at(-decel_mps2));
        let (demand, mode) = if let Some(demand) = self.outside() {
            arbiter::arbitrate((demand, Mode::Outside), stop)
        } else {
            // Followers keep their gaps through a limit.
            let zones = if self.predecessor.is_none() { inbox.guidance.zones() } else { &[] };
            let pedestrians = inbox.guidance.pedestrians.iter().chain(seen);
            let catch_up_mps = self.follower.catch_up_mps().filter(|_| self.in_line);
            let ceilings = [
                stop,
                self.avoid(input),
                self.street.map(|street| Ceiling::at(street.driving_mps2)),
                self.street.map(|street| Ceiling::at(street.halting_mps2).in_mode(Mode::Yielding)),
                inbox.advice.ceiling_mps2(own.speed_mps, now).map(Ceiling::at),
                Some(Ceiling::of_speed(input, self.top_speed_mps(), OVERSPEED_DECEL_MPS2)),
                catch_up_mps.map(|speed_mps| Ceiling::of_speed(input, speed_mps, 0.0)),
                Some(Ceiling::at(compliance::limit_mps2(own, road, zones))),
                Some(
                    Ceiling::at(compliance::yield_mps2(own, road, pedestrians, now)).in_mode(Mode::Yielding),
                ),
            ];
            arbiter::arbitrate(wish, ceilings.into_iter().flatten())
        };
        (demand, if stop.is_some() { Mode::Emergency } else { mode })
    }

    fn top_speed_mps(&self) -> f64 {
        let with_catching_up_mps = self.asked_mps + self.settings.handover.catch_up_mps;
        self.settings.top_speed_mps.unwrap_or(USUAL_TOP_SPEED_MPS.max(with_catching_up_mps))
    }

    /// What an unassisted controller gets.
    pub fn unassisted_input<'a>(&self, knowledge: &Knowledge<'a>, demand_mps2: f64) -> ControlInput<'a> {
        let Knowledge { now, inbox, front, .. } = *knowledge;
        let (spacing, predecessor) = (self.follower.spacing(), inbox.membership.predecessor());
        let mut known = ControlInput::new(knowledge, spacing, demand_mps2, self.leader.wanted_mps(now));
        // A platoon starts with stand-ins for beacons, which such a controller does not get.
        let heard = |car, heard: &Heard| {
            (heard.beacon.sequence > 0).then(|| HeardCar::of(car, &heard.beacon, now - heard.sent_at))
        };
        known.ahead = front.map(SeenCar::of);
        known.predecessor = predecessor.and_then(|car| heard(car, &inbox.predecessor));
        known.leader = predecessor.and(heard(inbox.membership.rank.leader, &inbox.leader));
        known
    }

    /// `None` unless an unassisted controller drives the car.
    fn drive_unassisted(
        &mut self,
        input: &DriverInput,
        demand_mps2: f64,
        failure: &mut CallbackFailure,
    ) -> Option<Demand> {
        let follows = input.inbox.membership.predecessor().is_some();
        if self.installed.is_none()
            && !(follows && self.follower.controller().code.needs() == Needs::Unassisted)
        {
            return None;
        }
        let known = self.unassisted_input(&input.knowledge(), demand_mps2);
        let controller = self.controller_mut();
        let action = ask(&mut *controller.code, &known, input.terms())
            .map_err(|error| report(failure, &controller.choice, input, error))
            .ok()?;
        self.outside_lane = action.lane.or(self.outside_lane);
        Some(
            action
                .demand
                .map(|accel_mps2| accel_mps2.clamp(*OUTSIDE_ACCEL_MPS2.start(), *OUTSIDE_ACCEL_MPS2.end())),
        )
    }

    /// Steers, and returns what the manoeuvres ask for and what the driver wishes, before any ceiling.
    pub(super) fn wish(
        &mut self,
        input: &DriverInput,
        course: &mut Course,
        demand_mps2: f64,
        failure: &mut CallbackFailure,
    ) -> (Orders, (Demand, Mode)) {
        self.take_orders(input);
        let mut orders = self.manoeuvre(input);
        if let Some((lane, length_m)) = orders.steer {
            course.steer(&input.road.lanes, lane, input.own.odometer_m, length_m);
        }
        let wish = self.drive(&DriverInput { course, ..*input }, &mut orders, demand_mps2, failure);
        (orders, wish)
    }

    /// `demand_mps2` is what the drivetrain is being asked for at this instant.
    fn drive(
        &mut self,
        input: &DriverInput,
        orders: &mut Orders,
        demand_mps2: f64,
        failure: &mut CallbackFailure,
    ) -> (Demand, Mode) {
        self.unassisted = self.drive_unassisted(input, demand_mps2, failure);
        let planned_mps = self.leader.wanted_mps(input.now);
        // A leader that it has joined, or that is driven from outside, may be faster than it was ever asked to be.
        let leader_mps = input.leader_mps().filter(|&leader_mps| leader_mps > self.top_speed_mps() + 0.1);
        self.asked_mps = self.asked_mps.max(planned_mps).max(leader_mps.unwrap_or(0.0));
        let predecessor = input.inbox.membership.predecessor();
        if std::mem::replace(&mut self.predecessor, predecessor) != predecessor {
            self.follower.meet_predecessor();
            self.in_line = false;
        }
        let wanted_m = self.follower.spacing().gap_m(input.own.speed_mps);
        self.followed = predecessor.filter(|&car| match input.front {
            Some(track) => track.car == car && track.gap_m <= wanted_m + CLOSE_M,
            // In fog the beacons tell.
            None => input.heard_gap_m().is_some_and(|gap_m| gap_m <= wanted_m + CLOSE_M) && !input.is_apart(),
        });
        if predecessor.is_none() {
            let mode = if self.overtaker.is_out() { Mode::Overtaking } else { Mode::Leading };
            return (self.leader.decide(input, orders.pace), mode);
        }
        let apart = input.is_apart() || self.street.is_some() && self.followed.is_none();
        let is_between = |track: &Track| {
            self.street.is_none()
                || Some(track.car) != predecessor
                    && input.heard_gap_m().is_some_and(|gap_m| track.gap_m < gap_m)
        };
        match (std::mem::replace(&mut self.in_line, !apart), apart, input.front.filter(is_between)) {
            (false, false, _) => self.follower.interrupt(Interruption::NewTask),
            (true, true, Some(track)) if input.inbox.predecessor.beacon.lane == input.course.lane() => {
                orders.events.push(EventKind::CutIn { by: track.car });
            }
            _ => {}
        }
        // Also when its demand is not used, so that it keeps rating the link.
        let idle = self.installed.is_some().then(|| input.turn.of_idle_controller());
        let in_turn = DriverInput { turn: idle.as_ref().unwrap_or(input.turn), ..*input };
        let following = self.follower.decide(&in_turn, demand_mps2, planned_mps).unwrap_or_else(|error| {
            report(failure, self.follower.choice().0, input, error);
            (Demand::constant(0.0), self.mode)
        });
        self.outside_lane = self.outside_lane.or(self.follower.take_wished_lane());
        if !apart {
            return following;
        }
        let pace = input.heard_predecessor().map_or(planned_mps, |beacon| {
            match self.street {
                // The predecessor may be standing at a light far ahead.
                Some(_) => planned_mps + self.settings.handover.catch_up_mps,
                None => {
                    beacon.speed_mps
                        + if beacon.lane == input.course.lane() { APART_SURPLUS_MPS } else { 0.0 }
                }
            }
        });
        (self.leader.decide(input, Pace::Speed(pace)), Mode::Apart)
    }
}

fn report(failure: &mut CallbackFailure, choice: &Choice, input: &DriverInput, error: CallbackError) {
    let car = Some(input.inbox.membership.own);
    failure.record(format_args!("the controller `{}`", choice.name()), car, input.now, error);
}
