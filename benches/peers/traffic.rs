//! Background traffic: IDM on three lanes against SUMO, and many moving radios.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use crate::{Outcome, SCRATCH, convoy, measure};

const CARS: u32 = 1_002;
const SPACING_M: f64 = 60.0;
const SECONDS: u32 = 600;

/// Both drive the same cars down a straight road that none of them leaves.
pub fn against_sumo() -> Outcome {
    let folder = Path::new(SCRATCH);
    let [nodes, edges, net, routes] =
        ["nod", "edg", "net", "rou"].map(|kind| folder.join(format!("road.{kind}.xml")));
    std::fs::write(&nodes, r#"<nodes><node id="a" x="0" y="0"/><node id="b" x="200000" y="0"/></nodes>"#)?;
    std::fs::write(&edges, r#"<edges><edge id="road" from="a" to="b" numLanes="3" speed="33.33"/></edges>"#)?;
    let mut vehicles = String::from(
        r#"<routes><route id="road" edges="road"/><vType id="car" carFollowModel="IDM" length="4.5" minGap="2"
           tau="1.6" accel="2" decel="2" stepping="0.1" speedFactor="normc(1,0.087,0.85,1.15)"/>"#,
    );
    for car in (0..CARS).rev() {
        let (lane, at_m) = (car % 3, 10.0 + f64::from(car / 3) * SPACING_M);
        write!(
            vehicles,
            r#"<vehicle id="{car}" type="car" route="road" depart="0" departLane="{lane}" departPos="{at_m}" departSpeed="25"/>"#
        )?;
    }
    std::fs::write(&routes, vehicles + "</routes>")?;
    let mut convert = Command::new("netconvert");
    let converted =
        convert.args(["-X", "never", "-n"]).arg(nodes).arg("-e").arg(edges).arg("-o").arg(&net).output();
    if !converted.is_ok_and(|output| output.status.success()) {
        return Err("cannot build the road for SUMO: install sumo".into());
    }
    let flags =
        format!("-X never --xml-validation.net never --step-length 0.1 --end {SECONDS} --no-step-log -v");
    let files = ["-n".to_owned(), net.display().to_string(), "-r".to_owned(), routes.display().to_string()];
    let theirs =
        measure(Path::new("sumo"), &flags.split(' ').map(str::to_owned).chain(files).collect::<Vec<_>>(), 1)?;
    if !theirs.output.contains(&format!("Running: {CARS}")) {
        return Err(format!("SUMO did not keep all cars on the road:\n{}", theirs.output).into());
    }
    let traffic = format!("to_m: {}, entering: false, equipped_share: 0", f64::from(CARS / 3) * SPACING_M);
    let (ours, figures) = convoy("highway", &on_three_lanes(1_000.0 / SPACING_M, &traffic, SECONDS), 3)?;
    let updates = f64::from(CARS * SECONDS * 10);
    println!(
        "{} cars, million updates a second: SUMO {:.3}, Convoy {:.2}; ratio {:.1}",
        figures["traffic"]["vehicles"].as_f64().unwrap_or(0.0).round(),
        updates / theirs.cpu_s / 1e6,
        updates / ours.cpu_s / 1e6,
        theirs.cpu_s / ours.cpu_s
    );
    Ok(())
}

pub fn beaconing() -> Outcome {
    const SECONDS: u32 = 120;
    let (usage, figures) =
        convoy("highway", &on_three_lanes(100.0 / 3.0, "to_m: 20000, entering: false", SECONDS), 1)?;
    println!(
        "{:.0} beaconing cars: {:.1} times real time, {:.0} MB, busy ratio {:.2}",
        figures["traffic"]["vehicles"].as_f64().unwrap_or(0.0),
        f64::from(SECONDS) / usage.cpu_s,
        usage.peak_mb,
        figures["cbr"].as_f64().unwrap_or(0.0),
    );
    Ok(())
}

fn on_three_lanes(per_km: f64, traffic: &str, seconds: u32) -> Vec<String> {
    let map = Path::new(SCRATCH).join("three-lanes.ron");
    // A failure shows as a missing map.
    let _ = std::fs::write(
        &map,
        "(version: 1, lanes: (forward: 3, backward: 0), segments: [Straight(length_m: 200000)])",
    );
    let fixed =
        ["platoons=[]", "timeline=[]", "expect=[]", "dynamics=PointMass", "step_s=0.1"].map(str::to_owned);
    let own = [
        format!("map={map:?}"),
        format!("duration_s={seconds}"),
        format!("traffic=(density_veh_km: {per_km}, truck_share: 0, {traffic})"),
    ];
    [&fixed[..], &own].concat()
}
