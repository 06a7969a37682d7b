package dev.slotwise.ranking.internal.page;

import dev.slotwise.ranking.internal.kernel.Elementary;
import dev.slotwise.ranking.internal.kernel.Kernel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Chooses where a {@link Ladder} starts, and takes from each solve a lesson for later queries' warm starts.
 *
 * <p>A problem with a {@link SortedStart} starts at the top, and its lesson is how far the optimum lay from there. Any
 * other starts at the bottom, and its lesson is its point on a low rung: higher up, queries differ too much to share one.
 */
final class Solver {
    /** A cold climb starts at or below this eta. */
    private static final double FIRST_RUNG = 6;

    /** A start that is still far off after so many steps is given up. */
    private static final int WARM_STEPS = 8;

    private static final int SORTED_STEPS = 15;

    /** A larger correction to a sorted start, in logits, is peculiar to its query. */
    private static final double MOST_CORRECTION = 4;

    /** What the last solve of the usual objective has taught, if anything. */
    double @Nullable [] lesson;

    private final PageProblem problem;
    private final Kernel kernel;
    private final Effort effort;
    private final @Nullable SortedStart sorted;

    Solver(PageProblem problem, Kernel kernel, Effort effort) {
        this.problem = problem;
        this.kernel = kernel;
        this.effort = effort;
        sorted = SortedStart.of(problem);
    }

    /** Returns a number that problems share if their lessons suit each other. */
    int pattern() {
        return sorted == null ? 0 : sorted.pattern();
    }

    /** Returns the optimum, or null if the solve fails. The result depends on nothing but the arguments. */
    @Nullable
    Solution cold(Objective objective, double eta) {
        Solution solution = sorted == null || objective.firm()
                ? null
                : climb(objective, eta, eta, sorted.point.clone(), SORTED_STEPS);
        if (solution != null) {
            return solution;
        }
        double[] start = new double[problem.variables];
        Arrays.fill(start, 0, problem.slots, -Elementary.log(Math.max(1, problem.items.length - problem.slots)));
        return climb(objective, eta, FIRST_RUNG, start, Ladder.MOST_STEPS);
    }

    /** Returns the optimum of the usual objective from earlier lessons, or null if they do not lead there quickly. */
    @Nullable
    Solution warm(double[] hint) {
        double[] start = Arrays.copyOf(hint, problem.variables);
        if (sorted == null) {
            return climb(Objective.usual(problem), problem.eta, Ladder.WARM_RUNG, start, WARM_STEPS);
        }
        for (int m = 0; m < start.length; m++) {
            start[m] += sorted.point[m];
        }
        return climb(Objective.usual(problem), problem.eta, problem.eta, start, SORTED_STEPS);
    }

    private @Nullable Solution climb(Objective objective, double top, double lowest, double[] start, int firstSteps) {
        Newton newton = new Newton(problem, objective, kernel, effort);
        Ladder ladder = new Ladder(newton, top, objective.firm());
        Solution solution = ladder.climb(lowest, start, firstSteps, sorted != null);
        lesson = sorted == null ? ladder.warmPoint : solution == null ? null : correction(sorted, solution);
        return solution;
    }

    private static double[] correction(SortedStart sorted, Solution solution) {
        double[] correction = new double[solution.z.length];
        for (int m = 0; m < correction.length; m++) {
            correction[m] = Constraint.clamp(solution.z[m] - sorted.point[m], -MOST_CORRECTION, MOST_CORRECTION);
        }
        return correction;
    }
}
