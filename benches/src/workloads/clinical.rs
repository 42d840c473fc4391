//! A terminology shaped like SNOMED CT: primitive hierarchies of sites, substances and the like, and
//! over them definitions that each specialise an earlier one.

use std::collections::HashSet;

use super::{Draft, and, has_value, some};

const AXES: [usize; 6] = [40_000, 8_000, 28_000, 34_000, 20_000, 30_000];
const ROLES: usize = 120;
const STRENGTHS: usize = 10;

/// A primitive hierarchy, as the children of each class.
type Axis = Vec<Vec<usize>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Attribute {
    Link { role: usize, filler: usize },
    Strength { property: usize, amount: u32 },
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Definition {
    genus: usize,
    groups: Vec<Vec<Attribute>>,
}

pub fn write(draft: &mut Draft) {
    properties(draft);
    let axes: Vec<Axis> = (0..AXES.len()).map(|number| axis(draft, number)).collect();
    for (branch, size, strengths) in
        [("Finding", 120_000, 0.0), ("Procedure", 62_000, 0.0), ("Product", 28_000, 0.4)]
    {
        definitions(draft, &axes, branch, size, strengths);
    }
}

fn properties(draft: &mut Draft) {
    for role in 0..ROLES {
        draft.declare("ObjectProperty", format_args!("role{role}"));
        let parent = role % (2 * AXES.len());
        if parent != role {
            draft.add(format_args!("SubObjectPropertyOf(:role{role} :role{parent})"));
        }
    }
    draft.declare("ObjectProperty", "group");
    draft.declare("ObjectProperty", "derivesFrom");
    draft.add("TransitiveObjectProperty(:derivesFrom)");
    for role in [2, 8, 14, 20] {
        draft.add(format_args!(
            "SubObjectPropertyOf(ObjectPropertyChain(:role{role} :derivesFrom) :role{role})"
        ));
    }
    for property in 0..STRENGTHS {
        draft.declare("DataProperty", format_args!("strength{property}"));
    }
}

fn axis(draft: &mut Draft, number: usize) -> Axis {
    let mut children: Axis = vec![Vec::new(); draft.scaled(AXES[number])];
    let mut parents = vec![0];
    draft.declare("Class", format_args!("Axis{number}_0"));
    for class in 1..children.len() {
        let name = format!("Axis{number}_{class}");
        let parent = draft.rng.usize(..class);
        draft.declare("Class", &name);
        draft.add(format_args!("SubClassOf(:{name} :Axis{number}_{parent})"));
        // A second parent is a sibling of the first, as in anatomy.
        if parent != 0 && draft.chance(0.3) {
            let sibling = draft.pick(&children[parents[parent]]);
            if sibling != parent {
                draft.add(format_args!("SubClassOf(:{name} :Axis{number}_{sibling})"));
            }
        }
        if number == 2 && draft.chance(0.1) {
            let source = format!(":Axis2_{}", draft.rng.usize(..class));
            draft.add(format_args!("SubClassOf(:{name} {})", some("derivesFrom", &source)));
        }
        children[parent].push(class);
        parents.push(parent);
    }
    children
}

fn definitions(draft: &mut Draft, axes: &[Axis], branch: &str, size: usize, strengths: f64) {
    let mut made = vec![Definition { genus: 0, groups: Vec::new() }];
    let mut seen = HashSet::new();
    draft.declare("Class", format_args!("{branch}0"));
    while made.len() < draft.scaled(size) {
        let class = made.len();
        let mut definition = made[draft.rng.usize(..class)].clone();
        specialise(draft, axes, &mut definition, strengths);
        if !seen.insert(definition.clone()) {
            continue;
        }
        let mut parts = vec![format!(":{branch}{}", definition.genus)];
        for group in &definition.groups {
            parts.push(some("group", &and(&group.iter().map(restriction).collect::<Vec<_>>())));
        }
        let is_primitive = draft.chance(0.3);
        let kind = if is_primitive { "SubClassOf" } else { "EquivalentClasses" };
        draft.declare("Class", format_args!("{branch}{class}"));
        draft.add(format_args!("{kind}(:{branch}{class} {})", and(&parts)));
        if is_primitive && draft.chance(0.3) {
            definition.genus = class;
        }
        made.push(definition);
    }
}

/// Narrows a filler, adds an attribute, or adds a group.
fn specialise(draft: &mut Draft, axes: &[Axis], definition: &mut Definition, strengths: f64) {
    let groups = &mut definition.groups;
    if groups.is_empty() || groups.len() < 3 && draft.chance(0.1) {
        groups.push(vec![attribute(draft, axes, strengths)]);
        return;
    }
    let group = draft.rng.usize(..groups.len());
    let group = &mut groups[group];
    let place = draft.rng.usize(..group.len());
    if let Attribute::Link { role, filler } = &mut group[place]
        && let children @ [_, ..] = &axes[*role % axes.len()][*filler][..]
        && draft.chance(0.8)
    {
        *filler = draft.pick(children);
    } else {
        group.truncate(3);
        group.push(attribute(draft, axes, strengths));
    }
    group.sort();
    group.dedup();
}

fn attribute(draft: &mut Draft, axes: &[Axis], strengths: f64) -> Attribute {
    if draft.chance(strengths) {
        let amount = draft.pick(&[1, 2, 5]) * draft.pick(&[1, 10, 100]);
        return Attribute::Strength { property: draft.rng.usize(..STRENGTHS), amount };
    }
    // A few roles and the general fillers take most of the uses.
    let mut skewed =
        |count: usize, power: i32| (count as f64 * draft.rng.f64().powi(power)) as usize;
    let role = skewed(ROLES, 4);
    Attribute::Link { role, filler: skewed(axes[role % axes.len()].len(), 2) }
}

fn restriction(attribute: &Attribute) -> String {
    match attribute {
        Attribute::Link { role, filler } => {
            some(&format!("role{role}"), &format!(":Axis{}_{filler}", role % AXES.len()))
        }
        Attribute::Strength { property, amount } => {
            has_value(&format!("strength{property}"), amount, "decimal")
        }
    }
}
