package dev.slotwise.app.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.slotwise.app.Labels;
import dev.slotwise.app.evaluate.Evaluation;
import dev.slotwise.ranking.experiment.Estimate;
import org.jspecify.annotations.Nullable;

/** An evaluation as one line of JSON. A figure that cannot be given is null. */
public final class JsonReport {
    private JsonReport() {}

    public static String of(Evaluation evaluation) {
        ObjectNode root = JsonNodeFactory.instance
                .objectNode()
                .put("queries", evaluation.queries())
                .put("action", evaluation.action());
        put(root.putObject("logged"), evaluation.logged());
        ArrayNode estimates = root.putArray("estimates");
        for (Evaluation.OffPolicy estimate : evaluation.estimates()) {
            ObjectNode node =
                    estimates.addObject().put("policy", estimate.policy()).put("estimator", estimate.estimator());
            put(node, estimate.value())
                    .put("effective_sample_size", finite(estimate.effectiveSampleSize()))
                    .put("unsupported_share", finite(estimate.unsupportedShare()))
                    .put("queries", estimate.queries())
                    .put("supported", estimate.supported())
                    .put("note", estimate.note());
            putIfAny(node, "lift", estimate.lift());
        }
        root.set("experiment", evaluation.experiment() == null ? root.nullNode() : experiment(evaluation.experiment()));
        ObjectNode leftOut = root.putObject("left_out");
        evaluation.leftOut().forEach((omission, count) -> leftOut.put(Labels.of(omission), count));
        ArrayNode warnings = root.putArray("warnings");
        evaluation.warnings().forEach(warnings::add);
        return root + "\n";
    }

    private static ObjectNode experiment(Evaluation.Experiment experiment) {
        ObjectNode root = JsonNodeFactory.instance
                .objectNode()
                .put("key", experiment.key())
                .put("srm_p_value", experiment.srmPValue());
        ArrayNode variants = root.putArray("variants");
        for (Evaluation.Variant variant : experiment.variants()) {
            ObjectNode node = variants.addObject()
                    .put("variant", variant.name())
                    .put("units", variant.units())
                    .put("queries", variant.queries());
            put(node, variant.value());
            putIfAny(node, "lift", variant.lift());
            putIfAny(node, "relative_lift", variant.relativeLift());
        }
        return root;
    }

    private static void putIfAny(ObjectNode node, String field, @Nullable Estimate estimate) {
        node.set(field, estimate == null ? node.nullNode() : put(node.objectNode(), estimate));
    }

    private static ObjectNode put(ObjectNode node, @Nullable Estimate estimate) {
        return node.put("value", estimate == null ? null : finite(estimate.value()))
                .put("low", estimate == null ? null : finite(estimate.low()))
                .put("high", estimate == null ? null : finite(estimate.high()));
    }

    private static @Nullable Double finite(double number) {
        return Double.isFinite(number) ? number : null;
    }
}
