package dev.slotwise.app.ops;

import dev.slotwise.app.config.Config;
import dev.slotwise.app.topology.Offsets;
import dev.slotwise.app.topology.RankingTopology;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownMemberIdException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The application's topics on the brokers: that they exist, how much they take, and where reading starts. */
final class Topics {
    private static final Logger LOG = LoggerFactory.getLogger(Topics.class);
    private static final String SIZE_LIMIT = "max.message.bytes";
    private static final int KAFKA_SIZE_LIMIT = 1 << 20;

    private final Config config;
    private final StreamsConfig settings;
    private final Offsets offsets;
    private final Admin admin;
    private final List<String> inputs;
    private final List<String> outputs;
    private final String sizeLimit;
    private final int requestLimit;
    private final Map<String, Integer> sizeLimits = new ConcurrentHashMap<>();
    /** The topics whose limit may not be read, and is assumed. */
    private final Set<String> assumed = ConcurrentHashMap.newKeySet();

    Topics(Config config, StreamsConfig settings, Offsets offsets) {
        this.config = config;
        this.settings = settings;
        this.offsets = offsets;
        admin = offsets.admin();
        inputs = RankingTopology.inputs(config);
        outputs = RankingTopology.outputs(config).values().stream().distinct().toList();
        sizeLimit = String.valueOf(settings.originals().get("topic." + SIZE_LIMIT));
        requestLimit =
                Integer.parseInt(String.valueOf(settings.getProducerConfigs("").get("max.request.size")));
    }

    /** Returns the inputs and outputs that do not exist. */
    List<String> missing() throws InterruptedException, ExecutionException {
        Set<String> existing = admin.listTopics().names().get();
        return Stream.concat(inputs.stream(), outputs.stream())
                .filter(topic -> !existing.contains(topic))
                .toList();
    }

    void createMissing() throws InterruptedException, ExecutionException {
        Optional<Short> replication =
                Optional.ofNullable(config.topics().replication()).map(Integer::shortValue);
        List<NewTopic> topics = missing().stream()
                .map(name -> new NewTopic(name, Optional.of(config.topics().partitions()), replication)
                        .configs(outputs.contains(name) ? Map.of(SIZE_LIMIT, sizeLimit) : Map.of()))
                .toList();
        for (var creation : admin.createTopics(topics).values().entrySet()) {
            try {
                creation.getValue().get();
                LOG.info("created the topic {}", creation.getKey());
            } catch (ExecutionException e) {
                rethrowUnless(e, TopicExistsException.class);
            }
        }
        // Waits for every leader. A producer that writes to a partition as it comes up can have its batches taken out
        // of order, and then retries until it times out.
        offsets.ends(inputs);
        offsets.ends(outputs);
    }

    /** Returns the join's partitions. Once its topic exists they stay as they are, however the inputs grow. */
    int joinPartitions() throws InterruptedException, ExecutionException {
        String repartition = RankingTopology.repartitionTopic(config);
        List<String> topics = admin.listTopics().names().get().contains(repartition) ? List.of(repartition) : inputs;
        return admin.describeTopics(topics).allTopicNames().get().values().stream()
                .mapToInt(topic -> topic.partitions().size())
                .max()
                .orElseThrow();
    }

    /** Returns the most bytes that can be sent to a topic in one record, as last read. */
    int sizeLimit(String topic) {
        Integer known = sizeLimits.get(topic);
        return Math.min(requestLimit, known == null ? Integer.parseInt(sizeLimit) : known);
    }

    void readSizeLimits() throws InterruptedException, ExecutionException {
        List<String> written = new ArrayList<>(outputs);
        written.add(RankingTopology.repartitionTopic(config));
        written.add(RankingTopology.changelogTopic(config));
        List<ConfigResource> resources = written.stream()
                .map(topic -> new ConfigResource(ConfigResource.Type.TOPIC, topic))
                .toList();
        for (var each : admin.describeConfigs(resources).values().entrySet()) {
            String topic = each.getKey().name();
            try {
                sizeLimits.put(
                        topic,
                        Integer.valueOf(each.getValue().get().get(SIZE_LIMIT).value()));
                assumed.remove(topic);
            } catch (ExecutionException e) {
                if (e.getCause() instanceof AuthorizationException) {
                    sizeLimits.putIfAbsent(topic, KAFKA_SIZE_LIMIT);
                    assumed.add(topic);
                } else if (outputs.contains(topic) && !sizeLimits.containsKey(topic)) {
                    throw e;
                } else {
                    rethrowUnless(e, UnknownTopicOrPartitionException.class);
                }
            }
        }
    }

    /** Halves the assumed limit of a topic that has turned a record away, which would otherwise be sent for ever. */
    void learnFrom(Throwable fault) {
        for (String topic : assumed) {
            if (Faults.isTooLargeFor(topic, fault)) {
                int halved = sizeLimit(topic) / 2;
                sizeLimits.put(topic, halved);
                LOG.warn(
                        "{} takes less than was assumed, so its records are now held to {} bytes; "
                                + "allow DescribeConfigs on it to have its own limit used",
                        topic,
                        halved);
            }
        }
    }

    /**
     * Commits where a new application starts reading, unless that is the beginning. Left to the consumer, records that
     * it skipped would look to the barriers like a backlog that never clears.
     */
    void chooseStart(@Nullable Instant from) throws InterruptedException, ExecutionException {
        String reset = String.valueOf(settings.getMainConsumerConfigs("", "", 1).get("auto.offset.reset"));
        Instant start = from;
        if (start == null && reset.equals("latest")) {
            start = Instant.now();
        } else if (start == null && reset.startsWith("by_duration:")) {
            start = Instant.now().minus(Duration.parse(reset.substring(reset.indexOf(':') + 1)));
        }
        if (start == null) {
            return;
        }
        if (offsets.committed().keySet().stream().anyMatch(partition -> inputs.contains(partition.topic()))) {
            LOG.info("{} has run before, so it goes on from where it was", offsets.group());
            return;
        }
        Map<TopicPartition, OffsetAndMetadata> starts = new HashMap<>();
        offsets.ends(inputs).forEach((partition, end) -> starts.put(partition, new OffsetAndMetadata(end)));
        // Signals from before the start still count for the first queries.
        Map<String, Instant> times = Map.of(
                config.topics().relevance(),
                start,
                config.topics().diversity(),
                start.minus(config.join().retention()));
        for (Map.Entry<String, Instant> time : times.entrySet()) {
            OffsetSpec spec =
                    OffsetSpec.forTimestamp(Math.max(0, time.getValue().toEpochMilli()));
            offsets.find(List.of(time.getKey()), spec).forEach((partition, offset) -> {
                if (offset >= 0) {
                    starts.put(partition, new OffsetAndMetadata(offset));
                }
            });
        }
        try {
            admin.alterConsumerGroupOffsets(offsets.group(), starts).all().get();
            LOG.info("starting from {}", start);
        } catch (ExecutionException e) {
            rethrowUnless(e, UnknownMemberIdException.class);
            LOG.info("another instance of {} is running, and has chosen the start", offsets.group());
        }
    }

    private static void rethrowUnless(ExecutionException e, Class<? extends Exception> expected)
            throws ExecutionException {
        if (!expected.isInstance(e.getCause())) {
            throw e;
        }
    }
}
