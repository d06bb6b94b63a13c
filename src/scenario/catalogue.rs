//! What `convoy list` prints.

use super::builtin::Kind;
use super::outline;

/// Each built-in file of a kind, with a line about it.
pub fn catalogue(kind: Kind) -> Vec<(&'static str, &'static str)> {
    let about = |text: &'static str| match kind {
        Kind::Network => text,
        Kind::Cycle => text.lines().next().unwrap_or_default().trim_matches(['#', ' ']),
        _ => text[outline::Node::parse(text).find("description").0.bytes.clone()].trim_matches('"'),
    };
    kind.builtins().iter().map(|&(name, text)| (name, about(text))).collect()
}
