#include "harness/records/tolerance.hpp"

#include <algorithm>
#include <cmath>

#include "harness/records/field_path.hpp"
#include "harness/support/time.hpp"

namespace northmark {

bool covers(const FieldTolerance& tolerance, const Field& field) {
    if (field.shape != Shape::element) {
        return std::ranges::any_of(field.parts,
                                   [&](const Field& part) { return covers(tolerance, part); });
    }
    const bool is_named_raw = !field.is_text() && !field.is_hex() &&
                              field.content != Content::code && field.path == tolerance.path;
    const bool is_number = field.content == Content::quantity || field.content == Content::integer;
    return is_named_raw || (is_number && lies_under(field.path, tolerance.path));
}

double tolerance_for(const Field& field, std::span<const FieldTolerance> tolerances) {
    const FieldTolerance* best = nullptr;
    for (const FieldTolerance& tolerance : tolerances) {
        if (field.shape == Shape::element && covers(tolerance, field) &&
            (best == nullptr || tolerance.path.size() >= best->path.size())) {
            best = &tolerance;
        }
    }
    return best != nullptr ? best->amount : 0;
}

bool is_time_of_day(const Field& field) {
    return field.structure != nullptr &&
           (field.structure->role == Role::time || field.structure->role == Role::other_time);
}

double wrap_period_of(const Field& field) {
    constexpr double full_circle = 360;
    if (is_time_of_day(field)) {
        return std::min(seconds_per_day, field.number_of(field.fitting.highest + 1));
    }
    const Role role = field.structure != nullptr ? field.structure->role : Role::none;
    const bool is_angle = role == Role::azimuth || role == Role::heading || role == Role::sector ||
                          role == Role::longitude;
    return is_angle ? full_circle : 0;
}

bool is_within(const Field& field, double left, double right, double tolerance) {
    // The slack keeps three steps of 0.1 within a tolerance of 0.3.
    const double limit = tolerance * (1 + 1e-9);
    const double distance = std::abs(left - right);
    if (distance <= limit || tolerance == 0) {
        return distance <= limit;
    }
    // A time that is a whole day or more too large is wrong; an angle of 370 degrees is 10.
    const double period = wrap_period_of(field);
    const bool wraps = period > 0 && (distance < period || !is_time_of_day(field));
    return wraps && std::abs(std::remainder(distance, period)) <= limit;
}

}  // namespace northmark
