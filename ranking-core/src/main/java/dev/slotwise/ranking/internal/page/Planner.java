package dev.slotwise.ranking.internal.page;

import dev.slotwise.ranking.internal.kernel.Kernel;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns candidates and demands into a {@link Plan}: solves, then rounds. Safe across threads.
 *
 * <p>The answer is by definition that of the cold solve, which gives the same bits everywhere. A warm solve ends within a
 * known distance of it, and is used only if nothing that gets rounded lies that close to a rounding boundary. Then both
 * give the same integers, and nothing later looks at anything else.
 */
public final class Planner {
    /** These bound the two matrices of a {@link LinearSystem}, and with them the memory of a query. */
    private static final int MOST_VARIABLES = 2100;

    private static final int MOST_VARIABLES_TIMES_ITEMS = 10_000_000;

    /** About a minute: see {@link Effort#work}. */
    public static final long MOST_WORK = 100_000_000_000L;

    /** No warm solve is tried if it would be this likely to end too near a rounding boundary. */
    private static final double LIKELY_WASTED = 0.25;

    private final Kernel kernel;
    private final @Nullable WarmStarts warmStarts;
    private final long workLimit;

    /**
     * A plan, and the work that it took.
     *
     * @param steps the number of linear systems solved
     * @param warm whether a warm solve gave the plan
     */
    public record Result(Plan plan, int steps, boolean warm) {}

    /** Creates a planner that gives up on a query after so much {@link Effort#work}. */
    public Planner(Kernel kernel, boolean warmStart, long workLimit) {
        this.kernel = kernel;
        this.workLimit = workLimit;
        warmStarts = warmStart ? new WarmStarts() : null;
    }

    /** Returns the most relevant plan that meets the demands, in order, as far as they can be met. */
    public Result plan(Candidates candidates, List<Demand> demands, double exploration, String queryType) {
        if (candidates.freeSlots.length == 0) {
            return new Result(Plan.byRelevance(candidates, demands), 0, false);
        }
        PageProblem problem = new PageProblem(candidates, demands, exploration);
        checkSize(Hessian.denseVariables(problem), candidates.freeItems.length);
        Effort effort = new Effort(workLimit);
        Solver solver = new Solver(problem, kernel, effort);
        WarmStarts.Hint hint = warmStarts == null || !suitsWarmStart(problem)
                ? null
                : warmStarts.of(queryType, problem, solver.pattern());
        double[] start = hint == null ? null : hint.point();
        int warmSteps = 0;
        if (hint != null && start != null) {
            Solution solution = solver.warm(start);
            if (solution != null && Priority.excess(problem, solution) < problem.near / 2) {
                Rounded rounded = Rounded.of(candidates, demands, problem, solution, kernel);
                if (rounded.margin() > solution.uncertainty) {
                    learn(hint, solver);
                    return new Result(rounded.plan(), effort.steps, true);
                }
            }
            warmSteps = effort.restart(); // The cold solve has the whole limit, as it would without a warm one.
        }

        Solution solution = solver.cold(Objective.usual(problem), problem.eta);
        learn(hint, solver);
        if (solution != null && Priority.excess(problem, solution) > problem.near) {
            solution = Priority.settle(problem, solver, solution);
        }
        Plan plan = solution == null
                ? Plan.fallback(candidates, demands)
                : Rounded.of(candidates, demands, problem, solution, kernel).plan();
        return new Result(plan, warmSteps + effort.steps, false);
    }

    private static void checkSize(int variables, int items) {
        int limit = Math.min(MOST_VARIABLES, MOST_VARIABLES_TIMES_ITEMS / items);
        if (variables > limit) {
            throw new IllegalArgumentException(
                    "items: the slots, the slots of each rule per slot and the groups of all but one each rule come to "
                            + variables + ", above the limit of " + limit + " for " + items + " candidates");
        }
    }

    /** A large system's steps are not exact, so the last one does not show how far a warm solve is from the cold one. */
    private static boolean suitsWarmStart(PageProblem problem) {
        return !LinearSystem.isLarge(Kernel.pad(Hessian.denseVariables(problem)))
                && riskOfWaste(problem) <= LIKELY_WASTED;
    }

    /** Estimates the number of running sums that will lie within a warm solve's uncertainty of a rounding boundary. */
    private static double riskOfWaste(PageProblem problem) {
        double itemsWithMass = Math.min(problem.columns, 3.0 * problem.slots + problem.columns / 8.0);
        return 2 * Ladder.UNCERTAINTY * problem.denominator * problem.slots * itemsWithMass;
    }

    private static void learn(WarmStarts.@Nullable Hint hint, Solver solver) {
        if (hint != null && solver.lesson != null) {
            hint.learn(solver.lesson);
        }
    }
}
