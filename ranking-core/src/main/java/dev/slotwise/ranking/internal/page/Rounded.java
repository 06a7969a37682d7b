package dev.slotwise.ranking.internal.page;

import dev.slotwise.ranking.internal.kernel.Kernel;
import java.util.List;

/**
 * A {@link Solution} rounded to a {@link Plan}.
 *
 * @param margin how far the solution could move without changing the plan
 */
record Rounded(Plan plan, double margin) {
    /** The bound is rounded up to a whole number of parts of this. */
    private static final double BOUND_PARTS = 1e5;
    /** Rounding alone costs a cell of a rule less than this, in spreads. */
    private static final double HARM = 5e-4;

    static Rounded of(
            Candidates candidates, List<Demand> demands, PageProblem problem, Solution solution, Kernel kernel) {
        Unfolded unfolded = new Unfolded(candidates, problem, solution);
        Allocation allocation = unfolded.round(demands, demands.size());
        double[] levels = unfolded.levels(allocation);
        for (Constraint constraint : problem.constraints) {
            if (constraint.graded && isHarmed(constraint, solution.levels, levels)) {
                // A later rule that misses its bound by a hair must not be made exact at this one's expense.
                allocation = unfolded.round(demands, demands.indexOf(constraint.demand) + 1);
                levels = unfolded.levels(allocation);
                break;
            }
        }
        double margin = allocation.plan.roundingMargin();
        if (problem.constraints.isEmpty()) {
            return new Rounded(Plan.of(candidates, demands, allocation, 1, false), margin);
        }
        double exact = candidates.ndcg(candidates.pinned) + OptimumBound.of(problem, solution, levels, kernel);
        // The offset keeps a bound that is a round number, as tied scores give, away from the boundary.
        double parts = exact * BOUND_PARTS + 0.01;
        double boundMargin = (0.5 - Math.abs(parts - Math.floor(parts) - 0.5)) / BOUND_PARTS / Objective.USUAL_PRICE;
        return new Rounded(
                Plan.of(candidates, demands, allocation, Math.ceil(parts) / BOUND_PARTS, false),
                Math.min(margin, boundMargin));
    }

    private static boolean isHarmed(Constraint constraint, double[] before, double[] after) {
        for (int c = 0, m = constraint.firstPrice; c < constraint.cells; c++, m++) {
            if (constraint.miss(c, after[m]) > constraint.miss(c, before[m]) + HARM) {
                return true;
            }
        }
        return false;
    }
}
