package dev.slotwise.ranking.internal.page;

import dev.slotwise.birkhoff.Grouping;
import dev.slotwise.birkhoff.IntegerPlan;
import dev.slotwise.birkhoff.Term;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The exact chance of each item in each slot, as whole numbers. All that a ranking publishes is computed from these. */
public final class Allocation {
    /** The denominator, unless a signal's scale needs a larger one. */
    static final int USUAL_DENOMINATOR = 1 << 16;

    private static final int ABSENT = -1;

    final IntegerPlan plan;

    /** The items that have any chance. */
    final int[] items;

    /** Their chances, by slot, times the denominator. */
    final int[][] units;

    private final int[] itemOfPlanColumn;
    private final int[] columnOfItem;
    private final List<Demand> grouped = new ArrayList<>();

    /**
     * Rounds the chances of some items, by slot, so that pages balance the demands' groups where they can. The first
     * {@code limited} demands keep a whole-number bound exactly if they all but do.
     */
    Allocation(
            Candidates candidates,
            List<Demand> demands,
            int[] itemOfColumn,
            double[][] chances,
            int denominator,
            int limited) {
        itemOfPlanColumn = itemOfColumn;
        List<Grouping> groupings = new ArrayList<>();
        for (int r = 0; r < demands.size(); r++) {
            Demand demand = demands.get(r);
            Grouping grouping = demand.grouping(itemOfColumn, candidates, r < limited);
            if (grouping != null) {
                groupings.add(grouping);
                grouped.add(demand);
            }
        }
        plan = IntegerPlan.round(chances, denominator, groupings);
        items = plan.support();
        for (int j = 0; j < items.length; j++) {
            items[j] = itemOfColumn[items[j]];
        }
        units = new int[chances.length][];
        Arrays.setAll(units, plan::row);
        columnOfItem = new int[candidates.items()];
        Arrays.fill(columnOfItem, ABSENT);
        for (int j = 0; j < items.length; j++) {
            columnOfItem[items[j]] = j;
        }
    }

    /** Returns the allocation that always shows one page. */
    static Allocation certain(Candidates candidates, int[] page) {
        double[][] chances = new double[page.length][page.length];
        for (int i = 0; i < page.length; i++) {
            chances[i][i] = 1;
        }
        return new Allocation(candidates, List.of(), page, chances, USUAL_DENOMINATOR, 0);
    }

    /** Returns what each slot's units add up to. */
    public int denominator() {
        return plan.denominator();
    }

    /** Returns an item's chance in a slot, both counted from 0, times the denominator. */
    public int units(int slot, int item) {
        return columnOfItem[item] == ABSENT ? 0 : units[slot][columnOfItem[item]];
    }

    /** Returns whether an item has any chance at all. */
    public boolean inPlay(int item) {
        return columnOfItem[item] != ABSENT;
    }

    /** Returns the page that a ticket draws. */
    public Term draw(long ticket) {
        return plan.draw(ticket);
    }

    /** Returns every page. */
    public List<Term> pages() {
        return plan.decompose();
    }

    /** Returns the item in a slot of a page. */
    public int item(Term page, int slot) {
        return itemOfPlanColumn[page.column(slot)];
    }

    /** Returns whether each page's count of the demand's groups is the floor or the ceiling of its mean. */
    boolean balances(Demand demand) {
        int index = grouped.indexOf(demand);
        return index >= 0 && plan.balances(index);
    }

    /** Returns a slot's expected value, given a value for each item. */
    double mean(int slot, double[] values) {
        int[] row = units[slot];
        double sum = 0;
        for (int j = 0; j < items.length; j++) {
            sum += row[j] * values[items[j]];
        }
        return sum / denominator();
    }

    /** Returns the level of each of a demand's cells. */
    double[] levels(Demand demand) {
        double[] levels = new double[demand.cells];
        if (demand.groups == null) {
            for (int i = demand.from; i < demand.to; i++) {
                levels[demand.cell(i, 0)] += mean(i, demand.values);
            }
        } else if (demand.cells > 0) {
            for (int i = demand.from; i < demand.to; i++) {
                for (int j = 0; j < items.length; j++) {
                    levels[demand.cell(i, items[j])] += units[i][j] * demand.values[items[j]] / denominator();
                }
            }
        }
        return levels;
    }

    double expectedNdcg(Candidates candidates) {
        double dcg = 0;
        for (int i = 0; i < units.length; i++) {
            dcg += Candidates.discount(i) * mean(i, candidates.gains);
        }
        return candidates.ndcg(dcg);
    }
}
