#pragma once

#include <stdexcept>
#include <string_view>

namespace northmark {

enum class ExitStatus : int {
    passed = 0,
    failed = 1,  ///< The data did not conform, or an expectation failed.
    unable = 2,  ///< The job could not be done.
};

/// The job cannot be done. The message is for the user, and names the place and the cause.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Whoever read our output has stopped, as `head` does. That needs no message.
class ClosedPipe : public Error {
public:
    using Error::Error;
};

/// Throws `Error` with "`action`: " and the system's text for the current `errno`.
[[noreturn]] void throw_system_error(std::string_view action);

}  // namespace northmark
