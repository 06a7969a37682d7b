package dev.slotwise.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.slotwise.ranking.Item;
import dev.slotwise.ranking.Query;
import dev.slotwise.schemas.DiversityEvent;
import dev.slotwise.schemas.InvalidRecordException;
import dev.slotwise.schemas.Message;
import dev.slotwise.schemas.RelevanceEvent;
import dev.slotwise.schemas.codec.Json;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;

/** Queries of Amazon's Shopping Queries Dataset (Reddy et al., 2022), kept as event logs beside their labels. */
public final class Esci {
    /** A query, and the label of each candidate in order: E exact, S substitute, C complement or I irrelevant. */
    public record Labelled(Query query, String labels) {
        /** Returns the dataset's own gain for a candidate. */
        public double gain(int candidate) {
            return switch (labels.charAt(candidate)) {
                case 'E' -> 1;
                case 'S' -> 0.1;
                case 'C' -> 0.01;
                default -> 0;
            };
        }
    }

    private Esci() {}

    /** Reads the queries of {@code SCORES.jsonl.gz}, with their signals. */
    public static List<Query> load(Path directory, String scores) throws IOException {
        Map<String, Query.Builder> queries = new LinkedHashMap<>();
        for (String line : lines(directory.resolve(scores + ".jsonl.gz"))) {
            Message message = read(line);
            if (message instanceof DiversityEvent signal) {
                queries.computeIfAbsent(signal.queryId(), Query::builder).signal(signal.signal(), signal.items());
            } else if (message instanceof RelevanceEvent event) {
                queries.computeIfAbsent(event.queryId(), Query::builder)
                        .text(event.query())
                        .type(event.queryType())
                        .userId(event.userId())
                        .items(event.items().stream()
                                .map(item -> Item.of(item.id(), item.score()))
                                .toList());
            }
        }
        return queries.values().stream().map(Query.Builder::build).toList();
    }

    /** Reads the queries with {@code labels.tsv.gz}. A candidate without a label is irrelevant. */
    public static List<Labelled> labelled(Path directory, String scores) throws IOException {
        Map<String, String> labels = new HashMap<>();
        for (String line : lines(directory.resolve("labels.tsv.gz"))) {
            int last = line.lastIndexOf('\t');
            labels.put(line.substring(0, last), line.substring(last + 1));
        }
        return load(directory, scores).stream()
                .map(query -> new Labelled(
                        query,
                        String.join(
                                "",
                                query.items().stream()
                                        .map(item -> labels.getOrDefault(query.id() + "\t" + item.id(), "I"))
                                        .toList())))
                .toList();
    }

    /** Returns the lines of a gzipped text file. */
    public static List<String> lines(Path file) throws IOException {
        try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
            return new String(in.readAllBytes(), UTF_8).lines().toList();
        }
    }

    private static Message read(String line) throws IOException {
        try {
            return Json.read(line.getBytes(UTF_8));
        } catch (InvalidRecordException e) {
            throw new IOException(e.getMessage(), e);
        }
    }
}
