// Says why a call went wrong, and what it had been doing.
#pragma once

#include "assemble/testing/rig.h"

// Each of these reports an error.
void mishap_breach(Rig *rig);
void mishap_contradiction(Rig *rig);
void mishap_no_code(Rig *rig, unsigned address);
void mishap_wrong_cpu(Rig *rig);
void mishap_break(Rig *rig, unsigned address);
void mishap_return_from_interrupt(Rig *rig);
void mishap_jam(Rig *rig);
void mishap_endless(Rig *rig);

// What the referee has found, and the line that it is about.
Note mishap_describe_verdict(const Rig *rig);
// Notes the last instructions of the latest call, if there was one.
void mishap_note_history(const Rig *rig, Diagnostic *error);
