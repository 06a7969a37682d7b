package dev.slotwise.schemas;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.apache.avro.Schema;

/** The kinds of message, each defined by an Avro schema. */
public enum MessageType {
    /** A {@link RelevanceEvent}. */
    RELEVANCE,
    /** A {@link DiversityEvent}. */
    DIVERSITY,
    /** A {@link FeedbackEvent}. */
    FEEDBACK,
    /** A {@link RankingRecord}. */
    RANKING,
    /** A {@link PositionsRecord}. */
    POSITIONS,
    /** A {@link PolicyRecord}. */
    POLICY,
    /** A {@link DeadLetter}. */
    DEAD_LETTER;

    private final String label = name().toLowerCase(Locale.ROOT);

    /** Returns the Avro schema that defines this kind of message. */
    public Schema schema() {
        return Objects.requireNonNull(Schemas.BY_TYPE.get(this));
    }

    /** Returns the value of the {@code type} field, such as {@code dead_letter}. */
    @Override
    public String toString() {
        return label;
    }

    /** Parsed on first use, so that a program that only sees JSON never loads Avro. */
    private static final class Schemas {
        static final Map<MessageType, Schema> BY_TYPE = new EnumMap<>(MessageType.class);

        static {
            for (MessageType type : values()) {
                try (InputStream in = MessageType.class.getResourceAsStream(type + ".avsc")) {
                    BY_TYPE.put(type, new Schema.Parser().parse(in));
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
        }
    }
}
