package dev.slotwise.app.ops;

import static org.assertj.core.api.Assertions.assertThat;

import dev.slotwise.app.cli.Cli;
import dev.slotwise.app.demo.Shop;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The {@code run} and {@code demo} commands, as processes. */
class RunIT {
    @TempDir
    Path directory;

    @Test
    void waitsForABrokerThatIsAwayAndSaysSo() throws Exception {
        int port = Child.freePort();
        try (Deployment shop = new Deployment(directory, "127.0.0.1:" + port);
                Child worker = Child.slotwise(directory, Child.QUICK, "run", "-c", shop.configFile("", Map.of()))) {
            Http http = worker.awaitLog("waiting for the broker").http();
            assertThat(worker.log()).contains("scalar").doesNotContain("ready");
            assertThat(http.get("/health/live").statusCode()).isEqualTo(200);
            assertThat(http.get("/health/ready").statusCode()).isEqualTo(503);
            try (EmbeddedBroker broker = EmbeddedBroker.start(port, directory.resolve("broker"))) {
                worker.awaitReady();
                assertThat(http.get("/health/ready").statusCode()).isEqualTo(200);
                shop.send(new Shop(0).search(0, 0).relevance());
                worker.awaitLog("rules name the signal \"complement\", but no event has carried it");
            }
            Await.until("unreadiness", () -> http.get("/health/ready").body().contains("waiting for the broker"));
            assertThat(worker.terminate()).isZero();
        }
    }

    @Test
    void aPortInUseOrABadSettingIsAClearError() throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            int port = taken.getLocalPort();
            String base = "policies: {default: {}}\nkafka:\n  bootstrap.servers: 127.0.0.1:" + port + "\n";
            assertThat(refusal(base + "http: {port: " + port + "}")).contains("http.port", "in use");
            assertThat(refusal(base, "--embedded-broker", Integer.toString(port)))
                    .contains("cannot listen on port");
            assertThat(refusal(base + "  processing.guarantee: twice\nhttp: {port: 0}"))
                    .contains("processing.guarantee", "exactly_once_v2");
            assertThat(refusal(base, "--from", "yesterday")).contains("--from", "2026-12-01T08:00:00Z");
        }
    }

    @Test
    void theDemoShowsPagesAndMeetsItsRuleWithoutLogNoise() throws Exception {
        try (Child demo = Child.slotwise(directory, Child.QUICK, "demo")) {
            assertThat(demo.awaitExit()).as(demo.log()).isZero();
            assertThat(demo.log())
                    .contains("Search: \"phone\"", "600 of 600 searches", "NDCG given up", "Latency")
                    .doesNotContain("WARN", "ERROR", "INFO");
            assertThat(Pattern.compile("% +(\\d+)%  #").matcher(demo.log()).results())
                    .hasSize(10)
                    .allMatch(share -> Integer.parseInt(share.group(1)) >= 25);
        }
    }

    private String refusal(String yaml, String... flags) throws Exception {
        Path config = Files.writeString(directory.resolve("config.yaml"), yaml);
        Object[] arguments =
                Stream.concat(Stream.of("run", "-c", config), Stream.of(flags)).toArray();
        Cli run = Cli.run(arguments);
        assertThat(run.status()).as(run.err()).isEqualTo(2);
        assertThat(run.err()).doesNotContain("\tat ", "ready");
        return run.err();
    }
}
