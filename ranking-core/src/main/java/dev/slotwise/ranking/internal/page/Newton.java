package dev.slotwise.ranking.internal.page;

import dev.slotwise.ranking.internal.kernel.Kernel;
import java.util.Arrays;

/**
 * Minimises a {@link Dual} by damped Newton steps, and follows its minimum from one eta to a larger one.
 *
 * <p>F is nearly flat wherever the plan is nearly certain, so the damping is tied to the residual: it bounds the step
 * there, and vanishes at the minimum. Close to the minimum one factorisation serves several steps.
 */
final class Newton {
    /** The mass that screening may drop while the point is rough, and at the end. */
    private static final double ROUGH_MASS = 1e-3;

    private static final double FINE_MASS = 4e-12;

    /** The point is rough while an entry of the gradient is above this. */
    private static final double ROUGH_RESIDUAL = 0.03;

    /** The usual damping, as a share of the gradient's largest entry: no step along a flat part is above 100 logits. */
    private static final double DAMPING = 0.01;

    /** A factorisation is used again after a step that left no more than this share of the residual. */
    private static final double REUSE = 0.03;

    private static final double TANGENT_DAMPING = 1e-5;
    private static final double ARMIJO = 1e-3;
    private static final int MOST_BACKTRACKS = 40;

    final Dual dual;

    private final Effort effort;
    private final Hessian hessian;
    private final double[] direction;
    private final double[] scratch;
    private double massLimit;
    private double damping = DAMPING;

    Newton(PageProblem problem, Objective objective, Kernel kernel, Effort effort) {
        this.effort = effort;
        Workspace workspace = Workspace.ofThisThread();
        dual = new Dual(problem, objective, kernel, workspace, effort);
        hessian = new Hessian(dual, kernel, workspace);
        direction = new double[dual.variables];
        scratch = new double[dual.variables];
    }

    /** Goes to a point. One that is close to the end is screened finely at once, which saves doing so again. */
    void start(double eta, double[] point, boolean close) {
        dual.slack.confine(eta, point);
        massLimit = close ? FINE_MASS : ROUGH_MASS;
        damping = DAMPING;
        dual.jump(eta, point, massLimit);
    }

    /** Steps until no entry of the gradient is above the tolerance, and returns whether it got there. */
    boolean approach(double tolerance, int mostSteps) {
        int limit = effort.steps + mostSteps;
        while (!(dual.largestResidual <= tolerance)) {
            if (effort.steps >= limit || effort.isSpent() || !step(true)) {
                return false;
            }
        }
        return true;
    }

    /** Steps until the gradient's entries add up to no more than the tolerance, and returns whether it got there. */
    boolean converge(double tolerance, int mostSteps) {
        int limit = effort.steps + mostSteps;
        boolean refactor = true;
        while (!(dual.residual <= tolerance && massLimit == FINE_MASS)) {
            double before = dual.residual;
            int stepsBefore = effort.steps;
            if (effort.steps >= limit || effort.isSpent() || !step(refactor)) {
                return false;
            }
            refactor = effort.steps == stepsBefore || dual.residual > REUSE * before;
        }
        return true;
    }

    /** Takes one more step, and returns the most that it changed any row of the plan, in L1. */
    double polish() {
        int size = dual.problem.slots * dual.screen.stride;
        double[] before = Arrays.copyOf(dual.chances.plan(), size);
        int anchors = dual.anchors;
        if (!step(true) || dual.anchors != anchors) {
            return Double.POSITIVE_INFINITY;
        }
        double most = 0;
        for (int at = 0; at < size; at += dual.screen.stride) {
            double change = 0;
            for (int j = 0; j < dual.screen.count; j++) {
                change += dual.screen.sizes[j] * Math.abs(dual.chances.plan()[at + j] - before[at + j]);
            }
            most = Math.max(most, change);
        }
        return most;
    }

    /**
     * Goes to a larger eta along the tangent. As eta grows the minimum tends to a constant times eta, so that is the
     * first guess, and all there is to go by where F is flat. The Hessian corrects it for the change in the gradient.
     */
    void climb(double eta) {
        double from = dual.eta;
        double nudge = 1e-4;
        hessian.update(TANGENT_DAMPING);
        double[] point = dual.z.clone();
        double[] before = dual.gradient.clone();
        for (int m = 0; m < point.length; m++) {
            scratch[m] = point[m] * (1 + nudge);
        }
        dual.nudge(from * (1 + nudge), scratch);
        for (int m = 0; m < point.length; m++) {
            scratch[m] = (dual.gradient[m] - before[m]) / nudge * (eta / from - 1) + before[m];
        }
        hessian.descend(scratch, direction);
        effort.steps++;
        for (int m = 0; m < point.length; m++) {
            point[m] = point[m] * (eta / from) + direction[m];
        }
        start(eta, point, false);
    }

    private boolean step(boolean refactor) {
        if (massLimit > FINE_MASS && dual.largestResidual < ROUGH_MASS) {
            // The gradient is no larger than what screening dropped, so it shows no way.
            massLimit = FINE_MASS;
            dual.move(direction, 0, massLimit);
            return true;
        }

        if (refactor) {
            hessian.update(damping * dual.largestResidual + 1e-30);
        }
        hessian.descend(dual.gradient, direction);
        effort.steps++;
        return searchLine();
    }

    /** Moves along the direction, backing off to where the tangents at both ends meet: F is close to piecewise linear. */
    private boolean searchLine() {
        double value = dual.value;
        double noise = dual.noise;
        double slope = slope();
        if (dual.largestResidual < ROUGH_RESIDUAL) {
            massLimit = FINE_MASS;
        }
        double length = dual.slack.longestStep(dual.eta, dual.z, direction);
        dual.move(direction, length, massLimit);
        for (int backtracks = 0; backtracks < MOST_BACKTRACKS; backtracks++) {
            double slopeThere = slope();
            double rise = dual.value - value;
            // Where round-off hides the fall in F, the slope still tells.
            if (slopeThere <= 0
                    || rise <= ARMIJO * length * slope - noise
                    || (rise <= noise + dual.noise && slopeThere <= -0.8 * slope)) {
                adaptDamping(length, slopeThere / slope);
                return Double.isFinite(dual.residual);
            }
            double kink = (rise - slopeThere * length) / (slope - slopeThere);
            double shorter = kink > 0 ? Constraint.clamp(kink, 0.02 * length, 0.5 * length) : 0.5 * length;
            dual.move(direction, shorter - length, massLimit);
            length = shorter;
        }
        return false;
    }

    /** Damps more after a step that was cut short, and less after one that left most of the slope. */
    private void adaptDamping(double length, double slopeLeft) {
        if (length < 0.3) {
            damping = Math.min(1, damping * 4);
        } else if (length == 1) {
            damping = slopeLeft > 0.6 ? damping / 4 : damping > DAMPING ? damping / 2 : damping;
        }
    }

    private double slope() {
        double slope = 0;
        for (int m = 0; m < direction.length; m++) {
            slope += dual.gradient[m] * direction[m];
        }
        return slope;
    }
}
