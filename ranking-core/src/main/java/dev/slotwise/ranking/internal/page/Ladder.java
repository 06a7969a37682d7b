package dev.slotwise.ranking.internal.page;

import org.jspecify.annotations.Nullable;

/**
 * One climb up a ladder of eta. Newton's method needs a start within a few logits of the minimum. At a small eta any start
 * is, and each rung's minimum leads to the next one's. Where it does not, the climb goes back and puts a rung in between.
 */
final class Ladder {
    /** Warm climbs start on the highest rung that is not above this eta. */
    static final double WARM_RUNG = 120;

    /** A bound on the plan's error at {@link #TOLERANCE}, with room to spare. */
    static final double UNCERTAINTY = 1e-10;

    /** The steps allowed where there is no other way left to try. */
    static final int MOST_STEPS = 150;

    private static final int RUNG_STEPS = 40;
    private static final int MOST_SPLITS = 6;
    private static final double RATIO = 3;

    /** The largest residual with which a rung is left. */
    private static final double RUNG_TOLERANCE = 0.05;

    /** The sum of residuals at which a solve ends. */
    private static final double TOLERANCE = 1e-11;

    /** Still far more exact than rounding leaves a plan. It does for a solve that no warm one has to match. */
    private static final double GOOD_ENOUGH = 1e-7;

    /** A firm solve may end up crawling along a narrow valley. This is still a tenth of what a rule may miss by. */
    private static final double GOOD_IF_STALLED = 1e-4;

    /** A rung that starts with a larger residual has thrown an outlier into the wrong slot. */
    private static final double LOST = 20;

    /** The point at which the climb left {@link #WARM_RUNG}, if it did. */
    double @Nullable [] warmPoint;

    private final Newton newton;
    private final double top;
    private final boolean firm;

    /** Sets up a ladder to the eta {@code top}, for an objective that is {@link Objective#firm} or not. */
    Ladder(Newton newton, double top, boolean firm) {
        this.newton = newton;
        this.top = top;
        this.firm = firm;
    }

    /**
     * Returns the optimum at the top, or null if the climb fails.
     *
     * @param lowest the climb starts on the highest rung that is not above this eta
     * @param firstSteps the steps allowed on that rung
     * @param close whether a start on the top rung is known to be close
     */
    @Nullable
    Solution climb(double lowest, double[] start, int firstSteps, boolean close) {
        int rung = rungsDownTo(lowest);
        int warmRung = rungsDownTo(WARM_RUNG);
        newton.start(eta(rung), start, rung == 0 && close);
        boolean onTrack = newton.approach(rough(), firstSteps);
        for (; onTrack && rung >= 0; rung--) {
            if (rung == warmRung) {
                warmPoint = newton.dual.z.clone();
            }
            onTrack = rung == 0 || advance(eta(rung - 1), 0);
        }
        return onTrack ? finish() : null;
    }

    private boolean advance(double eta, int splits) {
        double from = newton.dual.eta;
        double[] point = newton.dual.z.clone();
        newton.climb(eta);
        if (splits == MOST_SPLITS) {
            return newton.approach(rough(), MOST_STEPS);
        }
        if (newton.dual.largestResidual < LOST && newton.approach(rough(), RUNG_STEPS)) {
            return true;
        }
        newton.start(from, point, false);
        newton.approach(rough() / 1000, RUNG_STEPS);
        return advance(Math.sqrt(from * eta), splits + 1) && advance(eta, splits + 1);
    }

    /** A residual that is overlooked may need its prices to move by eta, so a firm solve overlooks ever less. */
    private double rough() {
        return firm ? Math.min(RUNG_TOLERANCE, 1 / newton.dual.eta) : RUNG_TOLERANCE;
    }

    /**
     * With two kinds of item the plan is a flow, and is about as exact as its residual. Two nearly equal values of a
     * graded signal can magnify the residual, so otherwise one more step has to show that the plan has stopped moving.
     */
    private @Nullable Solution finish() {
        Dual dual = newton.dual;
        double scale = Math.max(1, dual.problem.variables / 128.0); // Round-off grows with the number of residuals.
        double change = Double.POSITIVE_INFINITY;
        if (newton.converge(firm ? GOOD_ENOUGH : TOLERANCE * scale, MOST_STEPS) && !firm) {
            change = dual.problem.hasTwoKinds() ? 0 : change;
            for (int tries = 0; tries < 3 && change > scale * UNCERTAINTY; tries++) {
                change = newton.polish();
            }
        }
        return dual.residual <= (firm ? GOOD_IF_STALLED : GOOD_ENOUGH)
                ? new Solution(dual, scale * UNCERTAINTY + 2 * change + 8 * dual.logitError)
                : null;
    }

    private int rungsDownTo(double lowest) {
        int rungs = 0;
        while (eta(rungs) > lowest) {
            rungs++;
        }
        return rungs;
    }

    private double eta(int rungsBelowTop) {
        double eta = top;
        for (int rung = 0; rung < rungsBelowTop; rung++) {
            eta /= RATIO;
        }
        return eta;
    }
}
