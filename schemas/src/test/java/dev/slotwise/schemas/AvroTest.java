package dev.slotwise.schemas;

import static dev.slotwise.schemas.Samples.NOON;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.slotwise.schemas.RelevanceEvent.Candidate;
import dev.slotwise.schemas.codec.Codec;
import dev.slotwise.schemas.codec.Json;
import dev.slotwise.schemas.internal.Avro;
import dev.slotwise.schemas.internal.Limits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.avro.message.BinaryMessageEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the codecs against Avro's own, which go by the schemas alone. */
class AvroTest {
    private final Codec codec = new Codec(null);

    private GenericRecord decodedByAvro(Message message) throws IOException {
        return new BinaryMessageDecoder<GenericRecord>(
                        GenericData.get(), message.type().schema())
                .decode(codec.writeAvro(message, "topic"));
    }

    @ParameterizedTest
    @FieldSource("dev.slotwise.schemas.Samples#ALL")
    void writesTheFieldsOfTheSchemaInBothEncodings(Message message) throws Exception {
        assertSame(decodedByAvro(message), new ObjectMapper().readTree(Json.write(message)));
    }

    private static void assertSame(Object avro, JsonNode json) {
        if (avro instanceof GenericRecord record) {
            List<String> names = record.getSchema().getFields().stream()
                    .map(Schema.Field::name)
                    .toList();
            assertThat(json.properties()).extracting(Map.Entry::getKey).isSubsetOf(names);
            names.forEach(name -> assertSame(record.get(name), json.path(name)));
        } else if (avro instanceof Collection<?> list) {
            assertThat(json).hasSameSizeAs(list);
            int i = 0;
            for (Object element : list) {
                assertSame(element, json.get(i++));
            }
        } else if (avro instanceof Map<?, ?> map) {
            assertThat(json).hasSize(map.size());
            map.forEach((key, value) -> assertSame(value, json.get(key.toString())));
        } else if (avro instanceof ByteBuffer bytes) {
            assertThat(ByteBuffer.wrap(Base64.getDecoder().decode(json.asText())))
                    .isEqualTo(bytes);
        } else {
            assertThat(json.isMissingNode() ? "null" : json.asText()).isEqualTo(String.valueOf(avro));
        }
    }

    @ParameterizedTest
    @FieldSource("dev.slotwise.schemas.Samples#ALL")
    void readsWhatAvroWritesAsASingleObject(Message message) throws Exception {
        ByteArrayOutputStream value = new ByteArrayOutputStream();
        new BinaryMessageEncoder<>(GenericData.get(), message.type().schema()).encode(decodedByAvro(message), value);
        assertThat(codec.read(value.toByteArray(), Defaults.NONE)).isEqualTo(message);
    }

    @Test
    void readsWhatAvroWritesAsJson() throws Exception {
        Schema schema = MessageType.RELEVANCE.schema();
        ByteArrayOutputStream value = new ByteArrayOutputStream();
        Encoder encoder = EncoderFactory.get().jsonEncoder(schema, value);
        new GenericDatumWriter<>(schema).write(decodedByAvro(Samples.RELEVANCE), encoder);
        encoder.flush();
        assertThat(value.toString(UTF_8)).contains("\"user_id\":{\"string\":\"u1\"}");
        assertThat(codec.read(value.toByteArray(), Defaults.NONE)).isEqualTo(Samples.RELEVANCE);
    }

    @Test
    void resolvesAnotherWritersSchemaByName() throws Exception {
        Schema theirs = new Schema.Parser().parse("""
                {"type":"record","name":"com.shop.Search","fields":[
                 {"name":"items","type":{"type":"array","items":{"type":"record","name":"Hit","fields":[
                   {"name":"score","type":"float"},{"name":"id","type":"long"},
                   {"name":"signals","type":["null",{"type":"map","values":["boolean",
                     {"type":"bytes","logicalType":"decimal","precision":6,"scale":2}]}]}]}}},
                 {"name":"trace","type":{"type":"fixed","name":"Trace","size":2}},
                 {"name":"query_type","type":{"type":"enum","name":"Kind","symbols":["toys","phones"]}},
                 {"name":"timestamp","type":{"type":"long","logicalType":"timestamp-micros"}},
                 {"name":"query_id","type":"bytes"}]}""");
        Object datum =
                new GenericDatumReader<>(theirs).read(null, DecoderFactory.get().jsonDecoder(theirs, """
                {"items":[{"score":1.5,"id":17,"signals":{"map":{"ad":{"boolean":true},"price":{"bytes":"\\u0007\\u009e"}}}}],
                 "trace":"\\u00ff\\u0000","query_type":"phones","timestamp":1790000000000999,"query_id":"q1"}"""));
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        Encoder blocks = EncoderFactory.get().blockingBinaryEncoder(body, null);
        new GenericDatumWriter<>(theirs).write(datum, blocks);
        blocks.flush();

        assertThat(Json.read(Avro.toJson(theirs, DecoderFactory.get().binaryDecoder(body.toByteArray(), null))))
                .isEqualTo(new RelevanceEvent(
                        "q1",
                        NOON,
                        null,
                        "phones",
                        null,
                        List.of(new Candidate("17", 1.5, null, Map.of("ad", 1.0, "price", 19.5), Map.of()))));
    }

    @Test
    void believesNoCountOrDepthThatARecordClaims() {
        Schema nulls = Schema.createArray(Schema.create(Schema.Type.NULL));
        byte[] billions = HexFormat.of().parseHex("feffffffff0f");
        assertThatThrownBy(() -> Avro.toJson(nulls, DecoderFactory.get().binaryDecoder(billions, null)))
                .hasMessage(Limits.TOO_LARGE);
        assertThatThrownBy(() -> Avro.toJson(
                        Schema.create(Schema.Type.STRING), DecoderFactory.get().binaryDecoder(billions, null)))
                .hasMessageContaining("a length of");
        Schema endless = new Schema.Parser()
                .parse("{\"type\":\"record\",\"name\":\"R\",\"fields\":[{\"name\":\"r\",\"type\":\"R\"}]}");
        assertThatThrownBy(() -> Avro.toJson(endless, DecoderFactory.get().binaryDecoder(billions, null)))
                .hasMessage(Limits.TOO_DEEP);
    }

    @Test
    void refusesAValueThatIsShorterOrLongerThanItsSchema() throws Exception {
        byte[] whole = codec.writeAvro(Samples.RELEVANCE, "topic");
        assertThatThrownBy(() -> codec.read(Arrays.copyOf(whole, whole.length - 1), Defaults.NONE))
                .hasMessageContaining("cut short");
        assertThatThrownBy(() -> codec.read(Arrays.copyOf(whole, whole.length + 2), Defaults.NONE))
                .hasMessageContaining("2 bytes are left over");
        whole[5]++;
        assertThatThrownBy(() -> codec.read(whole, Defaults.NONE))
                .hasMessageStartingWith("unknown Avro schema fingerprint");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsJsonInAnyUnicodeEncodingWithOrWithoutAMarkOrGzip(String encoding) throws Exception {
        for (String mark : List.of("", "\ufeff")) {
            byte[] value = (mark + new String(Json.write(Samples.RELEVANCE), UTF_8) + "\r\n")
                    .getBytes(Charset.forName(encoding));
            ByteArrayOutputStream packed = new ByteArrayOutputStream();
            try (GZIPOutputStream gzip = new GZIPOutputStream(packed)) {
                gzip.write(value);
            }
            assertThat(codec.read(value, Defaults.NONE)).isEqualTo(Samples.RELEVANCE);
            assertThat(codec.read(packed.toByteArray(), Defaults.NONE)).isEqualTo(Samples.RELEVANCE);
        }
    }
}
