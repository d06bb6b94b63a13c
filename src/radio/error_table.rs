//! The user's own curve of frame errors against SINR.

use super::units::Db;
use crate::sim::check::{Checked, Invalid, Under, at_most, within};

/// Each point is a SINR in dB and the share of frames lost at it.
pub type ErrorTable = Vec<(f64, f64)>;

/// Every curve of errors is tabulated between these ratios: -24 and 54 dB.
pub const SINR_RANGE: (f32, f32) = (1.0 / 256.0, 262_144.0);

pub fn check(table: &ErrorTable) -> Checked {
    at_most("", table, 1_000)?;
    if table.is_empty() {
        return Err(Invalid::new(
            "",
            "the table has no point",
            "list some, as in `Table([(0, 1), (10, 0)])`",
        ));
    }
    for (index, &(sinr_db, loss)) in table.iter().enumerate() {
        within("", sinr_db, -24.0..=54.0).and(within("", loss, 0.0..=1.0)).under(index)?;
        if index > 0 && (sinr_db <= table[index - 1].0 || loss > table[index - 1].1) {
            let remedy = "list (SINR in dB, loss) with rising SINR and a loss that never rises";
            return Err(Invalid::new(index, "this point is out of order", remedy));
        }
    }
    Ok(())
}

/// Straight lines between the points; beyond the ends, the end values.
pub fn loss_at(table: &ErrorTable, sinr: f64) -> f64 {
    let Db(sinr_db) = Db::of_ratio(sinr);
    let above = table.partition_point(|point| point.0 <= sinr_db);
    let (low, high) = (table[above.saturating_sub(1)], table[above.min(table.len() - 1)]);
    if low.0 == high.0 { low.1 } else { low.1 + (high.1 - low.1) * (sinr_db - low.0) / (high.0 - low.0) }
}
