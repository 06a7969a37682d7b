package dev.slotwise.ranking.internal.page;

import java.util.List;

/** A {@link Solution} over the whole page: the pins are put back, and shared columns are split into their items. */
final class Unfolded {
    private final Candidates candidates;
    private final PageProblem problem;
    private final Solution solution;
    /** The free items that have any mass, and then the pinned ones. */
    private final int[] items;
    /** Their chances, by slot. */
    private final double[][] chances;

    Unfolded(Candidates candidates, PageProblem problem, Solution solution) {
        this.candidates = candidates;
        this.problem = problem;
        this.solution = solution;
        int free = 0;
        for (int column : solution.columns) {
            free += problem.firstItem[column + 1] - problem.firstItem[column];
        }
        items = new int[free + candidates.slots() - problem.slots];
        int[] source = new int[free];
        for (int j = 0, at = 0; j < solution.columns.length; j++) {
            int column = solution.columns[j];
            for (int from = problem.firstItem[column]; from < problem.firstItem[column + 1]; from++) {
                source[at] = j;
                items[at++] = problem.items[from];
            }
        }
        chances = new double[candidates.slots()][];
        for (int slot = 0, i = 0, pin = free; slot < chances.length; slot++) {
            double[] row = new double[items.length];
            chances[slot] = row;
            if (candidates.pinned[slot] == Candidates.FREE) {
                for (int j = 0, at = i++ * solution.stride; j < free; j++) {
                    row[j] = solution.plan[at + source[j]];
                }
            } else {
                items[pin] = candidates.pinned[slot];
                row[pin++] = 1;
            }
        }
    }

    /** Rounds the chances. The first {@code limited} demands keep a whole-number bound exactly if they all but do. */
    Allocation round(List<Demand> demands, int limited) {
        return new Allocation(candidates, demands, items, chances, problem.denominator, limited);
    }

    /** Returns a rounded plan's level in each cell, by variable. */
    double[] levels(Allocation allocation) {
        double[] levels = new double[problem.variables];
        for (Constraint constraint : problem.constraints) {
            for (int column : solution.columns) {
                double value = constraint.values[column] / allocation.denominator();
                for (int at = problem.firstItem[column]; value != 0 && at < problem.firstItem[column + 1]; at++) {
                    int item = problem.items[at];
                    for (int i = constraint.from; i < constraint.to && allocation.inPlay(item); i++) {
                        levels[constraint.price(i, column)] += value * allocation.units(candidates.freeSlots[i], item);
                    }
                }
            }
        }
        return levels;
    }
}
