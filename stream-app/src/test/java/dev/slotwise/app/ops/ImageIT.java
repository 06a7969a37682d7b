package dev.slotwise.app.ops;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.slotwise.app.demo.Shop;
import dev.slotwise.schemas.codec.Json;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Lays out the image's files under a directory, and runs its start command there, without Docker. */
class ImageIT {
    @Test
    void theStartCommandRanksAndStopsOnSigterm(@TempDir Path root) throws Exception {
        List<String> dockerfile = Files.readAllLines(Path.of("../docker/Dockerfile"));
        assertThat(arguments(dockerfile, "USER")).singleElement().isNotIn("root", "0");

        Path archive = Path.of("..", arguments(dockerfile, "ADD").get(0).replaceFirst(" .*", ""));
        Path home = Files.createDirectories(root.resolve("opt/slotwise"));
        try (DirectoryStream<Path> found = Files.newDirectoryStream(archive.getParent(), "" + archive.getFileName())) {
            String file = found.iterator().next().toString();
            Child.output(root, "tar", "-xzf", file, "--strip-components=1", "-C", home.toString());
        }
        String[] copy = arguments(dockerfile, "COPY").get(1).split(" ", -1);
        Files.createDirectories(Path.of(root + copy[1]).getParent());
        Files.copy(Path.of("..", copy[0]), Path.of(root + copy[1]));

        List<String> command = new ArrayList<>();
        for (String instruction : List.of("ENTRYPOINT", "CMD")) {
            for (JsonNode word :
                    Deployment.json(arguments(dockerfile, instruction).get(0))) {
                command.add(word.asText().startsWith("/") ? root + word.asText() : word.asText());
            }
        }
        ProcessBuilder start = new ProcessBuilder(command).directory(root.toFile());
        Map<String, String> environment = start.environment();
        arguments(dockerfile, "ENV").forEach(pair -> environment.put(pair.split("=", 2)[0], pair.split("=", 2)[1]));

        try (TestBroker broker = TestBroker.start(root.resolve("broker"));
                Deployment shop = new Deployment(root, broker.address())) {
            Map.of("KAFKA_BOOTSTRAP_SERVERS", broker.address(), "HTTP_HOST", "127.0.0.1", "HTTP_PORT", "0")
                    .forEach((name, value) ->
                            assertThat(environment.put(name, value)).as(name).isNotNull());
            try (Child image = Child.start(root, start)) {
                assertThat(image.awaitReady().log()).contains("vector");
                Shop.Search search = new Shop(0).search(0, 0);
                shop.send(new ProducerRecord<>("diversity", Json.write(search.complements())))
                        .get();
                shop.send(new ProducerRecord<>("relevance", Json.write(search.relevance())))
                        .get();
                assertThat(shop.read("rankings", 1).get(0)).contains("\"status\":\"ok\"");
                assertThat(image.terminate()).isZero();
                assertThat(root.resolve("var/lib/slotwise/state")).isNotEmptyDirectory();
            }
        }
    }

    private static List<String> arguments(List<String> dockerfile, String instruction) {
        return dockerfile.stream()
                .filter(line -> line.startsWith(instruction + " "))
                .map(line -> line.substring(instruction.length() + 1))
                .toList();
    }
}
