\ For raster.asm's own use: names for its variables, which the first RASTER_START holds.
\ A macro includes this in its own scope. RASTER__VARIABLES lays them out.
INCLUDE "stdlib/constants.asm"

state = SHARED("raster saved", &FF00)

\ What RASTER_STOP puts back
old_irq1v = state
old_system_ier = old_irq1v + 2
old_user_ier = old_system_ier + 1
old_user_acr = old_user_ier + 1
old_tick_latch = old_user_acr + 1

is_running = old_tick_latch + 2
late_count = is_running + 1
plain_state_end = late_count + 1

\ The rest are only in a program that is scheduled; raster_schedule.asm explains them.
due = plain_state_end                   \ of the handler whose interrupt is being set
entered = due + 2                       \ T1's high byte as the running handler started
first_due = entered + 1                 \ of the frame's first handler
is_first_next = first_due + 2           \ whether T2 is now counting towards that one
change = is_first_next + 1              \ working space
current_request = change + 2            \ 0 or request_size
requests = current_request + 1

\ A request says which handler is to be the first, and where.
request_handler = requests
request_due = request_handler + 2       \ on its highest line
request_lines = request_due + 2         \ how far below that
request_size = request_lines + 1 - requests
scheduled_state_end = requests + 2 * request_size

is_scheduled = SHARED("raster is scheduled", FALSE)
first_can_change = SHARED("raster first can change", FALSE)
