package dev.slotwise.ranking.internal.kernel;

import java.util.function.Supplier;

/** Chooses the kernel, once. The vector kernel is loaded by name, so that the library runs without its module. */
public final class Kernels {
    private static final String MODULE = "jdk.incubator.vector";
    private static final Choice CHOICE =
            choose(System.getProperty("slotwise.kernel", ""), System.getProperty("java.vm.info", ""), Kernels::vector);

    record Choice(Kernel kernel, String description) {}

    private Kernels() {}

    /** Returns the faster kernel for this Java, unless {@code -Dslotwise.kernel} is {@code scalar} or {@code vector}. */
    public static Kernel best() {
        return CHOICE.kernel();
    }

    /** Returns which kernel {@link #best()} is, and why if it is the scalar one. */
    public static String description() {
        return CHOICE.description();
    }

    /** Returns the scalar kernel. */
    public static Kernel scalar() {
        return new ScalarKernel();
    }

    /**
     * Returns the vector kernel.
     *
     * @throws IllegalStateException if it cannot be loaded
     */
    public static Kernel vector() {
        if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
            throw new IllegalStateException("start Java with --add-modules " + MODULE + " for the vector kernel");
        }
        try {
            return Class.forName(Kernels.class.getPackageName() + ".VectorKernel")
                    .asSubclass(Kernel.class)
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException | LinkageError e) {
            throw new IllegalStateException("the vector kernel did not load: " + e, e);
        }
    }

    /** Where the JIT cannot turn the Vector API into instructions, it boxes each vector, and plain loops are far faster. */
    static Choice choose(String wanted, String vmInfo, Supplier<Kernel> loader) {
        if (wanted.equals("scalar")) {
            return scalarBecause("set by -Dslotwise.kernel");
        }
        boolean forced = wanted.equals("vector");
        if (!forced && (vmInfo.contains("interpreted") || vmInfo.contains("emulated-client"))) {
            return scalarBecause("the optimising JIT compiler is off");
        }
        try {
            Kernel vector = loader.get();
            return forced || vector.lanes() == Kernel.PANEL
                    ? new Choice(vector, "vector (" + vector.lanes() * Double.SIZE + " bits)")
                    : scalarBecause("this processor's vectors have under 256 bits");
        } catch (IllegalStateException e) {
            return scalarBecause(String.valueOf(e.getMessage()));
        }
    }

    private static Choice scalarBecause(String reason) {
        return new Choice(scalar(), "scalar (" + reason + ")");
    }
}
