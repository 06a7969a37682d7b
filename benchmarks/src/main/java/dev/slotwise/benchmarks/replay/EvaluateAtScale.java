package dev.slotwise.benchmarks.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.slotwise.ranking.experiment.Examination;
import dev.slotwise.schemas.FeedbackEvent;
import dev.slotwise.schemas.InvalidRecordException;
import dev.slotwise.schemas.RankingRecord;
import dev.slotwise.schemas.codec.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Runs {@code evaluate} as a process of its own, on the events that {@link ReplayAtScale} uses, with rankings and clicks in
 * files of their own. The log is in relevance order and the target has a floor, so each query costs one solve.
 */
@Command(
        name = "evaluate",
        description =
                "Evaluates a made-up log of 100-item queries in a 512 MB heap: a tenth of it and all of it on two threads, then all of it on one.")
public final class EvaluateAtScale implements Callable<Integer> {
    private static final String CONFIG =
            MadeUpLog.CONFIG.replace("{default:", "{default: {kind: relevance, slots: 20}, floor:");

    private record Run(double seconds, String output) {}

    @Parameters(paramLabel = "DIRECTORY", description = "Keeps the logs, which are used again if they are there.")
    private Path directory = Path.of("");

    @Option(
            names = "--queries",
            description = "Default: ${DEFAULT-VALUE}, which take 13 GB of disk with the temporary file.")
    private int queries = Scaling.FULL_SIZE;

    @Option(names = "--once", description = "Only evaluate all of it on two threads.")
    private boolean once;

    @Override
    public Integer call() throws IOException, InterruptedException, InvalidRecordException {
        Files.writeString(Files.createDirectories(directory).resolve("slotwise.yaml"), CONFIG);
        Run two = evaluate(queries, 2);
        if (once) {
            return 0;
        }
        double growth = two.seconds() / evaluate(queries / 10, 2).seconds();
        Run one = evaluate(queries, 1);
        return new Scaling(
                        queries,
                        growth,
                        one.seconds() / two.seconds(),
                        one.output().equals(two.output()))
                .report();
    }

    private Run evaluate(int size, int threads) throws IOException, InterruptedException, InvalidRecordException {
        Path logs = directory.resolve(Integer.toString(size));
        if (!Files.exists(logs.resolve("clicks.jsonl"))) {
            write(Files.createDirectories(logs), size);
        }
        long start = System.nanoTime();
        String output = slotwise(
                "evaluate", "--json", "--policy=floor", "--threads", Integer.toString(threads), logs.toString());
        double seconds = (System.nanoTime() - start) / 1e9;
        if (new ObjectMapper().readTree(output).at("/estimates/3/queries").asInt() != size) {
            throw new IOException("not every query was evaluated: " + output);
        }
        System.out.printf(Locale.ROOT, "%,d queries, %d threads: %.1f s%n", size, threads, seconds);
        return new Run(seconds, output);
    }

    private void write(Path logs, int size) throws IOException, InterruptedException, InvalidRecordException {
        Path events = logs.resolve("events.jsonl");
        Path rankings = logs.resolve("rankings.jsonl");
        Path clicks = logs.resolve(".clicks");
        MadeUpLog.write(events, size, 200, 0);
        slotwise("replay", "-o", rankings.toString(), events.toString());
        SplittableRandom random = new SplittableRandom(1);
        try (BufferedReader in = Files.newBufferedReader(rankings);
                Writer out = Files.newBufferedWriter(clicks)) {
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                RankingRecord ranking = (RankingRecord) Json.read(line.getBytes(UTF_8));
                for (int s = 0; s < ranking.slots(); s++) {
                    if (random.nextDouble() < 0.1 * Examination.LOGARITHMIC.at(s + 1)) {
                        FeedbackEvent click = new FeedbackEvent(
                                ranking.queryId(),
                                ranking.timestamp() + 5000,
                                ranking.items().get(s),
                                "click",
                                1);
                        out.write(new String(Json.write(click), UTF_8) + "\n");
                    }
                }
            }
        }
        Files.move(clicks, logs.resolve("clicks.jsonl"));
    }

    private String slotwise(String... arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(arguments));
        command.addAll(List.of("-c", directory.resolve("slotwise.yaml").toString()));
        Process process = Launcher.command(command).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException(arguments[0] + " exited with " + process.exitValue());
        }
        return output;
    }
}
