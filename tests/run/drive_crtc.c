// Runs the model of the 6845 for crtc.test.mjs. Each line of input is a register, a value to write
// to it, and the characters to run after that. The output is a byte of CrtcSignals for each.
#include <stdio.h>
#include <stdlib.h>

#include "machine/crtc.h"

int main(void) {
    Crtc crtc = {0};
    char line[64];
    while (fgets(line, sizeof line, stdin)) {
        char *rest = line;
        unsigned long reg = strtoul(rest, &rest, 10), value = strtoul(rest, &rest, 10);
        crtc_write(&crtc, (unsigned)reg, (unsigned)value);
        for (unsigned long ticks = strtoul(rest, &rest, 10); ticks; ticks--)
            putchar('@' + (int)crtc_tick(&crtc));
    }
    return 0;
}
