// The Electron, whose RAM is shared with video and so is slow.
#pragma once

#include "machine/mos.h"

// Its control latch says whether the keyboard is paged in, where a ROM would be.
enum { ELECTRON_KEYBOARD = 1 };

extern const Family electron_family;

unsigned electron_speed(unsigned address, bool is_write, unsigned control);
unsigned contended_electron_speed(unsigned address, bool is_write, unsigned control);
