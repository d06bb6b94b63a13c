//! Peak memory as a trace or a run grows, against a small one of its kind.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::{Outcome, SCRATCH, convoy};

/// A hundred cars at a time, each for 100 s, in the lines that SUMO writes.
fn write_trace(path: &Path, seconds: u32) -> Outcome {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "<fcd-export>")?;
    for step in 0..10 * seconds {
        writeln!(file, "    <timestep time=\"{:.2}\">", f64::from(step) / 10.0)?;
        for car in (step / 10).saturating_sub(99)..=step / 10 {
            let (x, y) = (f64::from(step - 10 * car) * 1.5, f64::from(car % 20) * 100.0);
            let place = format_args!(
                r#"x="{x:.2}" y="{y:.2}" angle="90.00" type="DEFAULT_VEHTYPE" speed="15.00" pos="{x:.2}""#
            );
            writeln!(file, r#"        <vehicle id="flow.{car}" {place} lane="A0B0_0" slope="0.00"/>"#)?;
        }
        writeln!(file, "    </timestep>")?;
    }
    Ok(writeln!(file, "</fcd-export>").and_then(|()| file.flush())?)
}

pub fn trace() -> Outcome {
    let path = Path::new(SCRATCH).join("trace.xml");
    for seconds in [750, 7_500] {
        write_trace(&path, seconds)?;
        let settings =
            ["platoons=[]", "expect=[]", "step_s=0.1", "beacons.policy=Fixed(hz: 1)"].map(str::to_owned);
        let own = [format!("trace.file={}", path.display()), format!("duration_s={seconds}")];
        let (usage, _) = convoy("platoon", &[&settings[..], &own].concat(), 1)?;
        println!(
            "a trace of {:.2} GB: {:.0} MB, {:.0} s of CPU",
            path.metadata()?.len() as f64 / 1e9,
            usage.peak_mb,
            usage.cpu_s
        );
    }
    Ok(std::fs::remove_file(path)?)
}

pub fn day() -> Outcome {
    for hours in [1, 24] {
        let settings = [
            "map=ring",
            "dynamics=PointMass",
            "step_s=0.1",
            "expect=[]",
            r#"platoons=[(cars: 3, headway: Adaptive, leader: Cycle("udds"), cycle: (repeats: 64))]"#,
            "traffic=(density_veh_km: 1)",
            "roadside=(units: [()], cellular: ())",
            "timeline=[(at_s: 0, command: Impair(DenialOfService))]",
            &format!("duration_s={}", 3_600 * hours),
        ];
        let (usage, figures) = convoy("platoon", &settings.map(str::to_owned), 1)?;
        println!(
            "{hours} h: {:.1} MB, {:.0} s of CPU, {} packets",
            usage.peak_mb, usage.cpu_s, figures["packets"]
        );
    }
    Ok(())
}
