package dev.slotwise.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MainTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                       | Usage: slotwise
            chek                     | Did you mean: slotwise check
            --                       | Missing required subcommand
            check                    | Missing required option: '--config=CONFIG'
            -c a replay b            | options follow the verb, as in: slotwise replay -c
            check -c a --colour      | Unknown option: '--colour'
            check -c no-such.yaml    | slotwise: no-such.yaml: no such file
            check -c src             | slotwise: src: is a directory
            check -c pom.xml         | slotwise: pom.xml, line
            """)
    void aMistakeGetsAMessageAndStatusTwo(String args, String message) {
        Cli run = Cli.run((Object[]) (args.isEmpty() ? new String[0] : args.split(" ", -1)));
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains(message).doesNotContain("\tat ", "Exception");
    }

    @Test
    void helpAndResultsGoToStandardOutput() {
        assertThat(Cli.run("check", "--help").out()).startsWith("Usage: slotwise check");
        assertThat(Cli.run("help", "replay").out()).startsWith("Usage: slotwise replay");
        Cli check = Cli.run("check", "-c", "../examples/slotwise.yaml");
        assertThat(check.status()).isZero();
        assertThat(check.out()).contains("exploration: 0.01", "at_least: 0.3", "host: 127.0.0.1");
    }

    @Test
    void messagesCannotDriveTheTerminal() {
        assertThat(Cli.run("check", "-c", "a\u001b[2Jb").err())
                .doesNotContain("\u001b")
                .contains("[2Jb");
    }

    @Test
    void onlyABugGetsAStackTrace() {
        StringWriter err = new StringWriter();
        assertThat(Failures.report(new IllegalStateException("oops"), new PrintWriter(err, true)))
                .isEqualTo(2);
        assertThat(err.toString()).contains("this is a bug", "oops", "\tat ");
    }

    @Test
    void aLoopOfLinksAmongTheLogsIsNamed(@TempDir Path directory) throws IOException {
        Files.createSymbolicLink(directory.resolve("again"), directory);

        Cli run = Cli.run("replay", "-c", "../examples/slotwise.yaml", directory);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("again: a link that leads back");
    }
}
