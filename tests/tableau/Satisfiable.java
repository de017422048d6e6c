import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.Timer;
import java.util.TimerTask;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.io.StringDocumentSource;
import org.semanticweb.owlapi.model.IRI;

/**
 * Reads lines of a number n and an ontology. For each it writes whether HermiT finds the classes
 * urn:Q0 to urn:Qn-1 satisfiable, as digits, or "?" if HermiT refuses it or takes too long.
 */
public class Satisfiable {
    public static void main(String[] arguments) throws Exception {
        var input = new BufferedReader(new InputStreamReader(System.in));
        var timer = new Timer(true);
        for (String line; (line = input.readLine()) != null; ) {
            String[] parts = line.split(" ", 2);
            try {
                System.out.println(verdicts(Integer.parseInt(parts[0]), parts[1], timer));
            } catch (RuntimeException | StackOverflowError refusal) {
                System.out.println("?");
            }
        }
    }

    static String verdicts(int count, String text, Timer timer) throws Exception {
        var manager = OWLManager.createOWLOntologyManager();
        var source = new StringDocumentSource(text);
        var reasoner = new Reasoner(manager.loadOntologyFromOntologyDocument(source));
        var limit = new TimerTask() {
            public void run() {
                reasoner.interrupt();
            }
        };
        timer.schedule(limit, 2000, 10);
        try {
            var digits = new StringBuilder();
            for (int i = 0; i < count; i++) {
                var query = manager.getOWLDataFactory().getOWLClass(IRI.create("urn:Q" + i));
                digits.append(reasoner.isConsistent() && reasoner.isSatisfiable(query) ? 1 : 0);
            }
            return digits.toString();
        } finally {
            limit.cancel();
        }
    }
}
