//! What recording costs, against the same run without it.

use std::path::Path;

use crate::{Outcome, SCRATCH, convoy, measure};

pub fn cost() -> Outcome {
    let (program, file) = (Path::new(env!("CARGO_BIN_EXE_convoy")), Path::new(SCRATCH).join("long.mcap"));
    let words = |line: String| {
        line.split(' ').map(str::to_owned).chain([file.display().to_string()]).collect::<Vec<_>>()
    };
    for minutes in [10, 60] {
        let settings = [format!("duration_s={}", 60 * minutes), "platoons.0.cycle.repeats=6".to_owned()];
        let (plain, _) = convoy("platoon", &settings, 1)?;
        let recorded = measure(
            program,
            &words(format!("run platoon --set {} --force --record", settings.join(" --set "))),
            1,
        )?;
        // A whole process, which opens the file and then seeks.
        let seek = measure(program, &words(format!("replay --json --at {}", 50 * minutes)), 10)?;
        println!(
            "{minutes} minutes: {:.1} MB, {:.2} times the CPU time, {:.0} MB of memory against {:.0}; opening and seeking {:.0} ms",
            file.metadata()?.len() as f64 / 1e6,
            recorded.cpu_s / plain.cpu_s,
            recorded.peak_mb,
            plain.peak_mb,
            1e3 * seek.cpu_s
        );
    }
    Ok(())
}
