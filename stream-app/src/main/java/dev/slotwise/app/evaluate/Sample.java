package dev.slotwise.app.evaluate;

import dev.slotwise.ranking.Policy;
import dev.slotwise.ranking.Query;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Some queries to rank again, read on first use from the archive's first parts, which hashing has made a fair sample. */
final class Sample {
    private static final int MOST_QUERIES = 1000;
    private static final int MOST_ITEMS = 100_000;

    /** A query, with the policy that ranked it if the config has that policy. */
    record Sampled(Query query, @Nullable Policy logging) {}

    private final Archive archive;
    private final Function<QueryLog, Optional<Sampled>> reader;
    private final List<Sampled> queries = new ArrayList<>();
    private int items;

    Sample(Archive archive, Function<QueryLog, Optional<Sampled>> reader) {
        this.archive = archive;
        this.reader = reader;
    }

    List<Sampled> queries() {
        if (queries.isEmpty() && archive.hasEvents()) {
            for (int part = 0; part < Shuffle.PARTS && !isFull(); part++) {
                for (Iterator<QueryLog> logs = archive.part(part).iterator(); logs.hasNext() && !isFull(); ) {
                    reader.apply(logs.next()).ifPresent(this::add);
                }
            }
        }
        return queries;
    }

    private void add(Sampled sampled) {
        queries.add(sampled);
        items += sampled.query().items().size();
    }

    private boolean isFull() {
        return queries.size() >= MOST_QUERIES || items >= MOST_ITEMS;
    }
}
