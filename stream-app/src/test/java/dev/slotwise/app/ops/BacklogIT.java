package dev.slotwise.app.ops;

import static org.assertj.core.api.Assertions.assertThat;

import dev.slotwise.app.demo.Shop;
import dev.slotwise.app.demo.Shop.Search;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An hour's queries, one whole topic before the other, in a 512 MB heap. {@code -Dqueries=100000} is the long run. */
class BacklogIT {
    private static final int QUERIES = Integer.getInteger("queries", 3000);

    @TempDir
    static Path directory;

    @AutoClose
    private static TestBroker broker;

    @BeforeAll
    static void startBroker() throws Exception {
        broker = TestBroker.start(directory.resolve("broker"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"relevance", "diversity"})
    void noSignalIsDeclaredMissing(String first) throws Exception {
        try (Deployment shop = new Deployment(directory, broker.address())) {
            shop.create(shop.relevance, 3, Map.of());
            shop.create(shop.diversity, 2, Map.of());
            long hour = Duration.ofHours(1).toMillis();
            long opening = System.currentTimeMillis() - hour;
            for (boolean relevance : List.of(first.equals("relevance"), first.equals("diversity"))) {
                for (int i = 0; i < QUERIES; i++) {
                    Search search = new Shop(2).search(i, opening + hour * i / QUERIES);
                    shop.queue(relevance ? search.relevance() : search.complements(), null);
                }
                shop.flush();
            }
            // The short run has a short retention too, so that it also outlasts that.
            Path config = shop.configFile(QUERIES < 100_000 ? "join: {retention: 100ms}" : "", Map.of());
            try (Child worker = Child.slotwise(
                            directory, QUERIES < 100_000 ? Child.QUICK : Child.TUNED, "run", "-c", config);
                    Deployment.Tail rankings = shop.tail(shop.rankings)) {
                worker.awaitReady();
                long start = System.nanoTime();
                Set<String> answered = new HashSet<>();
                while (answered.size() < QUERIES) {
                    Await.until("more rankings", () -> {
                        List<String> more = rankings.rest();
                        for (String ranking : more) {
                            assertThat(ranking).doesNotContain("\"missing_signal\"");
                            answered.add(ranking.substring(0, ranking.indexOf("\"timestamp\"")));
                        }
                        return !more.isEmpty();
                    });
                    Thread.sleep(200);
                }
                System.out.printf(
                        "%d queries, %s first: none missed its signal, in %.0f s%n",
                        QUERIES, first, (System.nanoTime() - start) / 1e9);
            }
        }
    }
}
