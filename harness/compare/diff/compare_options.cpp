#include "harness/compare/diff/compare_options.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/compare/diff/detail/field_rules.hpp"
#include "harness/records/field_path.hpp"
#include "harness/support/error.hpp"

namespace northmark {
namespace {

const Field& compared_field(const std::string& path, const Catalog& catalog) {
    const FieldPath known(path, catalog);
    return known.newest();
}

bool covers_a_part(const FieldTolerance& tolerance, const Field& field) {
    const auto is_covered = [&](const Field& part) { return covers_a_part(tolerance, part); };
    return diff_detail::covers(tolerance, field) || std::ranges::any_of(field.parts, is_covered);
}

}  // namespace

void validate(const CompareOptions& options, const Catalog& catalog) {
    for (const std::string& path : options.keys) {
        compared_field(path, catalog);
    }
    for (const std::string& path : options.ignored) {
        if (path != encoding_path) {
            compared_field(path, catalog);
        }
    }
    for (const FieldTolerance& tolerance : options.tolerances) {
        if (!covers_a_part(tolerance, compared_field(tolerance.path, catalog))) {
            throw Error(
                fmt::format("{} holds no number, so it takes no tolerance", tolerance.path));
        }
    }
}

}  // namespace northmark
