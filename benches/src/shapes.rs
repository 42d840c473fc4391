//! Ontologies whose result grows in proportion to their size: one for each construct and command.

use std::fmt::Write;

use fastrand::Rng;

use crate::workloads::{Draft, ranges};

/// A family of ontologies, and what to do with them.
#[derive(Debug)]
pub struct Shape {
    /// Its name on the command line.
    pub name: &'static str,
    /// The smaller of the two sizes that are measured.
    pub size: usize,
    /// Eland's words. `FILE` stands for the ontology, and `_` for a space within a word.
    pub command: &'static str,
    axioms: Axioms,
}

#[derive(Debug)]
enum Axioms {
    /// Those that stand once, and those that stand for each number `$i`. `$j` is the next, `$n` the
    /// next in a ring, `$u` the parent in a tree, `$r` a random one, and `$k` the last digit.
    Template(&'static str, &'static str),
    Drawn(fn(&mut Draft, usize)),
}

const TREE: &str = "SubClassOf(:C$i :C$u)";
const PARTS: &str = "SubClassOf(:C$i :C$u) SubClassOf(:C$i :C0) \
    SubClassOf(:P$i ObjectSomeValuesFrom(:part :P$u)) SubClassOf(:P$i :C$r) \
    EquivalentClasses(:D$i ObjectIntersectionOf(:C$u ObjectSomeValuesFrom(:part :P$i)))";
const CHAINS: &str = "SubObjectPropertyOf(ObjectPropertyChain(:r$i :s$i) :r$i) \
    EquivalentClasses(:C$i ObjectSomeValuesFrom(:r$i :A)) \
    SubClassOf(:B$i ObjectSomeValuesFrom(:s$i :A))";
const SINGLETONS: &str = "SubClassOf(:C$i :C$u) \
    EquivalentClasses(:S$k ObjectOneOf(:s$k)) \
    SubClassOf(:D$i ObjectSomeValuesFrom(:status ObjectIntersectionOf(:S$k :C$r)))";
const STATUS: &str = "ObjectPropertyRange(:status :Status)";
const CARDINALITIES: &str = "SubClassOf(:C$i ObjectMinCardinality(3 :r :A$i)) \
    EquivalentClasses(:D$i ObjectMinCardinality(2 :r :A$i))";
const TRANSITIVE: &str = "TransitiveObjectProperty(:part)";

const fn shape(name: &'static str, size: usize, head: &'static str, body: &'static str) -> Shape {
    Shape { name, size, command: "realize FILE", axioms: Axioms::Template(head, body) }
}

const fn drawn(name: &'static str, draw: fn(&mut Draft, usize)) -> Shape {
    Shape { name, size: 10_000, command: "realize FILE", axioms: Axioms::Drawn(draw) }
}

const fn command(
    name: &'static str,
    command: &'static str,
    head: &'static str,
    body: &'static str,
) -> Shape {
    Shape { name, size: 2000, command, axioms: Axioms::Template(head, body) }
}

/// All shapes.
#[rustfmt::skip]
pub const SHAPES: &[Shape] = &[
    // Equal names.
    shape("same", 2000, "", "SameIndividual(:i$i :i$n) ClassAssertion(:C$k :i$i)"),
    shape("same-pairs", 2000, "", "SameIndividual(:i$i :j$i) ClassAssertion(:C$k :i$i) ObjectPropertyAssertion(:r :j$i :i$r)"),
    shape("cycle", 2000, "", "SubClassOf(:C$n :C$i) SubClassOf(:D$i :C$i)"),
    shape("synonyms", 2000, "", "EquivalentClasses(:C$i ObjectSomeValuesFrom(:r :B$k)) SubClassOf(:D$i ObjectSomeValuesFrom(:r :B$k))"),
    shape("keys", 2000, "HasKey(:C () (:id))", r#"ClassAssertion(:C :i$i) DataPropertyAssertion(:id :i$i "$u")"#),
    shape("one-key", 2000, "HasKey(:C () (:id))", r#"ClassAssertion(:C :i$i) DataPropertyAssertion(:id :i$i "$k")"#),
    shape("object-keys", 2000, "HasKey(:C (:r) ())", "ClassAssertion(:C :i$i) ObjectPropertyAssertion(:r :i$i :j$u)"),
    shape("one-member", 2000, "SubClassOf(:C ObjectOneOf(:only))", "ClassAssertion(:C :i$i)"),
    // The other constructs of EL.
    shape("deep", 20_000, "", "SubClassOf(:C$j :C$i)"),
    shape("flat", 20_000, "", "SubClassOf(:C$i :Top)"),
    shape("singletons", 2000, STATUS, SINGLETONS),
    shape("has-value", 2000, "", "EquivalentClasses(:C$i ObjectHasValue(:r :v$i)) ObjectPropertyAssertion(:r :i$i :v$r)"),
    shape("path", 2000, "TransitiveObjectProperty(:r) SubClassOf(ObjectSomeValuesFrom(:r :A) :B) ClassAssertion(:A :i0)", "ObjectPropertyAssertion(:r :i$i :i$n)"),
    shape("hub", 2000, "SubClassOf(ObjectSomeValuesFrom(:r :A) :B)", "ObjectPropertyAssertion(:r :hub :i$i) ObjectPropertyAssertion(:r :i$i :hub) ClassAssertion(:A :i$i)"),
    shape("loops", 2000, "SubClassOf(ObjectHasSelf(:r) :A)", "ObjectPropertyAssertion(:r :i$i :i$i) ObjectPropertyAssertion(:r :i$i :i$r)"),
    shape("top-property", 2000, "SubClassOf(ObjectIntersectionOf(:C1 ObjectSomeValuesFrom(owl:topObjectProperty :C2)) :B)", "SubClassOf(:C$i :C$u) SubClassOf(:D$i ObjectIntersectionOf(:C$i ObjectSomeValuesFrom(:r :C$r)))"),
    shape("disjoint", 2000, "", "SubClassOf(:C$i :C$u) DisjointClasses(:D$i :D$n) SubClassOf(:D$i :C$r) DifferentIndividuals(:i$i :i$n)"),
    shape("conjunctions", 2000, "", "SubClassOf(:C$i :C$u) EquivalentClasses(:D$i ObjectIntersectionOf(:Top :C$i :E$r))"),
    shape("properties", 2000, "", "SubObjectPropertyOf(:r$i :r$u) ObjectPropertyDomain(:r$i :D$i) ObjectPropertyRange(:r$i :R$i) SubClassOf(:C$i ObjectSomeValuesFrom(:r$i :A))"),
    shape("chains", 2000, "", CHAINS),
    shape("data-properties", 2000, "", r#"SubDataPropertyOf(:p$i :p$u) FunctionalDataProperty(:p$i) EquivalentClasses(:C$i DataHasValue(:p$i "$k")) DataPropertyAssertion(:p$i :i$i "$k")"#),
    shape("intervals", 2000, "FunctionalDataProperty(:p)", r#"EquivalentClasses(:C$i DataSomeValuesFrom(:p DatatypeRestriction(xsd:decimal xsd:minInclusive "$i"^^xsd:int xsd:maxInclusive "$i.5"^^xsd:decimal))) DataPropertyAssertion(:p :i$i "$r"^^xsd:int)"#),
    shape("patterns", 500, "", r#"EquivalentClasses(:C$i DataSomeValuesFrom(:p DatatypeRestriction(xsd:string xsd:pattern "$i-[a-z]+"))) DataPropertyAssertion(:p :i$i "$r-a")"#),
    // Ranges that overlap.
    drawn("bands", ranges::bands),
    drawn("doubles", ranges::doubles),
    drawn("levels", ranges::levels),
    drawn("dates", ranges::dates),
    drawn("thresholds", ranges::thresholds),
    drawn("doses", ranges::doses),
    drawn("segments", ranges::segments),
    drawn("records", ranges::records),
    drawn("tariffs", ranges::tariffs),
    drawn("decisions", ranges::decisions),
    drawn("enumerations", ranges::enumerations),
    drawn("codes", ranges::codes),
    drawn("patients", ranges::patients),
    // Beyond EL.
    shape("inverses", 2000, "InverseObjectProperties(:part :has)", "SubClassOf(:C$i ObjectSomeValuesFrom(:part :P$i)) SubClassOf(ObjectSomeValuesFrom(:has :C$i) :H$i) EquivalentClasses(:D$i ObjectSomeValuesFrom(:part :H$i))"),
    shape("universals", 2000, "", "SubClassOf(:C$i ObjectIntersectionOf(ObjectSomeValuesFrom(:r :A$i) ObjectAllValuesFrom(:r :B$i))) EquivalentClasses(:D$i ObjectSomeValuesFrom(:r ObjectIntersectionOf(:A$i :B$i)))"),
    shape("functional", 2000, "FunctionalObjectProperty(:r)", "ObjectPropertyAssertion(:r :i$i :a$i) ObjectPropertyAssertion(:r :i$i :b$i) ClassAssertion(:C$k :a$i)"),
    shape("one-successor", 2000, "InverseFunctionalObjectProperty(:r)", "ObjectPropertyAssertion(:r :i$i :mailbox) ClassAssertion(:C$k :i$i)"),
    shape("symmetric", 2000, "SymmetricObjectProperty(:r) SubClassOf(:A ObjectAllValuesFrom(:r :A)) ClassAssertion(:A :i0)", "ObjectPropertyAssertion(:r :i$i :i$n)"),
    shape("unions", 2000, "", "SubClassOf(:C$i ObjectUnionOf(:A$i :B$i)) SubClassOf(:A$i :D$i) SubClassOf(:B$i :D$i) SubClassOf(:D$i :D$u)"),
    shape("cases-of-individuals", 2000, "SubClassOf(:C ObjectUnionOf(:A :B)) SubClassOf(:A :D) SubClassOf(:B :D)", "ClassAssertion(:C :i$i) ObjectPropertyAssertion(:r :i$i :i$u)"),
    shape("cardinalities", 2000, "", CARDINALITIES),
    shape("rules", 2000, "DLSafeRule(Body(ObjectPropertyAtom(:r Variable(:x) Variable(:y))) Head(ClassAtom(:A Variable(:x))))", "ObjectPropertyAssertion(:r :i$i :i$r) ClassAssertion(:A :i$i)"),
    // The commands.
    command("property-hierarchy", "classify FILE --properties", "", "SubObjectPropertyOf(:r$i :r$u) SubDataPropertyOf(:p$i :p$u)"),
    command("text", "classify FILE --format text", TRANSITIVE, PARTS),
    command("html", "classify FILE --format html", TRANSITIVE, PARTS),
    command("check", "check FILE", TRANSITIVE, PARTS),
    command("check-chains", "check FILE", "", CHAINS),
    command("query", "query FILE --class ObjectSomeValuesFrom(:part_:P0)", TRANSITIVE, PARTS),
    command("entails", "entails FILE --axioms FILE", TRANSITIVE, PARTS),
    command("entails-singletons", "entails FILE --axioms FILE", STATUS, SINGLETONS),
    command("explain", "explain FILE --axiom SubClassOf(:P999_ObjectSomeValuesFrom(:part_:P0))", TRANSITIVE, PARTS),
    command("explain-unsatisfiable", "explain FILE --unsatisfiable", "DisjointClasses(:C1 :C2) SubClassOf(:C7 :C2)", TREE),
    command("explain-many-roots", "explain FILE --unsatisfiable", "", "SubClassOf(:C$u :A$u) DisjointClasses(:C$u :A$u)"),
    command("edges", "edges FILE --output-subclasses", TRANSITIVE, PARTS),
    command("edges-by-cases", "edges FILE", "", CARDINALITIES),
    command("reason", "reason FILE", TRANSITIVE, PARTS),
    command("reason-assertions", "reason FILE -A ClassAssertion,PropertyAssertion", "InverseObjectProperties(:r :s)", "ObjectPropertyAssertion(:r :i$i :i$r) ClassAssertion(:C$k :i$i)"),
    command("materialize", "materialize -i FILE", TRANSITIVE, PARTS),
    command("relax", "relax -i FILE", TRANSITIVE, PARTS),
    command("reduce", "reduce -i FILE", TRANSITIVE, PARTS),
    command("convert", "convert -i FILE --format obo", TRANSITIVE, PARTS),
    command("diff", "diff FILE FILE", TRANSITIVE, PARTS),
];

impl Shape {
    /// The ontology in functional syntax.
    pub fn generate(&self, size: usize) -> String {
        let (head, body) = match self.axioms {
            Axioms::Template(head, body) => (head, body),
            Axioms::Drawn(draw) => {
                return Draft::write(self.name, 1.0, 1, |draft| draw(draft, size));
            }
        };
        let (mut rng, mut text) =
            (Rng::with_seed(1), String::from("Prefix(:=<http://example.org/>)\n"));
        text += &format!("Ontology(\n{head}\n");
        for number in 0..size {
            let (random, mut pieces) = (rng.usize(..size), body.split('$'));
            text.extend(pieces.next());
            for piece in pieces {
                let value = match &piece[..1] {
                    "n" => (number + 1) % size,
                    "j" => number + 1,
                    "u" => number / 5,
                    "r" => random,
                    "k" => number % 10,
                    _ => number,
                };
                write!(text, "{value}{}", &piece[1..]).expect("a string takes any text");
            }
            text.push('\n');
        }
        text + ")\n"
    }
}
