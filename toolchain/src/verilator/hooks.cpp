// Keeps a model from printing to standard output or ending the process that loaded it.
#include <cstdio>
#include <cstring>
#include <stdexcept>
#include <string>

namespace {

// $fatal and $error print their message and then call vl_stop without it.
thread_local char last_error[1024];

[[noreturn]] void fail(const char* file, int line, const std::string& message) {
    last_error[0] = '\0';
    if (!file || !file[0]) throw std::runtime_error(message);
    throw std::runtime_error(std::string(file) + ":" + std::to_string(line) + ": " + message);
}

}  // namespace

int panelgen_vprintf(const char* format, va_list args) {
    va_list copy;
    va_copy(copy, args);
    std::vsnprintf(last_error, sizeof last_error, format, copy);
    va_end(copy);
    if (!std::strstr(last_error, "%Error") && !std::strstr(last_error, "%Fatal")) {
        last_error[0] = '\0';
    }
    return std::vfprintf(stderr, format, args);
}

int panelgen_printf(const char* format, ...) {
    va_list args;
    va_start(args, format);
    const int written = panelgen_vprintf(format, args);
    va_end(args);
    return written;
}

void vl_finish(const char* file, int line, const char*) { fail(file, line, "Verilog $finish"); }

void vl_stop(const char* file, int line, const char*) {
    std::string message = last_error;
    while (!message.empty() && message.back() == '\n') message.pop_back();
    if (message.empty()) fail(file, line, "Verilog $stop");
    fail(nullptr, 0, message);  // It names the file and line already.
}

void vl_fatal(const char* file, int line, const char*, const char* message) {
    fail(file, line, message);
}
