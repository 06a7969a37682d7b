package dev.slotwise.ranking;

import java.util.Arrays;

/** Sorts items by score, best first and ties in input order, on primitive keys: a comparator is several times slower. */
final class ScoreOrder {
    private static final int INDEX_BITS = 16;
    private static final long INDEX = (1L << INDEX_BITS) - 1;

    private ScoreOrder() {}

    /** Returns the indices of up to 65,536 finite scores. */
    static int[] of(double[] scores) {
        long[] keys = new long[scores.length];
        for (int j = 0; j < keys.length; j++) {
            keys[j] = (descending(scores[j]) & ~INDEX) | j;
        }
        Arrays.sort(keys);
        // The index took the place of a score's last bits, so each run that agrees in the rest is sorted by those.
        for (int from = 0, to = 1; from < keys.length; from = to++) {
            while (to < keys.length && (keys[to] ^ keys[from]) >>> INDEX_BITS == 0) {
                to++;
            }
            if (to - from > 1) {
                for (int at = from; at < to; at++) {
                    int j = (int) (keys[at] & INDEX);
                    keys[at] = (descending(scores[j]) & INDEX) << INDEX_BITS | j;
                }
                Arrays.sort(keys, from, to);
            }
        }
        int[] order = new int[keys.length];
        for (int at = 0; at < keys.length; at++) {
            order[at] = (int) (keys[at] & INDEX);
        }
        return order;
    }

    private static long descending(double score) {
        long bits = Double.doubleToRawLongBits(score);
        return ~(bits ^ (bits >> 63 >>> 1));
    }
}
