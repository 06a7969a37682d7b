package dev.slotwise.app.config;

import dev.slotwise.app.Printable;
import dev.slotwise.app.config.Settings.Setting;
import dev.slotwise.ranking.Policy;
import dev.slotwise.ranking.Query;
import dev.slotwise.ranking.Rule;
import dev.slotwise.ranking.experiment.Split;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Builds a {@link Config} from the file's sections, and checks the settings against each other. */
final class ConfigReader {
    private ConfigReader() {}

    static Config read(Section root) {
        long seed = root.get(Settings.SEED);
        Map<String, Policy> policies = policies(root.section("policies"));
        return new Config(
                seed,
                policies,
                Config.DEFAULT_POLICY,
                queryTypes(root.section("query_types"), policies.keySet()),
                root.has("experiment") ? experiment(root.section("experiment"), policies.keySet()) : null,
                root.section("warm_start").get(Settings.WARM_START),
                root.section("plan_cache").get(Settings.PLAN_CACHE),
                join(root.section("join")),
                evaluate(root.section("evaluate")),
                topics(root.section("topics")),
                root.section("output").get(Settings.FORMAT),
                root.has("schema_registry") ? registry(root.section("schema_registry")) : null,
                http(root.section("http")),
                KafkaSettings.read(root.section("kafka")));
    }

    private static Map<String, Policy> policies(Section section) {
        Map<String, Policy> policies = new LinkedHashMap<>();
        for (String name : section.keys()) {
            policies.put(name, policy(section.section(name)));
        }
        if (!policies.containsKey(Config.DEFAULT_POLICY)) {
            throw section.at(Config.DEFAULT_POLICY)
                    .error("is required"
                            + (policies.isEmpty() ? "" : "; there is only " + String.join(", ", policies.keySet())));
        }
        return Collections.unmodifiableMap(policies);
    }

    private static Policy policy(Section section) {
        return section.checked(() -> {
            Policy.Builder policy = Policy.builder().kind(section.get(Settings.KIND));
            section.get(Settings.SLOTS).ifPresentOrElse(policy::slots, policy::allSlots);
            return policy.gain(section.get(Settings.GAIN))
                    .exploration(section.get(Settings.EXPLORATION))
                    .drawBy(section.get(Settings.DRAW_BY))
                    .rules(section.sections("rules").stream()
                            .map(ConfigReader::rule)
                            .toList())
                    .build();
        });
    }

    private static Rule rule(Section section) {
        Rule unbounded = subject(section);
        Type.Slots slots = section.get(Settings.RULE_SLOTS);
        Double floor = section.find(Settings.AT_LEAST);
        Double ceiling = section.find(Settings.AT_MOST);
        return section.checked(() -> {
            Rule rule = unbounded.slots(slots.first(), slots.last());
            rule = floor == null ? rule : rule.atLeast(floor);
            return ceiling == null ? rule : rule.atMost(ceiling);
        });
    }

    private static Rule subject(Section section) {
        String signal = section.find(Settings.SIGNAL);
        String attribute = section.find(Settings.EACH);
        if (signal != null && attribute == null) {
            return section.get(Settings.TOTAL) ? Rule.total(signal) : Rule.perSlot(signal);
        }
        if (signal != null || attribute == null) {
            throw section.error("needs either signal or each" + (signal == null ? "" : ", not both"));
        }
        if (section.has("total") && !section.get(Settings.TOTAL)) {
            throw section.at(Settings.TOTAL).error("a rule with each always bounds a total");
        }
        return Rule.each(attribute);
    }

    private static Map<String, String> queryTypes(Section section, Set<String> policies) {
        Map<String, String> types = new LinkedHashMap<>();
        for (String type : section.keys()) {
            types.put(type, known(section.read(type, Settings.TYPE_POLICY.type(), null), section.at(type), policies));
        }
        return Collections.unmodifiableMap(types);
    }

    private static String known(String policy, Value place, Set<String> policies) {
        if (!policies.contains(policy)) {
            throw place.error(Spelling.unknown("policy", policy, policies));
        }
        return policy;
    }

    private static Config.Experiment experiment(Section section, Set<String> policies) {
        String key = section.get(Settings.KEY);
        Query.Field unit = section.get(Settings.UNIT);
        double coverage = section.get(Settings.COVERAGE);
        List<Section> listed = section.sections("variants");
        if (listed.size() < 2) {
            throw section.at("variants").error("an experiment needs at least two");
        }
        boolean weighted = listed.stream().anyMatch(variant -> variant.has("weight"));
        Map<String, Integer> uses = new HashMap<>();
        Set<String> names = new HashSet<>();
        List<Config.Variant> variants = new ArrayList<>();
        for (Section variant : listed) {
            String policy = known(variant.get(Settings.VARIANT_POLICY), variant.at(Settings.VARIANT_POLICY), policies);
            int use = uses.merge(policy, 1, Integer::sum);
            String name = variant.get(Settings.VARIANT_NAME, use == 1 ? policy : policy + "-" + use);
            if (!names.add(name)) {
                throw variant.at(Settings.VARIANT_NAME).error(Printable.quoted(name) + " names two variants");
            }
            double weight = weighted ? variant.get(Settings.WEIGHT) : variant.get(Settings.WEIGHT, 1.0 / listed.size());
            variants.add(new Config.Variant(name, policy, weight));
        }
        double[] weights = variants.stream().mapToDouble(Config.Variant::weight).toArray();
        return new Config.Experiment(
                key, unit, List.copyOf(variants), section.checked(() -> Split.of(key, coverage, weights)));
    }

    private static Config.Join join(Section section) {
        return new Config.Join(
                section.get(Settings.WAIT), section.get(Settings.RETENTION), Set.copyOf(section.get(Settings.INLINE)));
    }

    private static Config.Evaluate evaluate(Section section) {
        return new Config.Evaluate(section.get(Settings.WINDOW), section.get(Settings.EXAMINATION));
    }

    private static Config.Topics topics(Section section) {
        Config.Topics topics = new Config.Topics(
                section.get(Settings.RELEVANCE),
                section.get(Settings.DIVERSITY),
                section.get(Settings.RANKINGS),
                section.get(Settings.POSITIONS),
                section.get(Settings.DEAD_LETTERS),
                section.find(Settings.POLICIES),
                section.get(Settings.PARTITIONS),
                section.find(Settings.REPLICATION));
        for (Setting<String> other : List.of(
                Settings.DIVERSITY, Settings.RANKINGS, Settings.POSITIONS, Settings.DEAD_LETTERS, Settings.POLICIES)) {
            for (Setting<String> input : List.of(Settings.RELEVANCE, Settings.DIVERSITY)) {
                if (!other.equals(input) && section.get(input).equals(section.find(other))) {
                    throw section.at(other)
                            .error("is the same topic as " + input.path() + ", which needs one of its own");
                }
            }
        }
        return topics;
    }

    private static Config.SchemaRegistry registry(Section section) {
        URI url = section.get(Settings.REGISTRY_URL);
        String username = section.find(Settings.USERNAME);
        Config.Secret password = section.find(Settings.PASSWORD);
        if (url.getUserInfo() != null) {
            if (username != null || password != null) {
                throw section.at(Settings.REGISTRY_URL)
                        .error("holds credentials, and so do username and password; keep one");
            }
            String[] credentials = url.getUserInfo().split(":", 2);
            username = credentials[0];
            password = new Config.Secret(credentials.length > 1 ? credentials[1] : "");
            url = URI.create(url.toString().replace(url.getRawUserInfo() + "@", ""));
        }
        if ((username == null) != (password == null)) {
            throw section.error("username and password go together");
        }
        Path truststore = section.find(Settings.TRUSTSTORE);
        return new Config.SchemaRegistry(
                url, username, password, truststore, section.find(Settings.TRUSTSTORE_PASSWORD));
    }

    private static Config.Http http(Section section) {
        return new Config.Http(section.get(Settings.HOST), section.get(Settings.PORT), section.has("port"));
    }
}
