//! A platoon member behind the leader: picks the law that its sensors and beacons allow.

use super::adaptive_headway::{AdaptiveHeadway, AdaptiveSettings};
use super::cruise;
use super::dead_reckoning::Reckoning;
use super::handover::{Circumstances, Handover};
use super::plausibility::Plausibility;
use super::reliability::LinkMonitor;
use super::standstill::{Ahead, Standstill};
use crate::driving::controllers::{
    Action, ControlInput, ControlSettings, HandoverSettings, Headway, Needs, PloegGains, Situation, Spacing,
    VehicleController, ask,
};
use crate::driving::driver_input::{Demand, DriverInput};
use crate::driving::kinematics::HOLD_DECEL_MPS2;
use crate::driving::mode::Mode;
use crate::sensing::{SeenCar, Track};
use crate::sim::{CallbackResult, Choice, Chosen, SimTime};
use crate::v2x::{Heard, HeardCar, OrderedGap};

/// A smaller error of spacing is left to the controller.
const HAND_OVER_FROM_M: f64 = 1.0;
/// A car whose gap is wider by this is catching up. A human-like driver's must be half as wide again.
const CATCHING_UP_M: f64 = 3.0;
const HUMAN_CATCHING_UP: f64 = 1.5;
/// IDM's steady gap grows without bound toward its desired speed. A handover allows for this many times its least.
const MAX_GAP_FACTOR: f64 = 2.0;
/// For a controller with limits of its own. No tyre gives more.
const MAX_ACCEL_MPS2: f64 = 15.0;
/// A car may keep up with one that is faster still, but not with the noise of its estimate.
const SPEED_NOISE_MPS: f64 = 0.5;
const SETTLING: SimTime = SimTime::from_millis(15_000);

/// Why the gap may be far from the one that the controller keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interruption {
    /// Another rule has been driving the car, and has perhaps held it back.
    HeldUp,
    /// The scenario placed the car at a gap of its own choice.
    StartGap,
    /// The controller is new, or the car has only now come behind its predecessor.
    NewTask,
}

#[derive(Clone)]
pub struct Follower {
    settings: ControlSettings,
    controller: Chosen<dyn VehicleController>,
    length_m: f64,
    headway: Headway,
    has_new_headway: bool,
    adaptive: AdaptiveHeadway,
    monitor: LinkMonitor,
    plausibility: Plausibility,
    reckoning: Reckoning,
    standstill: Standstill,
    handover: Handover,
    /// Until the car next knows its gap.
    interruption: Option<Interruption>,
    /// The most that it may drive, while its gap is too wide.
    catch_up_mps: Option<f64>,
    linked: bool,
    /// Whether the beacons that its controller needs were usable in the last period, in sight of their sender or not.
    has_beacons: bool,
    ordered: OrderedGap,
    /// The lane that its controller last asked for.
    wished_lane: Option<u32>,
    covers_brake: bool,
    /// Until then, the brake lights ahead of a human-like driver come from the end of a handover.
    settles_until: SimTime,
}

impl Follower {
    pub fn new(
        controller: Chosen<dyn VehicleController>,
        headway: Headway,
        settings: ControlSettings,
        adaptive: AdaptiveSettings,
        position: u32,
        range_noise_m: f64,
        length_m: f64,
    ) -> Self {
        let spacing = Self::spacing_on_a_good_link(
            &*controller.code,
            headway,
            &settings,
            adaptive.min_headway_s,
            length_m,
        );
        Self {
            settings,
            controller,
            length_m,
            headway,
            has_new_headway: false,
            adaptive: AdaptiveHeadway::new(adaptive, position),
            monitor: LinkMonitor::default(),
            plausibility: Plausibility::default(),
            reckoning: Reckoning::default(),
            standstill: Standstill::new(range_noise_m),
            handover: Handover::settled_at(spacing),
            interruption: None,
            catch_up_mps: None,
            linked: true,
            has_beacons: true,
            ordered: OrderedGap::default(),
            covers_brake: false,
            wished_lane: None,
            settles_until: SimTime::ZERO,
        }
    }

    pub fn spacing_on_a_good_link(
        controller: &dyn VehicleController,
        headway: Headway,
        settings: &ControlSettings,
        adaptive_headway_s: f64,
        length_m: f64,
    ) -> Spacing {
        let headway_s = if let Headway::Fixed(headway_s) = headway { headway_s } else { adaptive_headway_s };
        controller.own_spacing(length_m).unwrap_or(Spacing::new(settings.standstill_gap_m, headway_s))
    }

    fn needs(&self) -> Needs {
        self.controller.code.needs()
    }

    fn is_human(&self) -> bool {
        self.controller.code.warn_decel_mps2().is_some()
    }

    fn has_constant_gap(&self) -> bool {
        self.controller.code.own_spacing(self.length_m).is_some_and(|spacing| spacing.headway_s == 0.0)
    }

    /// Whether it opens its gap and leaves the driving to the fallback law when it loses its beacons.
    fn falls_back(&self) -> bool {
        matches!(self.needs(), Needs::Predecessor | Needs::PredecessorAndLeader)
    }

    pub fn controller(&self) -> &Chosen<dyn VehicleController> {
        &self.controller
    }

    pub fn controller_mut(&mut self) -> &mut Chosen<dyn VehicleController> {
        &mut self.controller
    }

    pub fn take_wished_lane(&mut self) -> Option<u32> {
        self.wished_lane.take()
    }

    /// Forgets what it knew of an earlier predecessor.
    pub fn meet_predecessor(&mut self) {
        (self.monitor, self.plausibility, self.reckoning) =
            (LinkMonitor::from_now_on(), Plausibility::default(), Reckoning::default());
    }

    /// It will make for its own spacing gently, from the gap that it then has.
    pub fn interrupt(&mut self, interruption: Interruption) {
        self.interruption = self.interruption.max(Some(interruption));
    }

    pub fn is_handing_over(&self) -> bool {
        self.handover.is_under_way() || self.interruption == Some(Interruption::NewTask)
    }

    pub fn catch_up_mps(&self) -> Option<f64> {
        self.catch_up_mps
    }

    /// Whether it keeps a constant gap, and so moves as the car ahead does.
    pub fn keeps_constant_gap(&self) -> bool {
        self.has_constant_gap() && self.linked && !self.is_handing_over()
    }

    pub fn set_controller(&mut self, controller: Chosen<dyn VehicleController>) {
        self.controller = controller;
        self.interrupt(Interruption::NewTask);
    }

    /// Before the first step, a car stands at its controller's gap. One that keeps the same gap needs no handover.
    pub fn start_with(&mut self, controller: Chosen<dyn VehicleController>, speed_mps: f64) {
        let gap_of = |code: &dyn VehicleController| {
            (code.own_spacing(self.length_m), code.steady_gap_factor(speed_mps))
        };
        if gap_of(&*controller.code) == gap_of(&*self.controller.code) {
            self.controller = controller;
        } else {
            self.set_controller(controller);
        }
    }

    /// Until the next order, this takes the place of its own headway and gap at rest.
    pub fn obey(&mut self, ordered: OrderedGap) {
        if std::mem::replace(&mut self.ordered, ordered) != ordered && !self.is_human() {
            self.handover.begin();
        }
    }

    /// The braking up to which collision avoidance trusts the controller. Those that drive by sight have no comfort
    /// limit, but some of their braking must stay in reserve.
    pub fn left_alone_up_to_mps2(&self) -> f64 {
        const RESERVE: f64 = 0.25;
        let is_in_charge = !(self.is_human() && self.handover.is_under_way());
        let hardest_mps2 = self.controller.code.max_decel_mps2().filter(|_| is_in_charge).unwrap_or(0.0);
        self.settings.max_decel_mps2.max((1.0 - RESERVE) * hardest_mps2)
    }

    pub fn covers_brake(&self) -> bool {
        self.covers_brake
    }

    /// The braking at which a human-like driver's car sends a collision warning.
    pub fn warn_decel_mps2(&self) -> Option<f64> {
        self.controller.code.warn_decel_mps2().filter(|_| !self.handover.is_under_way())
    }

    /// Whether it has just been given a headway that its controller does not use. That is judged only now,
    /// since a command of the same instant may have changed the controller.
    pub fn take_unused_headway(&mut self) -> bool {
        std::mem::take(&mut self.has_new_headway) && self.controller.code.own_spacing(self.length_m).is_some()
    }

    pub fn set_headway(&mut self, headway: Headway) {
        self.has_new_headway = true;
        if std::mem::replace(&mut self.headway, headway) != headway && !self.is_human() {
            self.handover.begin();
        }
    }

    pub fn check_beacons(&mut self, enabled: bool) {
        self.settings.plausibility.enabled = enabled;
        self.plausibility = Plausibility::default();
    }

    pub fn checks_beacons(&self) -> bool {
        self.settings.plausibility.enabled
    }

    pub fn distrusts_beacons(&self, now: SimTime) -> bool {
        self.plausibility.distrusts(now)
    }

    /// Whether it has the beacons that its controller needs; `None` if that needs none.
    pub fn is_linked(&self) -> Option<bool> {
        (self.usual_mode() == Mode::Cooperative).then_some(self.has_beacons)
    }

    pub fn choice(&self) -> (&Choice, Headway) {
        (&self.controller.choice, self.headway)
    }

    pub fn spacing(&self) -> Spacing {
        self.handover.spacing()
    }

    /// The reliability of the link from the predecessor.
    pub fn reliability(&self) -> f64 {
        self.monitor.bursts.reliability()
    }

    pub fn usual_mode(&self) -> Mode {
        match self.needs() {
            Needs::Lidar => Mode::Acc,
            Needs::Sight => Mode::BySight,
            _ => Mode::Cooperative,
        }
    }

    /// `demand_mps2` is what the drivetrain is being asked for at this instant, and `planned_mps` the speed of
    /// the platoon's profile.
    pub fn decide(
        &mut self,
        input: &DriverInput,
        demand_mps2: f64,
        planned_mps: f64,
    ) -> CallbackResult<(Demand, Mode)> {
        let DriverInput { now, own, inbox, .. } = *input;
        // After another rule has braked harder, the law goes on from its own limit.
        let demand_mps2 = self.settings.limit(demand_mps2);
        let timeout = SimTime::from_secs(self.settings.beacon_timeout_s);
        let seen = input.front.filter(|track| Some(track.car) == inbox.membership.predecessor());
        let fresh = Some(&inbox.predecessor).filter(|heard| now - heard.sent_at <= timeout);
        self.plausibility.update(&self.settings.plausibility, input, fresh.zip(seen));
        let trusts = !self.plausibility.distrusts(now);
        self.monitor.update(&inbox.predecessor, trusts.then_some(timeout), now);
        let reliability = self.reliability().min(inbox.lowest_reliability(now));
        self.adaptive.update(reliability, self.monitor.bursts.is_sound(), demand_mps2, now);

        let (speed_mps, leader_mps) = (own.speed_mps, input.leader_mps());
        let mut circumstances =
            Circumstances { speed_mps, demand_mps2, leader_mps, planned_mps, is_urgent: false };
        (self.catch_up_mps, self.covers_brake) = (None, false);
        if let Some(decision) = self.drive_by_sight(input, &circumstances)? {
            return Ok(decision);
        }
        let listens = trusts && (self.needs() != Needs::Lidar || self.is_handing_over());
        let usable = |heard: &Heard| listens && now - heard.sent_at <= timeout;
        let predecessor = Some(&inbox.predecessor).filter(|heard| usable(heard));
        self.has_beacons =
            predecessor.is_some() && (self.needs() != Needs::PredecessorAndLeader || usable(&inbox.leader));
        let reckoned = self.reckoning.track(input, seen, predecessor);
        let Some(track) = input.front.or(reckoned) else {
            let (wanted, was_held_up) = (self.wanted(), self.interruption.is_some());
            let accel_mps2 =
                cruise::accel_mps2(&self.settings, input, predecessor, wanted, &circumstances, was_held_up);
            return Ok((Demand::constant(accel_mps2), Mode::Cruising));
        };
        let predecessor = predecessor.filter(|_| Some(track.car) == inbox.membership.predecessor());
        let linked = predecessor.is_some() && self.has_beacons;
        circumstances.is_urgent = !linked;
        let wanted = self.update_spacing(linked, &track, &circumstances);

        let situation = Situation {
            speed_mps: own.speed_mps,
            accel_mps2: own.accel_mps2,
            gap_m: track.gap_m,
            front_speed_mps: track.speed_mps,
            spacing: self.spacing(),
        };
        let ahead = predecessor.map_or(Ahead::Silent, |heard| {
            let stands = heard.beacon.speed_mps == 0.0 && heard.beacon.announcement.target_accel_mps2 <= 0.0;
            if stands { Ahead::SaysItStands } else { Ahead::SaysItMoves }
        });
        let demand = if self.standstill.holds(&Situation { spacing: wanted, ..situation }, ahead) {
            Demand::constant(self.settings.limit(demand_mps2.min(-HOLD_DECEL_MPS2)))
        } else {
            // The brake that held a standing car must not delay its start.
            let demand_mps2 = if own.speed_mps > 0.0 { demand_mps2 } else { demand_mps2.max(0.0) };
            let heard = |car, heard: &Heard| HeardCar::of(car, &heard.beacon, now - heard.sent_at);
            let mut known =
                ControlInput::new(&input.knowledge(), situation.spacing, demand_mps2, planned_mps);
            known.ahead = Some(SeenCar::of(track));
            known.predecessor = predecessor.map(|front| heard(track.car, front));
            known.leader = usable(&inbox.leader).then(|| heard(inbox.membership.rank.leader, &inbox.leader));
            self.follow(input, &known, &situation)?
        };
        let fell_back = !linked && self.usual_mode() == Mode::Cooperative;
        let mode = match input.front {
            _ if fell_back => Mode::Fallback,
            None => Mode::DeadReckoning,
            Some(_) => self.usual_mode(),
        };
        Ok((demand, mode))
    }

    /// `None` for the other controllers, and while the gap is being opened for a human-like driver, who could
    /// not keep the short gaps on the way.
    fn drive_by_sight(
        &mut self,
        input: &DriverInput,
        circumstances: &Circumstances,
    ) -> CallbackResult<Option<(Demand, Mode)>> {
        if self.needs() != Needs::Sight {
            return Ok(None);
        }
        let (speed_mps, wanted, seen) = (input.own.speed_mps, self.wanted(), input.sight.front());
        let front = seen.map(|(front, ..)| front);
        if let (Some(Interruption::NewTask), Some(front)) = (self.interruption.take(), front) {
            let factor = self.controller.code.steady_gap_factor(speed_mps).min(MAX_GAP_FACTOR);
            self.handover = Handover::from_gap(front.gap_m / factor, speed_mps, wanted);
        }
        // Such a driver closes a wide gap in its own way.
        if front.is_none() || self.spacing().gap_m(speed_mps) >= wanted.gap_m(speed_mps) {
            self.handover = Handover::settled_at(wanted);
        }
        if !self.is_human() {
            self.handover.advance(wanted, &self.settings.handover, circumstances);
        } else if self.handover.is_under_way() && input.front.is_some() {
            self.settles_until = input.now + SETTLING;
            return Ok(None);
        }
        let mut known = ControlInput::new(
            &input.knowledge(),
            self.spacing(),
            circumstances.demand_mps2,
            circumstances.planned_mps,
        );
        (known.ahead, known.ahead_length_m) = (front, seen.map(|(_, length_m, _)| length_m));
        known.brake_lights_ahead = seen.is_some_and(|(.., lights)| lights);
        let action = self.ask_controller(input, &known)?;
        if !self.is_human() {
            return Ok(Some((action.demand, Mode::BySight)));
        }
        let spacing = action.spacing.unwrap_or(wanted);
        (self.handover, self.covers_brake) =
            (Handover::settled_at(spacing), action.brake_lights && input.now >= self.settles_until);
        self.catch_up_mps = front
            .filter(|front| front.gap_m > HUMAN_CATCHING_UP * spacing.gap_m(speed_mps))
            .map(|front| circumstances.catch_up_mps(&self.settings.handover).max(front.speed_mps));
        let is_warned = known.warning.is_some_and(|warning| warning.origin != known.car);
        Ok(Some((action.demand, if is_warned { Mode::Cautious } else { Mode::BySight })))
    }

    /// Its answer, within the limits that hold for it.
    fn ask_controller(&mut self, input: &DriverInput, known: &ControlInput) -> CallbackResult<Action> {
        let mut action = ask(&mut *self.controller.code, known, input.terms())?;
        let own_limit_mps2 = self.controller.code.max_decel_mps2();
        action.demand = action.demand.map(|accel_mps2| match own_limit_mps2 {
            Some(decel_mps2) => accel_mps2.max(-decel_mps2).min(MAX_ACCEL_MPS2),
            None => self.settings.limit(accel_mps2),
        });
        self.wished_lane = action.lane;
        Ok(action)
    }

    /// The spacing that it would end at, with the link as it was last.
    fn wanted(&self) -> Spacing {
        let Self { controller, headway, settings, adaptive, length_m, .. } = self;
        let own = Self::spacing_on_a_good_link(
            &*controller.code,
            *headway,
            settings,
            adaptive.headway_s(),
            *length_m,
        );
        let obeys = self.ordered != OrderedGap::default() && !self.has_constant_gap() && !self.is_human();
        let mut wanted = if obeys { own.under(self.ordered) } else { own };
        if !self.linked && self.falls_back() {
            wanted.headway_s = wanted.headway_s.max(settings.fallback_headway_s);
        }
        wanted
    }

    /// Returns the spacing that it is heading for.
    fn update_spacing(&mut self, linked: bool, track: &Track, circumstances: &Circumstances) -> Spacing {
        if std::mem::replace(&mut self.linked, linked) != linked && self.falls_back() {
            self.handover.begin();
        }
        let (wanted, speed_mps) = (self.wanted(), circumstances.speed_mps);
        let error_m = track.gap_m - self.spacing().gap_m(speed_mps);
        let sets_out = self.interruption.take().is_some_and(|interruption| match interruption {
            Interruption::NewTask => true,
            // ACC mends its gap slowly by itself.
            _ if self.needs() == Needs::Lidar => false,
            Interruption::StartGap if linked => error_m.abs() > HAND_OVER_FROM_M,
            _ => error_m > HAND_OVER_FROM_M,
        });
        if sets_out {
            self.handover = Handover::from_gap(track.gap_m, speed_mps, wanted);
        }
        self.handover.advance(wanted, &self.settings.handover, circumstances);
        self.catch_up_mps = (track.gap_m - wanted.gap_m(speed_mps) > CATCHING_UP_M).then(|| {
            circumstances.catch_up_mps(&self.settings.handover).max(track.speed_mps - SPEED_NOISE_MPS)
        });
        wanted
    }

    /// The controller drives if it has what it needs, and otherwise the handover's law or the fallback's.
    fn follow(
        &mut self,
        input: &DriverInput,
        known: &ControlInput,
        situation: &Situation,
    ) -> CallbackResult<Demand> {
        let is_settled = !self.handover.is_under_way();
        let is_in_charge = match self.needs() {
            Needs::BeaconsIfAny => true,
            Needs::Lidar => is_settled,
            Needs::Predecessor | Needs::PredecessorAndLeader => is_settled && self.linked,
            Needs::Sight | Needs::Unassisted => false,
        };
        if is_in_charge {
            return Ok(self.ask_controller(input, known)?.demand);
        }
        let (settings, demand_mps2) = (&mut self.settings, known.demand_mps2);
        let to_mps2 = match known.predecessor {
            // CACC carries every settled fallback, since an estimate can stand in for its beacon.
            _ if is_settled => settings.cacc.control(known)?.demand.to_mps2,
            Some(front) => {
                let situation = Situation { front_speed_mps: front.present_speed_mps(), ..*situation };
                settings.ploeg.next_demand(&situation, demand_mps2, front.target_accel_mps2)
            }
            None => {
                let HandoverSettings { kp, kd, deadband_mps2, .. } = settings.handover;
                let seen_mps2 = known.ahead.map_or(0.0, |ahead| ahead.accel_mps2);
                let estimated_mps2 = seen_mps2 - seen_mps2.clamp(-deadband_mps2, deadband_mps2);
                PloegGains { kp, kd }.next_demand(situation, demand_mps2, estimated_mps2)
            }
        };
        Ok(Demand { from_mps2: demand_mps2, to_mps2: settings.limit(to_mps2) })
    }
}
