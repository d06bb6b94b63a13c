//! The application slot: the trait that the built-in applications and a user's own implement.

use std::any::Any;
use std::collections::BTreeMap;

use bevy::prelude::*;
use dyn_clone::DynClone;

use super::app_context::{AppContext, Node};
use super::hazards::WarningNews;
use super::messages::Message;
use super::neighbours::HeardCar;
use crate::radio::{Delivery, Packet};
use crate::sim::{CallbackResult, CarId, Census, Choice, Chosen, Purpose, Seed, Stream};

/// Something that cars and roadside units do with their radios, such as warning each other of ice.
///
/// One value serves every node of a run, and keeps what each node knows in its own fields. So a frame is handed
/// over once, with all its receivers, which costs little in a crowd. It is up to the application not to let one node
/// use what only another has heard. Every method does nothing by default, and an error from any ends the run.
#[allow(unused_variables)]
pub trait Application: Any + DynClone + Send + Sync {
    /// A node has come on the air: at the start of the run, or when a car enters the road or a unit is switched on.
    fn start(&mut self, context: &mut AppContext, node: Node) -> CallbackResult {
        Ok(())
    }

    /// A node has gone off the air. A car's number may come back as another vehicle, so forget what it knew.
    fn stop(&mut self, context: &mut AppContext, node: Node) -> CallbackResult {
        Ok(())
    }

    /// A timer that it [set](AppContext::set_timer) is due.
    fn on_timer(&mut self, context: &mut AppContext, node: Node, tag: u64) -> CallbackResult {
        Ok(())
    }

    /// A frame has arrived. It may be a beacon or another application's message.
    fn on_receive(&mut self, context: &mut AppContext, received: &Received) -> CallbackResult {
        Ok(())
    }

    /// A frame is about to be handed to the radio. It may be a beacon or any application's message.
    fn on_send(&mut self, context: &mut AppContext, outgoing: &mut Outgoing) -> CallbackResult {
        Ok(())
    }

    /// A platoon car has raised, heard or cancelled a warning.
    fn on_warning(&mut self, context: &mut AppContext, news: &WarningNews) -> CallbackResult {
        Ok(())
    }

    /// Drivers are about to decide, as they do every 0.1 s. [Advice](AppContext::advise) given now acts at once.
    fn before_driving(&mut self, context: &mut AppContext) -> CallbackResult {
        Ok(())
    }

    /// The radio is about to play a step.
    fn on_step(&mut self, context: &mut AppContext) -> CallbackResult {
        Ok(())
    }

    /// Its figures so far, which the outputs call `apps.NAME.figure`. It must give the same names every time, even
    /// before the run starts. A figure with no data is `None`.
    fn figures(&self) -> Vec<(&'static str, Option<f64>)> {
        Vec::new()
    }

    /// Whether it reads neighbour tables. Returning false saves time in a crowd, but may leave those tables empty.
    fn uses_neighbours(&self) -> bool {
        true
    }

    /// Refuses settings that make no sense. It is called when the scenario is loaded.
    fn check(&self) -> CallbackResult {
        Ok(())
    }
}

dyn_clone::clone_trait_object!(Application);

/// One frame, at the instant that it arrives.
pub struct Received<'a> {
    pub(super) delivery: &'a Delivery<Message>,
    pub(super) antennas: &'a [CarId],
    pub(super) census: Census,
}

impl Received<'_> {
    /// The frame's payload, if that is of this type.
    pub fn payload<T: Any>(&self) -> Option<&T> {
        self.delivery.packet.payload.get()
    }

    /// The frame's beacon, if it has one.
    pub fn beacon(&self) -> Option<HeardCar> {
        let Packet { sender, payload, .. } = &self.delivery.packet;
        let age = self.delivery.at - self.delivery.packet.created;
        payload.has_beacon().then(|| HeardCar::of(*sender, &payload.beacon, age))
    }

    /// The node that sent it.
    pub fn sender(&self) -> Node {
        Node::of(self.delivery.packet.sender, self.census)
    }

    /// When that node handed it to its radio.
    pub fn sent_s(&self) -> f64 {
        self.delivery.packet.created.secs()
    }

    /// The nodes that decoded it. A node that an impairment delays gets it in a call of its own.
    pub fn receivers(&self) -> impl Iterator<Item = Node> {
        self.antennas.iter().map(|&antenna| Node::of(antenna, self.census))
    }
}

/// One frame, before the radio takes it.
pub struct Outgoing<'a> {
    pub(super) packet: &'a mut Packet<Message>,
    pub(super) census: Census,
}

impl Outgoing<'_> {
    /// The node that sends it.
    pub fn sender(&self) -> Node {
        Node::of(self.packet.sender, self.census)
    }

    /// Whether it carries a beacon.
    pub fn has_beacon(&self) -> bool {
        self.packet.payload.has_beacon()
    }

    /// Its size above the link layer.
    pub fn bytes(&self) -> u32 {
        self.packet.bytes
    }

    /// Its payload, if that is of this type.
    pub fn payload<T: Any>(&self) -> Option<&T> {
        self.packet.payload.get()
    }
}

/// The applications of a run, in the order in which they are called.
#[derive(Resource, Clone, Default)]
pub struct Applications {
    pub(super) list: Vec<Box<dyn Application>>,
    pub(super) identities: Vec<(Choice, Stream)>,
    /// Whether they have been told of the nodes that were on the air at the start.
    pub(super) have_started: bool,
}

impl Applications {
    pub fn add(&mut self, Chosen { choice, code }: Chosen<dyn Application>, seed: Seed) {
        // By its name, so that adding another application leaves its draws alone.
        let number =
            choice.name().bytes().fold(0_u32, |sum, byte| sum.wrapping_mul(31).wrapping_add(byte.into()));
        self.identities.push((choice, seed.stream(CarId(number), Purpose::Application)));
        self.list.push(code);
    }

    pub fn has(&self, name: &str) -> bool {
        self.identities.iter().any(|(choice, _)| choice.name() == name)
    }

    pub fn get<A: Application>(&self) -> Option<&A> {
        self.list.iter().find_map(|application| (&**application as &dyn Any).downcast_ref())
    }

    pub fn get_mut<A: Application>(&mut self) -> Option<&mut A> {
        self.list.iter_mut().find_map(|application| (&mut **application as &mut dyn Any).downcast_mut())
    }

    /// By the name of each application that has any.
    pub fn figures(&self) -> AppFigures {
        let named = self.list.iter().zip(&self.identities).map(|(code, (choice, _))| (choice, &**code));
        figures_of(named)
    }
}

pub type AppFigures = BTreeMap<String, BTreeMap<String, Option<f64>>>;

/// A number that is not finite is no data.
pub fn figures_of<'a>(applications: impl Iterator<Item = (&'a Choice, &'a dyn Application)>) -> AppFigures {
    let each = applications
        .map(|(choice, code)| (choice, code.figures()))
        .filter(|(_, figures)| !figures.is_empty());
    let finite =
        |(name, value): (&str, Option<f64>)| (name.to_owned(), value.filter(|value| value.is_finite()));
    each.map(|(choice, figures)| (choice.name().to_owned(), figures.into_iter().map(finite).collect()))
        .collect()
}
