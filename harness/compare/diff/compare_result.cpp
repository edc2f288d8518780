#include "harness/compare/diff/compare_result.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "reports/formats/escape.hpp"
#include "reports/model/wording.hpp"

namespace northmark {
namespace {

std::string side_place(const std::string& side, ComparedPlace place) {
    return fmt::format("{}: packet {}, offset {}", side, place.packet, place.offset);
}

std::string headline_of(const RecordDifference& difference, const SideNames& names) {
    if (difference.in_a && difference.in_b) {
        return fmt::format("changed  {} ({}; {})", difference.what,
                           side_place(names.a, *difference.in_a),
                           side_place(names.b, *difference.in_b));
    }
    if (difference.in_a) {
        return fmt::format("missing  {} ({})", difference.what,
                           side_place(names.a, *difference.in_a));
    }
    return fmt::format("extra    {} ({})", difference.what, side_place(names.b, *difference.in_b));
}

std::string lines_of(const RecordDifference& difference, const SideNames& names) {
    std::size_t width = 0;
    for (const FieldDifference& field : difference.fields) {
        width = std::max(width, field.path.size());
    }
    std::string text = terminal_safe(headline_of(difference, names)) + '\n';
    for (const FieldDifference& field : difference.fields) {
        text += terminal_safe(
            fmt::format("           {:<{}}  {} -> {}", field.path, width, field.in_a, field.in_b));
        text += '\n';
    }
    return text;
}

}  // namespace

std::string summary_of(const CompareResult& result, const SideNames& names) {
    return terminal_safe(
        fmt::format("{0} same, {1} changed, {2} missing from {4}, {3} extra in {4}",
                    counted(result.same, "record"), with_commas(result.changed),
                    with_commas(result.missing), with_commas(result.extra), names.b));
}

std::string differences_of(const CompareResult& result, const SideNames& names) {
    std::string text;
    for (const RecordDifference& difference : result.listed) {
        text += lines_of(difference, names);
    }
    if (result.differences() > result.listed.size()) {
        text +=
            counted(result.differences() - result.listed.size(), "difference") + " not listed\n";
    }
    if (!result.changed_by_path.empty()) {
        text += "\nChanged records by path:\n";
    }
    for (const auto& [path, count] : result.changed_by_path) {
        text += fmt::format("{:>9}  {}\n", with_commas(count), terminal_safe(path));
    }
    return text;
}

}  // namespace northmark
