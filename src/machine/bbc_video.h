// The 6845 and the Video ULA of the BBC Micro and the Master.
#pragma once

#include "machine/video.h"

extern const Video bbc_video;
