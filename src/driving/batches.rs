//! Asks a controller once for all the cars that it drives.
//!
//! What a controller gets depends on what its driver has decided so far in the period. So a copy of each driver first
//! decides as far as the question. The drivers themselves then decide as usual, with the answers at hand.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::controllers::{ControlInput, Turn};
use super::driver::Driver;
use super::driver_input::DriverInput;
use crate::sim::{CallbackFailure, CarId};

/// What the car's controller would be asked in this period, if it would be asked at all.
pub fn rehearse<'a>(driver: &Driver, input: &DriverInput<'a>, demand_mps2: f64) -> Option<ControlInput<'a>> {
    let (turn, mut course) = (Turn::Rehearsal(Box::new(Cell::new(None))), *input.course);
    let input_in_turn = DriverInput { turn: &turn, ..*input };
    driver.clone().wish(&input_in_turn, &mut course, demand_mps2, &mut CallbackFailure::default());
    let Turn::Rehearsal(question) = turn else { return None };
    question.take().map(|question| question.with_neighbours(&input.inbox.neighbours))
}

/// The cars of each batch, in order of number, with their questions.
#[derive(Default)]
pub struct Batches<'a>(BTreeMap<u64, Batch<'a>>);

struct Batch<'a> {
    /// The car whose copy of the controller answers.
    first: (CarId, &'a mut Driver),
    questions: Vec<ControlInput<'a>>,
}

impl<'a> Batches<'a> {
    pub fn add(&mut self, batch: u64, member: (CarId, &'a mut Driver), question: Option<ControlInput<'a>>) {
        match self.0.get_mut(&batch) {
            Some(batch) => {
                batch.questions.extend(question);
                if member.0 < batch.first.0 {
                    batch.first = member;
                }
            }
            None => _ = self.0.insert(batch, Batch { first: member, questions: Vec::from_iter(question) }),
        }
    }

    /// A car whose batch has failed gets no answer.
    pub fn answers(self, failure: &mut CallbackFailure) -> BTreeMap<CarId, Turn> {
        let mut batches: Vec<_> = self.0.into_values().filter(|batch| !batch.questions.is_empty()).collect();
        // The batches' own numbers need not be the same in every run.
        batches.sort_by_key(|batch| batch.first.0);
        let mut answers = BTreeMap::new();
        for Batch { first: (_, driver), mut questions } in batches {
            questions.sort_by_key(|question| question.car);
            let controller = driver.controller_mut();
            let actions = controller.code.control_all(&questions).and_then(|actions| {
                let (given, asked) = (actions.len(), questions.len());
                (given == asked)
                    .then_some(actions)
                    .ok_or_else(|| format!("it gave {given} answers for {asked} cars").into())
            });
            let actions = actions.unwrap_or_else(|error| {
                let name = controller.choice.name();
                failure.record(format_args!("the controller `{name}`"), None, questions[0].now(), error);
                Vec::new()
            });
            let turns = actions.into_iter().map(Some).chain(std::iter::repeat(None)).map(Turn::Answered);
            answers.extend(questions.iter().map(|question| question.car).zip(turns));
        }
        answers
    }
}
