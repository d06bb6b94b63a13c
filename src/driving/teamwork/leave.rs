//! Leaving: the last car drops back; any other tells the car behind, and moves to the next lane.

use super::{Next, Task, Teamwork, lanes};
use crate::driving::cockpit::{Cockpit, Orders};
use crate::road::Side;
use crate::sim::Reason;
use crate::v2x::{Intent, Link};

impl Teamwork {
    pub(super) fn ask_to_leave(&self, cockpit: &Cockpit, orders: &mut Orders) -> Next {
        let membership = &cockpit.inbox.membership;
        if membership.successor.is_none() {
            orders.link = Some(Link::Left(membership.predecessor()));
            return Next::Done;
        }
        orders.intent = Intent::AskLeave;
        match self.is_released(cockpit) {
            true => Next::Go(Task::Depart),
            false if self.has_lasted(cockpit, self.settings.answer_s) => Next::Abort(Reason::NoAnswer),
            false => Next::Stay,
        }
    }

    fn is_released(&self, cockpit: &Cockpit) -> bool {
        let membership = &cockpit.inbox.membership;
        let answer = membership.successor.and_then(|car| self.intent_of(cockpit, car));
        answer == Some(Intent::Release { car: membership.own })
    }

    pub(super) fn release(&self, cockpit: &Cockpit) -> Option<Intent> {
        let car = cockpit.inbox.membership.predecessor()?;
        (self.intent_of(cockpit, car)? == Intent::AskLeave).then_some(Intent::Release { car })
    }

    pub(super) fn depart(&self, cockpit: &Cockpit, orders: &mut Orders) -> Next {
        if !self.is_released(cockpit) {
            return Next::Abort(Reason::NoLink);
        }
        (orders.intent, orders.scan) = (Intent::AskLeave, true);
        let has_left_lane = cockpit.road.lanes.beside(cockpit.course.lane(), Side::Left).is_some();
        match lanes::try_change(cockpit, if has_left_lane { Side::Left } else { Side::Right }, orders) {
            Ok(true) => {
                orders.link = Some(Link::Left(cockpit.inbox.membership.predecessor()));
                Next::Go(Task::Shift)
            }
            Ok(false) => Next::Stay,
            Err(reason) if reason == Reason::NoLane || self.has_lasted(cockpit, self.settings.wait_s) => {
                Next::Abort(reason)
            }
            Err(reason) => Next::Wait(reason),
        }
    }
}
