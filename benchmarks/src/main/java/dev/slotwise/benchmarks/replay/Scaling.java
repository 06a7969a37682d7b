package dev.slotwise.benchmarks.replay;

import java.util.Locale;

/**
 * How a command's time follows the size of its log and the number of threads.
 *
 * @param growth the whole log's time over that of a tenth
 * @param speedUp the time on one thread over that on two
 * @param same whether both gave the same output
 */
record Scaling(int queries, double growth, double speedUp, boolean same) {
    /** The size that the targets are set for. In a much shorter run, the JIT's warm-up takes the second core. */
    static final int FULL_SIZE = 1_000_000;

    /** Prints the figures, and returns the exit status. */
    int report() {
        System.out.printf(Locale.ROOT, "Ten times the log takes %.1f times as long (target: at most 11)%n", growth);
        System.out.printf(Locale.ROOT, "Two threads are %.2f times as fast as one (target: at least 1.5)%n", speedUp);
        System.out.println(same ? "Their output is the same" : "Their output differs");
        if (queries < FULL_SIZE) {
            System.out.println("The times are not judged below a million queries");
        }
        return same && (queries < FULL_SIZE || (growth <= 11 && speedUp >= 1.5)) ? 0 : 1;
    }
}
