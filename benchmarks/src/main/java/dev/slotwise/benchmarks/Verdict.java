package dev.slotwise.benchmarks;

import java.util.Locale;

/** Prints the lines of a check, and remembers whether all held. */
public final class Verdict {
    private boolean failed;

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is no dependency of this module.
    public void check(boolean holds, String claim, Object... values) {
        System.out.println((holds ? "ok      " : "FAILED  ") + String.format(Locale.ROOT, claim, values));
        failed |= !holds;
    }

    public int exitStatus() {
        return failed ? 1 : 0;
    }
}
