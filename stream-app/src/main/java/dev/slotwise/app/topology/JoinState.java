package dev.slotwise.app.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.slotwise.app.join.EventStore;
import dev.slotwise.app.join.Join;
import dev.slotwise.app.topology.Hop.Delivery;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * One partition's waiting queries and kept signals, with their timers, in one key-value store.
 *
 * <pre>
 * key                            value
 * 'e' id ('q' | 's') offset      time, delivery     a query or a signal; id follows its length
 * 'e' id 'z'                     (empty)            there while the id has any event
 * 'Q' time offset                answered at, id    a query's deadline
 * 'S' time offset                -1, id             when to see whether a signal can go
 * 'R', 'T'                       format version     the ends of the two runs of timers
 * </pre>
 *
 * An event is known by its offset in the repartition topic, so to process it again is harmless.
 *
 * <p>At least once, a crash can keep a change to the store and lose the ranking that went with it. So an answered query
 * is only marked, with the offset of the record that answered it. {@link #resume} takes back the marks of records that
 * will be processed again, and {@link #purge} deletes a query once its mark is committed.
 *
 * <p>Nearly every key is deleted soon after it is written, and a RocksDB scan walks over deleted keys until it meets a
 * live one. So each scan here starts at a cursor or a live id, and has a live key to stop at.
 */
final class JoinState {
    private static final byte[] VERSION = {1};
    private static final byte QUERY = 'q';
    private static final byte SIGNAL = 's';
    private static final byte END = 'z';
    private static final long UNANSWERED = -1;

    /** A stored event. Its time is the deadline of a query, and the arrival of a signal. */
    record Entry(long offset, long time, Delivery delivery) implements Join.Signal {
        @Override
        public String queryId() {
            return delivery.queryId();
        }

        @Override
        public long timestamp() {
            return delivery.timestamp();
        }

        @Override
        public String name() {
            return Objects.requireNonNull(delivery.signal());
        }
    }

    private record Timer(long time, long offset, long answeredAt, String queryId) {
        static Timer read(byte[] key, byte[] value) {
            ByteBuffer place = ByteBuffer.wrap(key).position(1);
            String queryId = new String(value, Long.BYTES, value.length - Long.BYTES, UTF_8);
            return new Timer(
                    place.getLong(), place.getLong(), ByteBuffer.wrap(value).getLong(), queryId);
        }
    }

    private final KeyValueStore<Bytes, byte[]> store;
    private final Cursor unanswered = new Cursor('Q');
    private final Cursor unpurged = new Cursor('Q');
    private final Cursor unexpired = new Cursor('S');
    private long offset = Long.MAX_VALUE;
    private volatile int waiting;

    JoinState(KeyValueStore<Bytes, byte[]> store) {
        this.store = store;
        byte[] version = store.get(unanswered.end());
        if (version != null && !Arrays.equals(version, VERSION)) {
            throw new IllegalStateException("the join's state has format " + version[0] + ", and this release reads "
                    + VERSION[0] + ": run the newer release that wrote it");
        }
        resume(Long.MAX_VALUE);
    }

    /** Says which record is being processed. */
    void at(long offset) {
        if (offset <= this.offset) {
            store.put(unanswered.end(), VERSION);
            store.put(unexpired.end(), VERSION);
            resume(offset);
        }
        this.offset = offset;
    }

    /** Returns how many queries wait. Any thread may ask. */
    int waiting() {
        return waiting;
    }

    /** Returns whether a query has reached its deadline. */
    boolean hasOverdue(long now) {
        unanswered.advance(now, timer -> timer.answeredAt() != UNANSWERED);
        return unanswered.from <= now;
    }

    /** Returns whether there may be anything to purge or expire. */
    boolean hasGarbage(long now) {
        return Math.min(unpurged.from, unexpired.from) <= now;
    }

    /** Offers each query that is overdue at the time, until the caller returns false in place of answering it. */
    void overdue(long time, Predicate<Entry> answer) {
        unanswered.advance(time, timer -> {
            Entry query = timer.answeredAt() == UNANSWERED ? get(QUERY, timer.queryId(), timer.offset()) : null;
            return query == null || answer.test(query);
        });
    }

    /** Deletes at most so many queries that were due by the time and answered below an offset. Returns how many. */
    int purge(long time, long committed, int most) {
        return unpurged.advance(time, most, timer -> {
            if (timer.answeredAt() == UNANSWERED || timer.answeredAt() >= committed) {
                return false;
            }
            delete(QUERY, timer.queryId(), timer.offset());
            store.put(unpurged.key(timer.time(), timer.offset()), null);
            return true;
        });
    }

    /**
     * Takes at most so many timers that have run out by the time, and returns how many. The caller removes each one's
     * signal or sets its timer anew.
     */
    int expire(long time, int most, Consumer<Entry> review) {
        return unexpired.advance(time, most, timer -> {
            Entry signal = get(SIGNAL, timer.queryId(), timer.offset());
            if (signal != null) {
                review.accept(signal);
            }
            store.put(unexpired.key(timer.time(), timer.offset()), null);
            return true;
        });
    }

    /** Sets a time at which {@link #expire} offers the signal. */
    void review(Entry signal, long time) {
        unexpired.put(new Timer(time, signal.offset(), UNANSWERED, signal.queryId()));
    }

    /** Returns the signals, as the join sees them. */
    EventStore<Entry> signals() {
        return new EventStore<>() {
            @Override
            public void add(Entry signal) {
                put(SIGNAL, signal);
            }

            @Override
            public boolean remove(Entry signal) {
                return delete(SIGNAL, signal.queryId(), signal.offset());
            }

            @Override
            public List<Entry> all(String queryId) {
                return list(SIGNAL, queryId);
            }

            @Override
            public @Nullable Entry first(String queryId, Predicate<? super Entry> test) {
                return find(SIGNAL, queryId, test);
            }
        };
    }

    /** Returns the waiting queries, as the join sees them. */
    <Q extends Join.Query> EventStore<Q> queries(Function<Entry, Q> open, Function<Q, Entry> entry) {
        return new EventStore<>() {
            @Override
            public void add(Q query) {
                Entry fresh = entry.apply(query);
                // Processed again, a query keeps its first deadline, and so its one timer.
                Entry kept = Objects.requireNonNullElse(get(QUERY, fresh.queryId(), fresh.offset()), fresh);
                count(isWaiting(kept) ? 0 : 1);
                put(QUERY, kept);
                unanswered.put(new Timer(kept.time(), kept.offset(), UNANSWERED, kept.queryId()));
                unpurged.rewind(kept.time());
            }

            @Override
            public boolean remove(Q query) {
                Entry answered = entry.apply(query);
                if (!isWaiting(answered)) {
                    return false;
                }
                unpurged.put(new Timer(answered.time(), answered.offset(), offset, answered.queryId()));
                count(-1);
                return true;
            }

            @Override
            public List<Q> all(String queryId) {
                return list(QUERY, queryId).stream()
                        .filter(JoinState.this::isWaiting)
                        .map(open)
                        .toList();
            }

            /** Sees answered queries too, so that a signal is kept for as long as a crash could bring one back. */
            @Override
            public @Nullable Q first(String queryId, Predicate<? super Q> test) {
                Entry found = find(QUERY, queryId, query -> test.test(open.apply(query)));
                return found == null ? null : open.apply(found);
            }
        };
    }

    /** Counts the waiting queries, and brings back those answered by a record at or after the offset. */
    private void resume(long offset) {
        waiting = 0;
        new Cursor('Q').advance(Long.MAX_VALUE, timer -> {
            if (timer.answeredAt() >= offset) {
                unanswered.put(new Timer(timer.time(), timer.offset(), UNANSWERED, timer.queryId()));
            }
            count(timer.answeredAt() >= offset || timer.answeredAt() == UNANSWERED ? 1 : 0);
            return true;
        });
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Only the task's thread writes.
    private void count(int change) {
        waiting += change;
    }

    private boolean isWaiting(Entry query) {
        byte[] timer = store.get(unanswered.key(query.time(), query.offset()));
        return timer != null && ByteBuffer.wrap(timer).getLong() == UNANSWERED;
    }

    private void put(byte kind, Entry entry) {
        Bytes end = key(END, entry.queryId(), 0);
        if (store.get(end) == null) {
            store.put(end, new byte[0]);
        }
        store.put(
                key(kind, entry.queryId(), entry.offset()),
                concat(entry.time(), entry.delivery().bytes()));
    }

    private @Nullable Entry get(byte kind, String queryId, long offset) {
        byte[] value = store.get(key(kind, queryId, offset));
        return value == null ? null : entry(offset, value);
    }

    private boolean delete(byte kind, String queryId, long offset) {
        boolean found = store.delete(key(kind, queryId, offset)) != null;
        Bytes end = key(END, queryId, 0);
        try (KeyValueIterator<Bytes, byte[]> rest = store.range(key(QUERY, queryId, 0), end)) {
            if (rest.hasNext() && rest.next().key.equals(end)) {
                store.put(end, null);
            }
        }
        return found;
    }

    private List<Entry> list(byte kind, String queryId) {
        List<Entry> all = new ArrayList<>();
        find(kind, queryId, entry -> !all.add(entry));
        return all;
    }

    private @Nullable Entry find(byte kind, String queryId, Predicate<? super Entry> test) {
        if (store.get(key(END, queryId, 0)) == null) {
            return null;
        }
        try (KeyValueIterator<Bytes, byte[]> events =
                store.range(key(kind, queryId, 0), key(kind, queryId, Long.MAX_VALUE))) {
            while (events.hasNext()) {
                KeyValue<Bytes, byte[]> event = events.next();
                byte[] key = event.key.get();
                Entry entry = entry(ByteBuffer.wrap(key).getLong(key.length - Long.BYTES), event.value);
                if (test.test(entry)) {
                    return entry;
                }
            }
        }
        return null;
    }

    private static Entry entry(long offset, byte[] value) {
        Hop delivery = Hop.read(Arrays.copyOfRange(value, Long.BYTES, value.length));
        return new Entry(offset, ByteBuffer.wrap(value).getLong(), (Delivery) delivery);
    }

    private static Bytes key(byte kind, String queryId, long offset) {
        byte[] id = queryId.getBytes(UTF_8);
        ByteBuffer key = ByteBuffer.allocate(2 + Integer.BYTES + id.length + (kind == END ? 0 : Long.BYTES));
        key.put((byte) 'e').putInt(id.length).put(id).put(kind);
        return Bytes.wrap((kind == END ? key : key.putLong(offset)).array());
    }

    private static byte[] concat(long first, byte[] rest) {
        return ByteBuffer.allocate(Long.BYTES + rest.length)
                .putLong(first)
                .put(rest)
                .array();
    }

    /** A place in a run of timers, before which there is nothing left for its user to do. */
    private final class Cursor {
        private final byte run;
        private long from;

        Cursor(char run) {
            this.run = (byte) run;
        }

        void put(Timer timer) {
            store.put(
                    key(timer.time(), timer.offset()),
                    concat(timer.answeredAt(), timer.queryId().getBytes(UTF_8)));
            rewind(timer.time());
        }

        void rewind(long time) {
            from = Math.min(from, time);
        }

        void advance(long time, Predicate<Timer> done) {
            advance(time, Integer.MAX_VALUE, done);
        }

        /**
         * Moves over at most so many timers up to the time, and stops at the first that the visitor is not done with.
         * Returns how many it passed.
         */
        int advance(long time, int most, Predicate<Timer> done) {
            int passed = 0;
            if (from > time) {
                return passed;
            }
            try (KeyValueIterator<Bytes, byte[]> timers = store.range(key(from, 0), end())) {
                from = Long.MAX_VALUE;
                for (; timers.hasNext(); passed++) {
                    KeyValue<Bytes, byte[]> next = timers.next();
                    if (next.key.get()[0] != run) {
                        break;
                    }
                    Timer timer = Timer.read(next.key.get(), next.value);
                    if (passed == most || timer.time() > time || !done.test(timer)) {
                        rewind(timer.time());
                        break;
                    }
                }
            }
            return passed;
        }

        Bytes key(long time, long offset) {
            return Bytes.wrap(ByteBuffer.allocate(1 + 2 * Long.BYTES)
                    .put(run)
                    .putLong(time)
                    .putLong(offset)
                    .array());
        }

        Bytes end() {
            return Bytes.wrap(new byte[] {(byte) (run + 1)});
        }
    }
}
