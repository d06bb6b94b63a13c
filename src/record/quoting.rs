//! Keeps users' text as text in a shell, a spreadsheet and a browser.

use std::borrow::Cow;

pub fn shell_word(text: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-./=:,".contains(c);
    if !text.is_empty() && !text.starts_with('=') && text.chars().all(is_plain) {
        return text.into();
    }
    format!("'{}'", text.replace('\'', r"'\''")).into()
}

/// A spreadsheet would take these first characters for the start of a formula.
pub fn cell(text: &str) -> String {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula =
        text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n']) && !is_number;
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

pub fn html(text: &str) -> String {
    let marks = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    // XML forbids control characters, even escaped.
    marks.into_iter().fold(text.replace(char::is_control, " "), |text, (mark, name)| text.replace(mark, name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_and_numbers_stay_numbers() {
        assert_eq!(["a.b=1", "", "it's $(x)"].map(shell_word), ["a.b=1", "''", r"'it'\''s $(x)'"]);
        assert_eq!(
            ["=1+1", " @x", "-2+3", "-2.5", "Dsrc"].map(cell),
            ["'=1+1", "' @x", "'-2+3", "-2.5", "Dsrc"]
        );
        assert_eq!(html("<a href=\"&\">"), "&lt;a href=&quot;&amp;&quot;&gt;");
    }
}
