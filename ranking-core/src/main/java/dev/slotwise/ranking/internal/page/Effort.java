package dev.slotwise.ranking.internal.page;

/**
 * What one query's solves have cost, and may cost. Work is counted from the sizes of the loops and not from a clock, so a
 * query that is given up is given up everywhere.
 */
final class Effort {
    private static final int MOST_STEPS = 5000;

    /** The linear systems solved so far. */
    int steps;

    /** In multiply-adds of a plain loop, which take about half a nanosecond. */
    long work;

    private final long workLimit;

    Effort(long workLimit) {
        this.workLimit = workLimit;
    }

    boolean isSpent() {
        return steps >= MOST_STEPS || work >= workLimit;
    }

    /** Starts again from nothing, and returns the steps taken until now. */
    int restart() {
        int taken = steps;
        steps = 0;
        work = 0;
        return taken;
    }
}
