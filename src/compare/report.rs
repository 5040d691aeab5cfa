//! A comparison as one web page that needs no other file.

use anyhow::Result;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::Pair;
use crate::format::{Format, Still};
use crate::picture::Picture;
use crate::text::printable;

/// Text as it must be written to stay text in a page.
fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(printable(text), |text, (character, entity)| text.replace(*character, entity))
}

fn image(picture: &Picture, label: &str) -> Result<String> {
    let png = STANDARD.encode(Still::of_picture(Format::Png, picture.clone(), None).to_bytes(Format::Png)?);
    let (width, height) = picture.corrected_size(1);
    Ok(format!(r#"<img alt="{label}" style="aspect-ratio:{width}/{height}" src="data:image/png;base64,{png}">"#))
}

/// What the page says of one pair of files.
pub struct Section {
    name: String,
    same: bool,
    verdict: String,
    body: String,
}

impl Section {
    /// The first of `findings` is the verdict.
    pub fn new(name: &str, same: bool, findings: &[String], pair: Option<&Pair>) -> Result<Self> {
        let mut body: String = findings.iter().map(|finding| format!("<p>{}</p>\n", escaped(finding))).collect();
        if let Some(pair) = pair {
            let (a, b, difference) =
                (image(&pair.a, "A")?, image(&pair.b, "B")?, image(&pair.difference_picture(), "Difference")?);
            body += &format!(
                r#"<div class="row">
<figure>{a}<figcaption>A</figcaption></figure>
<figure>{b}<figcaption>B</figcaption></figure>
<figure>{difference}<figcaption>Difference</figcaption></figure>
<figure><div class="stack"></div><figcaption><label>A <input type="range" min="0" max="100" value="50"> B</label>
<label><input type="checkbox"> blink</label></figcaption></figure>
</div>
"#
            );
        }
        Ok(Self { name: escaped(name), same, verdict: escaped(findings.first().map_or("", String::as_str)), body })
    }
}

pub fn page(a: &str, b: &str, summary: &str, sections: &[Section]) -> String {
    let class = |section: &Section| if section.same { "same" } else { "different" };
    let (mut rows, mut details) = (String::new(), String::new());
    for (number, section) in sections.iter().enumerate() {
        let (Section { name, verdict, body, .. }, class) = (section, class(section));
        rows +=
            &format!("<tr class=\"{class}\"><td><a href=\"#pair{number}\">{name}</a></td><td>{verdict}</td></tr>\n");
        details += &format!("<section id=\"pair{number}\" class=\"{class}\"><h2>{name}</h2>\n{body}</section>\n");
    }
    let (a, b, summary, head) = (escaped(a), escaped(b), escaped(summary), include_str!("report.html"));
    format!("{head}<h1>Comparison</h1>\n<p>A: {a}<br>B: {b}</p>\n<p>{summary}</p>\n<table>\n{rows}</table>\n{details}")
}
