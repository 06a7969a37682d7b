package dev.slotwise.app.ops;

import dev.slotwise.app.Labels;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.apache.kafka.streams.KafkaStreams.State;

/** Whether the service is alive, and whether it is ranking. Safe across threads. */
final class Health {
    private final BooleanSupplier registryUp;
    volatile State streams = State.CREATED;
    volatile boolean brokerUp;
    volatile boolean failed;

    Health(BooleanSupplier registryUp) {
        this.registryUp = registryUp;
    }

    /** An outage elsewhere is no reason: a restart would not mend it. */
    Optional<String> whyNotLive() {
        return failed ? Optional.of("failed") : Optional.empty();
    }

    Optional<String> whyNotReady() {
        if (failed) {
            return whyNotLive();
        } else if (!brokerUp) {
            return Optional.of("waiting for the broker");
        } else if (!registryUp.getAsBoolean()) {
            return Optional.of("waiting for the schema registry");
        }
        State state = streams;
        return state == State.RUNNING ? Optional.empty() : Optional.of(Labels.of(state));
    }
}
