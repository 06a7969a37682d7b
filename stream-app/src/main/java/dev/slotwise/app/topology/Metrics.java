package dev.slotwise.app.topology;

import dev.slotwise.app.Labels;
import dev.slotwise.app.config.Config;
import dev.slotwise.app.engine.Ranked;
import dev.slotwise.app.engine.SignalCensus;
import dev.slotwise.ranking.Ranking;
import dev.slotwise.schemas.Event;
import dev.slotwise.schemas.RankingRecord;
import dev.slotwise.schemas.RankingRecord.RuleResult;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What the topology counts and times. Safe across threads. */
public final class Metrics {
    static final int MOST_QUERY_TYPES = 50;
    private static final int LONGEST_QUERY_TYPE = 60;

    private final MeterRegistry registry;
    private final SignalCensus census;
    private final Set<JoinState> joins = ConcurrentHashMap.newKeySet();
    private final Set<String> queryTypes = new HashSet<>();
    private final Timer latency;
    private final Timer ranking;
    private final DistributionSummary steps;
    private final Counter warmStarts;
    private volatile boolean missedSignals;

    public Metrics(Config config, MeterRegistry registry) {
        this.registry = registry;
        census = new SignalCensus(config);
        latency = histogram("slotwise.latency", 1, 2, 5, 10, 20, 50, 100, 200, 300, 500, 1000, 5000, 30_000)
                .description("From the relevance record's Kafka time until its ranking is sent")
                .register(registry);
        ranking = histogram("slotwise.rank", 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 50, 200, 1000)
                .description("Solving, rounding and drawing one query")
                .register(registry);
        steps = registry.summary("slotwise.solver.steps");
        warmStarts = registry.counter("slotwise.warm.start.hits");
        Gauge.builder("slotwise.waiting.queries", this::waiting).register(registry);
        // A series that starts at 0 lets Prometheus see its first increase.
        RankingTopology.inputs(config).forEach(this::deadLetters);
        for (Ranking.Status status : Ranking.Status.values()) {
            statuses(Labels.of(status));
        }
        config.policies().forEach((name, policy) -> {
            ndcgGivenUp(name);
            for (int i = 0; i < policy.rules().size(); i++) {
                shortfall(name, i, policy.rules().get(i).name());
            }
        });
    }

    /** Returns the census's warnings. Those of signals that no event has carried wait until a query has gone without one. */
    public List<String> warnings() {
        return missedSignals ? census.warnings() : census.boundWarnings();
    }

    void read(Event event) {
        census.see(event);
    }

    void refused(String topic) {
        deadLetters(topic).increment();
    }

    void ranked(Ranked ranked, long rankNanos, long latencyMillis) {
        RankingRecord record = ranked.ranking();
        latency.record(Math.max(0, latencyMillis), TimeUnit.MILLISECONDS);
        ranking.record(rankNanos, TimeUnit.NANOSECONDS);
        steps.record(ranked.result().solverSteps());
        warmStarts.increment(ranked.result().warmStarted() ? 1 : 0);
        statuses(record.status()).increment();
        registry.counter("slotwise.queries", "query_type", capped(record.queryType()), "status", record.status())
                .increment();
        ndcgGivenUp(record.policy()).record(ranked.ndcgGivenUp());
        for (int i = 0; i < record.rules().size(); i++) {
            RuleResult rule = record.rules().get(i);
            String name = Objects.requireNonNullElse(rule.signal(), String.valueOf(rule.each()));
            shortfall(record.policy(), i, name).record(rule.shortfall());
        }
        if (!record.missingSignals().isEmpty()) {
            missedSignals = true;
        }
    }

    void watch(JoinState join) {
        joins.add(join);
    }

    void unwatch(JoinState join) {
        joins.remove(join);
    }

    private int waiting() {
        return joins.stream().mapToInt(JoinState::waiting).sum();
    }

    private Counter statuses(String status) {
        return registry.counter("slotwise.rankings", "status", status);
    }

    private Counter deadLetters(String topic) {
        return registry.counter("slotwise.dead.letters", "topic", topic);
    }

    private DistributionSummary ndcgGivenUp(String policy) {
        return registry.summary("slotwise.ndcg.given.up", "policy", policy);
    }

    private DistributionSummary shortfall(String policy, int index, String name) {
        return registry.summary("slotwise.rule.shortfall", "policy", policy, "rule", (index + 1) + ":" + name);
    }

    private synchronized String capped(@Nullable String queryType) {
        if (queryType == null) {
            return "(none)";
        }
        if (queryTypes.size() < MOST_QUERY_TYPES && queryType.length() <= LONGEST_QUERY_TYPE) {
            queryTypes.add(queryType);
        }
        return queryTypes.contains(queryType) ? queryType : "(other)";
    }

    private static Timer.Builder histogram(String name, double... millis) {
        return Timer.builder(name)
                .serviceLevelObjectives(Arrays.stream(millis)
                        .mapToObj(bound -> Duration.ofNanos(Math.round(bound * 1e6)))
                        .toArray(Duration[]::new));
    }
}
