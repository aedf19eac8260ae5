// Turns a timeline's writes to the 6845's two ports into writes to its registers.
//
// Each function returns a write that the frame depends on but that cannot be followed, or 0. Such a
// write has an unknown value, register or time, or is made on only some paths.
#pragma once

#include "timing/picture.h"
#include "timing/results.h"

// From where the part's first handler starts, for one frame.
Place video_writes_of_part(Analysis *analysis, const Habits *habits, const Video *video,
                           const DemoPart *part, VideoWrites *writes);
// From main code's one ASSUME BEAM. `is_whole` is set if they are all that there are up to vsync.
Place video_writes_of_main(Analysis *analysis, const Habits *habits, const Video *video,
                           VideoWrites *writes, bool *is_whole);
