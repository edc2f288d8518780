#pragma once

namespace northmark {

/// From now on SIGINT, SIGTERM and SIGHUP only raise a flag, and make blocking calls in the thread
/// that takes them return EINTR. For commands that have something to finish or to clean up.
void catch_interrupts();

/// Whether one of those signals has come.
[[nodiscard]] bool interrupted();

}  // namespace northmark
