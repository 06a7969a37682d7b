package dev.slotwise.app.replay;

import static dev.slotwise.app.replay.Logs.FLOOR;
import static dev.slotwise.app.replay.Logs.JSON;
import static dev.slotwise.app.replay.Logs.NOON;
import static dev.slotwise.app.replay.Logs.complements;
import static dev.slotwise.app.replay.Logs.field;
import static dev.slotwise.app.replay.Logs.records;
import static dev.slotwise.app.replay.Logs.relevance;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.slotwise.app.cli.Cli;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the events of one query come to. */
class ReplayTest {
    private Logs logs;

    @BeforeEach
    void useDirectory(@TempDir Path directory) {
        logs = new Logs(directory);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            at_most: 2                | has no effect
            at_most: 1                | has no effect
            at_least: 30              | cannot be met
            at_most: 2, total: true   |
            at_least: 0.3, at_most: 1 |
            at_least: 1               |
            """)
    void warnsOfABoundThatDoesNotSuitASignalOfZerosAndOnes(String bound, String warning) throws IOException {
        String config = "policies: {default: {rules: [{signal: complement, " + bound + "}]}}";
        String query = Logs.relevance("q", Logs.NOON, 3, 2, 1);
        String signal = Logs.complements("q", Logs.NOON, "a", "c");

        String summary = logs.replayLines(config, query, signal).err();
        String graded =
                logs.replayLines(config, query, signal.replace("1}]", "40}]")).err();

        if (warning == null) {
            assertThat(summary).doesNotContain("warning");
        } else {
            assertThat(summary).contains(warning, "total: true");
        }
        assertThat(graded).doesNotContain("warning");
    }

    @Test
    void ranksEveryQueryUnderAPolicyThatIsNamed() throws IOException {
        String config = """
                policies: {default: {slots: 1}, other: {slots: 2}, bold: {slots: 3}}
                experiment: {key: k, unit: query_id, variants: [{policy: default, weight: 0.5}, {policy: other, weight: 0.5}]}
                """;
        Path log = logs.file("log", List.of(Logs.relevance("q", Logs.NOON, 4, 3, 2, 1)));

        Cli run = logs.replay(config, "--policy", "bold", log);

        assertThat(run.out()).contains("\"policy\":\"bold\"", "\"experiment\":null", "\"slots\":3");
        assertThat(logs.replay(config, "--policy", "bolt", log).err()).contains("did you mean \"bold\"");
    }

    @Test
    void ranksNoItemsAndOneItem() throws IOException {
        Cli run = logs.replayLines(
                FLOOR,
                relevance("none", NOON),
                complements("none", NOON),
                relevance("one", NOON, 3),
                complements("one", NOON, "a"));
        List<JsonNode> out = records(run);
        assertThat(run.status()).isZero();
        assertThat(out.get(0).get("items")).hasToString("[]");
        assertThat(out.get(0).get("slots").asInt()).isZero();
        assertThat(out.get(1).get("items")).hasToString("[\"a\"]");
        assertThat(out.get(1).get("propensities")).hasToString("[1.0]");
    }

    @Test
    void joinsByIdAndShortensThePageToTheCandidates() throws IOException {
        JsonNode ranking = records(logs.replayLines(
                        FLOOR.replace("10", "40"),
                        complements("q", NOON, "e", "stranger", "c", "d"),
                        relevance("q", NOON, 5, 4, 3, 2, 1)))
                .get(0);
        assertThat(ranking.get("slots").asInt()).isEqualTo(5);
        assertThat(ranking.get("items"))
                .extracting(JsonNode::asText)
                .containsExactlyInAnyOrder("a", "b", "c", "d", "e");
        assertThat(ranking.get("status").asText()).isEqualTo("ok");
        assertThat(ranking.at("/rules/0/level").asDouble()).isBetween(0.5999, 0.6001);
    }

    @Test
    void shiftsNegativeScoresUnlessTheGainIsRaw() throws IOException {
        String signal = complements("q", NOON, "c");
        Cli negative = logs.replayLines(FLOOR, relevance("q", NOON, -0.4, -2, -9), signal);
        assertThat(negative.out())
                .isEqualTo(logs.replayLines(FLOOR, relevance("q", NOON, 8.6, 7, 0), signal)
                        .out());

        Cli raw = logs.replayLines(
                FLOOR.replace("slots:", "gain: raw, slots:"), relevance("q", NOON, -0.4, -2, -9), signal);
        assertThat(field(raw, "reason")).singleElement().asString().contains("raw", "negative");
        assertThat(raw.status()).isOne();
    }

    @Test
    void givesARedeliveryOfTiedItemsTheSameRanking() throws IOException {
        String event = relevance("q", NOON, Collections.nCopies(45, 1).toArray());
        List<JsonNode> out =
                records(logs.replayLines(FLOOR, event, complements("q", NOON, "x", "y", "z", "a1"), event));
        assertThat(out).hasSize(2).containsOnly(out.get(0));
        assertThat(out.get(0).get("items")).hasSize(45).doesNotHaveDuplicates();
    }

    @Test
    void refusesARepeatedItemInItsPlace() throws IOException {
        Cli run = logs.replayLines(
                FLOOR,
                relevance("q8", NOON, 1),
                relevance("q9", NOON, 3, 2, 1).replace("\"c\"", "\"a\""),
                relevance("q10", NOON, 1));
        assertThat(run.status()).isOne();
        assertThat(field(run, "query_id")).containsExactly("q8", "q9", "q10");
        assertThat(records(run).get(1))
                .isEqualTo(JSON.createObjectNode()
                        .put("type", "dead_letter")
                        .put("source", logs.directory().resolve("events.jsonl") + ":2")
                        .put("query_id", "q9")
                        .put("reason", "items[2].id: \"a\" appears twice"));
    }

    @Test
    void readsAUserIdInEveryForm() throws IOException {
        String[] events = Stream.of("\"user_id\":\"u1\",", "\"user_id\":{\"string\":\"u1\"},", "\"user_id\":null,", "")
                .map(user -> "{" + user + relevance("q", NOON, 1).substring(1))
                .toArray(String[]::new);
        assertThat(field(logs.replayLines(FLOOR, events), "user_id")).containsExactly("u1", "u1", "null", "null");
    }

    @Test
    void ranksScoresAtTheEndsOfTheDoubles() throws IOException {
        String signal = complements("q", NOON, "c");
        assertThat(logs.replayLines(FLOOR, relevance("q", NOON, "1e308", 0, "-1e308"), signal)
                        .out())
                .isEqualTo(logs.replayLines(FLOOR, relevance("q", NOON, 1, 0, -1), signal)
                        .out());
    }

    @ParameterizedTest
    @CsvSource({"-120001,missing_signal", "-120000,ok", "120000,ok", "120001,missing_signal"})
    void countsASignalWithinTheRetention(long offset, String status) throws IOException {
        Cli run = logs.replayLines(FLOOR, relevance("q", NOON, 2, 1), complements("q", NOON + offset, "b"));
        assertThat(field(run, "status")).containsExactly(status);
        assertThat(records(run).get(0).get("missing_signals"))
                .hasToString(status.equals("ok") ? "[]" : "[\"complement\"]");
    }

    @Test
    void takesAnInlineSignalFromTheItemsAlone() throws IOException {
        String carried = relevance("q", NOON, 2, "1,\"signals\":{\"complement\":true}");
        assertThat(field(logs.replayLines(FLOOR, carried, complements("q", NOON)), "status"))
                .containsExactly("ok");
        Cli listed = logs.replayLines(
                FLOOR + "\njoin: {inline: [complement]}", relevance("q", NOON, 2, 1), complements("q", NOON, "b"));
        assertThat(records(listed).get(0).at("/rules/0/cause").asText()).isEqualTo("no_supply");
    }

    @Test
    void datesAnEventByTheOneBeforeIt() throws IOException {
        String untimed = "{\"type\":\"relevance\",\"query_id\":\"q\",\"items\":[]}";
        assertThat(field(logs.replayLines(FLOOR, untimed, complements("other", NOON), "junk", untimed), "timestamp"))
                .containsExactly("0", "", "" + NOON);
    }

    @Test
    void namesThePolicyTheVariantAndAnEachRulesAttribute() throws IOException {
        String yaml = """
                policies: {default: {}, varied: {rules: [{each: brand, at_most: 3}]}, plain: {kind: relevance}}
                query_types: {food: plain}
                experiment: {key: trial, unit: user_id, variants: [{policy: varied, weight: 0.5}, {policy: plain, weight: 0.5}]}""";
        String[] events = Stream.concat(
                        Stream.of("", "\"query_type\":\"food\",\"user_id\":1,"),
                        IntStream.range(0, 20).mapToObj(user -> "\"user_id\":" + user + ","))
                .map(fields -> "{" + fields
                        + relevance("q", NOON, "1,\"attributes\":{\"brand\":\"Acme\"}")
                                .substring(1))
                .toArray(String[]::new);
        List<JsonNode> out = records(logs.replayLines(yaml, events));
        assertThat(out)
                .extracting(each -> each.get("policy").asText() + " "
                        + each.get("experiment").asText() + " "
                        + each.get("variant").asText() + " "
                        + each.at("/rules/0/each").asText())
                .startsWith("default null null ", "plain null null ")
                .containsOnly(
                        "default null null ", "plain null null ", "varied trial varied brand", "plain trial plain ");
    }

    @Test
    void warnsOfASignalThatNoEventCarries() throws IOException {
        String event = relevance("q", NOON, "1,\"signals\":{\"ad\\u001b\":1}");
        assertThat(logs.replayLines(FLOOR, event, complements("q", NOON).replace("complement", "Complement"))
                        .err())
                .contains(
                        "warning: rules name the signal \"complement\", but no event has carried it; signals seen: \"Complement\", \"ad\\u001b\"");
        assertThat(logs.replayLines(FLOOR, event, complements("other", NOON)).err())
                .doesNotContain("warning");
    }

    @Test
    void endsWithASummary() throws IOException {
        Cli run = logs.replayLines(
                FLOOR,
                relevance("ok", NOON, 2, 1),
                complements("ok", NOON, "a", "b"),
                relevance("short", NOON, 2, 1),
                complements("short", NOON),
                relevance("lone", NOON, 1),
                "{\"type\":\"feedback\",\"query_id\":\"ok\",\"item_id\":\"a\"}",
                "[1]");
        double givenUp = records(run).stream()
                .limit(3)
                .mapToDouble(each -> 1 - each.get("expected_ndcg").asDouble())
                .average()
                .orElseThrow();
        assertThat(run.err().replaceFirst("in [0-9.]+ s", "in T").lines())
                .containsExactly(
                        "Ranked 3 queries in T: 1 ok, 1 relaxed, 1 missing_signal",
                        String.format(Locale.ROOT, "Policy default: 3 queries, mean NDCG given up %.4f", givenUp),
                        "  complement at least 0.3 in each slot: mean level 0.5000; 1 met, 1 missing_signal, 1 no_supply",
                        "Skipped 1 record of other types, such as feedback",
                        "1 dead letter; the first is " + logs.directory().resolve("events.jsonl")
                                + ":7: the record must be an object, but is a list");
    }
}
