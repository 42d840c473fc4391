import java.io.File;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.model.OWLEntity;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.reasoner.InferenceType;
import org.semanticweb.owlapi.reasoner.OWLReasoner;
import org.semanticweb.owlapi.reasoner.OWLReasonerFactory;

/** Runs a reasoner through the OWL API, and writes its answer and its time by stage. */
final class Driver {
  /** By name, so that only the reasoner in use has to be on the class path. */
  private static final Map<String, String> FACTORIES =
      Map.of(
          "elk", "org.semanticweb.elk.owlapi.ElkReasonerFactory",
          "hermit", "org.semanticweb.HermiT.ReasonerFactory",
          "openllet", "openllet.owlapi.OpenlletReasonerFactory");

  private Driver() {}

  /** Takes the reasoner, classify or realize, the input, the answer and the report. */
  public static void main(String[] arguments) throws Exception {
    final boolean realize = arguments[1].equals("realize");
    final long start = System.currentTimeMillis();
    OWLOntology ontology =
        OWLManager.createOWLOntologyManager()
            .loadOntologyFromOntologyDocument(new File(arguments[2]));
    final long read = System.currentTimeMillis();

    Object factory = Class.forName(FACTORIES.get(arguments[0])).getConstructor().newInstance();
    OWLReasoner reasoner = ((OWLReasonerFactory) factory).createReasoner(ontology);
    reasoner.precomputeInferences(InferenceType.CLASS_HIERARCHY);
    if (realize) {
      reasoner.precomputeInferences(InferenceType.CLASS_ASSERTIONS);
    }
    long reasoned = System.currentTimeMillis();

    try (PrintWriter out = new PrintWriter(arguments[3], StandardCharsets.UTF_8)) {
      write(ontology, reasoner, realize, out);
    }
    String report = "{\"timings_ms\": {\"read\": %d, \"reason\": %d, \"write\": %d}}";
    Files.writeString(
        Path.of(arguments[4]),
        String.format(report, read - start, reasoned - read, System.currentTimeMillis() - reasoned));
    reasoner.dispose();
  }

  private static void write(
      OWLOntology ontology, OWLReasoner reasoner, boolean realize, PrintWriter out) {
    Set<OWLEntity> entities = new HashSet<>();
    ontology.getImportsClosure().forEach(part -> entities.addAll(part.getSignature()));
    out.println("Ontology(");
    for (OWLEntity entity : entities) {
      if (entity.isOWLClass()) {
        for (OWLEntity same : reasoner.getEquivalentClasses(entity.asOWLClass())) {
          link(out, "EquivalentClasses", entity, same);
        }
        if (reasoner.isSatisfiable(entity.asOWLClass())) {
          for (OWLEntity parent :
              reasoner.getSuperClasses(entity.asOWLClass(), true).getFlattened()) {
            link(out, "SubClassOf", entity, parent);
          }
        }
      } else if (realize && entity.isOWLNamedIndividual()) {
        for (OWLEntity type :
            reasoner.getTypes(entity.asOWLNamedIndividual(), true).getFlattened()) {
          link(out, "ClassAssertion", type, entity);
        }
      }
    }
    out.println(")");
  }

  private static void link(PrintWriter out, String kind, OWLEntity first, OWLEntity second) {
    if (!first.equals(second)) {
      out.println(kind + "(<" + first.getIRI() + "> <" + second.getIRI() + ">)");
    }
  }
}
