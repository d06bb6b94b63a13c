//! `runs.csv` and `aggregate.csv`.

use std::io::{self, Write};

use super::outcome::Outcome;
use super::statistics::Statistics;
use crate::record::quoting::cell;

const AFTER_FIGURES: [&str; 3] = ["state_hash", "notes", "view"];
const AGGREGATE: [&str; 15] = [
    "metric",
    "runs",
    "missing",
    "mean",
    "sd",
    "ci95_low",
    "ci95_high",
    "min",
    "p05",
    "p25",
    "median",
    "p75",
    "p95",
    "max",
    "iqm",
];

/// The names that an axis cannot have.
pub fn own_columns<'a>() -> impl Iterator<Item = &'a str> {
    ["scenario", "seed", "status"].into_iter().chain(AFTER_FIGURES).chain(AGGREGATE)
}

fn write_row<'a>(
    writer: &mut csv::Writer<&mut dyn Write>,
    cells: impl IntoIterator<Item = &'a str>,
) -> io::Result<()> {
    Ok(writer.write_record(cells.into_iter().map(cell))?)
}

pub fn write_runs(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    let (plan, mut writer) = (&outcome.plan, csv::Writer::from_writer(out));
    let metrics = plan.metrics.iter().map(String::as_str);
    write_row(
        &mut writer,
        ["scenario"]
            .into_iter()
            .chain(plan.columns())
            .chain(["seed", "status"])
            .chain(metrics)
            .chain(AFTER_FIGURES),
    )?;
    for (run, row) in outcome.runs() {
        let (seed, view) = (run.seed.to_string(), plan.view_command(run));
        let cells = [plan.scenario_name()]
            .into_iter()
            .chain(plan.labels(run.combination, run.step))
            .chain([&seed, row.status.name()]);
        let figures = row.figures.split(',').take(plan.metrics.len());
        write_row(&mut writer, cells.chain(figures).chain([row.state_hash.as_str(), &row.notes, &view]))?;
    }
    writer.flush()
}

pub fn write_aggregate(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    let (plan, mut writer) = (&outcome.plan, csv::Writer::from_writer(out));
    write_row(&mut writer, plan.columns().chain(AGGREGATE))?;
    for group in outcome.groups() {
        for (index, metric) in plan.metrics.iter().enumerate() {
            let found = Statistics::of(metric, &group.figures(index));
            let counts = [group.rows.len(), group.rows.len() - found.map_or(0, |found| found.values)]
                .map(|count| count.to_string());
            let figures = found.map_or(vec![None; AGGREGATE.len() - 3], |found| {
                let spread = [
                    Some(found.mean),
                    found.deviation,
                    found.interval.map(|ends| ends.0),
                    found.interval.map(|ends| ends.1),
                ];
                [&spread[..], &found.quantiles.map(Some), &[Some(found.interquartile_mean)]].concat()
            });
            let figures: Vec<String> = figures
                .iter()
                .map(|figure| figure.map(|value| value.to_string()).unwrap_or_default())
                .collect();
            let numbers = counts.iter().chain(&figures).map(String::as_str);
            write_row(
                &mut writer,
                plan.labels(group.combination, group.found)
                    .into_iter()
                    .chain([metric.as_str()])
                    .chain(numbers),
            )?;
        }
    }
    writer.flush()
}
