/** The readers and writers behind the codecs. Not part of the public interface. */
@NullMarked
package dev.slotwise.schemas.internal;

import org.jspecify.annotations.NullMarked;
