//! `report.html`: one file, with no script and nothing to fetch.

use std::io::{self, Write};

use super::chart::{Chart, short};
use super::job::Status;
use super::outcome::Outcome;
use super::settings::Statistic;
use super::statistics::Statistics;
use crate::record::quoting::html;

const MAX_TABLE_ROWS: usize = 2_000;
const MAX_LISTED_RUNS: usize = 100;

pub fn write(outcome: &Outcome, charts: &[Chart], out: &mut dyn Write) -> io::Result<()> {
    let (name, description) = (html(&outcome.plan.name), html(&outcome.plan.description));
    writeln!(
        out,
        r#"<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{name}</title><style>{}</style>
<h1>{name}</h1><p>{description}</p>"#,
        include_str!("report.css")
    )?;
    set_up(outcome, out)?;
    if !charts.is_empty() {
        writeln!(out, "<h2>Plots</h2><div class=\"plots\">")?;
        charts.iter().try_for_each(|chart| figure(chart, out))?;
        writeln!(out, "</div>")?;
    }
    combinations(outcome, out)?;
    remarkable_runs(outcome, out)?;
    writeln!(out, "</html>")
}

fn set_up(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    let plan = &outcome.plan;
    let mut runs = format!(
        "{}, with seeds {} to {}",
        outcome.runs().count(),
        plan.first_seed,
        plan.first_seed + plan.seeds - 1
    );
    for (status, what) in [(Status::Failed, "failed"), (Status::Unexpected, "missed an expectation")] {
        if outcome.count(status) > 0 {
            runs += &format!("; <a class=\"alarm\" href=\"#runs\">{} {what}</a>", outcome.count(status));
        }
    }
    writeln!(out, "<dl><dt>scenario<dd>{}<dt>runs<dd>{runs}", html(plan.scenario_name()))?;
    if !plan.set.is_empty() {
        writeln!(out, "<dt>set<dd><code>{}</code>", html(&plan.set.join(";  ")))?;
    }
    for axis in &plan.axes {
        let labels: Vec<&str> = axis.cases.iter().map(|case| case.label.as_str()).collect();
        writeln!(out, "<dt>{}<dd>{}", html(&axis.name), html(&labels.join(" · ")))?;
    }
    if let Some(search) = &plan.search
        && let [first, .., last] = &search.steps.cases[..]
    {
        let goals = search.until.iter().flat_map(|goal| {
            [("≥", goal.at_least), ("≤", goal.at_most)]
                .map(|(sign, bound)| Some(format!("{} {sign} {}", goal.metric, bound?)))
        });
        let text = format!(
            "the first from {} to {} at which every seed has {}",
            first.label,
            last.label,
            goals.flatten().collect::<Vec<_>>().join(" and ")
        );
        writeln!(out, "<dt>{}<dd>{}", html(&search.steps.name), html(&text))?;
    }
    writeln!(out, "<dt>fingerprint<dd><code>{}</code></dl>", html(&plan.fingerprint))
}

fn with_range(value: f64, range: Option<(f64, f64)>) -> String {
    let range = range
        .filter(|(low, high)| low < high)
        .map(|(low, high)| format!(" <small>{} to {}</small>", short(low), short(high)));
    short(value) + &range.unwrap_or_default()
}

fn figure(chart: &Chart, out: &mut dyn Write) -> io::Result<()> {
    let plot = chart.plot;
    let only = plot.only.iter().filter(|(axis, _)| *axis != plot.x && !plot.by.contains(axis));
    let only: String = only.map(|(axis, label)| format!(", {axis} {label}")).collect();
    let mut caption = String::from(match plot.statistic {
        _ if chart.lines.iter().flat_map(|line| &line.1).all(|point| point.range.is_none())
            && plot.statistic == Statistic::Mean =>
        {
            "One value each."
        }
        Statistic::Mean => "Means with 95 % intervals.",
        Statistic::Median => "Medians with quartiles.",
        Statistic::InterquartileMean => "Means of the runs between the quartiles.",
    });
    if !chart.pooled.is_empty() {
        caption += &format!(" Pooled over {}.", chart.pooled.join(", "));
    }
    if let (missing @ 1.., all) = chart.missing {
        caption += &format!(" Left out for lack of a value: {missing} of {all}.");
    }
    let title = format!("{} by {}{only}", plot.y, plot.x);
    writeln!(out, "<figure><h3>{}</h3>{}<figcaption>{}", html(&title), chart.svg(), html(&caption))?;
    write!(out, "<details><summary>Values</summary><div class=\"scroll\"><table><tr><th>{}", html(&plot.x))?;
    chart.lines.iter().try_for_each(|(name, _)| write!(out, "<th>{}", html(name)))?;
    for (case, label) in chart.labels.iter().enumerate().take(MAX_TABLE_ROWS) {
        write!(out, "\n<tr><td>{}", html(label))?;
        for (_, points) in &chart.lines {
            let point = points.iter().find(|point| point.case == case);
            write!(
                out,
                "<td>{}",
                point.map_or("–".to_owned(), |point| with_range(point.value, point.range))
            )?;
        }
    }
    writeln!(out, "</table></div></details></figcaption></figure>")
}

fn combinations(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    let plan = &outcome.plan;
    let shown = if plan.combinations() > MAX_TABLE_ROWS {
        format!(" These are the first {MAX_TABLE_ROWS}.")
    } else {
        String::new()
    };
    writeln!(
        out,
        "<h2>Combinations</h2><p>Means with 95 % intervals.{shown} <code>aggregate.csv</code> has the quantiles, and <code>runs.csv</code> each run with the command that opens it."
    )?;
    write!(out, "<div class=\"scroll\"><table><tr>")?;
    plan.columns()
        .chain(plan.metrics.iter().map(String::as_str))
        .try_for_each(|name| write!(out, "<th>{}", html(name)))?;
    for group in outcome.groups().take(MAX_TABLE_ROWS) {
        write!(out, "\n<tr>")?;
        let unfound = if group.rows.is_empty() { "none found" } else { "" };
        let labels = plan.labels(group.combination, group.found).into_iter();
        labels
            .map(|label| if label.is_empty() { unfound } else { label })
            .try_for_each(|label| write!(out, "<td>{}", html(label)))?;
        for found in plan
            .metrics
            .iter()
            .enumerate()
            .map(|(index, metric)| Statistics::of(metric, &group.figures(index)))
        {
            write!(
                out,
                "<td>{}",
                found.map_or("–".to_owned(), |found| with_range(found.mean, found.interval))
            )?;
            if let Some(missing @ 1..) = found.map(|found| group.rows.len() - found.values) {
                write!(out, " <small>({missing} without)</small>")?;
            }
        }
    }
    writeln!(out, "</table></div>")
}

fn remarkable_runs(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    let mut runs: Vec<_> = outcome.runs().filter(|(_, row)| !row.notes.is_empty()).collect();
    if runs.is_empty() {
        return Ok(());
    }
    runs.sort_by_key(|(_, row)| (row.status != Status::Failed, row.status == Status::Ok));
    writeln!(
        out,
        "<h2 id=\"runs\">Runs that failed or have a note</h2><p>{} of {}.<ul>",
        runs.len().min(MAX_LISTED_RUNS),
        runs.len()
    )?;
    for &(run, row) in runs.iter().take(MAX_LISTED_RUNS) {
        let command = outcome.plan.view_command(run);
        writeln!(
            out,
            "<li><b>{}</b>: {}<br><code>{}</code>",
            row.status.name(),
            html(&row.notes),
            html(&command)
        )?;
    }
    writeln!(out, "</ul>")
}
