// The Electron, whose RAM is shared with video and so is slow.
#pragma once

#include "machine/mos.h"
#include "machine/shared_ram.h"

// Its control latch says whether the keyboard is paged in, where a ROM would be.
enum { ELECTRON_KEYBOARD = 1 };

// Lines count so that the display starts where a BBC Micro's does.
enum { ELECTRON_FIRST_LINE = 32 };

extern const Family electron_family;
extern const SharedRam electron_ram;

unsigned electron_speed(unsigned address, bool is_write, unsigned control);
unsigned contended_electron_speed(unsigned address, bool is_write, unsigned control);
