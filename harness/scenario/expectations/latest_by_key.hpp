#pragma once

#include <unordered_map>

#include "harness/scenario/expectations/evaluation.hpp"

namespace northmark::scenarios {

/// What an expectation remembers of each track, or whatever else its `per` names.
template <typename Latest>
class LatestByKey {
public:
    /// The key's entry, and whether it is new. Throws `Error` when there are too many to keep.
    std::pair<Latest&, bool> find_or_add(const std::string& key, Latest first,
                                         const ExpectationContext& context) {
        const auto [entry, is_new] = entries_.try_emplace(key, std::move(first));
        octets_ += is_new ? sizeof *entry + key.size() + 48 : 0;
        if (octets_ > context.scenario.kept_bytes) {
            context.refuse_to_keep("'per' has too many values");
        }
        return {entry->second, is_new};
    }

    [[nodiscard]] const std::unordered_map<std::string, Latest>& entries() const {
        return entries_;
    }

private:
    std::unordered_map<std::string, Latest> entries_;
    std::uint64_t octets_ = 0;
};

/// " for 12", or nothing for the one key of an expectation without `per`.
[[nodiscard]] inline std::string for_key(const std::string& key) {
    return key.empty() ? "" : " for " + key;
}

}  // namespace northmark::scenarios
