package dev.slotwise.ranking;

import dev.slotwise.birkhoff.Term;
import dev.slotwise.ranking.internal.page.Allocation;
import dev.slotwise.ranking.internal.page.Attainment;
import dev.slotwise.ranking.internal.page.Candidates;
import dev.slotwise.ranking.internal.page.Plan;
import dev.slotwise.ranking.internal.page.Planner;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The page drawn for one query, and the random policy that it was drawn from. Every probability is exactly that of the
 * sampler. Immutable.
 */
public final class Ranking {
    /** How the ranking came about. Where several apply, the later one is given. */
    public enum Status {
        /** Every rule is met. */
        OK,
        /** Some rule falls short. */
        RELAXED,
        /** A signal did not arrive, and the query was ranked without the rules on it. */
        MISSING_SIGNAL,
        /** The solver failed: relevance order, with pins and whole-page ceilings kept. */
        FALLBACK
    }

    private final List<Item> candidates;
    private final Planner.Result result;
    private final Allocation allocation;
    private final Candidates sorted;
    private final long ticket;
    private final int slots;
    private final List<RuleOutcome> rules;

    /** Null until asked for, since estimators read only probabilities. Threads that race to set it draw alike. */
    private @Nullable Drawn drawn;

    private record Drawn(Term page, List<String> items) {}

    Ranking(Query query, Request request, Planner.Result result, long ticket) {
        this.result = result;
        candidates = query.items();
        allocation = result.plan().allocation();
        this.ticket = ticket;
        sorted = request.candidates;
        slots = sorted.slots();
        rules = outcomes(request, result.plan());
    }

    private Drawn drawn() {
        Drawn known = drawn;
        if (known == null) {
            Term page = allocation.draw(ticket);
            known = new Drawn(page, order(page));
            drawn = known;
        }
        return known;
    }

    private List<String> order(Term page) {
        String[] ids = new String[candidates.size()];
        boolean[] shown = new boolean[ids.length];
        for (int i = 0; i < slots; i++) {
            int item = allocation.item(page, i);
            ids[i] = candidates.get(item).id();
            shown[item] = true;
        }
        for (int rank = 0, next = slots; next < ids.length; rank++) {
            if (!shown[sorted.byScore(rank)]) {
                ids[next++] = candidates.get(sorted.byScore(rank)).id();
            }
        }
        return Collections.unmodifiableList(Arrays.asList(ids));
    }

    private static List<RuleOutcome> outcomes(Request request, Plan plan) {
        List<RuleOutcome> outcomes = new ArrayList<>();
        Iterator<Attainment> attainments = plan.attainments().iterator();
        for (Rule rule : request.policy.rules()) {
            outcomes.add(
                    request.lacksSignal(outcomes.size())
                            ? RuleOutcome.missing(rule)
                            : RuleOutcome.of(rule, attainments.next()));
        }
        return List.copyOf(outcomes);
    }

    /** Returns how the ranking came about. */
    public Status status() {
        if (result.plan().failed()) {
            return Status.FALLBACK;
        }
        Status status = Status.OK;
        for (RuleOutcome rule : rules) {
            if (rule.cause().orElse(null) == RuleOutcome.Cause.MISSING_SIGNAL) {
                return Status.MISSING_SIGNAL;
            }
            status = rule.cause().isPresent() ? Status.RELAXED : status;
        }
        return status;
    }

    /** Returns the number of slots on the page: the policy's, or the number of candidates if that is less. */
    public int slots() {
        return slots;
    }

    /** Returns the number of candidates. */
    public int candidates() {
        return candidates.size();
    }

    /** Returns every candidate's id once: the page, then the rest by score, ties in input order. */
    public List<String> items() {
        return drawn().items();
    }

    /** Returns, for each slot, the chance that the item drawn is in that slot. */
    public double[] propensities() {
        Term page = drawn().page();
        double[] propensities = new double[slots];
        Arrays.setAll(propensities, i -> probability(i + 1, allocation.item(page, i)));
        return propensities;
    }

    /** Returns the chance of the whole page. */
    public double pagePropensity() {
        return (double) drawn().page().weight() / denominator();
    }

    /** Returns the policy's expected NDCG at its number of slots. */
    public double expectedNdcg() {
        return result.plan().expectedNdcg();
    }

    /** Returns a number that is never below the best NDCG of any policy at the levels reached. */
    public double optimumBound() {
        return result.plan().optimumBound();
    }

    /** Returns how each of the policy's rules fared, in order. */
    public List<RuleOutcome> rules() {
        return rules;
    }

    /**
     * Returns the chance that a candidate is shown in a slot.
     *
     * @param slot the slot, counted from 1
     * @param item the candidate's index in {@link Query#items()}
     */
    public double probability(int slot, int item) {
        if (slot < 1 || slot > slots) {
            throw new IllegalArgumentException("slot: must be from 1 to " + slots + ", but is " + slot);
        }
        if (item < 0 || item >= candidates.size()) {
            throw new IllegalArgumentException(
                    "item: must be from 0 to " + (candidates.size() - 1) + ", but is " + item);
        }
        return (double) allocation.units(slot - 1, item) / denominator();
    }

    /** Returns where each candidate lands on average, in the order of {@link Query#items()}. */
    public List<Position> positions() {
        List<Position> positions = new ArrayList<>(candidates.size());
        double whole = denominator();
        for (int j = 0; j < candidates.size(); j++) {
            long onPage = 0;
            long position = 0;
            double exposure = 0;
            for (int i = 0, end = allocation.inPlay(j) ? slots : 0; i < end; i++) {
                long units = allocation.units(i, j);
                onPage += units;
                position += units * (i + 1);
                exposure += units * Candidates.discount(i);
            }
            position += (denominator() - onPage) * (slots + 1);
            positions.add(new Position(candidates.get(j).id(), position / whole, onPage / whole, exposure / whole));
        }
        return Collections.unmodifiableList(positions);
    }

    /** Returns the number that the weights of {@link #pages()} add up to: a power of two, usually 65,536. */
    public int denominator() {
        return allocation.denominator();
    }

    /** Returns every page that the policy can show. Each call decomposes the whole plan, which a draw need not. */
    public List<Page> pages() {
        return allocation.pages().stream()
                .map(term -> new Page(
                        term.weight(),
                        IntStream.range(0, slots)
                                .mapToObj(i ->
                                        candidates.get(allocation.item(term, i)).id())
                                .toList()))
                .toList();
    }

    /** Returns the number of linear systems solved. Unlike the rest, it depends on the warm start. */
    public int solverSteps() {
        return result.steps();
    }

    /** Returns whether a warm start gave the answer. It never changes the answer. */
    public boolean warmStarted() {
        return result.warm();
    }
}
