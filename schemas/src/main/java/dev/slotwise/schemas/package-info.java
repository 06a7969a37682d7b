/**
 * The events that Slotwise reads and the records that it writes. Each {@link dev.slotwise.schemas.MessageType} is
 * defined by an Avro schema, and {@link dev.slotwise.schemas.codec} turns them into bytes and back.
 */
@NullMarked
package dev.slotwise.schemas;

import org.jspecify.annotations.NullMarked;
