package dev.slotwise.app.command;

import dev.slotwise.app.UserError;
import picocli.CommandLine.Option;

/** The {@code --threads} option, as a picocli mixin. */
public final class ThreadsOption {
    private static final int MOST = 1024;

    @Option(names = "--threads", paramLabel = "N", description = "Default: one for each core.")
    private int threads = Runtime.getRuntime().availableProcessors();

    public int count() {
        if (threads < 1 || threads > MOST) {
            throw new UserError("--threads: must be from 1 to " + MOST + ", but is " + threads);
        }
        return threads;
    }
}
