//! The entry of libFuzzer, for the reader that CONVOY_FUZZ names. `.ci/fuzz` builds and runs it.

#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

use clap::ValueEnum;
use convoy::fuzz::Reader;

static TARGET: LazyLock<(Reader, PathBuf)> = LazyLock::new(|| {
    let name = std::env::var("CONVOY_FUZZ").expect("set CONVOY_FUZZ to a reader's name");
    let reader = Reader::from_str(&name, true).expect("CONVOY_FUZZ names a reader");
    (reader, std::env::temp_dir().join(format!("convoy-fuzz-{name}")))
});

libfuzzer_sys::fuzz_target!(
    init: std::fs::copy(TARGET.0.sample(), "corpus/sample").expect("run it beside a folder `corpus`"),
    |bytes: &[u8]| {
        // A refusal is formatted too, since that cuts the text at the fault.
        let _ = TARGET.0.read(bytes, &TARGET.1).map_err(|error| error.to_string());
    }
);
