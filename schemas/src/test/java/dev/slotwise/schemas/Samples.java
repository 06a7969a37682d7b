package dev.slotwise.schemas;

import dev.slotwise.schemas.PolicyRecord.WeightedPage;
import dev.slotwise.schemas.PositionsRecord.ItemPosition;
import dev.slotwise.schemas.RankingRecord.RuleResult;
import dev.slotwise.schemas.RelevanceEvent.Candidate;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;

/** One message of each type, with every field in use. */
public final class Samples {
    public static final long NOON = 1_790_000_000_000L;

    public static final RelevanceEvent RELEVANCE = new RelevanceEvent(
            "q1",
            NOON,
            "teléfono 📱",
            "phones",
            "u1",
            List.of(
                    new Candidate("A", 12.3, 1, Map.of(), Map.of()),
                    new Candidate("B", 9.1, null, Map.of("sponsored", 1.0, "price", 19.5), Map.of("brand", "Acme"))));
    public static final DiversityEvent DIVERSITY = new DiversityEvent("q1", NOON + 4, "complement", Map.of("B", 1.0));
    public static final RankingRecord RANKING = new RankingRecord(
            "q1",
            NOON,
            "phones",
            "u1",
            "default",
            "5c1f09ab",
            null,
            null,
            "missing_signal",
            2,
            List.of("B", "A", "C"),
            List.of(0.25, 0.25),
            0.25,
            0.951,
            0.955,
            List.of(
                    new RuleResult("complement", null, 0, 0.3, "missing_signal", false),
                    new RuleResult(null, "brand", 1, 0, null, true)),
            List.of("complement"));

    public static final List<Message> ALL = List.of(
            RELEVANCE,
            DIVERSITY,
            new FeedbackEvent("q1", NOON + 5000, "B", "purchase", 19.5),
            RANKING,
            new PositionsRecord("q1", NOON, List.of(new ItemPosition("A", 1.25, 1, 0.908))),
            new PolicyRecord(
                    "q1",
                    65536,
                    List.of(new WeightedPage(49152, List.of("A", "B")), new WeightedPage(16384, List.of("B", "A")))),
            new DeadLetter("events.jsonl:17", "q9", "items[2].id: \"A\" appears twice"),
            new DeadLetter(
                    "relevance-3@1000000000",
                    null,
                    "the record is empty",
                    "relevance",
                    3,
                    1_000_000_000L,
                    ByteBuffer.wrap(new byte[] {0, -1, 32})));

    private Samples() {}
}
