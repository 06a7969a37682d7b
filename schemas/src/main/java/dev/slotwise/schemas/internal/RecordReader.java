package dev.slotwise.schemas.internal;

import dev.slotwise.schemas.DeadLetter;
import dev.slotwise.schemas.PolicyRecord;
import dev.slotwise.schemas.PolicyRecord.WeightedPage;
import dev.slotwise.schemas.PositionsRecord;
import dev.slotwise.schemas.PositionsRecord.ItemPosition;
import dev.slotwise.schemas.RankingRecord;
import dev.slotwise.schemas.RankingRecord.RuleResult;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads back the fields of one record that Slotwise wrote, from a cursor that is inside its object. */
final class RecordReader {
    private final JsonCursor in;

    RecordReader(JsonCursor in) {
        this.in = in;
    }

    RankingRecord ranking() throws IOException {
        String queryId = null;
        Long timestamp = null;
        String queryType = null;
        String userId = null;
        String policy = null;
        String policyVersion = null;
        String experiment = null;
        String variant = null;
        String status = null;
        Integer slots = null;
        List<String> items = null;
        List<Double> propensities = null;
        Double pagePropensity = null;
        Double expectedNdcg = null;
        Double optimumBound = null;
        List<RuleResult> rules = null;
        List<String> missingSignals = null;
        for (String field = in.nextField(); field != null; field = in.nextField()) {
            switch (field) {
                case "query_id" -> queryId = in.text();
                case "timestamp" -> timestamp = in.exactLong();
                case "query_type" -> queryType = in.text();
                case "user_id" -> userId = in.text();
                case "policy" -> policy = in.text();
                case "policy_version" -> policyVersion = in.text();
                case "experiment" -> experiment = in.text();
                case "variant" -> variant = in.text();
                case "status" -> status = in.text();
                case "slots" -> slots = in.integer();
                case "items" -> items = in.list(in::text);
                case "propensities" -> propensities = in.list(in::number);
                case "page_propensity" -> pagePropensity = in.number();
                case "expected_ndcg" -> expectedNdcg = in.number();
                case "optimum_bound" -> optimumBound = in.number();
                case "rules" -> rules = in.list(this::ruleResult);
                case "missing_signals" -> missingSignals = in.list(in::text);
                default -> in.skip();
            }
        }
        return consistent(new RankingRecord(
                in.required("query_id", queryId),
                in.required("timestamp", timestamp),
                queryType,
                userId,
                in.required("policy", policy),
                in.required("policy_version", policyVersion),
                experiment,
                variant,
                in.required("status", status),
                in.required("slots", slots),
                in.required("items", items),
                in.required("propensities", propensities),
                in.required("page_propensity", pagePropensity),
                in.required("expected_ndcg", expectedNdcg),
                in.required("optimum_bound", optimumBound),
                in.required("rules", rules),
                missingSignals == null ? List.of() : missingSignals));
    }

    private RankingRecord consistent(RankingRecord ranking) throws IOException {
        if (ranking.slots() < 0 || ranking.slots() > ranking.items().size()) {
            throw in.refusal(
                    "slots",
                    "is " + ranking.slots() + ", but there are "
                            + ranking.items().size() + " items");
        } else if (ranking.propensities().size() != ranking.slots()) {
            throw in.refusal(
                    "propensities",
                    "has " + ranking.propensities().size() + " entries for " + ranking.slots() + " slots");
        }
        for (int i = 0; i < ranking.slots(); i++) {
            double chance = ranking.propensities().get(i);
            if (chance <= 0 || chance > 1) {
                throw in.refusal("propensities[" + i + "]", "must be above 0 and at most 1, but is " + chance);
            }
        }
        return ranking;
    }

    private RuleResult ruleResult() throws IOException {
        String signal = null;
        String each = null;
        Double level = null;
        Double shortfall = null;
        String cause = null;
        Boolean everyPage = null;
        in.object();
        for (String field = in.nextField(); field != null; field = in.nextField()) {
            switch (field) {
                case "signal" -> signal = in.text();
                case "each" -> each = in.text();
                case "level" -> level = in.number();
                case "shortfall" -> shortfall = in.number();
                case "cause" -> cause = in.text();
                case "every_page" -> everyPage = in.flag();
                default -> in.skip();
            }
        }
        return new RuleResult(
                signal,
                each,
                in.required("level", level),
                in.required("shortfall", shortfall),
                cause,
                in.required("every_page", everyPage));
    }

    PositionsRecord positions() throws IOException {
        String queryId = null;
        Long timestamp = null;
        List<ItemPosition> items = null;
        for (String field = in.nextField(); field != null; field = in.nextField()) {
            switch (field) {
                case "query_id" -> queryId = in.text();
                case "timestamp" -> timestamp = in.exactLong();
                case "items" -> items = in.list(this::itemPosition);
                default -> in.skip();
            }
        }
        return new PositionsRecord(
                in.required("query_id", queryId), in.required("timestamp", timestamp), in.required("items", items));
    }

    private ItemPosition itemPosition() throws IOException {
        String id = null;
        Double expectedPosition = null;
        Double onPage = null;
        Double exposure = null;
        in.object();
        for (String field = in.nextField(); field != null; field = in.nextField()) {
            switch (field) {
                case "id" -> id = in.text();
                case "expected_position" -> expectedPosition = in.number();
                case "on_page" -> onPage = in.number();
                case "exposure" -> exposure = in.number();
                default -> in.skip();
            }
        }
        return new ItemPosition(
                in.required("id", id),
                in.required("expected_position", expectedPosition),
                in.required("on_page", onPage),
                in.required("exposure", exposure));
    }

    PolicyRecord policy() throws IOException {
        String queryId = null;
        Integer denominator = null;
        List<WeightedPage> pages = null;
        for (String field = in.nextField(); field != null; field = in.nextField()) {
            switch (field) {
                case "query_id" -> queryId = in.text();
                case "denominator" -> denominator = in.integer();
                case "pages" -> pages = in.list(this::weightedPage);
                default -> in.skip();
            }
        }
        return new PolicyRecord(
                in.required("query_id", queryId), in.required("denominator", denominator), in.required("pages", pages));
    }

    private WeightedPage weightedPage() throws IOException {
        Integer weight = null;
        List<String> items = null;
        in.object();
        for (String field = in.nextField(); field != null; field = in.nextField()) {
            switch (field) {
                case "weight" -> weight = in.integer();
                case "items" -> items = in.list(in::text);
                default -> in.skip();
            }
        }
        return new WeightedPage(in.required("weight", weight), in.required("items", items));
    }

    DeadLetter deadLetter() throws IOException {
        String source = null;
        String queryId = null;
        String reason = null;
        String topic = null;
        Integer partition = null;
        Long offset = null;
        ByteBuffer original = null;
        for (String field = in.nextField(); field != null; field = in.nextField()) {
            switch (field) {
                case "source" -> source = in.text();
                case "query_id" -> queryId = in.text();
                case "reason" -> reason = in.text();
                case "topic" -> topic = in.text();
                case "partition" -> partition = in.integer();
                case "offset" -> offset = in.exactLong();
                case "original" -> original = base64();
                default -> in.skip();
            }
        }
        return new DeadLetter(
                in.required("source", source),
                queryId,
                in.required("reason", reason),
                topic,
                partition,
                offset,
                original);
    }

    private @Nullable ByteBuffer base64() throws IOException {
        String text = in.text();
        try {
            return text == null ? null : ByteBuffer.wrap(Base64.getDecoder().decode(text));
        } catch (IllegalArgumentException e) {
            throw in.refusal("is not Base64");
        }
    }
}
