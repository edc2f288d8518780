#pragma once

#include <string>
#include <vector>

#include "harness/cli/command.hpp"
#include "reports/model/report.hpp"

namespace northmark::cli {

/// What a shard was given, in terms that do not depend on where its files lie. `files` are those of
/// all shards.
[[nodiscard]] ShardJob shard_job(std::string command, Shard shard, const Arguments& arguments,
                                 const std::vector<std::string>& files);

}  // namespace northmark::cli
