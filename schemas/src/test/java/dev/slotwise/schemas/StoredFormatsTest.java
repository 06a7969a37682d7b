package dev.slotwise.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.slotwise.schemas.codec.Codec;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Opens what each release has left on topics. A sample is never rewritten: a release that changes a format adds one. */
class StoredFormatsTest {
    private static List<Message> read(String sample, Function<String, byte[]> value)
            throws IOException, InvalidRecordException {
        List<Message> messages = new ArrayList<>();
        try (InputStream in = StoredFormatsTest.class.getResourceAsStream(sample)) {
            for (String line : new String(in.readAllBytes(), UTF_8).lines().toList()) {
                messages.add(new Codec(null).read(value.apply(line), Defaults.NONE));
            }
        }
        return messages;
    }

    @Test
    void opensJson() throws Exception {
        assertThat(read("messages-0.1.jsonl", line -> line.getBytes(UTF_8))).isEqualTo(Samples.ALL);
    }

    @Test
    void opensAvroSingleObjects() throws Exception {
        assertThat(read("single-objects-0.1.hex", HexFormat.of()::parseHex)).isEqualTo(Samples.ALL);
    }
}
