#include <fmt/core.h>

#include "harness/recordings/detail/block_cutter.hpp"
#include "harness/recordings/detail/readers.hpp"
#include "harness/recordings/detail/wrapper_search.hpp"
#include "reports/model/wording.hpp"

namespace northmark::detail {
namespace {

class RawReader final : public PacketSource {
public:
    RawReader(InputWindow& input, const ReadContext& context)
        : input_(input),
          context_(context),
          wrapper_(context.options.skip),
          cutter_(context.judge, wrapper_),
          packet_{.input = context.input} {}

    const Packet* next() override {
        Cut cut = next_cut();
        if (cut.kind != Cut::Kind::block) [[unlikely]] {
            cut = skip_to_packet(cut);
            if (cut.size == 0) {
                return nullptr;
            }
        }
        const bool has_tail = cut.kind == Cut::Kind::block;
        unwrap_into(packet_, input_.view().first(cut.size),
                    {wrapper_.head, has_tail ? wrapper_.tail : 0});
        packet_.base_offset += input_.offset();
        ++packet_.number;
        input_.consume(cut.size);
        return &packet_;
    }

private:
    Cut next_cut() {
        return input_.fill(1) ? cutter_.next(input_.view(), input_.is_last()) : Cut{};
    }

    /// Gives a block or the remains, and a size of 0 at the end.
    Cut skip_to_packet(Cut cut) {
        const std::uint64_t start = input_.offset();
        while (input_.size() != 0 &&
               (cut.kind == Cut::Kind::wait || cut.kind == Cut::Kind::garbage)) {
            if (cut.kind == Cut::Kind::wait) {
                input_.fill(input_.size() + 1);
            }
            input_.consume(cut.size);
            cut = next_cut();
        }
        if (const std::uint64_t skipped = input_.offset() - start; skipped != 0) {
            context_.report(CaptureRule::garbage, std::nullopt, start,
                            fmt::format("skipped {} in which no block was found, up to {}",
                                        counted(skipped, "octet"),
                                        cut.size == 0 ? "the end of the file"
                                                      : fmt::format("offset {}", input_.offset())));
        }
        if (cut.kind == Cut::Kind::remains && wrapper_ != Wrapper{}) {
            // The remains may be all wrapper, or a whole block, and then give no other finding.
            context_.report(CaptureRule::truncated, packet_.number + 1, input_.offset(),
                            "the file ends within a wrapped block");
        }
        return cut;
    }

    InputWindow& input_;
    const ReadContext& context_;
    Wrapper wrapper_;
    BlockCutter cutter_;
    Packet packet_;
};

}  // namespace

Reader read_raw(InputWindow& input, const ReadContext& context) {
    return std::make_unique<RawReader>(input, context);
}

}  // namespace northmark::detail
