package dev.slotwise.app.ops;

import static dev.slotwise.app.ops.Deployment.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.slotwise.app.engine.RegistryMock;
import dev.slotwise.schemas.DiversityEvent;
import dev.slotwise.schemas.Event;
import dev.slotwise.schemas.InvalidRecordException;
import dev.slotwise.schemas.Message;
import dev.slotwise.schemas.RelevanceEvent;
import dev.slotwise.schemas.RelevanceEvent.Candidate;
import dev.slotwise.schemas.codec.Json;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Clients that share no code with Slotwise: Debian's kcat and python3-confluent-kafka. */
@Tag("outside")
class OutsideClientsIT {
    @TempDir
    Path directory;

    /** As typed, but on a free port. Run again on the same directory, the broker still has the ranking. */
    @Test
    void theManualsKcatExampleWorks() throws Exception {
        String port = Integer.toString(Child.freePort());
        String run = Manual.block("--embedded-broker").strip().replace("9092", port) + " --data-dir " + directory;
        Object[] arguments = run.replace("./slotwise ", "")
                .replace("examples/", "../examples/")
                .split(" ", -1);
        String script = Manual.block("kcat -P").replace("9092", port);
        String ranking;
        try (Child slotwise = Child.slotwise(directory, Child.QUICK, arguments)) {
            slotwise.awaitReady();
            ranking = Child.output(directory, "bash", "-e", "-c", script);
            assertThat(json(ranking).get("status").asText()).isEqualTo("ok");
            assertThat(json(ranking).get("items")).map(JsonNode::asText).containsExactly("phone", "case", "old phone");
            assertThat(slotwise.terminate()).isZero();
            assertThat(slotwise.log()).doesNotContain("ERROR");
        }
        try (Child slotwise = Child.slotwise(directory, Child.QUICK, arguments)) {
            slotwise.awaitReady();
            String all = "kcat -C -b 127.0.0.1:" + port + " -t rankings -e -q";
            assertThat(Child.output(directory, "bash", "-c", all)).isEqualTo(ranking);
        }
    }

    @Test
    void pythonWritesAvroThatIsRankedAndReadsTheAvroThatComesBack() throws Exception {
        List<Event> events = List.of(
                new RelevanceEvent(
                        "q1",
                        1_790_000_000_000L,
                        null,
                        null,
                        "zoë",
                        List.of(new Candidate("phone", 9), new Candidate("old phone", 7), new Candidate("étui", 4))),
                new DiversityEvent("q1", 1_790_000_001_000L, "complement", Map.of("étui", 1.0)));
        try (TestBroker broker = TestBroker.start(directory.resolve("broker"));
                RegistryMock registry = new RegistryMock();
                Deployment shop = new Deployment(directory, broker.address());
                Service service = shop.start(
                        "output: {format: avro}\nschema_registry: {url: \"" + registry.url() + "\"}", Map.of())) {
            List<Message> read = Child.output(
                            directory,
                            "/usr/bin/python3",
                            "src/test/python/avro_round_trip.py",
                            broker.address(),
                            registry.url(),
                            shop.id,
                            "../schemas/src/main/resources/dev/slotwise/schemas")
                    .lines()
                    .filter(line -> line.startsWith("{"))
                    .map(OutsideClientsIT::message)
                    .toList();
            List<String> expected = shop.replay(shop.configFile("", Map.of()), "ranking,positions", events);
            assertThat(read)
                    .hasSize(2)
                    .isEqualTo(expected.stream().map(OutsideClientsIT::message).toList());
        }
    }

    private static Message message(String json) {
        try {
            return Json.read(json.getBytes(UTF_8));
        } catch (InvalidRecordException e) {
            throw new AssertionError(json, e);
        }
    }
}
