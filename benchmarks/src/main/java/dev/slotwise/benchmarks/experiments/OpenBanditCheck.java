package dev.slotwise.benchmarks.experiments;

import dev.slotwise.benchmarks.Esci;
import dev.slotwise.benchmarks.Verdict;
import dev.slotwise.ranking.experiment.Estimate;
import dev.slotwise.ranking.experiment.Estimator;
import dev.slotwise.ranking.experiment.Examination;
import dev.slotwise.ranking.experiment.LoggedPage;
import dev.slotwise.ranking.experiment.OffPolicyValue;
import dev.slotwise.ranking.experiment.OffPolicyValue.Scaling;
import dev.slotwise.ranking.experiment.Placement;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Estimates ZOZO's uniform policy from its Thompson sampling log. Each impression is a page of one slot. */
@Command(name = "open-bandit", description = "Checks the estimators on the Open Bandit Dataset's sample.")
public final class OpenBanditCheck implements Callable<Integer> {
    private record Uniform(int slots, int candidates) implements Placement {
        @Override
        public double probability(int slot, int candidate) {
            return 1.0 / candidates;
        }
    }

    @Parameters(
            paramLabel = "DIRECTORY",
            description = "Holds bts-men.csv.gz and random-men.csv.gz, from st-tech/zr-obp.")
    private Path directory = Path.of("");

    private final Verdict verdict = new Verdict();

    @Override
    public Integer call() throws IOException {
        OffPolicyValue offline = uniformFrom("bts-men.csv.gz");
        check("iips", offline.estimate(Scaling.PLAIN).orElseThrow(), 0.00300863);
        check("sn-iips", offline.estimate(Scaling.SELF_NORMALISED).orElseThrow(), 0.00318942);
        check(
                "own log",
                uniformFrom("random-men.csv.gz").estimate(Scaling.PLAIN).orElseThrow(),
                0.0046);
        double sample = offline.effectiveSampleSize();
        verdict.check(Math.abs(sample - 655.7) < 0.05, "effective sample size %.1f, expected 655.7", sample);
        return verdict.exitStatus();
    }

    private OffPolicyValue uniformFrom(String file) throws IOException {
        List<String> lines = Esci.lines(directory.resolve(file));
        List<String> columns = List.of(lines.get(0).split(",", -1));
        OffPolicyValue value = new OffPolicyValue();
        for (String line : lines.subList(1, lines.size())) {
            String[] row = line.split(",", -1);
            LoggedPage page = LoggedPage.of(
                    new int[] {Integer.parseInt(row[columns.indexOf("item_id")])},
                    new double[] {Double.parseDouble(row[columns.indexOf("propensity_score")])},
                    new double[] {Double.parseDouble(row[columns.indexOf("click")])});
            value.addUnit(Estimator.IIPS
                    .weigh(page, new Uniform(1, 34), Examination.LOGARITHMIC)
                    .orElseThrow());
        }
        return value;
    }

    private void check(String name, Estimate estimate, double expected) {
        verdict.check(
                Math.abs(estimate.value() - expected) < 5e-9,
                "%-8s %.8f (%.5f to %.5f), expected %.8f",
                name,
                estimate.value(),
                estimate.low(),
                estimate.high(),
                expected);
    }
}
