package dev.slotwise.benchmarks.experiments;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.slotwise.benchmarks.Verdict;
import dev.slotwise.ranking.experiment.internal.Buckets;
import dev.slotwise.ranking.experiment.internal.Buckets.Range;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Runs the conformance cases that GrowthBook's SDKs share, for hash version 2. */
@Command(name = "growthbook", description = "Checks assignment against GrowthBook's conformance cases.")
public final class GrowthBookCheck implements Callable<Integer> {
    @Parameters(paramLabel = "DIRECTORY", description = "Holds test-cases.json, from growthbook/growthbook-sdk-java.")
    private Path directory = Path.of("");

    private final Verdict verdict = new Verdict();

    @Override
    public Integer call() throws IOException {
        JsonNode all =
                new ObjectMapper().readTree(directory.resolve("test-cases.json").toFile());
        List<JsonNode> hashes = all.path("hash")
                .valueStream()
                .filter(c -> c.get(2).asInt() == 2)
                .toList();
        check(
                "hash, version 2",
                hashes,
                c -> Buckets.hash(c.get(0).asText(), c.get(1).asText())
                        == c.get(3).asDouble());
        check("getBucketRange", all.path("getBucketRange").valueStream().toList(), GrowthBookCheck::bucketRange);
        check(
                "chooseVariation",
                all.path("chooseVariation").valueStream().toList(),
                c -> Buckets.choose(c.get(1).asDouble(), ranges(c.get(2)))
                        == c.get(3).asInt());
        return verdict.exitStatus();
    }

    private void check(String name, List<JsonNode> cases, Predicate<JsonNode> passes) {
        List<JsonNode> failed = cases.stream().filter(passes.negate()).toList();
        verdict.check(
                !cases.isEmpty() && failed.isEmpty(),
                "%s: %d of %d pass %s",
                name,
                cases.size() - failed.size(),
                cases.size(),
                failed.isEmpty() ? "" : failed);
    }

    private static boolean bucketRange(JsonNode c) {
        JsonNode given = c.get(1);
        double[] weights =
                given.get(2).valueStream().mapToDouble(JsonNode::asDouble).toArray();
        List<Range> ours = Buckets.ranges(given.get(0).asInt(), given.get(1).asDouble(), weights);
        List<Range> theirs = ranges(c.get(2));
        return ours.size() == theirs.size()
                && IntStream.range(0, ours.size())
                        .allMatch(v -> Math.abs(ours.get(v).from()
                                                - theirs.get(v).from())
                                        < 1e-12
                                && Math.abs(ours.get(v).to() - theirs.get(v).to()) < 1e-12);
    }

    private static List<Range> ranges(JsonNode pairs) {
        return pairs.valueStream()
                .map(pair -> new Range(pair.get(0).asDouble(), pair.get(1).asDouble()))
                .toList();
    }
}
