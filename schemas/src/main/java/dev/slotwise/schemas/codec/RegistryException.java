package dev.slotwise.schemas.codec;

import java.io.IOException;

/** The schema registry gave no usable answer. The record is not at fault, so it must not become a dead letter. */
public final class RegistryException extends IOException {
    private static final long serialVersionUID = 1;

    private final boolean permanent;

    RegistryException(String message, boolean permanent) {
        super(message);
        this.permanent = permanent;
    }

    /** Returns whether asking again is pointless, as when the registry holds an incompatible schema for the topic. */
    public boolean isPermanent() {
        return permanent;
    }
}
