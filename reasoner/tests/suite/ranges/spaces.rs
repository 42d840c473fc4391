//! Sets of cells as data ranges, in each kind of value space.

use super::chase::CELLS;

#[derive(Clone, Copy, Debug)]
pub enum Space {
    /// A datatype, and the literal at which each cell starts. The cells touch.
    Line(&'static str, fn(usize) -> String),
    /// The same, where values without a zone, or that do not compare, lie between the cells.
    Spaced(&'static str, fn(usize) -> String),
    Lengths,
    /// So many strings in each cell.
    Listed(usize),
    Patterns,
}

pub const SPACES: [Space; 14] = [
    Space::Line("integer", |cell| cell.to_string()),
    Space::Line("integer", |cell| (10 * cell).to_string()),
    Space::Line("decimal", |cell| format!("{}", cell as f64 * 0.75 - 1.0)),
    Space::Line("double", |cell| format!("{}E0", cell as f64 - 2.0)),
    Space::Line("float", |cell| format!("1.{cell}")),
    Space::Line("dateTimeStamp", |cell| format!("202{cell}-01-01T00:00:00Z")),
    Space::Line("dayTimeDuration", |cell| format!("PT{cell}H")),
    Space::Spaced("date", |cell| format!("2026-0{}-01", cell + 1)),
    Space::Spaced("time", |cell| format!("0{cell}:00:00")),
    Space::Spaced("duration", |cell| format!("P{}M", 2 * cell)),
    Space::Lengths,
    Space::Listed(1),
    Space::Listed(20),
    Space::Patterns,
];

fn letter(cell: usize) -> char {
    char::from(b'a' + cell as u8)
}

impl Space {
    /// A value of the cell.
    pub fn literal(self, cell: usize) -> String {
        match self {
            Space::Line(datatype, start) | Space::Spaced(datatype, start) => {
                format!("\"{}\"^^xsd:{datatype}", start(cell))
            }
            Space::Lengths => format!("\"{}\"", "x".repeat(2 * cell)),
            Space::Listed(_) | Space::Patterns => format!("\"{}0\"", letter(cell)),
        }
    }

    pub fn range(self, cells: u8) -> String {
        let cells: Vec<usize> = (0..CELLS).filter(|cell| cells >> cell & 1 == 1).collect();
        let runs = cells.chunk_by(|a, b| a + 1 == *b && !matches!(self, Space::Spaced(..)));
        let parts: Vec<String> = match self {
            Space::Line(datatype, _) | Space::Spaced(datatype, _) => runs
                .map(|run| [run[0], run[run.len() - 1] + 1].map(|cell| self.literal(cell)))
                .map(|[low, high]| format!("DatatypeRestriction(xsd:{datatype} xsd:minInclusive {low} xsd:maxExclusive {high})"))
                .collect(),
            Space::Lengths => runs
                .map(|run| (2 * run[0], 2 * run[run.len() - 1] + 1))
                .map(|(min, max)| format!("DatatypeRestriction(xsd:string xsd:minLength \"{min}\"^^xsd:int xsd:maxLength \"{max}\"^^xsd:int)"))
                .collect(),
            Space::Listed(size) => {
                let words = cells.iter().flat_map(|cell| (0..size).map(|nth| format!("\"{}{nth}\" ", letter(*cell))));
                vec![format!("DataOneOf({})", words.collect::<String>())]
            }
            Space::Patterns => {
                let letters: String = cells.iter().map(|cell| letter(*cell)).collect();
                vec![format!("DatatypeRestriction(xsd:string xsd:pattern \"[{letters}][0-9]+\")")]
            }
        };
        if parts.len() == 1 { parts.concat() } else { format!("DataUnionOf({})", parts.join(" ")) }
    }
}
