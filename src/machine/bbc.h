// The BBC Micro and the Master, whose slow devices are on a 1 MHz bus, and their second processors.
#pragma once

#include "machine/mos.h"

enum { ROMSEL = 0xFE30, ACCCON = 0xFE34, ACCCON_IFJ = 0x20, ACCCON_TST = 0x40 };

extern const Family model_b_family, master_family, b_and_master_family, second_processor_family;

unsigned model_b_speed(unsigned address, bool is_write, unsigned control);
unsigned master_speed(unsigned address, bool is_write, unsigned acccon);
unsigned second_processor_speed(unsigned address, bool is_write, unsigned control);
