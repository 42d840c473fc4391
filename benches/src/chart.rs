//! The times as bars, each ontology to the scale of its slowest reasoner.

use crate::race::{Entry, Race};

struct Bar<'a> {
    /// The ontology, on its first bar.
    heading: &'a str,
    reasoner: &'static str,
    /// Between 0 and 1.
    length: f64,
    caption: String,
}

fn bars<'a>(races: &'a [Race<'_>]) -> Vec<Bar<'a>> {
    let seconds =
        |entry: &Entry| entry.outcome.as_ref().map_or(0.0, |figures| figures.seconds.median);
    let mut bars = Vec::new();
    for race in races {
        let slowest = race.entries.iter().map(seconds).fold(f64::MIN_POSITIVE, f64::max);
        bars.extend(race.entries.iter().enumerate().map(|(place, entry)| Bar {
            heading: if place == 0 { &race.task.name } else { "" },
            reasoner: entry.name,
            length: seconds(entry) / slowest,
            caption: match &entry.outcome {
                Ok(figures) if figures.answer.starts_with("incomplete") => {
                    format!("{:.2} s, incomplete", seconds(entry))
                }
                Ok(_) => format!("{:.2} s", seconds(entry)),
                Err(failure) => failure.clone(),
            },
        }));
    }
    bars
}

pub fn text(races: &[Race<'_>]) -> String {
    let line = |Bar { heading, reasoner, length, caption }: Bar<'_>| {
        format!(
            "{heading:18} {reasoner:9} {} {caption}\n",
            "█".repeat((length * 40.0).ceil() as usize)
        )
    };
    bars(races).into_iter().map(line).collect()
}

pub fn svg(races: &[Race<'_>]) -> String {
    let (mut shapes, mut y) = (String::new(), 0);
    for Bar { heading, reasoner, length, caption } in bars(races) {
        y += if heading.is_empty() { 18 } else { 28 };
        let heading = heading.replace('&', "&amp;").replace('<', "&lt;");
        let colour = if reasoner == "eland" { "#c2571a" } else { "#8a94a0" };
        let (top, width) = (y - 11, (length * 380.0).ceil());
        let end = 216.0 + width;
        shapes += &format!(
            "<text x='10' y='{y}' font-weight='bold'>{heading}</text><text x='145' y='{y}'>{reasoner}</text>\
             <rect x='210' y='{top}' width='{width}' height='14' fill='{colour}'/>\
             <text x='{end}' y='{y}'>{caption}</text>\n"
        );
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='730' height='{}' font-family='sans-serif' font-size='12'>\n\
         <title>Seconds from file to written result</title>\n\
         <rect width='100%' height='100%' fill='white'/>\n{shapes}</svg>\n",
        y + 18
    )
}
