//! Runs the jobs of a shard that are not done yet, on several threads.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use crossbeam_channel::RecvTimeoutError;

use super::file::Study;
use super::journal::{Journal, Shard};
use super::plan::Run;
use super::{folder, job};
use crate::metrics::Summary;
use crate::scenario::Scenario;
use crate::sim::Error;
use crate::simulation::Simulation;

/// How long the calling thread waits for a result before it asks whether to stop.
const PATIENCE: Duration = Duration::from_millis(50);

pub struct Sweep<'a> {
    study: &'a Study,
    journal: Journal,
    to_do: Vec<usize>,
    /// The shard's jobs that an earlier sweep did.
    pub resumed: usize,
}

impl<'a> Sweep<'a> {
    pub fn open(study: &'a Study, out: &Path, shard: Shard) -> Result<Self, Error> {
        let plan = &study.plan;
        folder::claim(out, plan)?;
        let known = folder::gather(&[out.to_owned()], plan)?.jobs;
        let journal = Journal::open(&out.join(folder::JOURNALS), plan, shard)?;
        let mut to_do: Vec<usize> = shard.jobs(plan.jobs()).filter(|&job| known[job].is_none()).collect();
        // Cheap and dear combinations mixed, so that the time left can be told early.
        to_do.sort_by_key(|&job| {
            (plan.first_run_of(job).combination as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        });
        Ok(Self { study, journal, resumed: shard.jobs(plan.jobs()).count() - to_do.len(), to_do })
    }

    pub fn jobs_left(&self) -> usize {
        self.to_do.len()
    }

    /// What a job is.
    pub fn unit(&self) -> &'static str {
        if self.study.plan.search.is_some() { "searches" } else { "runs" }
    }

    /// `progress` hears how many jobs are done. `is_stopped` is asked many times a second, also on this thread, and
    /// once it is true must stay so. The jobs that are under way then are left for a later sweep.
    pub fn run(
        self,
        workers: usize,
        mut progress: impl FnMut(usize),
        is_stopped: impl Fn() -> bool + Sync,
    ) -> Result<(), Error> {
        let Self { study, mut journal, to_do, .. } = self;
        let (next, mut count) = (AtomicUsize::new(0), 0);
        let work = || {
            let mut loaded = None;
            let (next, to_do, is_stopped) = (&next, &to_do, &is_stopped);
            std::iter::from_fn(move || {
                let job = *to_do.get(next.fetch_add(1, Ordering::Relaxed))?;
                let done =
                    job::carry_out(&study.plan, job, |run| simulate(study, run, &mut loaded, is_stopped));
                (!is_stopped()).then_some(done)
            })
        };
        let mut note = |done| {
            count += 1;
            journal.add(&done).map(|()| progress(count))
        };
        // An interpreter's code is much cheaper to call from the interpreter's own thread.
        if workers <= 1 {
            return work().try_for_each(note);
        }
        let (finished, results) = crossbeam_channel::bounded(1_024);
        thread::scope(|scope| {
            for finished in std::iter::repeat_n(finished, workers.min(to_do.len())) {
                // It ends early if the journal has failed and hung up.
                scope.spawn(move || work().try_for_each(|done| finished.send(done).ok()));
            }
            let results = results;
            while !is_stopped() {
                match results.recv_timeout(PATIENCE) {
                    Ok(done) => note(done)?,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
            results.into_iter().try_for_each(note)
        })
    }
}

impl Study {
    /// Runs the jobs of a shard that the folder `out` does not hold yet, as `convoy sweep` does. With one worker they
    /// run on this thread.
    ///
    /// `is_stopped` is asked many times a second, on this thread and on the workers'. Once it has said yes, it must go
    /// on saying so. The runs that are under way then are dropped, and a later call goes on from there.
    pub fn run(
        &self,
        out: &Path,
        shard: Shard,
        workers: usize,
        is_stopped: impl Fn() -> bool + Sync,
    ) -> Result<(), Error> {
        Sweep::open(self, out, shard)?.run(workers, drop, is_stopped)
    }

    /// How many jobs it has to share out. A job is a run, or a whole search.
    pub fn jobs(&self) -> usize {
        self.plan.jobs()
    }

    /// Writes the tables and the report of a folder that holds every shard, as `convoy merge` does.
    pub fn merge(folder: &Path) -> Result<(), Error> {
        folder::merge(&[folder.to_owned()], folder).map(drop)
    }
}

/// `loaded` keeps the last combination's scenario, which its other seeds share.
fn simulate(
    study: &Study,
    run: Run,
    loaded: &mut Option<((usize, Option<usize>), Scenario)>,
    is_stopped: impl Fn() -> bool,
) -> Result<Summary, Error> {
    let stopped = || Error::new("the study", "it was stopped", "run it again to go on");
    let key = (run.combination, run.step);
    let scenario = match loaded.take() {
        Some((last, scenario)) if last == key => scenario,
        _ => study.scenario(run.combination, run.step)?,
    };
    let mut simulation = Simulation::new(&loaded.insert((key, scenario.with_seed(run.seed))).1);
    while !simulation.is_finished() {
        if is_stopped() {
            return Err(stopped());
        }
        simulation.try_step()?;
    }
    simulation.try_run()
}
