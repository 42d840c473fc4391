//! Prints each class of an ontology with its direct parents.
//!
//!     cargo run --example classify -- test-ontologies/hardware.ofn

use eland::{Depth, Reasoner};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let reasoner = Reasoner::from_path(std::env::args().nth(1).ok_or("name an ontology file")?)?;
    for class in reasoner.classes() {
        let parents = reasoner.class(&format!("<{}>", class.iri()))?.superclasses(Depth::Direct)?;
        println!("{} < {}", class.iri(), parents.iris().collect::<Vec<&str>>().join(", "));
    }
    for reason in reasoner.verdict().reasons() {
        eprintln!("incomplete: {}", reason.message);
    }
    Ok(())
}
