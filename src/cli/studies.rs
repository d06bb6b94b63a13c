//! `convoy sweep` and `convoy merge`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::progress::Progress;
use super::terminal::{EXPECTATION_FAILED, log, print};
use crate::scenario::Registry;
use crate::sim::Error;
use crate::study::{self, MAX_SHARDS, Shard, Study, Sweep, Verdicts, slurm};

#[derive(Args)]
pub struct SweepArgs {
    /// The name of a built-in study, or the path of a .ron file
    study: String,
    /// The folder for the results. A sweep that was stopped goes on there
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Runs at a time [default: one a core; with --slurm, 1 a task]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4_096))]
    jobs: Option<u16>,
    /// Only the ends of each axis, with few seeds. NAME-quick does this for a built-in study
    #[arg(long)]
    quick: bool,
    /// Use this many seeds instead of the study's
    #[arg(long, value_name = "N")]
    seeds: Option<u64>,
    /// Run only the I-th of N parts, counted from 1, for `convoy merge` to join
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Submit the study to Slurm as an array of this many tasks, and a merge
    #[arg(long, value_name = "TASKS", conflicts_with = "shard", value_parser = clap::value_parser!(u16).range(1..=MAX_SHARDS as i64))]
    slurm: Option<u16>,
    /// An option for sbatch, such as --sbatch=--time=2:00:00
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

#[derive(Args)]
pub struct MergeArgs {
    /// Folders that `convoy sweep --out` wrote
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The folder for the results [default: the first]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn sweep(args: &SweepArgs, registry: &Registry) -> Result<ExitCode, Error> {
    let (study, workers) =
        (Study::load(&args.study, args.quick, args.seeds, registry)?, args.jobs.map(usize::from));
    if let Some(tasks) = args.slurm {
        let [array, merge] =
            slurm::submit(&study, &args.out, tasks.into(), workers.unwrap_or(1), &args.sbatch)?;
        return print(&format!(
            "submitted job array {array}, and job {merge} to merge into {}\n",
            args.out.display()
        ));
    }
    let sweep = Sweep::open(&study, &args.out, args.shard.unwrap_or(Shard::WHOLE))?;
    if sweep.resumed > 0 {
        log(format_args!(
            "resuming: {} {} are done, and {} are left",
            sweep.resumed,
            sweep.unit(),
            sweep.jobs_left()
        ));
    }
    let mut progress = Progress::new(sweep.jobs_left() as f64, sweep.unit());
    let workers = workers.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    sweep.run(workers, move |done| progress.show(done as f64), || false)?;
    match args.shard.filter(|&shard| shard != Shard::WHOLE) {
        Some(shard) => print(&format!("shard {shard} is done; `convoy merge` joins it with the others\n")),
        None => conclude(&study::merge(std::slice::from_ref(&args.out), &args.out)?),
    }
}

pub fn merge(args: &MergeArgs) -> Result<ExitCode, Error> {
    conclude(&study::merge(&args.folders, args.out.as_ref().unwrap_or(&args.folders[0]))?)
}

fn conclude(Verdicts { runs, failed, unexpected, unfound, report }: &Verdicts) -> Result<ExitCode, Error> {
    if *unfound > 0 {
        print(&format!("searches that found nothing: {unfound}\n"))?;
    }
    print(&format!(
        "{runs} runs: {failed} failed, {unexpected} missed an expectation\nreport: {}\n",
        report.display()
    ))?;
    Ok(if failed + unexpected == 0 { ExitCode::SUCCESS } else { ExitCode::from(EXPECTATION_FAILED) })
}
