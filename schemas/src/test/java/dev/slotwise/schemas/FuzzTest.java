package dev.slotwise.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.slotwise.schemas.codec.Codec;
import dev.slotwise.schemas.codec.Json;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Damages good records at random. Each must then be refused with a plain reason, or read as something that can be written. */
class FuzzTest {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void readsOrRefusesWhateverComes(boolean avro) throws Exception {
        Codec codec = new Codec(null);
        Random random = new Random(1);
        int read = 0;
        for (int trial = 0; trial < Fuzzer.TRIALS; trial++) {
            Message original = Samples.ALL.get(trial % Samples.ALL.size());
            byte[] value = avro ? codec.writeAvro(original, "topic") : Json.write(original);
            for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
                value = Fuzzer.damage(value, random);
            }
            Message message;
            try {
                message = codec.read(
                        value, random.nextBoolean() ? Defaults.NONE : new Defaults(original.type(), "key", 1));
            } catch (InvalidRecordException refusal) {
                assertThat(refusal.getMessage())
                        .as(new String(value, UTF_8))
                        .doesNotContain("Source:", "Feature", "StreamRead", "java.")
                        .isNotEqualTo("null");
                continue;
            } catch (RuntimeException crash) {
                throw new AssertionError(HexFormat.of().formatHex(value), crash);
            }
            assertThat(Json.read(Json.write(message)))
                    .as(HexFormat.of().formatHex(value))
                    .isEqualTo(message);
            read++;
        }
        assertThat(read).isBetween(Fuzzer.TRIALS / 100, Fuzzer.TRIALS / 2);
    }
}
