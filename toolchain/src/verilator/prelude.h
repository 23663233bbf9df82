// Comes before everything in a model and in Verilator's runtime. Precompiled for models.
#ifndef PANELGEN_PRELUDE_H
#define PANELGEN_PRELUDE_H

#include <cstdarg>

// Standard output belongs to the host's results.
int panelgen_printf(const char* format, ...);
int panelgen_vprintf(const char* format, va_list args);
#define VL_PRINTF panelgen_printf
#define VL_VPRINTF panelgen_vprintf

// Verilator's own handlers exit the process. Ours are in hooks.cpp.
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL

// Otherwise the runtime refers to sc_time_stamp(), which macOS will not leave undefined.
#define VL_TIME_CONTEXT

#ifndef PANELGEN_RUNTIME
#include "verilated.h"
#if VM_TRACE_VCD
#include "verilated_vcd_c.h"
#endif
#include <stdexcept>
#endif

#endif
