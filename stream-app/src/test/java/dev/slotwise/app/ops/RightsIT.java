package dev.slotwise.app.ops;

import static org.assertj.core.api.Assertions.assertThat;

import dev.slotwise.app.demo.Shop;
import dev.slotwise.schemas.DiversityEvent;
import dev.slotwise.schemas.RelevanceEvent;
import dev.slotwise.schemas.RelevanceEvent.Candidate;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A broker that grants less than the manual asks for. */
class RightsIT {
    private static final Map<String, String> WITH_ACLS = Map.of(
            "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
            "allow.everyone.if.no.acl.found", "true");

    @Test
    void aLowLimitThatMayNotBeReadDoesNotStopTheStream(@TempDir Path directory) throws Exception {
        try (EmbeddedBroker broker = EmbeddedBroker.start(0, directory.resolve("broker"), WITH_ACLS);
                Deployment shop = new Deployment(directory, broker.address())) {
            shop.create(shop.positions, 1, Map.of("max.message.bytes", "200000"));
            shop.admin
                    .createAcls(List.of(
                            allow(shop.positions, AclOperation.WRITE), allow(shop.positions, AclOperation.READ)))
                    .all()
                    .get();
            List<Candidate> items = IntStream.range(0, 5000)
                    .mapToObj(i -> new Candidate("item-" + i, i))
                    .toList();
            try (Service service = shop.start("", Map.of())) {
                shop.send(
                        new DiversityEvent("large", 0, "complement", Map.of()),
                        new RelevanceEvent("large", 0, null, null, null, items));
                assertThat(shop.read(shop.deadLetters, 1).get(0)).contains("too large", "which takes 262144 bytes");
                Shop.Search small = new Shop(0).search(0, 0);
                shop.send(small.complements(), small.relevance());
                assertThat(shop.read(shop.positions, 1).get(0))
                        .contains(small.relevance().queryId());
                assertThat(service.failure()).isNotDone();
            }
        }
    }

    private static AclBinding allow(String topic, AclOperation operation) {
        return new AclBinding(
                new ResourcePattern(ResourceType.TOPIC, topic, PatternType.LITERAL),
                new AccessControlEntry("User:*", "*", operation, AclPermissionType.ALLOW));
    }
}
