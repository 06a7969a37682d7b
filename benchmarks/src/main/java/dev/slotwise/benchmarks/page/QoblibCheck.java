package dev.slotwise.benchmarks.page;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.slotwise.benchmarks.Verdict;
import dev.slotwise.birkhoff.IntegerPlan;
import dev.slotwise.birkhoff.Term;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Decomposes the Birkhoff instances of QOBLIB (Koch et al., CC BY 4.0), and counts the terms beside Birkhoff+'s. */
@Command(name = "qoblib", description = "Decomposes QOBLIB's doubly stochastic matrices exactly.")
public final class QoblibCheck implements Callable<Integer> {
    @Parameters(paramLabel = "DIR", description = "Holds qbench_10_dense.json and the like.")
    private Path directory = Path.of("");

    @Override
    public Integer call() throws IOException {
        Verdict verdict = new Verdict();
        check(verdict, "10_dense", 56);
        check(verdict, "16_dense", 89);
        check(verdict, "10_sparse", Integer.MAX_VALUE);
        check(verdict, "16_sparse", Integer.MAX_VALUE);
        return verdict.exitStatus();
    }

    private void check(Verdict verdict, String name, int mostTerms) throws IOException {
        DescriptiveStatistics counts = new DescriptiveStatistics();
        int exact = 0;
        for (JsonNode instance : new ObjectMapper()
                .readTree(directory.resolve("qbench_" + name + ".json").toFile())) {
            if (instance.isObject()) {
                int n = instance.get("n").asInt();
                int[][] matrix = new int[n][n];
                for (int at = 0; at < n * n; at++) {
                    matrix[at / n][at % n] = instance.get("scaled_doubly_stochastic_matrix")
                            .get(at)
                            .asInt();
                }
                List<Term> terms = IntegerPlan.of(matrix).decompose();
                counts.addValue(terms.size());
                exact += addUpTo(matrix, terms) ? 1 : 0;
            }
        }
        verdict.check(
                exact == counts.getN() && counts.getPercentile(50) <= mostTerms,
                "%s: %d of %d exact, with a median of %.1f terms",
                name,
                exact,
                counts.getN(),
                counts.getPercentile(50));
    }

    private static boolean addUpTo(int[][] matrix, List<Term> terms) {
        int n = matrix.length;
        int[][] sum = new int[n][n];
        terms.forEach(term -> IntStream.range(0, n).forEach(i -> sum[i][term.column(i)] += term.weight()));
        return Arrays.deepEquals(sum, matrix)
                && terms.stream()
                        .allMatch(term -> IntStream.range(0, n)
                                        .map(term::column)
                                        .distinct()
                                        .count()
                                == n);
    }
}
