#include "reports/model/wording.hpp"

#include <cmath>

#include <fmt/core.h>

namespace northmark {

std::string with_commas(std::uint64_t number) {
    if (number < 1000) {
        return std::to_string(number);
    }
    return fmt::format("{},{:03}", with_commas(number / 1000), number % 1000);
}

std::string counted(std::uint64_t number, std::string_view noun) {
    return fmt::format("{} {}{}", with_commas(number), noun, number == 1 ? "" : "s");
}

std::string percentage(double percent) {
    return fmt::format("{}%", std::floor(percent * 10) / 10);
}

}  // namespace northmark
