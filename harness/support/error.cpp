#include "harness/support/error.hpp"

#include <cerrno>
#include <string>
#include <system_error>

namespace northmark {

void throw_system_error(std::string_view action) {
    const std::string cause = std::generic_category().message(errno);
    throw Error(std::string(action) + ": " + cause);
}

}  // namespace northmark
