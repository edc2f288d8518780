#pragma once

#include "harness/check/check.hpp"

namespace northmark::check_detail {

/// Who does what when shards read the same inputs. The packets of an input are dealt out in turn.
/// What needs all of them, the stream rules and the capture's findings, falls to one shard.
class Sharing {
public:
    explicit Sharing(const CheckOptions& options)
        : shard_(options.shards_share_inputs ? options.shard.value_or(Shard{}) : Shard{}) {}

    [[nodiscard]] bool is_shared() const { return shard_.count > 1; }
    [[nodiscard]] bool owns_packet(std::uint64_t position) const {
        return !is_shared() || shard_.takes(position);
    }
    [[nodiscard]] bool owns_input(std::uint32_t input) const { return shard_.takes(input); }

private:
    Shard shard_;
};

}  // namespace northmark::check_detail
