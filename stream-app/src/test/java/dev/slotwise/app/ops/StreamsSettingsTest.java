package dev.slotwise.app.ops;

import static org.assertj.core.api.Assertions.assertThat;

import dev.slotwise.app.config.Config;
import java.nio.file.Path;
import java.util.Collections;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StreamsSettingsTest {
    @ParameterizedTest
    @CsvSource({"50,4,10000", "51,4,120000", "10,5,120000", "all,0,120000"})
    void transactionsAreLongerWhereASolveMayTakeSeconds(String slots, int rules, String millis, @TempDir Path state) {
        Config config = Config.parse("""
                kafka: {bootstrap.servers: "127.0.0.1:9092", processing.guarantee: exactly_once_v2}
                policies: {default: {slots: %s, rules: %s}}
                """.formatted(slots, Collections.nCopies(rules, "{signal: s, at_least: 0.3}")));

        assertThat(StreamsSettings.of(config, state, null)
                        .getProducerConfigs("test")
                        .get("transaction.timeout.ms"))
                .hasToString(millis);
    }
}
