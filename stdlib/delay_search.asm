\ For delay.asm's own use: a long delay in 13 bytes, with only A and the flags.
\
\ It is two loops, with nothing left over. Each lap takes `stride` from A, until A is 0, and divides
\ a copy of A by `divisor`, one trip at a time. So laps differ in length, and among the many choices
\ of divisor, stride and first A there is one that takes the very time wanted. `lap` is the cycles
\ of a lap in which A is below the divisor, and `trip` those of each further trip.

\ The rare total that has no such choice tries again with the CLD inside the lap.
\ The macros that this calls use its symbols.
MACRO DELAY__IN_A n, has_cld_in_lap = FALSE
    lap_crossing = IF(has_cld_in_lap, DELAY__CROSSING(P% + 2, 11), DELAY__CROSSING(P% + 3, 10))
    cld_in_lap = IF(has_cld_in_lap, COST("CLD"), 0)
    lap = cld_in_lap + COST("PHA : SBC #0 : BCS 0 : PLA : SBC #0 : BNE 0") - 1 + lap_crossing
    trip = COST("SBC #0 : BCS 0") + DELAY__CROSSING(P% + 4, 4)
    not_taken = 1 + lap_crossing        \ what the last branch saves
    total = n - (COST("LDA #0 : CLD") - cld_in_lap) + not_taken
    IF total < 256 * lap + 64 * trip
        DELAY__FEW_LAPS DELAY__AT_MOST(total DIV lap, 255)
    ELSE
        DELAY__MANY_LAPS DELAY__DIVISOR(total, lap, trip, 128), 1
    ENDIF
ENDMACRO

\ The first lap's carry is not known, so its number of trips must not depend on it.
FUNCTION DELAY__CAN_START(a, divisor) = a MOD divisor <> 0

MACRO DELAY__LAPS first, divisor, stride
    ASSERT DELAY__CAN_START(first, divisor)
    LDA #first
    IF NOT(has_cld_in_lap) : CLD : ENDIF
    .delay__lap
        IF has_cld_in_lap : CLD : ENDIF
        PHA
        .delay__trip
        ASSUME TRIPS, 1, 255 DIV divisor + 1
        SBC #divisor : BCS delay__trip
        PLA
        SBC #stride - 1                 \ the carry is clear, which takes 1 more
        BNE delay__lap
ENDMACRO

\ With a stride of 1 and a large divisor, the laps from the divisor up have one extra trip each.
\ This gives up laps until such trips can make up the rest.
MACRO DELAY__FEW_LAPS laps
    extra = (total - laps * lap) / trip
    IF ARGUMENT__IS_WHOLE(extra, 2, laps / 2)
        DELAY__LAPS laps, laps + 1 - extra, 1
    ELSE
        DELAY__FEW_LAPS laps - 1
    ENDIF
ENDMACRO

\ An odd stride can visit all of 255 down to 1, in an order of its own. This starts from the time of
\ all of them, and looks for a stride whose first few laps add up to the excess, to leave those out.
\ Functions cannot nest deeply enough for every stride, so each call tries those up to the next 64.
MACRO DELAY__MANY_LAPS divisor, from_stride
    excess = DELAY__ALL(lap, trip, divisor) - total
    stride = DELAY__STRIDE(excess, lap, trip, divisor, from_stride)
    first = DELAY__FIRST(excess, lap, trip, divisor, stride)
    IF first <> 0
        DELAY__LAPS first, divisor, stride
    ELIF stride < 255
        DELAY__MANY_LAPS divisor, stride + 2
    ELIF divisor > 3
        DELAY__MANY_LAPS divisor - 1, 1
    ELIF NOT(has_cld_in_lap)
        DELAY__IN_A n, TRUE
    ELSE
        DELAY__SAVE_A_COUNTER n, "AF"
    ENDIF
ENDMACRO

\ From here on, d is the divisor and s the stride.
\ The sum of A DIV d over every A, and so the time of all 255 laps.
FUNCTION DELAY__QUOTIENTS(d) = (255 DIV d) * (256 - d * (255 DIV d + 1) / 2)
FUNCTION DELAY__ALL(lap, trip, d) = 255 * lap + trip * DELAY__QUOTIENTS(d)

\ The largest divisor with which that is long enough.
FUNCTION DELAY__DIVISOR(total, lap, trip, d) = IF(DELAY__ALL(lap, trip, d) >= total, d, DELAY__DIVISOR(total, lap, trip, d - 1))

\ A lap that is reached by a borrow divides A - 1. That saves a trip at each multiple of d.
FUNCTION DELAY__TRIPS(a, d, s) = IF(a + s > 255, a - 1, a) DIV d
FUNCTION DELAY__SAVED(d, s) = 255 DIV d - (255 - s) DIV d

\ The first stride that fits, or else the last that this call is to try.
FUNCTION DELAY__STRIDE(excess, lap, trip, d, s) = IF(s MOD 64 = 63 OR DELAY__FIRST(excess, lap, trip, d, s), s, DELAY__STRIDE(excess, lap, trip, d, s + 2))

\ The first A that leaves out just the excess, or 0 if there is none.
FUNCTION DELAY__FIRST(excess, lap, trip, d, s) = DELAY__DROP(excess - trip * DELAY__SAVED(d, s), lap, trip, d, s, LO(-s))
FUNCTION DELAY__DROP(excess, lap, trip, d, s, a) = IF(excess <= 0, DELAY__IF_FITS(excess, d, a), DELAY__DROP(excess - lap - trip * DELAY__TRIPS(a, d, s), lap, trip, d, s, LO(a - s)))
FUNCTION DELAY__IF_FITS(excess, d, a) = IF(excess = 0 AND DELAY__CAN_START(a, d), a, 0)
