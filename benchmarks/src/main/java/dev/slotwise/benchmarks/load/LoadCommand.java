package dev.slotwise.benchmarks.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.slotwise.app.demo.OpenLoop;
import dev.slotwise.app.demo.OpenLoop.Answer;
import dev.slotwise.app.demo.OpenLoop.Request;
import dev.slotwise.app.ops.DataDirectory;
import dev.slotwise.app.ops.EmbeddedBroker;
import dev.slotwise.schemas.DiversityEvent;
import dev.slotwise.schemas.RelevanceEvent;
import dev.slotwise.schemas.RelevanceEvent.Candidate;
import dev.slotwise.schemas.codec.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Times produce to consume beside the same topology and join without the solve: a {@code relevance} policy with the same
 * rule, which waits for the same signal. The two take turns, second by second, so that both meet the same noise.
 */
@Command(
        name = "load",
        description = "Latency through a real broker, with and without the solve, and the top rate per core.",
        showDefaultValues = true)
public final class LoadCommand implements Callable<Integer> {
    @Option(names = "--items", description = "Candidates a query.")
    private int items = 100;

    @Option(names = "--slots", description = "Slots a page.")
    private int slots = 20;

    @Option(names = "--rate", description = "Queries a second.")
    private int rate = 200;

    @Option(names = "--seconds", description = "How long each side is timed.")
    private int seconds = 30;

    @Option(names = "--burst", description = "Queries sent at once: twice to warm up, and once for the top rate.")
    private int burst = 15_000;

    @Option(names = "--guarantee", description = "at_least_once or exactly_once_v2.")
    private String guarantee = "at_least_once";

    private final SplittableRandom random = new SplittableRandom(1);

    @Override
    public Integer call() throws IOException, InterruptedException {
        String rest = "slots: " + slots + ", rules: [{signal: complement, at_least: 0.3}]}";
        try (DataDirectory data = new DataDirectory(null);
                EmbeddedBroker broker = EmbeddedBroker.start(0, data.broker())) {
            Path files = Files.createDirectories(data.state());
            try (Worker solving = new Worker("solve", "{" + rest, guarantee, broker.address(), files);
                    Worker plain =
                            new Worker("plain", "{kind: relevance, " + rest, guarantee, broker.address(), files)) {
                return measure(List.of(solving, plain));
            }
        }
    }

    private int measure(List<Worker> workers) throws IOException, InterruptedException {
        for (int round = 0; round < 2; round++) {
            for (Worker worker : workers) {
                worker.shop.play(requests(burst), Double.POSITIVE_INFINITY);
                worker.shop.play(requests(burst / 10), 2.5 * rate);
            }
        }
        // The bursts leave about a gigabyte unwritten. Writing it later would stall whichever side had its turn.
        new ProcessBuilder("sync").inheritIO().start().waitFor();
        List<List<Answer>> answers = List.of(new ArrayList<>(), new ArrayList<>());
        for (int second = 0; second < seconds; second++) {
            List<Request> requests = requests(rate);
            for (int side = 0; side < 2; side++) {
                answers.get(side).addAll(workers.get(side).shop.play(requests, rate));
            }
        }
        if (answers.stream().flatMap(List::stream).anyMatch(LoadCommand::wasNotFullyRanked)) {
            System.err.println("some queries missed their signal or fell back, so the figures would mislead");
            return 1;
        }

        print("%d x %d, %s, %d queries a second for %d s each", items, slots, guarantee, rate, seconds);
        print("%-14s %8s %8s %18s %18s", "", "p50 ms", "p99 ms", "top rate, wall", "top rate per core");
        List<Request> requests = requests(burst);
        for (int side = 0; side < 2; side++) {
            Worker worker = workers.get(side);
            double cpu = worker.cpuSeconds();
            double wall = OpenLoop.percentile(worker.shop.play(requests, Double.POSITIVE_INFINITY), 1) / 1000;
            print(
                    "%-14s %8.2f %8.2f %18.0f %18.0f",
                    side == 0 ? "Slotwise" : "without solve",
                    OpenLoop.percentile(answers.get(side), 0.5),
                    OpenLoop.percentile(answers.get(side), 0.99),
                    burst / wall,
                    burst / (worker.cpuSeconds() - cpu));
        }
        print("%-14s %8.2f %8.2f", "ratio", ratio(answers, 0.5), ratio(answers, 0.99));
        return 0;
    }

    private static double ratio(List<List<Answer>> answers, double share) {
        return OpenLoop.percentile(answers.get(0), share) / OpenLoop.percentile(answers.get(1), share);
    }

    private static boolean wasNotFullyRanked(Answer answer) {
        String ranking = new String(answer.ranking(), UTF_8);
        return ranking.contains("\"missing_signal\"") || ranking.contains("\"fallback\"");
    }

    private List<Request> requests(int count) {
        return Stream.generate(this::request).limit(count).toList();
    }

    /** One item in five is a complement, and scores lower, so that the rule binds. */
    private Request request() {
        String id = Long.toHexString(random.nextLong());
        List<Candidate> candidates = new ArrayList<>();
        Map<String, Double> complements = new LinkedHashMap<>();
        for (int i = 0; i < items; i++) {
            boolean complement = i % 5 == 4;
            double score = random.nextDouble(complement ? 7 : 10);
            candidates.add(new Candidate("sku-" + i, Math.round(score * 1e4) / 1e4));
            if (complement) {
                complements.put("sku-" + i, 1.0);
            }
        }
        long now = System.currentTimeMillis();
        return new Request(
                id,
                Json.write(new RelevanceEvent(id, now, null, "type" + random.nextInt(10), null, candidates)),
                Json.write(new DiversityEvent(id, now, "complement", complements)));
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static void print(String format, Object... arguments) {
        System.out.println(String.format(Locale.ROOT, format, arguments));
    }
}
