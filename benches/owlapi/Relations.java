import java.io.File;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.model.OWLClassExpression;
import org.semanticweb.owlapi.model.OWLObjectSomeValuesFrom;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLSubClassOfAxiom;

/** Runs the relation-graph that is inside ROBOT's jar, which has no command line for it. */
final class Relations {
  private static final String PACKAGE = "org.renci.relationgraph.";

  private Relations() {}

  /** Takes the input and the answer. */
  public static void main(String[] arguments) throws Exception {
    final OWLOntology ontology =
        OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(new File(arguments[0]));
    try (PrintWriter out = new PrintWriter(arguments[1], StandardCharsets.UTF_8)) {
      for (final Object axiom : edges(ontology)) {
        if (axiom instanceof OWLSubClassOfAxiom) {
          final OWLSubClassOfAxiom link = (OWLSubClassOfAxiom) axiom;
          out.print(link.getSubClass().asOWLClass().getIRI() + "\t" + rest(link.getSuperClass()) + "\n");
        }
      }
    }
    // Its thread pool would keep the process alive.
    System.exit(0);
  }

  /** By name, so that this compiles against the OWL API alone. */
  private static Collection<?> edges(OWLOntology ontology) throws ReflectiveOperationException {
    final Class<?> type = Class.forName(PACKAGE + "RelationGraph$Config");
    // As `--output-subclasses true --disable-owl-nothing true`, with the defaults of the others.
    final Object config = type.getConstructors()[0].newInstance(null, true, true, true, true, false, true);
    return (Collection<?>)
        Class.forName(PACKAGE + "RelationGraphUtil")
            .getMethod("computeRelationGraph", OWLOntology.class, Collection.class, type)
            .invoke(null, ontology, List.of(), config);
  }

  private static String rest(OWLClassExpression above) {
    if (!above.isAnonymous()) {
      return "http://www.w3.org/2000/01/rdf-schema#subClassOf\t" + above.asOWLClass().getIRI();
    }
    final OWLObjectSomeValuesFrom some = (OWLObjectSomeValuesFrom) above;
    return some.getProperty().asOWLObjectProperty().getIRI() + "\t" + some.getFiller().asOWLClass().getIRI();
  }
}
