package dev.slotwise.app.explain;

import dev.slotwise.app.Printable;
import dev.slotwise.app.UserError;
import dev.slotwise.app.command.ConfigOption;
import dev.slotwise.app.command.ExitStatus;
import dev.slotwise.app.config.Config;
import dev.slotwise.app.engine.Engine;
import dev.slotwise.app.io.LogFile;
import dev.slotwise.app.io.Progress;
import dev.slotwise.app.replay.Job;
import dev.slotwise.app.replay.Pipeline;
import dev.slotwise.schemas.DeadLetter;
import dev.slotwise.schemas.DiversityEvent;
import dev.slotwise.schemas.InvalidRecordException;
import dev.slotwise.schemas.RelevanceEvent;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code explain} verb. */
@Command(name = "explain", description = "Shows why one query's page looks as it does, and what each rule costs.")
public final class ExplainCommand implements Callable<Integer> {
    @Mixin
    private ConfigOption configOption = new ConfigOption();

    @Option(names = "--query", required = true, paramLabel = "ID", description = "The query_id to explain.")
    private String queryId = "";

    @Parameters(arity = "1..*", paramLabel = "LOG", description = "The logs, as for replay.")
    private List<Path> logs = new ArrayList<>();

    /** What one record of the log has to say about the query; nothing, for most. */
    private record Finding(String text, boolean refused) {
        static final Finding NONE = new Finding("", false);
    }

    @Override
    public Integer call() throws IOException {
        Config config = configOption.load();
        Search search = new Search(config);
        try (Progress progress = Progress.of("queries")) {
            Pipeline.run(config, LogFile.expand(logs), Runtime.getRuntime().availableProcessors(), progress, search)
                    .warnings()
                    .forEach(warning -> System.err.println("warning: " + warning));
        }
        if (search.findings.isEmpty()) {
            throw new UserError(
                    "--query: the logs have no relevance event with the query_id " + Printable.quoted(queryId));
        }
        search.findings.forEach(finding -> (finding.refused() ? System.err : System.out).println(finding.text()));
        return search.findings.stream().anyMatch(Finding::refused) ? ExitStatus.SOME_REFUSED : ExitStatus.DONE;
    }

    /** Joins as replay does, and explains each differing delivery of the one query. */
    private final class Search implements Job<Finding> {
        final Set<Finding> findings = new LinkedHashSet<>();
        private final Config config;
        private final Engine engine;

        Search(Config config) {
            this.config = config;
            engine = new Engine(config, Set.of());
        }

        @Override
        public List<String> needs(RelevanceEvent event) {
            return event.queryId().equals(queryId) ? engine.needs(event) : List.of();
        }

        @Override
        public Finding joined(RelevanceEvent event, List<DiversityEvent> signals) throws InvalidRecordException {
            if (!event.queryId().equals(queryId)) {
                return Finding.NONE;
            }
            Config.Choice choice = config.choose(queryId, event.query(), event.queryType(), event.userId());
            Explanation explanation = new Explanation(
                    config.newRanker(),
                    engine.query(event, signals),
                    choice,
                    engine.rank(event, signals).result());
            return new Finding(explanation.text(), false);
        }

        @Override
        public Finding refused(DeadLetter letter) {
            return queryId.equals(letter.queryId())
                    ? new Finding(Printable.of("refused at " + letter.source() + ": " + letter.reason()), true)
                    : Finding.NONE;
        }

        @Override
        public void accept(Finding finding) {
            if (!finding.equals(Finding.NONE)) {
                findings.add(finding);
            }
        }
    }
}
