package dev.slotwise.app.replay;

import static dev.slotwise.app.replay.Logs.FLOOR;
import static dev.slotwise.app.replay.Logs.JSON;
import static dev.slotwise.app.replay.Logs.NOON;
import static dev.slotwise.app.replay.Logs.complements;
import static dev.slotwise.app.replay.Logs.field;
import static dev.slotwise.app.replay.Logs.records;
import static dev.slotwise.app.replay.Logs.relevance;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.slotwise.app.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OutputTest {
    private Logs logs;

    @BeforeEach
    void useDirectory(@TempDir Path directory) {
        logs = new Logs(directory);
    }

    private Path log() throws IOException {
        return logs.file(
                "events.jsonl",
                List.of(relevance("q1", NOON, 2, 1), complements("q1", NOON, "b"), "junk", relevance("007", NOON, 1)));
    }

    @Test
    void emitsWhatIsAskedForInAFixedOrderAndDeadLettersAlways() throws IOException {
        assertThat(field(logs.replay(FLOOR, "--emit", "policy,ranking,positions", log()), "type"))
                .containsExactly("ranking", "positions", "policy", "dead_letter", "ranking", "positions", "policy");
        assertThat(field(logs.replay(FLOOR, "--emit", "positions", log()), "type"))
                .containsExactly("positions", "dead_letter", "positions");
    }

    @Test
    void writesAGzippedFile() throws IOException {
        Path out = logs.directory().resolve("out.jsonl.gz");
        assertThat(logs.replay(FLOOR, "-o", out, log()).out()).isEmpty();
        try (GZIPInputStream in = new GZIPInputStream(Files.newInputStream(out))) {
            assertThat(in).hasBinaryContent(logs.replay(FLOOR, log()).out().getBytes(UTF_8));
        }
    }

    @Test
    void writesAContainerFileThatAvroReadsAndAlwaysTheSame() throws IOException {
        Path out = logs.directory().resolve("out.avro");
        logs.replay(FLOOR, "--emit", "ranking,policy", "-o", out, log());
        List<JsonNode> read = new ArrayList<>();
        try (DataFileReader<GenericRecord> file = new DataFileReader<>(out.toFile(), new GenericDatumReader<>())) {
            for (GenericRecord record : file) {
                read.add(JSON.readTree(record.toString()));
            }
        }
        List<JsonNode> json = records(logs.replay(FLOOR, "--emit", "ranking,policy", log()));
        for (String name : List.of("type", "query_id", "items", "propensities", "pages", "reason")) {
            assertThat(read)
                    .map(each -> each.path(name))
                    .isEqualTo(json.stream().map(each -> each.path(name)).toList());
        }
        byte[] first = Files.readAllBytes(out);
        logs.replay(FLOOR, "--emit", "ranking,policy", "-o", out, log());
        assertThat(out).hasBinaryContent(first);
    }

    @Test
    void writesARowForEachQueryAndSlot() throws IOException {
        Cli run = logs.replay("policies: {default: {kind: relevance}}", "--format", "csv", log());
        assertThat(run.out().replaceAll(",default,'?\\w{8},", ",default,V,")).isEqualTo("""
                query_id,timestamp,query_type,user_id,policy,policy_version,experiment,variant,status,page_propensity,expected_ndcg,slot,item_id,propensity
                q1,1790000000000,,,default,V,,,ok,1.0,1.0,1,a,1.0
                q1,1790000000000,,,default,V,,,ok,1.0,1.0,2,b,1.0
                '007,1790000000000,,,default,V,,,ok,1.0,1.0,1,a,1.0
                """.replace("\n", "\r\n"));
        assertThat(run.err()).startsWith("{\"type\":\"dead_letter\"");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "=1+1",
                "+49",
                "-a",
                "@sum",
                " =1",
                "'a",
                "007",
                "4033874254060",
                "1e5",
                "1.10",
                "1-2",
                "2026-09-21",
                "12:30",
                "SEPT2",
                "3-Mar",
                "TRUE",
                "5%"
            })
    void guardsWhatASpreadsheetWouldChange(String id) {
        assertThat(CsvOutput.text(id)).isEqualTo("'" + id);
    }

    @Test
    void leavesOtherTextAloneButForQuotes() {
        assertThat(Stream.of("B01GDRFEP4", "17", "zoë", "es-130", "", "a,\"b\"\n", "a;=1")
                        .map(CsvOutput::text))
                .containsExactly("B01GDRFEP4", "17", "zoë", "es-130", "", "\"a,\"\"b\"\"\n\"", "\"a;=1\"");
    }

    @Test
    void neverOverwritesAnInputUnderAnyName() throws IOException {
        Path log = log();
        byte[] before = Files.readAllBytes(log);
        Path symbolic = Files.createSymbolicLink(logs.directory().resolve("symbolic"), log);
        Path hard = Files.createLink(logs.directory().resolve("hard"), log);
        for (Path out : List.of(log, symbolic, hard, logs.config(FLOOR))) {
            for (Path in : List.of(log, logs.directory())) {
                Cli run = logs.replay(FLOOR, "-o", out, in);
                assertThat(run.err()).contains("is also an input");
                assertThat(run.status()).isEqualTo(2);
            }
        }
        assertThat(log).hasBinaryContent(before);
    }

    @Test
    void aLogThatTakesThePlaceOfAForgottenOutputNameIsKept() throws IOException {
        Path log = log();
        byte[] events = Files.readAllBytes(log);
        for (byte[] bytes : List.of(events, Logs.gzip(events))) {
            Path first = logs.file("first", bytes);
            assertThat(logs.replay(FLOOR, "-o", first, log).err()).contains("first holds events");
            assertThat(Cli.run("evaluate", "-c", logs.config(FLOOR), "--report", first, log)
                            .err())
                    .contains("first is not HTML");
            assertThat(first).hasBinaryContent(bytes);
        }
    }

    @Test
    void anEarlierOutputIsReplaced() throws IOException {
        Path log = log();
        Path directory = logs.directory();
        for (int round = 0; round < 2; round++) {
            for (String name : List.of("out", "out.avro", "out.csv", "out.gz")) {
                assertThat(logs.replay(FLOOR, "-o", directory.resolve(name), log)
                                .status())
                        .as(name)
                        .isLessThan(2);
            }
            assertThat(Cli.run("evaluate", "-c", logs.config(FLOOR), "--report", directory.resolve("report"), log)
                            .status())
                    .isLessThan(2);
        }
    }

    @Test
    void leavesTheOldFileAndNothingElseWhenItFails() throws IOException {
        Path out = logs.file("out/rankings.jsonl", List.of("old"));
        assertThat(logs.replay(FLOOR, "-o", out, log(), logs.file("zip", "PK\3\4".getBytes(UTF_8)))
                        .status())
                .isEqualTo(2);
        assertThat(out).hasContent("old");
        assertThat(out.getParent().toFile().list()).containsExactly("rankings.jsonl");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --threads 0                     | --threads: must be from 1
            --emit pages                    | --emit
            --format csv --emit positions   | CSV holds only rankings
            -o no/such/place                | its directory does not exist
            -o .                            | is a directory
            no-such-log                     | no-such-log: no such file
            - -                             | only once
            """)
    void explainsAMistakeBeforeItWritesAnything(String arguments, String message) throws IOException {
        Cli run = logs.replay(
                FLOOR,
                Stream.concat(Stream.of(log()), Stream.of(arguments.split(" "))).toArray());
        assertThat(run.err()).contains(message).doesNotContain("\tat ");
        assertThat(run.out()).isEmpty();
        assertThat(run.status()).isEqualTo(2);
    }
}
