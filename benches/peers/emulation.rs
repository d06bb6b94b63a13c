//! The largest crowd against the clock, with a device on loopback that only listens.

use std::net::UdpSocket;
use std::path::Path;
use std::time::Instant;

use crate::{Outcome, measure};

pub fn crowd() -> Outcome {
    let device = UdpSocket::bind("127.0.0.1:0")?;
    let port = device.local_addr()?.port().to_string();
    std::thread::spawn(move || while device.recv(&mut [0; 1 << 16]).is_ok() {});
    for pace in ["--unpaced", "--speed=1"] {
        let words =
            ["emulate", "emulator-crowd", "--json", "--damaged", "--udp", &port, pace].map(str::to_owned);
        let started = Instant::now();
        let usage = measure(Path::new(env!("CARGO_BIN_EXE_convoy")), &words, 1)?;
        let figures: serde_json::Value = serde_json::from_str(&usage.output)?;
        let (elapsed_s, cpu_s) = (started.elapsed().as_secs_f64(), usage.cpu_s);
        println!(
            "{pace}: {:.1} times real time, {cpu_s:.2} s of CPU, {:.0} MB, {}",
            40.0 / elapsed_s,
            usage.peak_mb,
            figures["emulation"]
        );
    }
    Ok(())
}
