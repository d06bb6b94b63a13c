//! What a binding for another language needs: views, batches, code made at run time, recordings and studies.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use convoy::{
    Action, AppContext, Application, CallbackResult, CarId, Choice, Command, ControlInput, ErrorKind,
    Factory, Needs, Node, Overwrite, Recorder, Registry, Replay, Scenario, Shard, Simulation, Study,
    VehicleController,
};

use crate::support::{Desk, start_with};

const FOUR: &str = r#"map: "straight", duration_s: 10,
    platoons: [(cars: 4, controller: Acc, headway: Fixed(1.2), leader: Step(from_mps: 25, to_mps: 22, at_s: 1))]"#;

/// The law of `Acc`. It notes the cars of each call.
#[derive(Clone, Default)]
struct OwnAcc {
    batch: Option<u64>,
    calls: Arc<Mutex<Vec<Vec<u32>>>>,
}

impl VehicleController for OwnAcc {
    fn control(&mut self, input: &ControlInput) -> CallbackResult<Action> {
        let ahead = input.ahead.ok_or("nothing is ahead")?;
        let error_m = ahead.gap_m - input.spacing.gap_m(input.speed_mps);
        Ok(Action::accel((ahead.speed_mps - input.speed_mps + 0.1 * error_m) / input.spacing.headway_s))
    }

    fn batch(&self) -> Option<u64> {
        self.batch
    }

    fn control_all(&mut self, inputs: &[ControlInput]) -> CallbackResult<Vec<Action>> {
        assert!(inputs.iter().all(|input| input.time_s < 0.5 || input.neighbours().len() == 3));
        self.calls.lock().unwrap().push(inputs.iter().map(|input| input.car.0).collect());
        inputs.iter().map(|input| self.control(input)).collect()
    }

    fn needs(&self) -> Needs {
        Needs::Lidar
    }
}

struct OwnAccs;

impl Factory for OwnAccs {
    type Code = OwnAcc;

    fn complete(&self, choice: &Choice) -> CallbackResult<Choice> {
        if choice.to_string() == choice.name() {
            Ok(choice.clone())
        } else {
            Err("it has no settings".into())
        }
    }

    fn make(&self, _: &Choice) -> CallbackResult<OwnAcc> {
        Ok(OwnAcc::default())
    }
}

#[test]
fn a_controller_from_the_start_drives_as_the_built_in_one_alone_or_in_a_batch() {
    let built_in = start_with(FOUR, &[]).run().state_hash;
    for (batch, calls) in [(None, vec![]), (Some(7), vec![vec![1, 3]; 100])] {
        let (mut simulation, controller) = (start_with(FOUR, &[]), OwnAcc { batch, ..OwnAcc::default() });
        for car in [3, 1] {
            simulation.set_vehicle_controller(CarId(car), controller.clone()).unwrap();
        }
        assert_eq!(simulation.run().state_hash, built_in);
        assert_eq!(*controller.calls.lock().unwrap(), calls);
    }
}

#[test]
fn a_factorys_code_is_named_and_refused_like_any_other() {
    let load = |choice: &str| {
        let registry = Registry::new().controller_from("Own", OwnAccs);
        registry.load_ron(&format!("(version: 1, {FOUR})"), &[&format!("platoons.0.controller={choice}")])
    };
    assert_eq!(
        Simulation::new(&load("Own").unwrap()).run().state_hash,
        start_with(FOUR, &[]).run().state_hash
    );
    assert_eq!(load("Own(gain: 1)").unwrap_err().setting(), Some("platoons.0.controller"));
}

#[test]
fn a_program_sees_what_a_car_has_heard_and_drives_it() {
    let mut simulation = start_with(FOUR, &[]);
    assert!(simulation.control_input(CarId(2)).unwrap().predecessor.is_none());
    simulation.send("Drive(car: 2, accel_mps2: -1)".parse().unwrap()).unwrap();
    simulation.advance(2.0).unwrap();
    let input = simulation.control_input(CarId(2)).unwrap();
    assert_eq!(input.predecessor.unwrap().car, CarId(1));
    assert!((input.speed_mps - 23.0).abs() < 1e-9);
    assert!(simulation.control_input(CarId(4)).is_err());
    assert!("Drve()".parse::<Command>().unwrap_err().to_string().contains("did you mean `Drive`"));
}

#[derive(Clone, Default)]
struct Roll(u32);

impl Application for Roll {
    fn start(&mut self, _: &mut AppContext, _: Node) -> CallbackResult {
        self.0 += 1;
        Ok(())
    }

    fn figures(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![("nodes", Some(self.0.into()))]
    }
}

#[test]
fn an_application_is_added_once_and_before_the_first_step() {
    let mut simulation = start_with(FOUR, &[]);
    simulation.add_application("Roll", Roll::default()).unwrap();
    assert!(["Roll", "Roll(1)", "a b"].iter().all(|name| simulation.add_application(name, Roll(0)).is_err()));
    assert_eq!(simulation.fork().unwrap().run().apps["Roll"]["nodes"], Some(4.0));
    simulation.step();
    assert_eq!(simulation.add_application("Late", Roll(0)).unwrap_err().kind(), ErrorKind::InvalidInput);
}

#[test]
fn a_programs_recording_reads_back() {
    let (desk, scenario) = (Desk::new(), Scenario::from_ron(&format!("(version: 1, {FOUR})"), &[]).unwrap());
    let mut simulation = Simulation::new(&scenario);
    let mut recorder = Recorder::create(&desk.path("run.mcap"), &scenario, Overwrite::Refused).unwrap();
    recorder.observe(&simulation).unwrap();
    simulation.send(Command::Resume).unwrap();
    simulation.advance_with(f64::INFINITY, |simulation| recorder.observe(simulation)).unwrap();
    recorder.finish().unwrap();
    let frames: Vec<_> = Replay::open(&desk.path("run.mcap")).unwrap().map(Result::unwrap).collect();
    assert_eq!((frames.len(), &frames[1].commands[..]), (101, &[(0.0, Command::Resume)][..]));
    assert_eq!(frames[100].summary.state_hash, simulation.summary().state_hash);
}

#[test]
fn a_study_that_was_stopped_goes_on_to_the_same_results() {
    let desk = Desk::new();
    desk.write("four.ron", format!("(version: 1, {FOUR})"));
    desk.write("study.ron", r#"(version: 1, scenario: "four.ron", seeds: 6)"#);
    let load = |version| {
        let registry = Registry::new().with_code_version(version);
        Study::load(desk.path("study.ron").to_str().unwrap(), false, None, &registry).unwrap()
    };
    let finish = |name: &str| {
        load("1").run(&desk.path(name), Shard::WHOLE, 2, || false).unwrap();
        Study::merge(&desk.path(name)).unwrap();
        std::fs::read(desk.path(name).join("runs.csv")).unwrap()
    };
    for (name, workers) in [("one", 1), ("two", 2)] {
        // A run has 400 steps.
        let asked = AtomicUsize::new(0);
        load("1")
            .run(&desk.path(name), Shard::WHOLE, workers, || asked.fetch_add(1, Ordering::Relaxed) > 1_000)
            .unwrap();
        assert!(Study::merge(&desk.path(name)).unwrap_err().to_string().contains("lacks"));
        assert!(load("2").run(&desk.path(name), Shard::WHOLE, 1, || false).is_err());
        assert_eq!(finish(name), finish("whole"));
    }
}
