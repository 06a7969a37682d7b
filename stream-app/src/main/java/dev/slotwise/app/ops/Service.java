package dev.slotwise.app.ops;

import static org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.REPLACE_THREAD;
import static org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.SHUTDOWN_CLIENT;

import dev.slotwise.app.UserError;
import dev.slotwise.app.config.Config;
import dev.slotwise.app.topology.Barriers;
import dev.slotwise.app.topology.Metrics;
import dev.slotwise.app.topology.Offsets;
import dev.slotwise.app.topology.RankingTopology;
import dev.slotwise.app.topology.Wire;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One running instance of the stream processor.
 *
 * <p>A supervisor thread waits for the broker, prepares the topics, starts Kafka Streams and the barriers, and then
 * watches. A fault that may pass is retried without end. Any other, on any thread, completes {@link #failure}, and the
 * owner is expected to close the service and exit.
 */
public final class Service implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Service.class);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(8);

    private final Config config;
    private final Wire wire;
    private final Health health;
    private final Metrics metrics;
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final CompletableFuture<Void> ready = new CompletableFuture<>();
    private final CompletableFuture<String> failure = new CompletableFuture<>();
    private final JvmGcMetrics collections = new JvmGcMetrics();
    private final Endpoints endpoints;
    private final Thread supervisor;

    /** What the supervisor has opened, latest first. Others touch it only once the supervisor has ended. */
    private final Deque<Runnable> closers = new ArrayDeque<>();

    private volatile boolean closing;

    private Service(Config config, Path state, @Nullable EmbeddedBroker broker, @Nullable Instant from) {
        this.config = config;
        wire = new Wire(config);
        health = new Health(wire::isRegistryUp);
        metrics = new Metrics(config, registry);
        gauge("slotwise.ready", () -> health.whyNotReady().isEmpty());
        gauge("slotwise.broker.up", () -> health.brokerUp);
        gauge("slotwise.registry.up", wire::isRegistryUp);
        Gauge.builder("slotwise.state.bytes", () -> DataDirectory.size(state)).register(registry);
        new JvmMemoryMetrics().bindTo(registry);
        collections.bindTo(registry);
        new ProcessorMetrics().bindTo(registry);
        endpoints = new Endpoints(config.http(), health, registry::scrape);
        supervisor = thread("slotwise-supervisor", () -> supervise(StreamsSettings.of(config, state, broker), from));
    }

    /**
     * Starts an instance, and returns at once.
     *
     * @param state the directory for the join's state
     * @param broker takes the place of the config's brokers
     * @param from where an application that has never run starts reading
     * @throws UserError if the port for health and metrics cannot be had
     */
    public static Service start(Config config, Path state, @Nullable EmbeddedBroker broker, @Nullable Instant from) {
        Service service = new Service(config, state, broker, from);
        service.supervisor.start();
        return service;
    }

    /** Completes when the instance first consumes. */
    public CompletableFuture<Void> ready() {
        return ready;
    }

    /** Completes with the reason if the instance cannot go on. */
    public CompletableFuture<String> failure() {
        return failure;
    }

    /** Waits until the instance consumes, or throws a {@link UserError} with the reason why it never will. */
    public Service awaitReady() {
        CompletableFuture.anyOf(ready, failure).join();
        if (!ready.isDone()) {
            close();
            throw new UserError(failure.join());
        }
        return this;
    }

    public int httpPort() {
        return endpoints.port();
    }

    /** Commits what is done and leaves the group, so that other instances take over at once. */
    @Override
    public void close() {
        closing = true;
        wire.stopWaiting();
        stop(supervisor);
        while (!closers.isEmpty()) {
            closers.pop().run();
        }
        endpoints.close();
        collections.close();
        registry.close();
    }

    private void supervise(StreamsConfig settings, @Nullable Instant from)
            throws InterruptedException, ExecutionException {
        Map<String, Object> adminSettings = settings.getAdminConfigs("slotwise-admin");
        adminSettings.putIfAbsent("default.api.timeout.ms", 5000);
        adminSettings.putIfAbsent("request.timeout.ms", 5000);
        Admin admin = Admin.create(adminSettings);
        closers.push(() -> admin.close(Duration.ZERO));
        Offsets offsets = new Offsets(admin, settings.getString(StreamsConfig.APPLICATION_ID_CONFIG));
        Topics topics = new Topics(config, settings, offsets);
        String brokers = String.join(",", settings.getList(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG));
        Monitor monitor = new Monitor(config, offsets, topics, health, brokers, registry);

        AtomicInteger partitions = new AtomicInteger();
        monitor.patiently(() -> {
            topics.createMissing();
            topics.readSizeLimits();
            topics.chooseStart(from);
            partitions.set(topics.joinPartitions());
        });

        Barriers barriers = new Barriers(
                settings, offsets, RankingTopology.inputs(config), RankingTopology.repartitionTopic(config));
        closers.push(barriers::close);
        Thread serving = thread("slotwise-barriers", barriers::serve);
        serving.start();
        closers.push(() -> stop(serving));

        consume(
                new RankingTopology(config, wire, metrics, topics::sizeLimit, barriers::request, Clock.systemUTC())
                        .build(partitions.get()),
                settings,
                topics);
        monitor.watch(metrics);
    }

    private void consume(Topology topology, StreamsConfig settings, Topics topics) {
        KafkaStreams streams = new KafkaStreams(topology, settings);
        closers.push(() -> {
            if (!streams.close(CloseOptions.timeout(CLOSE_TIMEOUT)
                    .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP))) {
                LOG.warn("stopped without a last commit; what was not committed will be processed again");
            }
        });
        streams.setStateListener((now, before) -> {
            health.streams = now;
            if (now == KafkaStreams.State.RUNNING) {
                ready.complete(null);
            } else if (now == KafkaStreams.State.ERROR) {
                fail(new IllegalStateException("Kafka Streams has stopped"));
            }
        });
        streams.setUncaughtExceptionHandler(fault -> {
            if (Faults.isPassing(fault) && !closing) {
                LOG.warn("going back to the last commit: {}", Faults.explain(fault));
                topics.learnFrom(fault);
                return REPLACE_THREAD;
            }
            fail(fault);
            return SHUTDOWN_CLIENT;
        });
        streams.start();
    }

    private void fail(Throwable fault) {
        if (!closing) {
            health.failed = true;
            failure.complete(Faults.explain(fault));
        }
    }

    private void gauge(String name, BooleanSupplier holds) {
        Gauge.builder(name, () -> holds.getAsBoolean() ? 1 : 0).register(registry);
    }

    private Thread thread(String name, Monitor.Step work) {
        return new Thread(
                () -> {
                    try {
                        work.run();
                    } catch (InterruptedException | ExecutionException | RuntimeException | Error e) {
                        fail(e);
                    }
                },
                name);
    }

    private static void stop(Thread thread) {
        thread.interrupt();
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
