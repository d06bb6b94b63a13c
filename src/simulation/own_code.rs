//! Puts a program's own code into the slots of a run.

use bevy::ecs::component::Mutable;
use bevy::prelude::*;

use super::applications::listen_everywhere;
use super::run::{ReleasedTrait, Simulation};
use crate::driving::{ControlInput, ControlLaw, ControlLawAdapter, Driver, Knowledge, VehicleController};
use crate::scenario::{accepted, check_controller, check_figures};
use crate::sensing::Perception;
use crate::sim::{CarId, Choice, Chosen, Error, Fleet, Seed, SimTime};
use crate::v2x::{Application, Applications, BeaconPolicy, BeaconPolicyAdapter, Beaconing, Station};
use crate::vehicle::{Body, Course, Drivetrain};

impl Simulation {
    /// What a platoon car has sensed and heard by now, as an [unassisted](crate::Needs::Unassisted) controller would
    /// get it. With [`Command::Drive`](crate::Command::Drive), a program can drive the car from its own loop.
    ///
    /// The neighbour table may be empty if nothing in the run uses it.
    pub fn control_input(&self, car: CarId) -> Result<ControlInput<'_>, Error> {
        let (world, now) = (self.world(), self.now());
        let input = world.resource::<Fleet>().0.get(car.index()).and_then(|&entity| {
            let entity = world.entity(entity);
            let (Perception { own, fix, front, .. }, lane) = (entity.get()?, entity.get::<Course>()?.lane());
            let knowledge =
                Knowledge { now, own, fix, lane, front: *front, inbox: &entity.get::<Station>()?.inbox };
            Some(
                entity
                    .get::<Driver>()?
                    .unassisted_input(&knowledge, entity.get::<Drivetrain>()?.demand_mps2(now)),
            )
        });
        input.ok_or_else(|| no_such_car(car, "is no platoon car"))
    }

    /// Hands a platoon car over to your own controller, from its next control period on. It then brakes for
    /// warnings and pedestrians only if the controller does.
    pub fn set_controller<L: ControlLaw>(&mut self, car: CarId, law: L) -> Result<(), Error> {
        self.install_controller(car, Chosen::of_type::<L>(Box::new(ControlLawAdapter::new(law))))?;
        self.uncopyable.insert((car, ReleasedTrait::ControlLaw));
        Ok(())
    }

    /// Hands a platoon car over to a controller, from its next control period on. Unless the controller is
    /// [unassisted](crate::Needs::Unassisted), it drives only while the car follows another.
    pub fn set_vehicle_controller<C: VehicleController>(
        &mut self,
        car: CarId,
        controller: C,
    ) -> Result<(), Error> {
        let controller = Chosen::<dyn VehicleController>::of_type::<C>(Box::new(controller));
        let checked =
            accepted(controller.code.check()).and(check_controller(&*controller.code, Body::MAX_LENGTH_M));
        checked.map_err(|invalid| invalid.at(&controller.choice))?;
        self.install_controller(car, controller)
    }

    fn install_controller(
        &mut self,
        car: CarId,
        controller: Chosen<dyn VehicleController>,
    ) -> Result<(), Error> {
        let start_mps = self.control_input(car).map(|input| input.speed_mps)?;
        self.network_mut().has_custom_code |= controller.code.uses_neighbours();
        let start_mps = (self.now() == SimTime::ZERO).then_some(start_mps);
        self.component_for_custom_code::<Driver>(car, "is no platoon car")?.install(controller, start_mps);
        self.uncopyable.remove(&(car, ReleasedTrait::ControlLaw));
        Ok(())
    }

    /// Hands a car's beacons over to your own policy, from the next that is due.
    pub fn set_beaconing<P: BeaconPolicy>(&mut self, car: CarId, policy: P) -> Result<(), Error> {
        self.install_policy(car, Chosen::of_type::<P>(Box::new(BeaconPolicyAdapter::new(policy))))?;
        self.uncopyable.insert((car, ReleasedTrait::BeaconPolicy));
        Ok(())
    }

    /// The same for a policy that can be forked.
    pub fn set_car_beaconing<B: Beaconing>(&mut self, car: CarId, policy: B) -> Result<(), Error> {
        let policy = Chosen::<dyn Beaconing>::of_type::<B>(Box::new(policy));
        let checked = accepted(policy.code.check()).and(self.scenario().settings.check_policy(&policy));
        checked.map_err(|invalid| invalid.at(&policy.choice))?;
        self.install_policy(car, policy)
    }

    fn install_policy(&mut self, car: CarId, policy: Chosen<dyn Beaconing>) -> Result<(), Error> {
        self.component_for_custom_code::<Station>(car, "is no car with a radio")?
            .beacon_timer
            .install(policy);
        self.network_mut().has_custom_code = true;
        self.uncopyable.remove(&(car, ReleasedTrait::BeaconPolicy));
        Ok(())
    }

    fn component_for_custom_code<C: Component<Mutability = Mutable>>(
        &mut self,
        car: CarId,
        lack: &str,
    ) -> Result<&mut C, Error> {
        let refusal = || no_such_car(car, lack);
        let entity = self.world().resource::<Fleet>().0.get(car.index()).copied();
        let entity = entity.filter(|&entity| self.world().get::<C>(entity).is_some()).ok_or_else(refusal)?;
        self.network_mut().radio.listen(car);
        self.world.get_mut(entity).map(Mut::into_inner).ok_or_else(refusal)
    }

    /// Adds an application before the first step. Its figures and events go by `name`.
    pub fn add_application<A: Application>(&mut self, name: &str, application: A) -> Result<(), Error> {
        let place = format!("the application `{name}`");
        let refuse = |cause, remedy| Err(Error::new(&place, cause, remedy));
        let choice = match name.parse::<Choice>() {
            Ok(choice) if choice.name() == name => choice,
            _ => {
                return refuse(
                    "its figures could not go by this name",
                    "use letters and digits, such as `Wary`",
                );
            }
        };
        if self.now() > SimTime::ZERO {
            return refuse("the run has begun", "add it before the first step");
        }
        if self.world().resource::<Applications>().has(name) {
            return refuse("the run has an application of this name", "give it another name");
        }
        accepted(application.check())
            .and(check_figures(&application))
            .map_err(|invalid| invalid.at(&place))?;
        let (census, seed) = (self.scenario().census, Seed(self.scenario().settings.seed));
        listen_everywhere(self.network_mut(), census, &application);
        self.world.resource_mut::<Applications>().add(Chosen { choice, code: Box::new(application) }, seed);
        Ok(())
    }
}

fn no_such_car(car: CarId, lack: &str) -> Error {
    let remedy = "cars count from 0, and platoons come first";
    Error::new(format!("car {car}"), format!("there {lack} of this number"), remedy)
}
