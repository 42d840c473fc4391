//! Tarjan's search for the strongly connected components of the told hierarchy.

use crate::program::rules::Concept;
use crate::program::table::Table;

/// Marks a class whose component is known.
const DONE: u32 = u32::MAX;

struct Search<'a> {
    parents: &'a Table<Concept>,
    /// Zero, or the lowest place on `open` that the class is known to reach, counted from one.
    marks: Vec<u32>,
    open: Vec<Concept>,
    /// Each class on the path, with its place on `open` and the number of its next parent.
    path: Vec<(Concept, u32, usize)>,
    components: Vec<Vec<Concept>>,
}

/// Those of these classes and of all above them, each after the ones that it is under.
pub fn components(
    parents: &Table<Concept>,
    classes: &[Concept],
    bound: usize,
) -> Vec<Vec<Concept>> {
    let (open, path, components) = Default::default();
    let marks = vec![0; if classes.is_empty() { 0 } else { bound }];
    let mut search = Search { parents, marks, open, path, components };
    classes.iter().for_each(|class| search.from(*class));
    search.components
}

impl Search<'_> {
    fn from(&mut self, start: Concept) {
        if self.marks[start.index()] == 0 {
            self.enter(start);
        }
        while let Some((class, place, next)) = self.path.last_mut() {
            let (class, place) = (*class, *place);
            let parent = self.parents.get(class).get(*next);
            match parent.map(|parent| (*parent, self.marks[parent.index()])) {
                Some((parent, 0)) => self.enter(parent),
                Some((_, mark)) => {
                    *next += 1;
                    self.marks[class.index()] = self.marks[class.index()].min(mark);
                }
                None => {
                    self.path.pop();
                    if self.marks[class.index()] == place {
                        let members = self.open.split_off(place as usize - 1);
                        members.iter().for_each(|member| self.marks[member.index()] = DONE);
                        self.components.push(members);
                    }
                }
            }
        }
    }

    fn enter(&mut self, class: Concept) {
        self.open.push(class);
        self.marks[class.index()] = self.open.len() as u32;
        self.path.push((class, self.open.len() as u32, 0));
    }
}
