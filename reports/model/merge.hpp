#pragma once

#include <cstdint>
#include <string_view>

#include "reports/model/report.hpp"

namespace northmark {

/// Adds the counts, and lists the findings of `part` after those of `sum`. Of two settings the
/// stricter holds.
void merge_into(CheckResult& sum, const CheckResult& part);

/// Makes `sum` a merged report. A part that did nothing becomes an error under its `name`, unless
/// it is a shard: there may be more shards than inputs.
void merge_into(Report& sum, const Report& part, std::string_view name);

/// Keeps the first `limit` listed findings of each rule, those that count before the others.
void limit_findings(CheckResult& check, std::uint64_t limit);

}  // namespace northmark
