package dev.slotwise.ranking.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KernelsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''     | mixed mode, sharing                  | 4 | 4 | vector (256 bits)
            ''     | mixed mode, sharing                  | 2 | 1 | scalar (this processor's vectors have under 256 bits)
            ''     | mixed mode, emulated-client, sharing | 4 | 1 | scalar (the optimising JIT compiler is off)
            ''     | interpreted mode, sharing            | 4 | 1 | scalar (the optimising JIT compiler is off)
            scalar | mixed mode, sharing                  | 4 | 1 | scalar (set by -Dslotwise.kernel)
            vector | interpreted mode, sharing            | 2 | 2 | vector (128 bits)
            """)
    void vectorsAreChosenOnlyWhereTheyAreFaster(String wanted, String vm, int lanes, int chosen, String description) {
        Kernels.Choice choice = Kernels.choose(wanted, vm, () -> withLanes(lanes));
        assertThat(choice.kernel().lanes()).isEqualTo(chosen);
        assertThat(choice.description()).isEqualTo(description);
    }

    @Test
    void aVectorKernelThatCannotLoadGivesItsReason() {
        Kernels.Choice choice = Kernels.choose("vector", "mixed mode", () -> {
            throw new IllegalStateException("no module");
        });
        assertThat(choice.kernel()).isInstanceOf(ScalarKernel.class);
        assertThat(choice.description()).isEqualTo("scalar (no module)");
    }

    private static Kernel withLanes(int lanes) {
        return (Kernel) Proxy.newProxyInstance(
                Kernel.class.getClassLoader(), new Class<?>[] {Kernel.class}, (kernel, method, arguments) -> lanes);
    }
}
