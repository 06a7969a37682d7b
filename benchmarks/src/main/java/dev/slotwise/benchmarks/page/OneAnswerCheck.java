package dev.slotwise.benchmarks.page;

import dev.slotwise.benchmarks.Verdict;
import dev.slotwise.birkhoff.Tickets;
import dev.slotwise.ranking.Position;
import dev.slotwise.ranking.Ranker;
import dev.slotwise.ranking.Ranking;
import dev.slotwise.ranking.RuleOutcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Ranks varied queries cold, then warm, then warm in reverse on all cores, and compares every bit of the results. The
 * digest of them all carries the comparison over to another kernel or another Java.
 */
@Command(
        name = "one-answer",
        description = "Checks that warm starts, order and threads change no output.",
        showDefaultValues = true)
public final class OneAnswerCheck implements Callable<Integer> {
    private static final int QUERIES_PER_POLICY = 50;

    @Option(names = "--queries")
    private int queries = 100_000;

    @Option(
            names = "--expect",
            paramLabel = "DIGEST",
            description = "Ranks once, warm, and compares with another run's digest.")
    private @Nullable String expected;

    private final AtomicInteger warmStarted = new AtomicInteger();

    @Override
    public Integer call() {
        Verdict verdict = new Verdict();
        long[] warm = rank(Ranker.builder().build(), IntStream.range(0, queries));
        String digest = HexFormat.of()
                .toHexDigits(Tickets.of(
                        0, Arrays.stream(warm).mapToObj(Long::toHexString).toList()));
        verdict.check(
                expected == null || expected.equals(digest),
                "digest %s on Java %d, kernel %s",
                digest,
                Runtime.version().feature(),
                Ranker.kernel());
        verdict.check(
                warmStarted.get() > queries / 4,
                "%d of %d queries were answered from a warm start",
                warmStarted.get(),
                queries);
        if (expected == null) {
            compare(
                    verdict,
                    "cold",
                    warm,
                    rank(Ranker.builder().warmStart(false).build(), IntStream.range(0, queries)));
            compare(
                    verdict,
                    "in reverse on all cores",
                    warm,
                    rank(
                            Ranker.builder().build(),
                            IntStream.range(0, queries)
                                    .map(q -> queries - 1 - q)
                                    .parallel()));
        }
        return verdict.exitStatus();
    }

    private static void compare(Verdict verdict, String how, long[] warm, long[] other) {
        List<Integer> differing = IntStream.range(0, warm.length)
                .filter(q -> warm[q] != other[q])
                .boxed()
                .toList();
        verdict.check(
                differing.isEmpty(),
                "%d queries differ %s %s",
                differing.size(),
                how,
                differing.isEmpty() ? "" : differing);
    }

    private long[] rank(Ranker ranker, IntStream order) {
        long[] digests = new long[queries];
        order.forEach(q -> {
            Case page = VariedCases.of(q, q / QUERIES_PER_POLICY);
            Ranking ranking = ranker.rank(page.query(), page.policy());
            warmStarted.addAndGet(ranking.warmStarted() ? 1 : 0);
            digests[q] = digest(ranking);
        });
        return digests;
    }

    private static long digest(Ranking ranking) {
        List<String> parts = new ArrayList<>(ranking.items());
        parts.add(ranking.status().name());
        add(parts, ranking.propensities());
        add(parts, ranking.pagePropensity(), ranking.expectedNdcg(), ranking.optimumBound());
        for (RuleOutcome rule : ranking.rules()) {
            add(parts, rule.level(), rule.shortfall());
            parts.add(rule.cause() + " " + rule.everyPage());
        }
        for (Position position : ranking.positions()) {
            add(parts, position.expectedPosition(), position.onPage(), position.exposure());
        }
        return Tickets.of(ranking.denominator(), parts);
    }

    private static void add(List<String> parts, double... numbers) {
        for (double number : numbers) {
            parts.add(Long.toHexString(Double.doubleToRawLongBits(number)));
        }
    }
}
