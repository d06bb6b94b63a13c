//! The one place where text comes in: from the built-in files or from disk, gzipped or not, in any
//! common encoding.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::builtin::Kind;
use crate::import::{encoding_of, unpacked};
use crate::sim::ErrorKind;
use crate::sim::check::{Checked, Invalid, closest};

/// A file that a scenario names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attachment {
    pub kind: Kind,
    pub name: String,
    pub text: String,
}

/// A file's text, with `\n` for every line end.
#[derive(Clone, Debug)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    pub text: String,
    /// The absolute path, unless it is built in.
    pub path: Option<PathBuf>,
    /// For a scenario that stands in for another tool's file, whose text the user never sees: the notes on that file.
    pub stand_in: Option<Vec<String>>,
}

impl Source {
    pub fn from_text(name: &str, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        Self { name: name.to_owned(), text, path: None, stand_in: None }
    }

    /// A built-in name wins over a file of the same name. A relative path starts from `folder`.
    pub fn open(kind: Kind, name_or_path: &str, folder: &Path) -> Checked<Self> {
        if let Some((name, text)) = kind.builtins().iter().find(|b| b.0.eq_ignore_ascii_case(name_or_path)) {
            return Ok(Self::from_text(name, text));
        }
        let path = folder.join(name_or_path);
        let bytes = read_limited(&path, kind.max_bytes())
            .map_err(|error| unreadable(kind, name_or_path, &path, &error))?;
        let text = decode(&bytes).ok_or_else(|| {
            let remedy = "save it as plain text; from a spreadsheet, export CSV";
            Invalid::new("", format!("`{}` is not a text file", path.display()), remedy)
        })?;
        Ok(Self {
            path: Some(std::path::absolute(&path).unwrap_or_else(|_| path.clone())),
            ..Self::from_text(&path.to_string_lossy(), &text)
        })
    }

    /// How a saved scenario names this file, wherever that scenario is kept.
    pub fn lasting_name(&self) -> String {
        self.path.as_ref().map_or_else(|| self.name.clone(), |path| path.to_string_lossy().into_owned())
    }
}

fn read_limited(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    unpacked(path, max_bytes)?.take(max_bytes + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > max_bytes {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(bytes)
}

fn unreadable(kind: Kind, written: &str, path: &Path, error: &io::Error) -> Invalid {
    let networks = Kind::Network.builtins().iter().filter(|_| kind == Kind::Map);
    let names: Vec<&str> = kind.builtins().iter().chain(networks).map(|builtin| builtin.0).collect();
    let remedy = match (error.kind(), closest(written, names.iter().copied())) {
        (io::ErrorKind::FileTooLarge, _) => {
            format!("keep a {kind} within {} MB, unpacked", kind.max_bytes() >> 20)
        }
        (io::ErrorKind::InvalidData, _) => "copy or pack the file again".to_owned(),
        (io::ErrorKind::NotFound, Some(name)) => {
            format!("check the path; or did you mean the built-in `{name}`?")
        }
        _ => format!("give the path of a readable file, or a built-in {kind}: {}", names.join(", ")),
    };
    let why = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        _ => error.to_string(),
    };
    Invalid {
        kind: ErrorKind::Io,
        ..Invalid::new("", format!("cannot read the {kind} `{}`: {why}", path.display()), remedy)
    }
}

/// `None` for binary data.
fn decode(bytes: &[u8]) -> Option<String> {
    let encoding = encoding_of(bytes);
    let text = encoding.decode_with_bom_removal(bytes).0;
    // Old DOS tools end a file with Ctrl-Z, and some loggers pad it with zeros.
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    (!text.contains('\0')).then(|| text.to_owned())
}
