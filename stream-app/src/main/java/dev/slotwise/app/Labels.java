package dev.slotwise.app;

import java.util.Locale;

/** The names by which configs, records and reports know Java's constants. */
public final class Labels {
    private Labels() {}

    /** Returns a name such as {@code missing_signal}. */
    public static String of(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
