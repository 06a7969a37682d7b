package dev.slotwise.app.io;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A number of threads, one of which is the caller's: it takes on queued work whenever it would wait. So one thread
 * means exactly one, and no core idles while another reads or writes.
 */
public final class Workers implements AutoCloseable {
    private final BlockingQueue<Runnable> queue = new LinkedBlockingQueue<>();
    private final List<Thread> others = new ArrayList<>();

    public Workers(int threads) {
        for (int i = 1; i < threads; i++) {
            Thread thread = new Thread(this::work, "slotwise-worker-" + i);
            thread.setDaemon(true);
            thread.start();
            others.add(thread);
        }
    }

    /** Returns how many tasks a stage should have under way, to keep every thread busy. */
    public int depth() {
        return 1 + 4 * Math.min(others.size(), 4) + others.size();
    }

    public <T> CompletableFuture<T> submit(Supplier<T> task) {
        return CompletableFuture.supplyAsync(task, queue::add);
    }

    /** Returns a task's result, and works on any task until it is there. */
    public <T> T await(CompletableFuture<T> task) {
        Runnable next;
        while (!task.isDone() && (next = queue.poll()) != null) {
            next.run();
        }
        try {
            return task.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Applies a function to each input on any thread, and returns the results in order. */
    public <I, T> List<T> map(List<I> inputs, Function<I, T> function) {
        List<CompletableFuture<T>> tasks = inputs.stream()
                .map(input -> submit(() -> function.apply(input)))
                .toList();
        return tasks.stream().map(this::await).toList();
    }

    private void work() {
        try {
            while (true) {
                queue.take().run();
            }
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        queue.clear();
        others.forEach(Thread::interrupt);
    }
}
