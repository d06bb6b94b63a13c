//! 802.11p broadcast.

use std::path::Path;
use std::process::Command;

use crate::{Outcome, SCRATCH, convoy, measure};

/// Where the mean signal falls to -104 dBm, below which both programs ignore it.
const REACH_M: f64 = 2_890.0;

pub fn against_ns3() -> Outcome {
    let peer = Path::new(SCRATCH).join("ns3_broadcast");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/ns3_broadcast.cc");
    let libraries =
        ["core", "network", "mobility", "propagation", "wifi", "wave"].map(|name| format!("-lns3-{name}"));
    if !Command::new("g++")
        .args(["-O2", "-std=c++17", source, "-o"])
        .arg(&peer)
        .args(libraries)
        .status()?
        .success()
    {
        return Err("cannot build the ns-3 program: install libns3-dev, libgsl-dev and libsqlite3-dev".into());
    }
    println!("case    ns-3 s  Convoy s  ratio  ns a frame and receiver  busy ratios");
    for (case, cars, spacing_m, seconds, m) in
        [("medium", 300, 48, 10, 0), ("dense", 600, 24, 4, 0), ("fading", 300, 48, 10, 3)]
    {
        let arguments = format!("--cars={cars} --spacing={spacing_m} --seconds={seconds} --nakagami={m}");
        let theirs = measure(&peer, &arguments.split(' ').map(str::to_owned).collect::<Vec<_>>(), 1)?;
        let fading = if m > 0 { format!("Nakagami(m: {m})") } else { "Off".to_owned() };
        let overrides = [
            format!("parked=(cars: {cars}, spacing_m: {spacing_m})"),
            format!("duration_s={seconds}"),
            format!("radio.fading={fading}"),
        ];
        let (ours, figures) = convoy("broadcast", &overrides, 10)?;
        let each_way = (REACH_M / (f64::from(spacing_m) / 4.0)) as i32;
        let pairs: i32 = (0..cars).map(|car: i32| 2 * car.min(each_way)).sum();
        let their_cbr = theirs.output.split("cbr=").nth(1).and_then(|rest| rest.split(' ').next());
        println!(
            "{case:<7} {:6.1} {:9.3} {:6.0} {:24.1}  {} and {:.4}",
            theirs.cpu_s,
            ours.cpu_s,
            theirs.cpu_s / ours.cpu_s,
            1e9 * ours.cpu_s / (f64::from(pairs) * 10.0 * f64::from(seconds)),
            their_cbr.ok_or("ns-3 printed no busy ratio")?,
            figures["cbr"].as_f64().ok_or("Convoy printed no busy ratio")?,
        );
    }
    Ok(())
}

pub fn scale() -> Outcome {
    let (few, _) = convoy("broadcast", &["parked.cars=3000".to_owned()], 3)?;
    let (many, _) = convoy("broadcast", &["parked.cars=30000".to_owned()], 1)?;
    println!(
        "3,000 cars: {:.2} s, {:.0} MB; 30,000: {:.2} s, {:.0} MB",
        few.cpu_s, few.peak_mb, many.cpu_s, many.peak_mb
    );
    println!("ratios: time {:.1}, memory {:.1}", many.cpu_s / few.cpu_s, many.peak_mb / few.peak_mb);
    Ok(())
}
