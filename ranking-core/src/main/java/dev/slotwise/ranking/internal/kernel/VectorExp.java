package dev.slotwise.ranking.internal.kernel;

import static dev.slotwise.ranking.internal.kernel.VectorKernel.SPECIES;
import static jdk.incubator.vector.VectorOperators.GT;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LT;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;

/**
 * {@link Elementary#exp} on whole vectors.
 *
 * <p>The constants are vectors already. Broadcasting them in the loop takes the method past what the JIT will inline, and
 * it then boxes a vector on every turn.
 */
final class VectorExp {
    private static final DoubleVector EXP_MIN = all(Elementary.EXP_MIN);
    private static final DoubleVector EXP_MAX = all(Elementary.EXP_MAX);
    private static final DoubleVector LOG2_E = all(Elementary.LOG2_E);
    private static final DoubleVector LN2_HIGH = all(Elementary.LN2_HIGH);
    private static final DoubleVector LN2_LOW = all(Elementary.LN2_LOW);
    private static final DoubleVector ROUNDER = all(Elementary.ROUNDER);
    private static final DoubleVector C2 = all(Elementary.C2);
    private static final DoubleVector C3 = all(Elementary.C3);
    private static final DoubleVector C4 = all(Elementary.C4);
    private static final DoubleVector C5 = all(Elementary.C5);
    private static final DoubleVector C6 = all(Elementary.C6);
    private static final DoubleVector C7 = all(Elementary.C7);
    private static final DoubleVector C8 = all(Elementary.C8);
    private static final DoubleVector C9 = all(Elementary.C9);
    private static final DoubleVector C10 = all(Elementary.C10);
    private static final DoubleVector C11 = all(Elementary.C11);
    private static final DoubleVector C12 = all(Elementary.C12);
    private static final DoubleVector ZERO = all(0);
    private static final DoubleVector ONE = all(1);
    private static final LongVector BIAS = LongVector.broadcast(SPECIES.withLanes(long.class), 1023);

    private VectorExp() {}

    private static DoubleVector all(double value) {
        return DoubleVector.broadcast(SPECIES, value);
    }

    static void apply(double[] values, int from, int to) {
        int j = from;
        for (int end = from + SPECIES.loopBound(to - from); j < end; j += SPECIES.length()) {
            DoubleVector x = DoubleVector.fromArray(SPECIES, values, j);
            DoubleVector capped = x.blend(EXP_MAX, x.compare(GT, EXP_MAX));
            DoubleVector shifted = capped.mul(LOG2_E).add(ROUNDER);
            DoubleVector n = shifted.sub(ROUNDER);
            DoubleVector r = capped.sub(n.mul(LN2_HIGH)).sub(n.mul(LN2_LOW));
            DoubleVector r2 = r.mul(r);
            DoubleVector even = r2.mul(C12).add(C10).mul(r2).add(C8).mul(r2).add(C6);
            even = even.mul(r2).add(C4).mul(r2).add(C2);
            DoubleVector odd = r2.mul(C11).add(C9).mul(r2).add(C7).mul(r2).add(C5);
            odd = odd.mul(r2).add(C3);
            DoubleVector series = odd.mul(r).add(even).mul(r2).add(r).add(ONE);
            DoubleVector scale =
                    shifted.reinterpretAsLongs().add(BIAS).lanewise(LSHL, 52).reinterpretAsDoubles();
            series.mul(scale).blend(ZERO, x.compare(LT, EXP_MIN)).intoArray(values, j);
        }
        for (; j < to; j++) {
            values[j] = Elementary.exp(values[j]);
        }
    }
}
