package dev.slotwise.benchmarks.page;

import dev.slotwise.benchmarks.Verdict;
import dev.slotwise.ranking.Ranker;
import dev.slotwise.ranking.Ranking;
import java.util.DoubleSummaryStatistics;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Audits {@link VariedCases} against an exact linear program. */
@Command(
        name = "promises",
        description = "Holds seeded, awkward queries to the promises, against GLOP.",
        showDefaultValues = true)
public final class PromisesCheck implements Callable<Integer> {
    private static final double EXPLORATION = 0.01;

    @Option(names = "--queries")
    private int queries = 20_000;

    @Option(names = "--first-seed")
    private int firstSeed;

    @Option(names = "--long-pages", description = "Use pages of 100 and 200 slots, on which GLOP takes seconds.")
    private boolean longPages;

    @Override
    public Integer call() {
        Ranker ranker = Ranker.builder().build();
        Verdict verdict = new Verdict();
        DoubleSummaryStatistics losses = new DoubleSummaryStatistics();
        DoubleSummaryStatistics lossesWithFewItems = new DoubleSummaryStatistics();
        int faulty = 0;
        for (int seed = firstSeed; seed < firstSeed + queries; seed++) {
            Case page = longPages ? VariedCases.withLongPage(seed) : VariedCases.of(seed);
            Ranking ranking = ranker.rank(page.query(), page.policy());
            Audit audit = new Audit(page, ranking);
            if (!audit.faults.isEmpty()) {
                faulty++;
                verdict.check(false, "seed %d: %s", seed, audit.faults);
            }
            losses.accept(audit.optimum - ranking.expectedNdcg());
            if (page.query().items().size() <= 5 * ranking.slots()) {
                lossesWithFewItems.accept(audit.optimum - ranking.expectedNdcg());
            }
        }
        verdict.check(
                faulty == 0,
                "%d of %d queries break a promise on probabilities, rules or the bound, or fall back",
                faulty,
                queries);
        verdict.check(
                losses.getAverage() <= EXPLORATION,
                "mean NDCG lost to the linear program: %.4f (at most %.4f)",
                losses.getAverage(),
                losses.getMax());
        verdict.check(
                lossesWithFewItems.getAverage() <= EXPLORATION / 2,
                "the same with up to five candidates a slot: %.4f",
                lossesWithFewItems.getAverage());
        return verdict.exitStatus();
    }
}
