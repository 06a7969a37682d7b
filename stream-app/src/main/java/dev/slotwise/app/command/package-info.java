/** What every verb shares: its common options and exit statuses. */
@NullMarked
package dev.slotwise.app.command;

import org.jspecify.annotations.NullMarked;
