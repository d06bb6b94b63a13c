//! SUMO's floating car data: `vehicle` elements in `timestep` elements.

use xmlparser::{Token, Tokenizer};

use super::spooler::{Sample, Spooler};
use super::text::Text;
use super::{Flaw, TraceSettings};

const REMEDY: &str = "name a file that `sumo --fcd-output` wrote, with `x` and `y` among its attributes";

fn number(name: &str, value: Option<&str>) -> Result<f64, Flaw> {
    let value = value.ok_or_else(|| Flaw::new(format!("the attribute `{name}` is missing"), REMEDY))?;
    let parsed = value.parse().ok().filter(|number: &f64| number.is_finite());
    parsed
        .or_else(|| crate::scenario::table::clock_time_s(value))
        .ok_or_else(|| Flaw::new(format!("`{name}` is `{value}`, and not a number"), REMEDY))
}

/// A tag's name and the values of some of its attributes, unless it is no opening tag.
fn opening<'a, const N: usize>(
    markup: &'a str,
    wanted: [&str; N],
) -> Result<Option<(&'a str, [Option<&'a str>; N])>, Flaw> {
    let (mut name, mut values) = (None, [None; N]);
    for token in Tokenizer::from_fragment(markup, 0..markup.len()) {
        match token.map_err(|_| Flaw::new("this is not well-formed XML", REMEDY))? {
            Token::ElementStart { local, .. } => name = Some(local.as_str()),
            Token::Attribute { local, value, .. } => {
                if let Some(index) = wanted.iter().position(|&wanted| wanted == local.as_str()) {
                    values[index] = Some(value.as_str());
                }
            }
            _ => {}
        }
    }
    Ok(name.map(|name| (name, values)))
}

pub fn read(text: &mut Text, settings: &TraceSettings, spooler: &mut Spooler) -> Result<(), Flaw> {
    // The time of this step and of the one before.
    let (mut times_s, mut is_geographic, mut is_closed) = (None::<(f64, f64)>, settings.geographic, false);
    while let Some(markup) = text.next_markup()?.map(str::trim) {
        is_geographic |= markup.starts_with("<!--") && markup.contains(r#"<fcd-output.geo value="true""#);
        is_closed |= markup.starts_with("</fcd-export");
        if ["<!", "<?", "</"].iter().any(|start| markup.starts_with(start)) || !markup.ends_with('>') {
            continue;
        }
        match opening(markup, ["time", "id", "x", "y", "speed", "angle"])? {
            Some(("timestep", [time, ..])) => {
                let time_s = number("time", time)?;
                spooler.note_time(time_s)?;
                times_s = Some((time_s, times_s.map_or(time_s, |(before_s, _)| before_s)));
            }
            Some(("vehicle", [_, id, x, y, speed, angle])) => {
                let (time_s, before_s) =
                    times_s.ok_or_else(|| Flaw::new("this vehicle is in no `timestep`", REMEDY))?;
                let (x, y) = (number("x", x)?, number("y", y)?);
                let position = if is_geographic { spooler.project(y, x)? } else { [x, y].into() };
                let [speed_mps, bearing_deg] = [("speed", speed), ("angle", angle)]
                    .map(|(name, value)| value.map(|_| number(name, value)));
                let sample = Sample {
                    time_s,
                    position,
                    speed_mps: speed_mps.transpose()?,
                    bearing_deg: bearing_deg.transpose()?,
                };
                let id = id.ok_or_else(|| Flaw::new("this vehicle has no `id`", REMEDY))?;
                // A vehicle that missed a step has been off the road.
                spooler.add(&unescaped(id), sample, (time_s - before_s) * 1.001)?;
            }
            _ => {}
        }
    }
    if is_closed {
        Ok(())
    } else {
        Err(Flaw::new("the file ends before `</fcd-export>`", "let `sumo` finish, or copy the file again"))
    }
}

fn unescaped(text: &str) -> std::borrow::Cow<'_, str> {
    let entities =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&#39;", "'"), ("&amp;", "&")];
    if text.contains('&') {
        entities.iter().fold(text.to_owned(), |text, (name, mark)| text.replace(name, mark)).into()
    } else {
        text.into()
    }
}
