package dev.slotwise.birkhoff;

/**
 * Rounds each row's running sum to the nearest unit. This is the one place where a real number decides anything: all
 * later steps see integers alone, so {@link #margin} covers them too.
 */
final class Rounding {
    private static final double TOLERANCE = 1e-6;

    final int columns;

    /** The rounded entries. Rows are exact, but columns may be a few units overfull. */
    final Table table;

    /** The least distance from a running sum to a value that would round otherwise. */
    final double margin;

    Rounding(double[][] plan, int denominator) {
        Table.checkShape(plan.length, i -> plan[i].length);
        Table.checkDenominator(denominator);
        columns = plan.length == 0 ? 0 : plan[0].length;
        int[][] entries = new int[plan.length][];
        double[] realSums = new double[columns];
        long[] sums = new long[columns];
        double furthest = 0;
        for (int i = 0; i < plan.length; i++) {
            double[] row = plan[i];
            double scale = denominator / checkedSum(row, i);
            int[] rounded = new int[columns];
            entries[i] = rounded;
            double running = 0;
            int before = 0;
            for (int j = 0; j < columns; j++) {
                running += row[j];
                double units = running * scale;
                double nearest = Math.rint(units);
                double distance = Math.abs(units - nearest);
                if (distance > furthest) {
                    furthest = distance;
                }
                int entry = (int) nearest - before;
                before += entry;
                rounded[j] = entry;
                sums[j] += entry;
                realSums[j] += row[j];
            }
        }
        for (int j = 0; j < columns; j++) {
            if (realSums[j] > 1 + TOLERANCE) {
                throw new IllegalArgumentException("column " + j + ": sums to " + realSums[j] + ", above 1");
            }
        }
        table = new Table(entries, sums, denominator);
        margin = (0.5 - furthest) / denominator;
    }

    private static double checkedSum(double[] row, int i) {
        double sum = 0;
        for (int j = 0; j < row.length; j++) {
            if (!(row[j] >= 0)) {
                throw new IllegalArgumentException("row " + i + ", column " + j + ": is " + row[j] + ", not a chance");
            }
            sum += row[j];
        }
        if (Math.abs(sum - 1) > TOLERANCE) {
            throw new IllegalArgumentException("row " + i + ": sums to " + sum + ", not 1");
        }
        return sum;
    }
}
