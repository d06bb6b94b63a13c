//! A scenario's `expect` checks as the JUnit XML that CI services show.

use std::io::{self, Write};

use super::quoting::html;
use crate::metrics::Summary;

/// A run that was cut short is an error, since its checks saw only a part of it.
pub fn write(summary: &Summary, cut_short_by: Option<&str>, out: &mut impl Write) -> io::Result<()> {
    let (name, verdicts) = (html(&summary.scenario), &summary.expectations);
    let failures = verdicts.iter().filter(|verdict| !verdict.passed).count();
    let errors = usize::from(cut_short_by.is_some());
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<testsuites><testsuite name="{name}" tests="{}" failures="{failures}" errors="{errors}">"#,
        verdicts.len() + errors
    )?;
    if let Some(cause) = cut_short_by.map(html) {
        writeln!(
            out,
            r#"<testcase classname="{name}" name="the whole run"><error message="{cause}"/></testcase>"#
        )?;
    }
    for verdict in verdicts {
        let failure =
            (!verdict.passed).then(|| format!(r#"<failure message="{}"/>"#, html(&verdict.to_string())));
        writeln!(
            out,
            r#"<testcase classname="{name}" name="{}">{}</testcase>"#,
            html(&verdict.metric),
            failure.unwrap_or_default()
        )?;
    }
    writeln!(out, "<system-out>{}</system-out></testsuite></testsuites>", html(&summary.notes.join("; ")))
}
