package dev.slotwise.app.replay;

import dev.slotwise.app.config.Config;
import dev.slotwise.app.engine.SignalCensus;
import dev.slotwise.app.io.InOrder;
import dev.slotwise.app.io.LogEntry;
import dev.slotwise.app.io.LogFile;
import dev.slotwise.app.io.LogReader;
import dev.slotwise.app.io.Progress;
import dev.slotwise.app.io.Workers;
import dev.slotwise.app.join.Join;
import dev.slotwise.app.replay.Shelf.Held;
import dev.slotwise.schemas.DeadLetter;
import dev.slotwise.schemas.DiversityEvent;
import dev.slotwise.schemas.InvalidRecordException;
import dev.slotwise.schemas.Message;
import dev.slotwise.schemas.RelevanceEvent;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Job} over logs.
 *
 * <p>The caller's thread reads, joins and takes the results; parsing and the job's work go to the workers in batches.
 * Records stand in one line in the order of the log, and leave it from the front once they are joined, so the results
 * never depend on the number of threads.
 */
public final class Pipeline<T> {
    private static final int BATCH_BYTES = 1 << 17;

    /** How many bytes of waiting records stay on the heap, and how many events are held however old they are. */
    record Room(long heapBytes, int events) {
        static final Room DEFAULT =
                new Room(Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 8), 50_000);
    }

    /**
     * What a run noticed beside its results.
     *
     * @param skipped the number of valid records that are neither relevance nor diversity events
     * @param warnings sentences for the user
     */
    public record Outcome(long skipped, List<String> warnings) {}

    private final Job<T> job;
    private final InOrder<List<T>> results;
    private final Shelf shelf;
    private final SignalCensus census;
    private final Join<WaitingQuery, KeptSignal> join;
    private final LogClock<Join.Event> clock;
    private final Map<String, String> usedSignals = new HashMap<>();
    private final ArrayDeque<InLine<T>> line = new ArrayDeque<>();

    private List<Supplier<T>> batch = new ArrayList<>();
    private long batchBytes;
    private long queries;
    private long skipped;
    private boolean anyMissing;
    private long lateEvents;
    private String firstLate = "";

    private Pipeline(Config config, Job<T> job, Workers workers, Shelf shelf, Room room) {
        this.job = job;
        results = new InOrder<>(workers, done -> {
            for (T result : done) {
                job.accept(result);
            }
        });
        this.shelf = shelf;
        census = new SignalCensus(config);
        join = Join.inMemory(config.join().retention(), (query, signals) -> {
            query.signals = signals;
            signals.forEach(signal -> signal.users++);
            anyMissing |= signals.size() < query.needs.size();
        });
        clock = new LogClock<>(config.join().retention(), room.events());
        config.policies().values().forEach(policy -> policy.signals().forEach(name -> usedSignals.put(name, name)));
    }

    /** Runs the job over the logs, merged by timestamp. */
    public static <T> Outcome run(Config config, List<LogFile> logs, int threads, Progress progress, Job<T> job)
            throws IOException {
        return run(config, logs, threads, progress, job, Room.DEFAULT);
    }

    static <T> Outcome run(Config config, List<LogFile> logs, int threads, Progress progress, Job<T> job, Room room)
            throws IOException {
        try (Workers workers = new Workers(threads);
                LogReader reader = new LogReader(logs, workers);
                Shelf shelf = new Shelf(room.heapBytes())) {
            Pipeline<T> pipeline = new Pipeline<>(config, job, workers, shelf, room);
            for (LogEntry entry = reader.next(); entry != null; entry = reader.next()) {
                pipeline.add(entry);
                pipeline.advance();
                progress.update(pipeline.queries, reader::progress);
            }
            return pipeline.finish();
        }
    }

    private void add(LogEntry entry) {
        Message message = entry.message();
        if (entry.refused()) {
            line.add(() -> new Task<>(0, () -> job.refused((DeadLetter) message)));
        } else if (message instanceof RelevanceEvent event) {
            census.see(event);
            WaitingQuery query = new WaitingQuery(entry, event.queryId(), job.needs(event), shelf.hold(entry));
            line.add(query);
            join.query(query);
            if (query.signals == null) {
                clock.watch(query);
                noteIfLate(entry);
            }
            tick(entry);
        } else if (message instanceof DiversityEvent event) {
            census.see(event);
            String name = usedSignals.get(event.signal());
            if (name != null) {
                KeptSignal signal = new KeptSignal(event.queryId(), name, shelf.hold(entry));
                join.signal(signal);
                clock.watch(signal);
                if (signal.users == 0) {
                    noteIfLate(entry);
                }
            }
            tick(entry);
        } else {
            skipped++;
        }
    }

    private void noteIfLate(LogEntry entry) {
        if (clock.isLate(entry.timestamp()) && lateEvents++ == 0) {
            firstLate = LogEntry.source(entry.file(), entry.line());
        }
    }

    private void tick(LogEntry entry) {
        for (Join.Event event : clock.tick(entry.timestamp())) {
            if (event instanceof Pipeline<?>.WaitingQuery query) {
                query.giveUp();
            } else if (event instanceof KeptSignal signal) {
                if (join.forget(signal)) {
                    signal.forgotten = true;
                    signal.releaseIfDone();
                } else {
                    clock.watch(signal);
                }
            }
        }
    }

    /** Hands what is ready at the front of the line to the workers. */
    private void advance() throws IOException {
        Task<T> task;
        while (!line.isEmpty() && (task = line.element().leave()) != null) {
            line.remove();
            batch.add(task.work());
            batchBytes += task.bytes() + 512;
            if (batchBytes >= BATCH_BYTES) {
                submitBatch();
            }
        }
    }

    private void submitBatch() throws IOException {
        List<Supplier<T>> work = batch;
        batch = new ArrayList<>();
        batchBytes = 0;
        results.submit(() -> work.stream().map(Supplier::get).toList());
    }

    private Outcome finish() throws IOException {
        for (InLine<T> each : line) {
            each.giveUp();
        }
        advance();
        submitBatch();
        results.finish();
        List<String> warnings = new ArrayList<>(queries == 0 ? List.of() : census.warnings());
        if (anyMissing && lateEvents > 0) {
            warnings.add(
                    "the log is out of order: " + lateEvents + " events, the first at " + firstLate
                            + ", come after much later ones, so signals may have missed their queries."
                            + " Sort each file by timestamp, put relevance and diversity events in separate files, or raise join.retention");
        }
        return new Outcome(skipped, warnings);
    }

    private record Task<T>(int bytes, Supplier<T> work) {}

    /** A record that waits for its turn. */
    private interface InLine<T> {
        /** Returns the work on it, or null if it is not ready. */
        @Nullable
        Task<T> leave();

        /** Makes it ready with what it has. */
        default void giveUp() {}
    }

    /** An event whose text lies on the shelf. */
    private abstract static class Shelved implements Join.Event {
        final String queryId;
        final Held held;

        Shelved(String queryId, Held held) {
            this.queryId = queryId;
            this.held = held;
        }

        @Override
        public String queryId() {
            return queryId;
        }

        @Override
        public long timestamp() {
            return held.timestamp();
        }
    }

    private final class WaitingQuery extends Shelved implements Join.Query, InLine<T> {
        private final String file;
        private final long lineNumber;
        private final List<String> needs;
        private @Nullable List<KeptSignal> signals;

        WaitingQuery(LogEntry entry, String queryId, List<String> needs, Held held) {
            super(queryId, held);
            file = entry.file();
            lineNumber = entry.line();
            this.needs = needs;
        }

        @Override
        public List<String> needs() {
            return needs;
        }

        @Override
        public void giveUp() {
            if (signals == null) {
                join.giveUp(this);
            }
        }

        @Override
        public @Nullable Task<T> leave() {
            if (signals == null) {
                return null;
            }
            int bytes = held.length();
            Supplier<Message> event = held.fetch();
            held.release();
            List<Supplier<Message>> found = new ArrayList<>(signals.size());
            for (KeptSignal signal : signals) {
                bytes += signal.held.length();
                found.add(signal.held.fetch());
                signal.users--;
                signal.releaseIfDone();
            }
            signals = List.of();
            queries++;
            return new Task<>(bytes, () -> work(event, found));
        }

        private T work(Supplier<Message> event, List<Supplier<Message>> found) {
            List<DiversityEvent> values = new ArrayList<>(found.size());
            found.forEach(signal -> values.add((DiversityEvent) signal.get()));
            try {
                return job.joined((RelevanceEvent) event.get(), values);
            } catch (InvalidRecordException e) {
                return job.refused(new DeadLetter(LogEntry.source(file, lineNumber), queryId, e.getMessage()));
            }
        }
    }

    /** A signal is kept until the join has forgotten it and every query that it was joined to has left the line. */
    private static final class KeptSignal extends Shelved implements Join.Signal {
        private final String name;
        private int users;
        private boolean forgotten;

        KeptSignal(String queryId, String name, Held held) {
            super(queryId, held);
            this.name = name;
        }

        @Override
        public String name() {
            return name;
        }

        void releaseIfDone() {
            if (forgotten && users == 0) {
                held.release();
            }
        }
    }
}
