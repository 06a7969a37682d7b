package dev.slotwise.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.slotwise.app.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the README and the pages on rules and the library, and follows every page's links. */
class DocsTest {
    @TempDir
    Path directory;

    @Test
    void theCookbookDoesWhatItsCommentsSay() throws IOException {
        List<String> configs = Docs.blocks("docs/rules.md", "yaml");

        assertThat(configs).hasSizeGreaterThan(5);
        for (String config : configs) {
            Path file = Files.writeString(directory.resolve("config.yaml"), config);
            JsonNode ranking = new ObjectMapper()
                    .readTree(Cli.run("replay", "-c", file, Docs.ROOT.resolve("examples/coffee.jsonl"))
                            .out());
            assertThat(ranking.get("rules")
                            .valueStream()
                            .map(rule -> rule.get("cause")
                                    .asText(rule.get("every_page").asBoolean() ? "every page" : "on average")))
                    .as(config)
                    .containsExactlyElementsOf(Docs.matches(config, "# (.*)"));
        }
    }

    @Test
    void theReadmeShowsThePageThatReplayGives() throws IOException {
        JsonNode ranking = new ObjectMapper().readTree(run("README.md", "replay"));

        for (int i = 0; i < ranking.get("slots").asInt(); i++) {
            assertThat(Docs.page("README.md"))
                    .containsPattern(String.format(
                            Locale.ROOT,
                            "\\| %d \\|[^|]+\\|[ *]+%s[^|]+\\| %.2f \\|",
                            i + 1,
                            ranking.get("items").get(i).asText(),
                            ranking.get("propensities").get(i).asDouble()));
        }
    }

    @Test
    void explainPrintsWhatThePageShows() throws IOException {
        assertThat(Docs.blocks("docs/rules.md", "text"))
                .containsOnly(run("docs/rules.md", "explain"), run("README.md", "explain"));
    }

    /** The tests with outside clients run these two from the operations page. */
    @Test
    void theReadmesKafkaExampleIsTheTestedOne() throws IOException {
        assertThat(Docs.blocks("README.md", "sh").stream().filter(block -> block.contains("9092")))
                .hasSize(2)
                .isSubsetOf(Docs.blocks("docs/operations.md", "sh"));
    }

    @Test
    void theLibrarySnippetsPrintWhatTheirCommentsSay() throws Exception {
        String snippets = String.join("", Docs.blocks("docs/library.md", "java"));
        Path source = Files.writeString(
                directory.resolve("Snippets.java"),
                "import dev.slotwise.birkhoff.*; import dev.slotwise.ranking.*;"
                        + "import dev.slotwise.ranking.experiment.*; import java.util.*;"
                        + "class Snippets { public static void main(String[] args) {\n" + snippets + "}}");

        // Without the vector module, as a program that embeds the library may well be.
        Process java = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        source.toString())
                .redirectErrorStream(true)
                .start();

        assertThat(new String(java.getInputStream().readAllBytes(), UTF_8).lines())
                .containsExactlyElementsOf(Docs.matches(snippets, "// (.*)"));
    }

    @Test
    void everyLinkLeadsSomewhereAndEveryPageIsListed() throws IOException {
        List<String> pages = new ArrayList<>(List.of("README.md"));
        try (Stream<Path> files = Files.list(Docs.ROOT.resolve("docs"))) {
            files.map(file -> "docs/" + file.getFileName())
                    .filter(name -> name.endsWith(".md"))
                    .forEach(pages::add);
        }
        assertThat(Docs.page("README.md")).contains(pages.subList(1, pages.size()));
        for (String page : pages) {
            for (String link : Docs.matches(Docs.page(page), "\\]\\((?!https:)([^)]+)\\)")) {
                String[] parts = link.split("#", 2);
                Path target = parts[0].isEmpty()
                        ? Docs.ROOT.resolve(page)
                        : Docs.ROOT.resolve(page).resolveSibling(parts[0]);
                assertThat(target).as("%s in %s", link, page).exists();
                if (parts.length == 2) {
                    assertThat(Docs.matches(Files.readString(target), "(?m)^#+ (.*)"))
                            .map(heading -> heading.toLowerCase(Locale.ROOT)
                                    .replaceAll("[^\\w -]", "")
                                    .replace(' ', '-'))
                            .as("%s in %s", link, page)
                            .contains(parts[1]);
                }
            }
        }
    }

    private static String run(String page, String verb) throws IOException {
        String command = Docs.matches(Docs.page(page), "(?m)^\\./slotwise (" + verb + " .*)")
                .get(0);
        Cli result = Cli.run((Object[])
                command.replace("examples/", Docs.ROOT + "/examples/").split(" "));
        assertThat(result.status()).as(command).isZero();
        return result.out();
    }
}
