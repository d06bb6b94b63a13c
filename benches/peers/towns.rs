//! Six real towns against SUMO, from the reference data that `CONVOY_REFERENCE_DATA` names.

use std::path::{Path, PathBuf};

use crate::{Outcome, convoy, measure};

fn configuration(name: &str) -> Outcome<String> {
    let folder = PathBuf::from(
        std::env::var_os("CONVOY_REFERENCE_DATA").ok_or("set CONVOY_REFERENCE_DATA to the data's folder")?,
    );
    Ok(folder.join(format!("roads/sumo/{name}/{name}.sumocfg")).display().to_string())
}

/// Both run the same configuration with IDM at its step of 0.1 s, loading included.
pub fn against_sumo() -> Outcome {
    for name in ["erlangen", "london", "hersfeld", "wildau", "bologna", "hamburg"] {
        let file = configuration(name)?;
        let flags = "--default.carfollowmodel IDM -X never --xml-validation.net never --xml-validation.routes never --no-step-log -W -c";
        let theirs = measure(
            Path::new("sumo"),
            &flags.split(' ').chain([&*file]).map(str::to_owned).collect::<Vec<_>>(),
            1,
        )?;
        let (ours, _) = convoy(&file, &["traffic.equipped_share=0".to_owned()], 3)?;
        println!(
            "{name}: SUMO {:.2} s, Convoy {:.2} s; ratio {:.1}",
            theirs.cpu_s,
            ours.cpu_s,
            theirs.cpu_s / ours.cpu_s
        );
    }
    Ok(())
}

/// Erlangen with a radio in every car, with its buildings and without them.
pub fn buildings() -> Outcome {
    let file = configuration("erlangen")?;
    let cpu_s = |setting: &str| convoy(&file, &[setting.to_owned()], 5).map(|(usage, _)| usage.cpu_s);
    let open_s = cpu_s("traffic.additional=[]")?;
    for setting in ["radio.buildings.far_hold=0.1", "radio.buildings.far_hold=0"] {
        let built_s = cpu_s(setting)?;
        println!(
            "erlangen: {open_s:.2} s without buildings, {built_s:.2} s with {setting}; ratio {:.2}",
            built_s / open_s
        );
    }
    Ok(())
}
