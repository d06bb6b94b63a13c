//! `convoy emulate`, against a device on loopback.

use std::net::{SocketAddr, UdpSocket};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::bad_input::assert_refused;
use crate::support::{Desk, assert_near, binary, in_repository};

const PAIR: &str = "platoons=[(cars: 2, headway: Fixed(2), leader: Constant(speed_mps: 20))]";

struct Device {
    socket: UdpSocket,
    convoy: Child,
    peer: Option<SocketAddr>,
}

/// A later setting replaces an earlier one, so `settings` may name another map.
fn emulate(port: &str, settings: &[&str], flags: &[&str]) -> Child {
    let sets = ["map=straight", "dynamics=PointMass", "expect=[]"]
        .iter()
        .chain(settings)
        .flat_map(|setting| ["--set", setting]);
    let mut command = binary();
    command.args(["emulate", "platoon", "--json", "--car", "1", "--udp", port]).args(sets).args(flags);
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The exit status, the figures, and standard error.
fn ending(convoy: Child) -> (i32, Value, String) {
    let output = convoy.wait_with_output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).expect(&stderr), stderr)
}

impl Device {
    fn join(settings: &[&str], flags: &[&str]) -> Self {
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        socket.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        Self {
            convoy: emulate(&socket.local_addr().unwrap().port().to_string(), settings, flags),
            socket,
            peer: None,
        }
    }

    fn receive(&mut self) -> Vec<u8> {
        let mut buffer = vec![0; 1 << 16];
        let (length, peer) = self.socket.recv_from(&mut buffer).unwrap();
        assert!(peer.ip().is_loopback());
        self.peer = Some(peer);
        buffer[..length].to_vec()
    }

    fn send(&self, bytes: &[u8]) {
        self.socket.send_to(bytes, self.peer.unwrap()).unwrap();
    }

    /// Answers each step with a request, and returns each step's last datagram with all of its frames.
    fn in_lock_step(&mut self, mut answer: impl FnMut(&Self, usize) -> Value) -> Vec<Value> {
        let (mut steps, mut frames) = (Vec::<Value>::new(), Vec::new());
        while steps.last().is_none_or(|last| last["finished"] == false) {
            let mut message: Value = serde_json::from_slice(&self.receive()).unwrap();
            frames.truncate(if message["part"] == 0 { 0 } else { usize::MAX });
            frames.append(message["frames"].as_array_mut().unwrap());
            if message["step"] == steps.len() {
                assert_eq!(message["frame_count"], frames.len());
                let mut request = answer(self, steps.len());
                (request["step"], message["frames"]) = (steps.len().into(), frames.clone().into());
                self.send(request.to_string().as_bytes());
                steps.push(message);
            }
        }
        steps
    }
}

fn frames(steps: &[Value]) -> Vec<&Value> {
    steps.iter().flat_map(|step| step["frames"].as_array().unwrap()).collect()
}

#[test]
fn a_device_that_only_listens_hears_each_beacon_and_changes_nothing() {
    let settings = [PAIR, "duration_s=2", "radio.path_loss=FreeSpace"];
    let mut device = Device::join(&settings, &["--lock-step"]);
    let steps = device.in_lock_step(|_, _| json!({}));
    assert_eq!((steps.len(), frames(&steps).len()), (21, 20));
    for frame in frames(&steps) {
        assert_eq!((&frame["sender"], &frame["kind"]), (&json!(0), &json!("cam")));
        // 20 dBm over the 47.5 m between two centres, in free space at 5.9 GHz.
        assert_near(frame["rssi_dbm"].as_f64(), 20.0 - 47.865 - 20.0 * 47.5_f64.log10(), 0.2, frame);
    }
    let sets =
        ["map=straight", "dynamics=PointMass"].iter().chain(&settings).flat_map(|setting| ["--set", setting]);
    let alone = Desk::new().json(&["platoon"].into_iter().chain(sets).collect::<Vec<_>>());
    assert_eq!(ending(device.convoy).1["state_hash"], alone["state_hash"]);
}

#[test]
fn a_device_drives_its_car_and_sends_commands() {
    let mut device = Device::join(&[PAIR, "duration_s=6"], &["--lock-step"]);
    let steps = device.in_lock_step(|_, step| match step {
        0 => json!({"accel_mps2": -2, "lane": 1}),
        30 => json!({"commands": ["Impair(Loss(probability: 1))", "Impair(Nonsense)"]}),
        _ => json!({}),
    });
    let car = &steps[60]["car"];
    assert_eq!((&car["mode"], &car["lane"], frames(&steps).len()), (&json!("outside"), &json!(1), 30));
    assert_near(
        steps[50]["car"]["speed_mps"].as_f64(),
        car["speed_mps"].as_f64().unwrap() + 2.0,
        0.01,
        "a second of braking",
    );
    assert!(steps[31]["errors"][0].as_str().unwrap().contains("unknown choice `Nonsense`"));
}

#[test]
fn on_a_network_a_device_drives_its_car_and_hears_the_traffic() {
    let map = format!("map={:?}", in_repository("examples/towns/crossroads.net.xml"));
    let pair = r#"platoons=[(cars: 2, route: ["west_in", "east_out"])]"#;
    let settings = [&map, pair, "traffic.trips_per_hour=1800", "duration_s=8"];
    let mut device = Device::join(&settings, &["--lock-step"]);
    let steps = device.in_lock_step(|_, _| json!({"accel_mps2": 0.5}));
    let [earlier, later] = [40, 80].map(|step| steps[step]["car"]["speed_mps"].as_f64().unwrap());
    assert_near(later - earlier, 0.5 * 4.0, 0.01, "four seconds of acceleration");
    assert!(frames(&steps).iter().any(|frame| frame["sender"].as_u64().unwrap() > 1));
    assert_eq!(ending(device.convoy).1["traffic"]["entered"], 4);
}

#[test]
fn what_a_device_sends_takes_its_airtime_and_reaches_the_air_unchanged() {
    let desk = Desk::new();
    let (capture, payload) = (desk.path("air.pcap"), [0xC5; 1_000]);
    let flags = ["--lock-step", "--mute", "--pcap", capture.to_str().unwrap()];
    let mut device = Device::join(&[PAIR, "duration_s=2", "beacons.policy=Fixed(hz: 0.01)"], &flags);
    device.in_lock_step(|_, _| json!({"send": [hex::encode(payload), hex::encode(payload)]}));
    let figures = ending(device.convoy).1;
    assert_eq!((&figures["packets"], &figures["pdr"]), (&json!(40), &json!(1.0)));
    // 1,000 bytes with their headers take 1,432 µs at 6 Mbit/s.
    assert_near(figures["cbr"].as_f64(), 20.0 * 1_432e-6, 0.001, "busy");
    assert_eq!(
        std::fs::read(capture).unwrap().windows(payload.len()).filter(|bytes| *bytes == payload).count(),
        40
    );
}

#[test]
fn damaged_frames_are_flagged_on_request_and_tell_nothing() {
    let crowd = [
        PAIR,
        "duration_s=0.5",
        "radio.tech=SingleDomain",
        "parked=(cars: 300, layout: Grid(), spacing_m: 5)",
        "beacons.jitter=EveryPeriod",
    ];
    let damaged = |flags: &[&str]| {
        let mut device = Device::join(&crowd, flags);
        let steps = device.in_lock_step(|_, _| json!({}));
        let damaged: Vec<_> = frames(&steps).into_iter().filter(|frame| frame["intact"] == false).collect();
        assert!(
            damaged
                .iter()
                .all(|frame| frame.get("payload").is_none() && frame["duration_s"].as_f64() >= Some(529e-6))
        );
        assert_eq!(ending(device.convoy).1["emulation"]["damaged_out"], damaged.len());
        damaged.len()
    };
    assert_eq!(damaged(&["--lock-step=0.02"]), 0);
    assert!(damaged(&["--lock-step=0.02", "--damaged"]) > 100);
}

#[test]
fn malformed_oversized_and_flooding_datagrams_are_counted_and_dropped() {
    let mut device = Device::join(&[PAIR, "duration_s=1"], &["--lock-step"]);
    device.in_lock_step(|device, step| {
        match step {
            1 => [&b"\xff\x00"[..], b"", b"[1]", b"{\"step\": ", b"{\"stepp\": 1}"]
                .into_iter()
                .for_each(|junk| device.send(junk)),
            2 => device.send(&[b' '; 20_000]),
            3 => device.send(br#"{"step": 99, "stop": true}"#),
            4 => return json!({"send": ["0g", "", "00".repeat(3_000)], "accel_mps2": 1e9}),
            5 => return json!({"send": vec!["00"; 1_000]}),
            _ => {}
        }
        json!({})
    });
    let (status, figures, _) = ending(device.convoy);
    let counts = ["dropped_malformed", "dropped_oversized", "dropped_flooding", "packets_accepted"]
        .map(|key| figures["emulation"][key].as_u64().unwrap());
    assert_eq!((status, &figures["time_s"], counts), (0, &json!(1.0), [5 + 3, 2, 800, 200]));
    assert!(figures["emulation"]["dropped_misplaced"].as_u64() >= Some(1));
}

#[test]
fn a_silent_device_times_out_with_a_message_and_the_figures_so_far() {
    for (flag, phrase) in [("--lock-step", "has not answered step 0"), ("--annotate", "has been silent")] {
        let desk = Desk::new();
        let device = Device::join(
            &[PAIR],
            &[flag, "--timeout", "0.3", "--junit", desk.path("j.xml").to_str().unwrap()],
        );
        let (status, figures, stderr) = ending(device.convoy);
        assert!(
            status == 2 && stderr.contains(phrase) && stderr.contains("listening on 127.0.0.1:"),
            "{stderr}"
        );
        assert!(figures["notes"][0].as_str().unwrap().contains("was stopped"));
        assert!(desk.read("j.xml").contains("<error message="));
    }
}

#[test]
fn by_the_clock_each_datagram_is_one_message_and_lateness_is_reported() {
    let mut device = Device::join(&[PAIR, "duration_s=1"], &["--messages", "j2735"]);
    // The frame of message 20, with 37 bytes of core data.
    assert!(
        (0..10)
            .map(|_| device.receive())
            .all(|message| message.len() == 40 && message.starts_with(&[0, 20, 37]))
    );
    assert!(ending(device.convoy).1["emulation"]["lateness_median_ms"].as_f64() > Some(0.0));
    // No machine simulates this crowd a thousand times faster than it runs.
    let device = Device::join(&[PAIR, "duration_s=10", "parked.cars=1000"], &["--speed", "1000"]);
    let (_, figures, stderr) = ending(device.convoy);
    assert!(
        stderr.contains("behind the clock") && figures["emulation"]["max_behind_ms"].as_f64() > Some(50.0),
        "{stderr}"
    );
}

#[test]
fn a_bad_address_or_car_is_refused() {
    let (desk, sockets) = (Desk::new(), [(); 2].map(|()| UdpSocket::bind("127.0.0.1:0").unwrap()));
    let [taken, device] = sockets.each_ref().map(|socket| socket.local_addr().unwrap().to_string());
    for (flags, phrase) in [
        (&["--udp", "127.0.0.1"][..], "HOST:PORT"),
        (&["--udp", &device, "--listen", &taken], "cannot listen"),
        (&["--udp", &device, "--car", "10"], "0 to 9"),
    ] {
        assert_refused(&desk.convoy(&[&["emulate", "platoon"], flags].concat()), &[phrase]);
    }
}

#[test]
#[ignore = "needs Python"]
fn the_python_example_follows_at_its_headway() {
    let mut python = Command::new("python3")
        .arg(in_repository("examples/follow.py"))
        .arg("0")
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut port = String::new();
    std::io::BufRead::read_line(&mut std::io::BufReader::new(python.stdout.take().unwrap()), &mut port)
        .unwrap();
    let (status, figures, _) = ending(emulate(port.trim(), &[PAIR, "duration_s=40"], &["--lock-step"]));
    assert!(status == 0 && python.wait().unwrap().success());
    // From the 43 m of its own controller down to 4 m and 1 s.
    assert_near(figures["min_gap_m"].as_f64(), 24.0, 0.3, "gap");
}

#[test]
fn a_muted_car_of_a_trace_stays_mute_when_it_enters() {
    let trace = format!("trace.file={}", in_repository("tests/fixtures/trace.csv").display());
    let device = Device::join(&["platoons=[]", &trace, "duration_s=5"], &["--unpaced", "--mute"]);
    assert_eq!(ending(device.convoy).1["packets"], 50, "those of the other car");
}

#[test]
fn two_packets_of_one_device_do_not_collide_in_a_single_domain() {
    let settings = [PAIR, "duration_s=2", "beacons.policy=Fixed(hz: 0.01)", "radio.tech=SingleDomain"];
    let mut device = Device::join(&settings, &["--lock-step", "--mute"]);
    device.in_lock_step(|_, _| json!({"send": ["01", "02"]}));
    let figures = ending(device.convoy).1;
    assert_eq!((&figures["bursts"]["count"], &figures["pdr"]), (&json!(40), &json!(1.0)));
}

#[test]
fn a_device_takes_its_car_back_with_the_value_that_it_held() {
    let handed_back = "timeline=[(at_s: 1, command: Drive(car: 1))]";
    let mut device = Device::join(&[PAIR, "duration_s=2", handed_back], &["--lock-step"]);
    assert_eq!(device.in_lock_step(|_, _| json!({"accel_mps2": -1}))[20]["car"]["mode"], "outside");
}

#[test]
fn a_device_hears_a_warning_and_its_end_in_both_standards() {
    let payloads = |standard: &str, kind: &str| -> Vec<Vec<u8>> {
        let timeline = "timeline=[(at_s: 1, command: EmergencyBrake()), (at_s: 2, command: Resume)]";
        let mut device =
            Device::join(&[PAIR, "duration_s=4", timeline], &["--lock-step", "--messages", standard]);
        let steps = device.in_lock_step(|_, _| json!({}));
        assert_eq!(ending(device.convoy).0, 0);
        let wanted = frames(&steps).into_iter().filter(|frame| frame["kind"] == kind);
        wanted.map(|frame| hex::decode(frame["payload"].as_str().unwrap()).unwrap()).collect()
    };
    // GeoNetworking and BTP take 60 bytes, which change from packet to packet. The DENM itself does not.
    let mut denms: Vec<_> = payloads("etsi", "denm").into_iter().map(|denm| denm[60..].to_vec()).collect();
    assert_eq!(denms.len(), 11 + 10);
    denms.dedup();
    assert!(denms.len() == 2 && denms[1].len() < denms[0].len(), "{denms:?}");
    let mut lengths: Vec<_> = payloads("j2735", "bsm").iter().map(Vec::len).collect();
    lengths.dedup();
    assert_eq!(lengths, [40, 45, 40]);
}

#[test]
fn a_device_in_a_town_hears_the_cars_and_the_lights() {
    let settings = [
        "map=avenue",
        r#"platoons=[(cars: 2, route: ["w_a", "d_e"], start_m: 300)]"#,
        "applications=[Spat]",
        "timeline=[]",
        "duration_s=2",
    ];
    let mut device = Device::join(&settings, &["--lock-step"]);
    let steps = device.in_lock_step(|_, _| json!({}));
    // Only the lights at the origin are within reach.
    let of_lights = |kind: &str| {
        frames(&steps)
            .iter()
            .filter(|frame| frame["kind"] == kind && frame["x_m"].as_f64().unwrap().abs() < 5.0)
            .count()
    };
    assert!((18..=22).contains(&of_lights("spatem")) && (1..=3).contains(&of_lights("mapem")));
    assert_eq!(ending(device.convoy).0, 0);
}
