//! `convoy render`, checked with ffmpeg's tools.

use std::process::Command;

use crate::bad_input::assert_refused;
use crate::support::{Desk, binary, outcome};

const SIZE: (usize, usize) = (256, 144);

fn render(desk: &Desk, source: &str, file: &str, arguments: &str) {
    let mut command = binary();
    command.args(["render", source, "-o", file, "--size", "256x144"]).args(arguments.split_whitespace());
    let rendered = outcome(command.current_dir(desk.path("")).env_remove("DISPLAY"));
    assert_eq!(rendered.status, 0, "{}", rendered.stderr);
}

/// Each picture as red, green and blue.
fn pictures(desk: &Desk, file: &str) -> Vec<Vec<[u8; 3]>> {
    let mut command = Command::new("ffmpeg");
    command
        .arg("-i")
        .arg(desk.path(file))
        .args("-fps_mode passthrough -f rawvideo -pix_fmt rgb24 -".split(' '));
    command
        .output()
        .expect("ffmpeg")
        .stdout
        .as_chunks()
        .0
        .chunks(SIZE.0 * SIZE.1)
        .map(<[_]>::to_vec)
        .collect()
}

fn difference(one: &[[u8; 3]], other: &[[u8; 3]]) -> f64 {
    let parts = one.as_flattened().iter().zip(other.as_flattened());
    parts.map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / (3 * one.len()) as f64
}

#[test]
#[ignore = "needs ffmpeg and a Vulkan driver"]
fn an_mp4_has_its_size_rate_and_duration_and_each_picture_is_of_its_own_instant() {
    let desk = Desk::new();
    render(&desk, "overtake", "a.mp4", "--from 4 --to 6 --fps 5");
    let mut probe = Command::new("ffprobe");
    probe.args("-v error -of csv=p=0 -show_entries stream=width,height,r_frame_rate,duration".split(' '));
    assert_eq!(outcome(probe.arg(desk.path("a.mp4"))).stdout.trim(), "256,144,5/1,2.000000");

    desk.json(&["overtake", "--record", "a.mcap"]);
    render(&desk, "a.mcap", "a.png", "--at 5.2");
    render(&desk, "a.mcap", "a.gif", "--from 4 --to 6 --fps 5");
    let still = &pictures(&desk, "a.png")[0];
    // The chase camera holds the car here, and without it there is only grey road.
    let behind = still.chunks(SIZE.0).skip(88).take(20).flat_map(|row| &row[155..180]);
    let green = behind.filter(|[red, green, _]| green.saturating_sub(*red) > 30).count();
    assert!(green > 100, "only {green} points of a green car");
    for film in ["a.mp4", "a.gif"] {
        let differences: Vec<f64> =
            pictures(&desk, film).iter().map(|picture| difference(picture, still)).collect();
        let closest = (0..differences.len()).min_by(|&a, &b| differences[a].total_cmp(&differences[b]));
        assert_eq!((differences.len(), closest), (10, Some(6)), "{film}: {differences:?}");
    }
}

#[test]
#[ignore = "needs ffmpeg and a Vulkan driver"]
fn the_picture_is_the_same_100_km_down_the_road() {
    let desk = Desk::new();
    // The road's markings repeat every 12 m.
    for (file, start_m) in [("near.png", 2_400), ("far.png", 100_800)] {
        render(&desk, "emergency-brake", file, &format!("--low-graphics --set platoons.0.start_m={start_m}"));
    }
    assert!(difference(&pictures(&desk, "near.png")[0], &pictures(&desk, "far.png")[0]) < 0.05);
}

#[test]
fn what_cannot_be_rendered_is_refused_before_anything_is_drawn() {
    let desk = Desk::new();
    desk.write("mine.png", "mine");
    for (arguments, words) in [
        ("-o mine.png", "--force"),
        ("-o a.avi", ".mp4"),
        ("-o nowhere/a.png", "cannot write"),
        ("-o a.png --at 601", "ends at 600 s"),
        ("-o a.gif --from 5 --to 4", "no picture"),
        ("-o a.mp4 --size 641x360", "even"),
        ("-o a.png --car 10", "0 to 9"),
        ("-o a.png --versus seed=2", "share their seed"),
        ("-o a.mp4", "apt install ffmpeg"),
    ] {
        let mut command = binary();
        command
            .args(["render", "platoon"])
            .args(arguments.split(' '))
            .current_dir(desk.path(""))
            .env("PATH", "");
        assert_refused(&outcome(&mut command), &[words]);
    }
    assert_eq!((desk.read("mine.png").as_str(), desk.path("").read_dir().unwrap().count()), ("mine", 1));
}
