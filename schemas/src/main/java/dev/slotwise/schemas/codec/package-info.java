/** Reads and writes messages: {@link dev.slotwise.schemas.codec.Json} as JSON, and {@link dev.slotwise.schemas.codec.Codec} as the values of Kafka records. */
@NullMarked
package dev.slotwise.schemas.codec;

import org.jspecify.annotations.NullMarked;
