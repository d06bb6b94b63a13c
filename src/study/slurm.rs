//! Submits a study as a Slurm job array, with one more job that merges the shards.

use std::path::Path;
use std::process::Command;

use super::file::Study;
use super::folder;
use crate::record::quoting::shell_word;
use crate::sim::Error;

/// Returns the numbers of the array and of the merge. `options` go to `sbatch` for both.
pub fn submit(
    study: &Study,
    out: &Path,
    shards: usize,
    workers: usize,
    options: &[String],
) -> Result<[String; 2], Error> {
    folder::claim(out, &study.plan)?;
    let word = |path: std::io::Result<std::path::PathBuf>| match path.as_deref().map(Path::to_str) {
        Ok(Some(path)) => Ok(shell_word(path).into_owned()),
        _ => Err(Error::new(
            out.display(),
            "a path cannot be written into the job's script",
            "use paths in UTF-8",
        )),
    };
    let program = study.registry.launcher.as_ref().map_or_else(std::env::current_exe, std::path::absolute);
    let (convoy, results) = (word(program)?, word(std::path::absolute(out))?);
    let (name, quick) = (shell_word(&study.lasting_name), if study.quick { " --quick" } else { "" });
    let seeds = study.plan.seeds;
    let sweep = format!(
        "cd {} && exec {convoy} sweep {name}{quick} --seeds {seeds} --out {results} --jobs {workers} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\"",
        word(std::env::current_dir())?
    );
    let scripts = out.join("slurm");
    std::fs::create_dir_all(&scripts).map_err(|error| Error::unwritable(&scripts, error))?;
    for (file, line) in [("shard.sh", sweep), ("merge.sh", format!("exec {convoy} merge {results}"))] {
        folder::replace(&scripts.join(file), |out| writeln!(out, "#!/bin/sh\n{line}"))?;
    }
    let array = [
        format!("--array=1-{shards}"),
        format!("--cpus-per-task={workers}"),
        "--output=shard-%a.log".to_owned(),
    ];
    let array = sbatch(&scripts, &[&array[..], options].concat(), "shard.sh")?;
    let merge = [format!("--dependency=afterany:{array}"), "--output=merge.log".to_owned()];
    Ok([array, sbatch(&scripts, &[options, &merge[..]].concat(), "merge.sh")?])
}

fn sbatch(folder: &Path, options: &[String], script: &str) -> Result<String, Error> {
    let refuse = |cause: String, remedy: &str| {
        Error::new("sbatch", cause, format!("{remedy}; the scripts are in {}", folder.display()))
    };
    let mut command = Command::new("sbatch");
    let output = command
        .current_dir(folder)
        .args(["--parsable", "--job-name=convoy"])
        .args(options)
        .arg(script)
        .output();
    let output = output
        .map_err(|error| refuse(format!("cannot start it: {error}"), "submit from a machine with Slurm"))?;
    if !output.status.success() {
        let cause = String::from_utf8_lossy(&output.stderr).trim().replace('\n', "; ");
        return Err(refuse(cause, "pass what your cluster needs, as in `--sbatch=--partition=short`"));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().split(';').next().unwrap_or_default().to_owned())
}
