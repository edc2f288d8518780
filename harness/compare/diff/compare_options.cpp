#include "harness/compare/diff/compare_options.hpp"

#include <fmt/core.h>

#include "harness/records/field_path.hpp"
#include "harness/support/error.hpp"

namespace northmark {
namespace {

const Field& compared_field(const std::string& path, const Catalog& catalog) {
    const FieldPath known(path, catalog);
    return known.newest();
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
        if (!covers(tolerance, compared_field(tolerance.path, catalog))) {
            throw Error(
                fmt::format("{} holds no number, so it takes no tolerance", tolerance.path));
        }
    }
}

}  // namespace northmark
