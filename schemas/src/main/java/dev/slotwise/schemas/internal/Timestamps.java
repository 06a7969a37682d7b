package dev.slotwise.schemas.internal;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;

/**
 * Turns the ways in which people write a time into milliseconds since 1970.
 *
 * <p>A number from 10^8 up to 10^11 is seconds (1973 to 5138): as milliseconds it would lie before March 1973. Any other
 * is milliseconds, so that a made-up clock that starts at 0 is kept as it is.
 */
final class Timestamps {
    private static final long FIRST_SECOND = 100_000_000L;
    private static final long END_OF_SECONDS = 100_000_000_000L;

    private static final DateTimeFormatter ISO = new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
            .optionalStart()
            .parseLenient()
            .appendOffset("+HH", "Z")
            .optionalEnd()
            .appendPattern("['['VV']']")
            .toFormatter(Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT);

    private Timestamps() {}

    static long ofEpoch(long number) {
        return isSeconds(number) ? number * 1000 : number;
    }

    /** Reads a decimal number whose size fits a long. */
    static long ofEpoch(String decimal) {
        double rough = Double.parseDouble(decimal);
        if (Math.abs(rough) < 1) {
            return 0;
        }
        BigDecimal exact = new BigDecimal(decimal);
        return (isSeconds((long) rough) ? exact.movePointRight(3) : exact)
                .setScale(0, RoundingMode.FLOOR)
                .longValue();
    }

    /** Reads ISO 8601, also with a space for the T. The message of the exception follows the value in a reason. */
    static long ofIso(String text) {
        TemporalAccessor time;
        try {
            time = ISO.parse(
                    text.replaceFirst("(?<=^.{10}) ", "T").replace(" ", "").replace(',', '.'));
            if (time.isSupported(ChronoField.OFFSET_SECONDS)) {
                return OffsetDateTime.from(time).toInstant().toEpochMilli();
            }
        } catch (DateTimeException | ArithmeticException e) {
            throw new DateTimeException("is neither ISO 8601 with an offset nor epoch seconds or milliseconds", e);
        }
        throw new DateTimeException("has no offset, so its time zone is unknown; add Z or one like +01:00");
    }

    private static boolean isSeconds(long number) {
        return number >= FIRST_SECOND && number < END_OF_SECONDS;
    }
}
