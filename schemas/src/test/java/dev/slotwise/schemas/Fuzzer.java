package dev.slotwise.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Random;

/** Damages a record at random. {@code -Dfuzz.trials} makes the tests that use it run longer. */
public final class Fuzzer {
    public static final int TRIALS = Integer.getInteger("fuzz.trials", 5000);
    private static final List<String> PIECES = List.of(
            "{",
            "}",
            "[",
            "]",
            "\"",
            ":",
            ",",
            "\\",
            "\\u",
            "\\ud800",
            "null",
            " ",
            "0",
            "-0",
            "\"id\":\"B\",",
            "\"items\":[],",
            "true",
            "NaN",
            "-Infinity",
            "-",
            ".",
            "e999",
            "1e-400",
            "99999999999999999999",
            "{\"string\":",
            "{\"array\":",
            "{\"map\":{}}",
            "{}",
            "[]",
            "\"\"",
            "\"2026-09-21T14:13:20Z\"",
            "\0",
            "é",
            "\"type\":");

    private Fuzzer() {}

    public static byte[] damage(byte[] value, Random random) {
        int from = random.nextInt(value.length + 1);
        int to = Math.min(value.length, from + random.nextInt(random.nextBoolean() ? 2 : 16));
        ByteArrayOutputStream damaged = new ByteArrayOutputStream();
        damaged.write(value, 0, from);
        if (random.nextBoolean()) {
            damaged.writeBytes(PIECES.get(random.nextInt(PIECES.size())).getBytes(UTF_8));
        } else {
            random.ints(to - from).forEach(damaged::write);
        }
        damaged.write(value, to, value.length - to);
        return damaged.toByteArray();
    }
}
