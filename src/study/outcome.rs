//! A finished study, and the runs that its statistics are made of.

use super::job::{Done, Row, Status};
use super::plan::{Plan, Run};

pub struct Outcome {
    pub plan: Plan,
    /// Every job, in order.
    pub done: Vec<Done>,
}

/// The seeds of one combination. Of a search: those at the step that it found, or none.
pub struct Group<'a> {
    pub combination: usize,
    pub found: Option<usize>,
    pub rows: Vec<&'a Row>,
}

impl Outcome {
    pub fn runs(&self) -> impl Iterator<Item = (Run, &Row)> {
        self.done.iter().flat_map(|done| {
            let combination = self.plan.first_run_of(done.job).combination;
            done.rows.iter().map(move |row| (Run { combination, step: row.step, seed: row.seed }, row))
        })
    }

    pub fn count(&self, status: Status) -> usize {
        self.runs().filter(|(_, row)| row.status == status).count()
    }

    pub fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        self.done.chunks(self.done.len() / self.plan.combinations()).enumerate().map(|(combination, jobs)| {
            let found = jobs[0].found;
            Group {
                combination,
                found,
                rows: jobs.iter().flat_map(|done| &done.rows).filter(|row| row.step == found).collect(),
            }
        })
    }
}

impl Group<'_> {
    pub fn figures(&self, metric: usize) -> Vec<Option<f64>> {
        self.rows.iter().map(|row| row.figure(metric)).collect()
    }
}
