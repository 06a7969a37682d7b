package dev.slotwise.app.config;

import dev.slotwise.app.UserError;
import dev.slotwise.ranking.Policy;
import dev.slotwise.ranking.Query;
import dev.slotwise.ranking.Ranker;
import dev.slotwise.ranking.experiment.Split;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A valid config with its defaults filled in. {@link Settings} says what each key means. Maps keep the file's order. */
public record Config(
        long seed,
        Map<String, Policy> policies,
        String usualPolicy,
        Map<String, String> queryTypes,
        @Nullable Experiment experiment,
        boolean warmStart,
        int planCacheSize,
        Join join,
        Evaluate evaluate,
        Topics topics,
        Format outputFormat,
        @Nullable SchemaRegistry schemaRegistry,
        Http http,
        Kafka kafka) {

    /** The name of the policy that every config has. */
    public static final String DEFAULT_POLICY = "default";

    /** What {@code check}, logs and messages show in place of a secret. */
    static final String HIDDEN = "[hidden]";

    /** Reads a file, with the process's environment. Throws {@link UserError} if it is missing or wrong. */
    public static Config load(Path file) {
        return ConfigFile.load(file).config();
    }

    /** Reads YAML text, with the process's environment. Throws {@link UserError} if it is wrong. */
    public static Config parse(String yaml) {
        return ConfigFile.parse("config", yaml, System.getenv()).config();
    }

    /** Returns a new ranker with this config's seed, warm starts and plan cache. */
    public Ranker newRanker() {
        return Ranker.builder()
                .seed(seed)
                .warmStart(warmStart)
                .planCache(planCacheSize)
                .build();
    }

    /** Returns a policy by name. Throws {@link UserError} if there is none. */
    public Policy policy(String name) {
        Policy policy = policies.get(name);
        if (policy == null) {
            throw new UserError(Spelling.unknown("policy", name, policies.keySet()));
        }
        return policy;
    }

    /** Returns this config with one policy for every query. Throws {@link UserError} if it has none of that name. */
    public Config servingOnly(String name) {
        return new Config(
                seed,
                Map.of(name, policy(name)),
                name,
                Map.of(),
                null,
                warmStart,
                planCacheSize,
                join,
                evaluate,
                topics,
                outputFormat,
                schemaRegistry,
                http,
                kafka);
    }

    /** Chooses a query's policy: by its type, else by the experiment if it has the unit, else the default. */
    public Choice choose(String queryId, @Nullable String query, @Nullable String queryType, @Nullable String userId) {
        String byType = queryType == null ? null : queryTypes.get(queryType);
        if (byType == null && experiment != null) {
            String unit = experiment.unitOf(queryId, query, queryType, userId);
            OptionalInt index =
                    unit == null ? OptionalInt.empty() : experiment.split().variantOf(unit);
            if (index.isPresent()) {
                Variant variant = experiment.variants().get(index.getAsInt());
                return new Choice(variant.policy(), policy(variant.policy()), experiment.key(), variant.name());
            }
        }
        String name = Objects.requireNonNullElse(byType, usualPolicy);
        return new Choice(name, policy(name), null, null);
    }

    /** A query's policy with its name, and the experiment's key and the variant's name if it takes part. */
    public record Choice(
            String name,
            Policy policy,
            @Nullable String experiment,
            @Nullable String variant) {}

    /** An A/B test. Lifts are measured against the first variant. */
    public record Experiment(String key, Query.Field unit, List<Variant> variants, Split split) {
        /** Returns the one of a query's fields that the experiment assigns by. */
        public @Nullable String unitOf(
                String queryId, @Nullable String query, @Nullable String queryType, @Nullable String userId) {
            return switch (unit) {
                case QUERY_ID -> queryId;
                case QUERY -> query;
                case QUERY_TYPE -> queryType;
                case USER_ID -> userId;
            };
        }
    }

    public record Variant(String name, String policy, double weight) {}

    /** {@code maxWait} is the key {@code join.wait}. */
    public record Join(Duration maxWait, Duration retention, Set<String> inline) {}

    /** {@code examination} is by slot, or empty for 1 / log2(1 + slot). */
    public record Evaluate(Duration window, List<Double> examination) {}

    /** {@code partitions} and {@code replication} are for topics that {@code run} creates; null leaves it to the broker. */
    public record Topics(
            String relevance,
            String diversity,
            String rankings,
            String positions,
            String deadLetters,
            @Nullable String policies,
            int partitions,
            @Nullable Integer replication) {}

    public enum Format {
        JSON,
        AVRO
    }

    /** The URL never holds credentials: those written in it become the username and password. */
    public record SchemaRegistry(
            URI url,
            @Nullable String username,
            @Nullable Secret password,
            @Nullable Path truststore,
            @Nullable Secret truststorePassword) {}

    /** {@code portGiven} is false where the port is only the default. */
    public record Http(String host, int port, boolean portGiven) {}

    /** Text that is never printed. */
    public record Secret(String value) {
        @Override
        public String toString() {
            return HIDDEN;
        }
    }

    /** Kafka Streams properties. They always include {@code bootstrap.servers} and {@code application.id}. */
    public record Kafka(Map<String, String> properties) {
        @Override
        public String toString() {
            return "Kafka" + new TreeSet<>(properties.keySet());
        }
    }
}
