#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

namespace northmark::generate_detail {

/// SplitMix64. The standard's distributions differ between libraries, and these do not.
class RandomNumbers {
public:
    explicit RandomNumbers(std::uint64_t seed) : state_(seed) {}

    std::uint64_t roll() {
        state_ += 0x9E37'79B9'7F4A'7C15;
        std::uint64_t mixed = (state_ ^ state_ >> 30) * 0xBF58'476D'1CE4'E5B9;
        mixed = (mixed ^ mixed >> 27) * 0x94D0'49BB'1331'11EB;
        return mixed ^ mixed >> 31;
    }
    std::size_t below(std::size_t bound) { return roll() % bound; }
    bool one_in(std::size_t times) { return below(times) == 0; }
    double between(double low, double high) {
        return low + (high - low) * static_cast<double>(roll() >> 11) * 0x1p-53;
    }
    /// With a mean of 0 and a standard deviation of 1, after Box and Muller.
    double normal() {
        const double radius = std::sqrt(-2 * std::log(1 - between(0, 1)));
        return radius * std::cos(between(0, 2 * std::numbers::pi));
    }

    template <typename Choices>
    auto pick(const Choices& choices) {
        return choices[below(choices.size())];
    }

private:
    std::uint64_t state_;
};

}  // namespace northmark::generate_detail
